"""Age-length keys, numbers at age and growth curves."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "age_length_key_history",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "series",
            sa.Text(),
            nullable=True,
            comment="The survey series of the aged fish; NULL if the result is not split by it.",
        ),
        sa.Column(
            "stock", sa.Text(), nullable=True, comment="The stock; NULL if the result is not split by it."
        ),
        sa.Column(
            "stratum", sa.Text(), nullable=True, comment="The stratum; NULL if the result is not split by it."
        ),
        sa.Column(
            "sex",
            sa.Text(),
            nullable=True,
            comment="The sex, F, M or U; NULL if the result is not split by it.",
        ),
        sa.Column("year", sa.Integer(), nullable=True, comment="The year; NULL if years are pooled."),
        sa.Column(
            "quarter",
            sa.Integer(),
            nullable=True,
            comment="The calendar quarter; NULL if the result is not split by it.",
        ),
        sa.Column(
            "length_cm", sa.Double(), nullable=False, comment="Lower bound of the length class, in cm."
        ),
        sa.Column("class_width_cm", sa.Double(), nullable=False, comment="Width of the length class, in cm."),
        sa.Column("length_type", sa.Text(), nullable=True, comment="How the length was measured."),
        sa.Column(
            "age",
            sa.Integer(),
            nullable=True,
            comment="Age, in whole years; NULL for a class that was left unfilled.",
        ),
        sa.Column(
            "is_plus_group",
            sa.Boolean(),
            server_default=sa.text("false"),
            nullable=False,
            comment="Whether the age holds all older fish too.",
        ),
        sa.Column("aged", sa.Double(), nullable=False, comment="Aged fish of this age in the class."),
        sa.Column("class_aged", sa.Double(), nullable=False, comment="Aged fish of all ages in the class."),
        sa.Column(
            "proportion",
            sa.Double(),
            nullable=True,
            comment="The proportion of the class that is of this age.",
        ),
        sa.Column(
            "proportion_low",
            sa.Double(),
            nullable=True,
            comment="Lower bound of the 95% interval of the proportion, from resampled hauls.",
        ),
        sa.Column(
            "proportion_high",
            sa.Double(),
            nullable=True,
            comment="Upper bound of the 95% interval of the proportion, from resampled hauls.",
        ),
        sa.Column(
            "is_filled",
            sa.Boolean(),
            nullable=False,
            comment="Whether the class has no aged fish, and was filled from other classes.",
        ),
        sa.Column("hauls", sa.Integer(), nullable=False, comment="Hauls with aged fish in the key's group."),
        sa.Column("status", sa.Text(), nullable=False, comment="ok, or what is missing or doubtful."),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run that produced the row."),
        sa.Column(
            "group_id", sa.BigInteger(), nullable=False, comment="The run's group that the row belongs to."
        ),
        sa.CheckConstraint(
            "\"length_type\" IN ('total', 'fork', 'standard', 'caudal')",
            name="age_length_key_length_type_check",
        ),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="age_length_key_year_check"),
        sa.ForeignKeyConstraint(
            ["run_id"], ["audit.runs.run_id"], name=op.f("age_length_key_history_run_id_fk")
        ),
        sa.UniqueConstraint(
            "run_id",
            "species",
            "series",
            "stock",
            "stratum",
            "sex",
            "year",
            "quarter",
            "length_cm",
            "age",
            name=op.f("age_length_key_history_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="derived",
        comment="The proportion at each age in each length class. A class that was left unfilled has one row, with no age.",
    )
    op.create_table(
        "growth_at_age_history",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "series",
            sa.Text(),
            nullable=True,
            comment="The survey series; NULL if the result is not split by it.",
        ),
        sa.Column(
            "stock", sa.Text(), nullable=True, comment="The stock; NULL if the result is not split by it."
        ),
        sa.Column(
            "sex",
            sa.Text(),
            nullable=True,
            comment="The sex, F, M or U; NULL if the result is not split by it.",
        ),
        sa.Column("year", sa.Integer(), nullable=True, comment="The year; NULL if years are pooled."),
        sa.Column("age", sa.Integer(), nullable=False, comment="Age, in whole years."),
        sa.Column("n", sa.Integer(), nullable=False, comment="Fish of this age in the fit."),
        sa.Column(
            "mean_age_years",
            sa.Double(),
            nullable=False,
            comment="Their mean age, with any part of a year since the birthday.",
        ),
        sa.Column("mean_length_cm", sa.Double(), nullable=False, comment="Their plain mean length, in cm."),
        sa.Column(
            "sd_cm", sa.Double(), nullable=False, comment="The standard deviation of their lengths, in cm."
        ),
        sa.Column(
            "fitted_cm",
            sa.Double(),
            nullable=True,
            comment="The mean of the curve's lengths for them, in cm.",
        ),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run that produced the row."),
        sa.Column(
            "group_id", sa.BigInteger(), nullable=False, comment="The run's group that the row belongs to."
        ),
        sa.CheckConstraint('"age" >= 0 AND "age" <= 300', name="growth_at_age_age_check"),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="growth_at_age_year_check"),
        sa.ForeignKeyConstraint(
            ["run_id"], ["audit.runs.run_id"], name=op.f("growth_at_age_history_run_id_fk")
        ),
        sa.UniqueConstraint(
            "run_id",
            "species",
            "series",
            "stock",
            "sex",
            "year",
            "age",
            name=op.f("growth_at_age_history_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="derived",
        comment="The fish behind a growth curve, by whole age, for checking the fit.",
    )
    op.create_table(
        "growth_history",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "series",
            sa.Text(),
            nullable=True,
            comment="The survey series; NULL if the result is not split by it.",
        ),
        sa.Column(
            "stock", sa.Text(), nullable=True, comment="The stock; NULL if the result is not split by it."
        ),
        sa.Column(
            "sex",
            sa.Text(),
            nullable=True,
            comment="The sex, F, M or U; NULL if the result is not split by it.",
        ),
        sa.Column("year", sa.Integer(), nullable=True, comment="The year; NULL if years are pooled."),
        sa.Column("first_year", sa.Integer(), nullable=False, comment="The first year with aged fish."),
        sa.Column("last_year", sa.Integer(), nullable=False, comment="The last year with aged fish."),
        sa.Column("n", sa.Integer(), nullable=False, comment="Fish in the fit."),
        sa.Column("hauls", sa.Integer(), nullable=False, comment="Hauls that they came from."),
        sa.Column("ages", sa.Integer(), nullable=False, comment="Different whole ages among them."),
        sa.Column(
            "undated",
            sa.Integer(),
            nullable=False,
            comment="Aged fish that were left out because their sample has no date.",
        ),
        sa.Column("l_inf_cm", sa.Double(), nullable=True, comment="The asymptotic length L∞, in cm."),
        sa.Column(
            "l_inf_low_cm",
            sa.Double(),
            nullable=True,
            comment="Lower bound of the 95% interval of L∞ in cm, from resampled hauls.",
        ),
        sa.Column(
            "l_inf_high_cm",
            sa.Double(),
            nullable=True,
            comment="Upper bound of the 95% interval of L∞ in cm, from resampled hauls.",
        ),
        sa.Column("k_per_year", sa.Double(), nullable=True, comment="The growth rate K, per year."),
        sa.Column(
            "k_low_per_year",
            sa.Double(),
            nullable=True,
            comment="Lower bound of the 95% interval of K, from resampled hauls.",
        ),
        sa.Column(
            "k_high_per_year",
            sa.Double(),
            nullable=True,
            comment="Upper bound of the 95% interval of K, from resampled hauls.",
        ),
        sa.Column("t0_years", sa.Double(), nullable=True, comment="The age at length zero, in years."),
        sa.Column(
            "t0_low_years",
            sa.Double(),
            nullable=True,
            comment="Lower bound of the 95% interval of t0 in years, from resampled hauls.",
        ),
        sa.Column(
            "t0_high_years",
            sa.Double(),
            nullable=True,
            comment="Upper bound of the 95% interval of t0 in years, from resampled hauls.",
        ),
        sa.Column(
            "sd_cm",
            sa.Double(),
            nullable=True,
            comment="Standard deviation of length about the curve, in cm.",
        ),
        sa.Column("length_type", sa.Text(), nullable=True, comment="How the length was measured."),
        sa.Column("status", sa.Text(), nullable=False, comment="ok, or what is missing or doubtful."),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run that produced the row."),
        sa.Column(
            "group_id", sa.BigInteger(), nullable=False, comment="The run's group that the row belongs to."
        ),
        sa.CheckConstraint('"first_year" >= 1800 AND "first_year" <= 2200', name="growth_first_year_check"),
        sa.CheckConstraint('"last_year" >= 1800 AND "last_year" <= 2200', name="growth_last_year_check"),
        sa.CheckConstraint(
            "\"length_type\" IN ('total', 'fork', 'standard', 'caudal')", name="growth_length_type_check"
        ),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="growth_year_check"),
        sa.ForeignKeyConstraint(["run_id"], ["audit.runs.run_id"], name=op.f("growth_history_run_id_fk")),
        sa.UniqueConstraint(
            "run_id",
            "species",
            "series",
            "stock",
            "sex",
            "year",
            name=op.f("growth_history_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="derived",
        comment="A von Bertalanffy growth curve, fitted to aged fish by least squares.",
    )
    op.create_table(
        "numbers_at_age_history",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column(
            "source",
            sa.Text(),
            nullable=False,
            comment="Where the numbers at length came from: survey or catch.",
        ),
        sa.Column(
            "series",
            sa.Text(),
            nullable=True,
            comment="The survey series; NULL for the catch, or if series are pooled.",
        ),
        sa.Column(
            "stock", sa.Text(), nullable=True, comment="The stock; NULL if the result is not split by it."
        ),
        sa.Column(
            "stratum", sa.Text(), nullable=True, comment="The stratum; NULL if the result is not split by it."
        ),
        sa.Column(
            "sex",
            sa.Text(),
            nullable=True,
            comment="The sex, F, M or U; NULL if the result is not split by it.",
        ),
        sa.Column("year", sa.Integer(), nullable=False, comment="Calendar year."),
        sa.Column(
            "quarter",
            sa.Integer(),
            nullable=True,
            comment="The calendar quarter; NULL if the result is not split by it.",
        ),
        sa.Column(
            "age",
            sa.Integer(),
            nullable=True,
            comment="Age, in whole years; NULL for the fish that could not be given an age.",
        ),
        sa.Column(
            "is_plus_group",
            sa.Boolean(),
            server_default=sa.text("false"),
            nullable=False,
            comment="Whether the age holds all older fish too.",
        ),
        sa.Column("number", sa.Double(), nullable=False, comment="Fish of this age."),
        sa.Column(
            "number_low",
            sa.Double(),
            nullable=True,
            comment="Lower bound of the number's 95% interval, from resampled hauls, with the numbers at length held fixed.",
        ),
        sa.Column("number_high", sa.Double(), nullable=True, comment="Upper bound of that interval."),
        sa.Column(
            "proportion", sa.Double(), nullable=True, comment="The age's proportion of the group's fish."
        ),
        sa.Column(
            "mean_length_cm",
            sa.Double(),
            nullable=True,
            comment="Mean length, weighted by the numbers at length, in cm.",
        ),
        sa.Column("length_type", sa.Text(), nullable=True, comment="How the length was measured."),
        sa.Column(
            "mean_weight_g",
            sa.Double(),
            nullable=True,
            comment="Mean weight, weighted in the same way, in grams.",
        ),
        sa.Column(
            "biomass_t", sa.Double(), nullable=True, comment="The weight of the fish of this age, in tonnes."
        ),
        sa.Column(
            "maturity",
            sa.Double(),
            nullable=True,
            comment="The proportion that is mature, weighted in the same way.",
        ),
        sa.Column(
            "filled_share",
            sa.Double(),
            nullable=True,
            comment="The proportion of the number that came through length classes with no aged fish.",
        ),
        sa.Column("aged", sa.Double(), nullable=False, comment="Aged fish of this age behind the key."),
        sa.Column("hauls", sa.Integer(), nullable=False, comment="Hauls with aged fish behind the key."),
        sa.Column(
            "discards",
            sa.Text(),
            nullable=True,
            comment="Whether the catch holds discards: included, not included or not stated. NULL for a survey.",
        ),
        sa.Column("status", sa.Text(), nullable=False, comment="ok, or what is missing or doubtful."),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run that produced the row."),
        sa.Column(
            "group_id", sa.BigInteger(), nullable=False, comment="The run's group that the row belongs to."
        ),
        sa.CheckConstraint(
            "\"length_type\" IN ('total', 'fork', 'standard', 'caudal')",
            name="numbers_at_age_length_type_check",
        ),
        sa.CheckConstraint('"year" >= 1800 AND "year" <= 2200', name="numbers_at_age_year_check"),
        sa.ForeignKeyConstraint(
            ["run_id"], ["audit.runs.run_id"], name=op.f("numbers_at_age_history_run_id_fk")
        ),
        sa.UniqueConstraint(
            "run_id",
            "species",
            "series",
            "stock",
            "stratum",
            "sex",
            "year",
            "quarter",
            "age",
            name=op.f("numbers_at_age_history_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="derived",
        comment="The fish of each age in a survey's estimate or in the catch. A group's rows add up to its numbers at length.",
    )
    op.execute("CALL audit.expose_results('age_length_key')")
    op.execute("CALL audit.expose_results('growth_at_age')")
    op.execute("CALL audit.expose_results('growth')")
    op.execute("CALL audit.expose_results('numbers_at_age')")
