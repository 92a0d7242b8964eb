"""Length classes of fish, egg strata, gear and effort, catch by country and fate, haul catches, and ages."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "biology_at_age",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column("age", sa.Integer(), nullable=False, comment="Age, in whole years."),
        sa.Column("stock", sa.Text(), nullable=True, comment="The stock; NULL for every stock."),
        sa.Column("year", sa.Integer(), nullable=True, comment="Calendar year; NULL for every year."),
        sa.Column(
            "quarter", sa.Integer(), nullable=True, comment="Calendar quarter; NULL for every quarter."
        ),
        sa.Column("weight_g", sa.Double(), nullable=True, comment="Mean weight in the stock, in grams."),
        sa.Column(
            "catch_weight_g", sa.Double(), nullable=True, comment="Mean weight in the catch, in grams."
        ),
        sa.Column("maturity", sa.Double(), nullable=True, comment="The proportion that is mature."),
        sa.Column(
            "natural_mortality", sa.Double(), nullable=True, comment="Natural mortality, as a yearly rate."
        ),
        sa.Column(
            "excluded",
            sa.Text(),
            nullable=True,
            comment="Why calculations leave out this row and the rows under it; NULL if they use it.",
        ),
        sa.Column(
            "load_id",
            sa.Integer(),
            nullable=True,
            comment="The load that wrote the row; NULL if it came from plain SQL.",
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The row's line in the loaded file."),
        sa.Column(
            "revision",
            sa.BigInteger(),
            server_default=sa.text("audit.current_revision()"),
            nullable=False,
            comment="The revision of the database in which the row last changed.",
        ),
        sa.CheckConstraint('"age" >= 0 AND "age" <= 300', name="biology_at_age_age_check"),
        sa.CheckConstraint(
            '"catch_weight_g" >= 0 AND "catch_weight_g" < \'Infinity\'',
            name="biology_at_age_catch_weight_g_check",
        ),
        sa.CheckConstraint('"maturity" >= 0 AND "maturity" <= 1', name="biology_at_age_maturity_check"),
        sa.CheckConstraint(
            '"natural_mortality" >= 0 AND "natural_mortality" < \'Infinity\'',
            name="biology_at_age_natural_mortality_check",
        ),
        sa.CheckConstraint('"quarter" >= 1 AND "quarter" <= 4', name="biology_at_age_quarter_check"),
        sa.CheckConstraint("\"species\" <> ''", name="biology_at_age_species_check"),
        sa.CheckConstraint("\"stock\" <> ''", name="biology_at_age_stock_check"),
        sa.CheckConstraint(
            '"weight_g" >= 0 AND "weight_g" < \'Infinity\'', name="biology_at_age_weight_g_check"
        ),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="biology_at_age_year_check"),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("biology_at_age_load_id_fk")),
        sa.ForeignKeyConstraint(["species"], ["ref.species.species"], name=op.f("biology_at_age_species_fk")),
        sa.UniqueConstraint(
            "species",
            "age",
            "stock",
            "year",
            "quarter",
            name=op.f("biology_at_age_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="obs",
        comment="Weight, maturity and natural mortality at one age. For each column, the most specific row applies.",
    )
    op.create_table(
        "catch_at_age",
        sa.Column("year", sa.Integer(), nullable=False, comment="Calendar year."),
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column("age", sa.Integer(), nullable=False, comment="Age, in whole years."),
        sa.Column(
            "stock", sa.Text(), nullable=True, comment="The stock; NULL if the catch is not split by stock."
        ),
        sa.Column(
            "quarter", sa.Integer(), nullable=True, comment="Calendar quarter; NULL for the whole year."
        ),
        sa.Column(
            "country",
            sa.Text(),
            nullable=True,
            comment="The country whose vessels took the catch, if the catch is split by country.",
        ),
        sa.Column(
            "fleet", sa.Text(), nullable=True, comment="The fleet or métier, if the catch is split by fleet."
        ),
        sa.Column("area", sa.Text(), nullable=True, comment="Fishing area, if the catch is split by area."),
        sa.Column("fate", sa.Text(), nullable=True, comment="What became of the catch, if that is stated."),
        sa.Column("number", sa.Double(), nullable=False, comment="Fish caught."),
        sa.Column(
            "excluded",
            sa.Text(),
            nullable=True,
            comment="Why calculations leave out this row and the rows under it; NULL if they use it.",
        ),
        sa.Column(
            "load_id",
            sa.Integer(),
            nullable=True,
            comment="The load that wrote the row; NULL if it came from plain SQL.",
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The row's line in the loaded file."),
        sa.Column(
            "revision",
            sa.BigInteger(),
            server_default=sa.text("audit.current_revision()"),
            nullable=False,
            comment="The revision of the database in which the row last changed.",
        ),
        sa.CheckConstraint('"age" >= 0 AND "age" <= 300', name="catch_at_age_age_check"),
        sa.CheckConstraint("\"area\" <> ''", name="catch_at_age_area_check"),
        sa.CheckConstraint("\"country\" <> ''", name="catch_at_age_country_check"),
        sa.CheckConstraint(
            "\"fate\" IN ('landed', 'discarded', 'undersized')", name="catch_at_age_fate_check"
        ),
        sa.CheckConstraint("\"fleet\" <> ''", name="catch_at_age_fleet_check"),
        sa.CheckConstraint('"number" >= 0 AND "number" < \'Infinity\'', name="catch_at_age_number_check"),
        sa.CheckConstraint('"quarter" >= 1 AND "quarter" <= 4', name="catch_at_age_quarter_check"),
        sa.CheckConstraint("\"species\" <> ''", name="catch_at_age_species_check"),
        sa.CheckConstraint("\"stock\" <> ''", name="catch_at_age_stock_check"),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="catch_at_age_year_check"),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("catch_at_age_load_id_fk")),
        sa.ForeignKeyConstraint(["species"], ["ref.species.species"], name=op.f("catch_at_age_species_fk")),
        sa.UniqueConstraint(
            "year",
            "species",
            "age",
            "stock",
            "quarter",
            "country",
            "fleet",
            "area",
            "fate",
            name=op.f("catch_at_age_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="obs",
        comment="Catch in numbers at age, for a year or a quarter.",
    )
    op.create_table(
        "survey_ages",
        sa.Column("survey", sa.Text(), nullable=False, comment="Name of the survey."),
        sa.Column("stratum", sa.Text(), nullable=False, comment="The stratum."),
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column("age", sa.Integer(), nullable=False, comment="Age, in whole years."),
        sa.Column("number", sa.Double(), nullable=False, comment="Estimated number of fish in the sea."),
        sa.Column(
            "excluded",
            sa.Text(),
            nullable=True,
            comment="Why calculations leave out this row and the rows under it; NULL if they use it.",
        ),
        sa.Column(
            "load_id",
            sa.Integer(),
            nullable=True,
            comment="The load that wrote the row; NULL if it came from plain SQL.",
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The row's line in the loaded file."),
        sa.Column(
            "revision",
            sa.BigInteger(),
            server_default=sa.text("audit.current_revision()"),
            nullable=False,
            comment="The revision of the database in which the row last changed.",
        ),
        sa.CheckConstraint('"age" >= 0 AND "age" <= 300', name="survey_ages_age_check"),
        sa.CheckConstraint('"number" >= 0 AND "number" < \'Infinity\'', name="survey_ages_number_check"),
        sa.CheckConstraint("\"species\" <> ''", name="survey_ages_species_check"),
        sa.CheckConstraint("\"stratum\" <> ''", name="survey_ages_stratum_check"),
        sa.CheckConstraint("\"survey\" <> ''", name="survey_ages_survey_check"),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("survey_ages_load_id_fk")),
        sa.ForeignKeyConstraint(["species"], ["ref.species.species"], name=op.f("survey_ages_species_fk")),
        sa.ForeignKeyConstraint(["stratum"], ["ref.strata.stratum"], name=op.f("survey_ages_stratum_fk")),
        sa.ForeignKeyConstraint(["survey"], ["obs.surveys.survey"], name=op.f("survey_ages_survey_fk")),
        sa.PrimaryKeyConstraint("survey", "stratum", "species", "age", name=op.f("survey_ages_key")),
        schema="obs",
        comment="A survey's estimate of the number of fish of one age in a stratum.",
    )
    op.create_table(
        "catches",
        sa.Column("survey", sa.Text(), nullable=False, comment="Name of the survey."),
        sa.Column(
            "sample", sa.Text(), nullable=False, comment="Name or number of the sample within its survey."
        ),
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "weight_kg", sa.Double(), nullable=True, comment="Weight caught, in kg; NULL if it is not known."
        ),
        sa.Column("number", sa.Double(), nullable=True, comment="Fish caught; NULL if it is not known."),
        sa.Column(
            "excluded",
            sa.Text(),
            nullable=True,
            comment="Why calculations leave out this row and the rows under it; NULL if they use it.",
        ),
        sa.Column(
            "load_id",
            sa.Integer(),
            nullable=True,
            comment="The load that wrote the row; NULL if it came from plain SQL.",
        ),
        sa.Column("line", sa.Integer(), nullable=True, comment="The row's line in the loaded file."),
        sa.Column(
            "revision",
            sa.BigInteger(),
            server_default=sa.text("audit.current_revision()"),
            nullable=False,
            comment="The revision of the database in which the row last changed.",
        ),
        sa.CheckConstraint('"number" >= 0 AND "number" < \'Infinity\'', name="catches_number_check"),
        sa.CheckConstraint("\"sample\" <> ''", name="catches_sample_check"),
        sa.CheckConstraint("\"species\" <> ''", name="catches_species_check"),
        sa.CheckConstraint("\"survey\" <> ''", name="catches_survey_check"),
        sa.CheckConstraint('"weight_kg" >= 0 AND "weight_kg" < \'Infinity\'', name="catches_weight_kg_check"),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("catches_load_id_fk")),
        sa.ForeignKeyConstraint(["species"], ["ref.species.species"], name=op.f("catches_species_fk")),
        sa.ForeignKeyConstraint(
            ["survey", "sample"], ["obs.samples.survey", "obs.samples.sample"], name=op.f("catches_survey_fk")
        ),
        sa.PrimaryKeyConstraint("survey", "sample", "species", name=op.f("catches_key")),
        schema="obs",
        comment="The whole catch of one species in a haul.",
    )
    op.add_column(
        "annual_catch",
        sa.Column(
            "country",
            sa.Text(),
            nullable=True,
            comment="The country whose vessels took the catch, if the catch is split by country.",
        ),
        schema="obs",
    )
    op.add_column(
        "annual_catch",
        sa.Column(
            "fleet", sa.Text(), nullable=True, comment="The fleet or métier, if the catch is split by fleet."
        ),
        schema="obs",
    )
    op.add_column(
        "annual_catch",
        sa.Column("area", sa.Text(), nullable=True, comment="Fishing area, if the catch is split by area."),
        schema="obs",
    )
    op.add_column(
        "annual_catch",
        sa.Column("fate", sa.Text(), nullable=True, comment="What became of the catch, if that is stated."),
        schema="obs",
    )
    op.drop_constraint(op.f("annual_catch_key"), "annual_catch", schema="obs", type_="unique")
    op.create_unique_constraint(
        op.f("annual_catch_key"),
        "annual_catch",
        ["year", "species", "category", "stock", "quarter", "country", "fleet", "area", "fate"],
        schema="obs",
        postgresql_nulls_not_distinct=True,
    )
    op.add_column(
        "eggs",
        sa.Column(
            "stage_duration_days",
            sa.Double(),
            nullable=True,
            comment="How long an egg stays in this stage, in days. It goes with age_days.",
        ),
        schema="obs",
    )
    op.add_column(
        "fish",
        sa.Column(
            "class_width_cm",
            sa.Double(),
            nullable=True,
            comment="Width of the fish's length class, in cm. If it is given, length_cm is the class's lower bound.",
        ),
        schema="obs",
    )
    op.add_column(
        "landings", sa.Column("gear", sa.Text(), nullable=True, comment="The fishing gear."), schema="obs"
    )
    op.add_column(
        "landings", sa.Column("fleet", sa.Text(), nullable=True, comment="The fleet or métier."), schema="obs"
    )
    op.add_column(
        "landings",
        sa.Column("effort", sa.Double(), nullable=True, comment="Fishing effort, in effort_unit."),
        schema="obs",
    )
    op.add_column(
        "landings",
        sa.Column(
            "effort_unit",
            sa.Text(),
            nullable=True,
            comment="The unit of the effort, such as hours, days at sea or sets.",
        ),
        schema="obs",
    )
    op.add_column(
        "raised_lengths",
        sa.Column(
            "country",
            sa.Text(),
            nullable=True,
            comment="The country whose vessels took the catch, if the catch is split by country.",
        ),
        schema="obs",
    )
    op.add_column(
        "raised_lengths",
        sa.Column(
            "fleet", sa.Text(), nullable=True, comment="The fleet or métier, if the catch is split by fleet."
        ),
        schema="obs",
    )
    op.add_column(
        "raised_lengths",
        sa.Column("fate", sa.Text(), nullable=True, comment="What became of the catch, if that is stated."),
        schema="obs",
    )
    op.drop_constraint(op.f("raised_lengths_key"), "raised_lengths", schema="obs", type_="unique")
    op.create_unique_constraint(
        op.f("raised_lengths_key"),
        "raised_lengths",
        [
            "species",
            "year",
            "quarter",
            "month",
            "area",
            "stock",
            "category",
            "length_cm",
            "country",
            "fleet",
            "fate",
        ],
        schema="obs",
        postgresql_nulls_not_distinct=True,
    )
    op.add_column(
        "samples",
        sa.Column(
            "weighting",
            sa.Double(),
            nullable=True,
            comment="The sample's weight among its survey's adult samples, such as the biomass that it stands for.",
        ),
        schema="obs",
    )
    op.add_column(
        "samples", sa.Column("gear", sa.Text(), nullable=True, comment="The fishing gear."), schema="obs"
    )
    op.add_column(
        "samples", sa.Column("fleet", sa.Text(), nullable=True, comment="The fleet or métier."), schema="obs"
    )
    op.add_column(
        "samples",
        sa.Column("effort", sa.Double(), nullable=True, comment="Fishing effort, in effort_unit."),
        schema="obs",
    )
    op.add_column(
        "samples",
        sa.Column(
            "effort_unit",
            sa.Text(),
            nullable=True,
            comment="The unit of the effort, such as hours, days at sea or sets.",
        ),
        schema="obs",
    )
    op.add_column(
        "tows",
        sa.Column("stratum", sa.Text(), nullable=True, comment="The stratum, if the survey is stratified."),
        schema="obs",
    )
    op.create_foreign_key(
        op.f("tows_stratum_fk"),
        "tows",
        "strata",
        ["stratum"],
        ["stratum"],
        source_schema="obs",
        referent_schema="ref",
    )
    op.execute("ALTER TABLE obs.annual_catch ADD CONSTRAINT annual_catch_area_check CHECK (\"area\" <> '')")
    op.execute(
        "ALTER TABLE obs.annual_catch ADD CONSTRAINT annual_catch_country_check CHECK (\"country\" <> '')"
    )
    op.execute(
        "ALTER TABLE obs.annual_catch ADD CONSTRAINT annual_catch_fate_check CHECK (\"fate\" IN ('landed', 'discarded', 'undersized'))"
    )
    op.execute("ALTER TABLE obs.annual_catch ADD CONSTRAINT annual_catch_fleet_check CHECK (\"fleet\" <> '')")
    op.execute("CALL audit.track_changes('obs.annual_catch', 'species')")
    op.execute("CALL audit.track_changes('obs.biology_at_age', 'species')")
    op.execute("CALL audit.track_changes('obs.catch_at_age', 'species')")
    op.execute("CALL audit.track_changes('obs.catches', 'species')")
    op.execute(
        "CALL audit.pass_changes('obs.samples', '{update}', 'obs.catches', 'species', 'JOIN obs.catches target ON target.\"survey\" = changed.\"survey\" AND target.\"sample\" = changed.\"sample\"')"
    )
    op.execute(
        'CALL audit.pass_changes(\'obs.surveys\', \'{update}\', \'obs.catches\', \'species\', \'JOIN obs.samples via1 ON via1."survey" = changed."survey" JOIN obs.catches target ON target."survey" = via1."survey" AND target."sample" = via1."sample"\')'
    )
    op.execute(
        'CALL audit.pass_changes(\'ref.strata\', \'{update}\', \'obs.catches\', \'species\', \'JOIN obs.samples via1 ON via1."stratum" = changed."stratum" JOIN obs.catches target ON target."survey" = via1."survey" AND target."sample" = via1."sample"\')'
    )
    op.execute(
        'ALTER TABLE obs.eggs ADD CONSTRAINT eggs_stage_duration_days_check CHECK ("stage_duration_days" > 0 AND "stage_duration_days" < \'Infinity\')'
    )
    op.execute("CALL audit.track_changes('obs.eggs', 'species')")
    op.execute(
        "CALL audit.pass_changes('obs.tows', '{update}', 'obs.eggs', 'species', 'JOIN obs.eggs target ON target.\"survey\" = changed.\"survey\" AND target.\"tow\" = changed.\"tow\"')"
    )
    op.execute(
        'CALL audit.pass_changes(\'obs.surveys\', \'{update}\', \'obs.eggs\', \'species\', \'JOIN obs.tows via1 ON via1."survey" = changed."survey" JOIN obs.eggs target ON target."survey" = via1."survey" AND target."tow" = via1."tow"\')'
    )
    op.execute(
        'CALL audit.pass_changes(\'ref.strata\', \'{update}\', \'obs.eggs\', \'species\', \'JOIN obs.tows via1 ON via1."stratum" = changed."stratum" JOIN obs.eggs target ON target."survey" = via1."survey" AND target."tow" = via1."tow"\')'
    )
    op.execute(
        'ALTER TABLE obs.fish ADD CONSTRAINT fish_class_width_cm_check CHECK ("class_width_cm" > 0 AND "class_width_cm" <= 100)'
    )
    op.execute(
        "CALL audit.enforce_reference('obs.fish', '{survey,sample}', 'obs.samples', '{survey,sample}')"
    )
    op.execute("CALL audit.enforce_reference('obs.fish', '{species}', 'ref.species', '{species}')")
    op.execute(
        "CALL audit.enforce_reference('obs.fish', '{maturity_scale,maturity_stage}', 'ref.maturity_scales', '{scale,stage}')"
    )
    op.execute("CALL audit.enforce_reference('obs.fish', '{load_id}', 'audit.loads', '{load_id}')")
    op.execute("CALL audit.track_changes('obs.fish', 'species')")
    op.execute(
        "CALL audit.pass_changes('obs.samples', '{update}', 'obs.fish', 'species', 'JOIN obs.fish target ON target.\"survey\" = changed.\"survey\" AND target.\"sample\" = changed.\"sample\"')"
    )
    op.execute(
        'CALL audit.pass_changes(\'obs.surveys\', \'{update}\', \'obs.fish\', \'species\', \'JOIN obs.samples via1 ON via1."survey" = changed."survey" JOIN obs.fish target ON target."survey" = via1."survey" AND target."sample" = via1."sample"\')'
    )
    op.execute(
        'CALL audit.pass_changes(\'ref.strata\', \'{update}\', \'obs.fish\', \'species\', \'JOIN obs.samples via1 ON via1."stratum" = changed."stratum" JOIN obs.fish target ON target."survey" = via1."survey" AND target."sample" = via1."sample"\')'
    )
    op.execute(
        "CALL audit.pass_changes('ref.maturity_scales', '{update}', 'obs.fish', 'species', 'JOIN obs.fish target ON target.\"maturity_scale\" = changed.\"scale\" AND target.\"maturity_stage\" = changed.\"stage\"')"
    )
    op.execute(
        'ALTER TABLE obs.landings ADD CONSTRAINT landings_effort_check CHECK ("effort" >= 0 AND "effort" < \'Infinity\')'
    )
    op.execute("CALL audit.enforce_reference('obs.landings', '{species}', 'ref.species', '{species}')")
    op.execute("CALL audit.enforce_reference('obs.landings', '{load_id}', 'audit.loads', '{load_id}')")
    op.execute("CALL audit.track_changes('obs.landings', 'species')")
    op.execute(
        "ALTER TABLE obs.raised_lengths ADD CONSTRAINT raised_lengths_country_check CHECK (\"country\" <> '')"
    )
    op.execute(
        "ALTER TABLE obs.raised_lengths ADD CONSTRAINT raised_lengths_fate_check CHECK (\"fate\" IN ('landed', 'discarded', 'undersized'))"
    )
    op.execute(
        "ALTER TABLE obs.raised_lengths ADD CONSTRAINT raised_lengths_fleet_check CHECK (\"fleet\" <> '')"
    )
    op.execute("CALL audit.track_changes('obs.raised_lengths', 'species')")
    op.execute(
        'ALTER TABLE obs.samples ADD CONSTRAINT samples_effort_check CHECK ("effort" >= 0 AND "effort" < \'Infinity\')'
    )
    op.execute(
        'ALTER TABLE obs.samples ADD CONSTRAINT samples_weighting_check CHECK ("weighting" >= 0 AND "weighting" < \'Infinity\')'
    )
    op.execute("CALL audit.enforce_reference('obs.samples', '{landing}', 'obs.landings', '{landing}')")
    op.execute("CALL audit.track_changes('obs.samples', NULL)")
    op.execute(
        "CALL audit.pass_changes('obs.surveys', '{update}', 'obs.samples', NULL, 'JOIN obs.samples target ON target.\"survey\" = changed.\"survey\"')"
    )
    op.execute(
        "CALL audit.pass_changes('ref.strata', '{update}', 'obs.samples', NULL, 'JOIN obs.samples target ON target.\"stratum\" = changed.\"stratum\"')"
    )
    op.execute("CALL audit.track_changes('obs.survey_ages', 'species')")
    op.execute(
        "CALL audit.pass_changes('obs.surveys', '{update}', 'obs.survey_ages', 'species', 'JOIN obs.survey_ages target ON target.\"survey\" = changed.\"survey\"')"
    )
    op.execute(
        "CALL audit.pass_changes('ref.strata', '{update}', 'obs.survey_ages', 'species', 'JOIN obs.survey_ages target ON target.\"stratum\" = changed.\"stratum\"')"
    )
    op.execute("CALL audit.track_changes('obs.tows', NULL)")
    op.execute(
        "CALL audit.pass_changes('obs.surveys', '{update}', 'obs.tows', NULL, 'JOIN obs.tows target ON target.\"survey\" = changed.\"survey\"')"
    )
    op.execute(
        "CALL audit.pass_changes('ref.strata', '{update}', 'obs.tows', NULL, 'JOIN obs.tows target ON target.\"stratum\" = changed.\"stratum\"')"
    )
    op.execute(
        "CALL audit.pass_changes('obs.tows', '{insert,update,delete}', 'obs.eggs', 'species', 'JOIN obs.eggs target ON changed.\"survey\" = target.\"survey\"')"
    )
