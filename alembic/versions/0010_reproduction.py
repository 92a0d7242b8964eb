"""DEPM protocols and strata, L50's interval from hauls, and warnings on the rows of the reproduction methods."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "depm_strata_history",
        sa.Column("species", sa.Text(), nullable=False, comment="Scientific name of the species."),
        sa.Column("series", sa.Text(), nullable=False, comment="The survey's series."),
        sa.Column("survey", sa.Text(), nullable=False, comment="Name of the survey."),
        sa.Column("year", sa.Integer(), nullable=False, comment="The survey's year."),
        sa.Column(
            "stratum", sa.Text(), nullable=True, comment="The stratum; NULL if the survey's tows have none."
        ),
        sa.Column(
            "p0_model",
            sa.Text(),
            nullable=False,
            comment="The model of egg production; `given` if P0 was a parameter.",
        ),
        sa.Column(
            "is_preferred",
            sa.Boolean(),
            nullable=False,
            comment="Whether this is the survey's preferred model.",
        ),
        sa.Column(
            "p0_per_m2_day",
            sa.Double(),
            nullable=True,
            comment="P0: eggs spawned a day under each m² of the spawning area.",
        ),
        sa.Column(
            "p0_low_per_m2_day",
            sa.Double(),
            nullable=True,
            comment="Lower end of the 95% bootstrap interval of P0.",
        ),
        sa.Column(
            "p0_high_per_m2_day",
            sa.Double(),
            nullable=True,
            comment="Upper end of the 95% bootstrap interval of P0.",
        ),
        sa.Column(
            "z_per_day",
            sa.Double(),
            nullable=True,
            comment="Z: egg mortality per day, which the strata share.",
        ),
        sa.Column(
            "spawning_area_km2",
            sa.Double(),
            nullable=True,
            comment="Area of the stratum's positive tows, in km².",
        ),
        sa.Column(
            "biomass_t",
            sa.Double(),
            nullable=True,
            comment="Spawning biomass, in tonnes, by the whole survey's adults.",
        ),
        sa.Column(
            "biomass_low_t",
            sa.Double(),
            nullable=True,
            comment="Lower end of the 95% bootstrap interval of the biomass, in tonnes.",
        ),
        sa.Column(
            "biomass_high_t",
            sa.Double(),
            nullable=True,
            comment="Upper end of the 95% bootstrap interval of the biomass, in tonnes.",
        ),
        sa.Column("tows", sa.Integer(), nullable=False, comment="The stratum's tows."),
        sa.Column("positive_tows", sa.Integer(), nullable=False, comment="Those that held at least one egg."),
        sa.Column("status", sa.Text(), nullable=False, comment="The status of the survey's estimate."),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run that produced the row."),
        sa.Column(
            "group_id", sa.BigInteger(), nullable=False, comment="The run's group that the row belongs to."
        ),
        sa.ForeignKeyConstraint(
            ["run_id"], ["audit.runs.run_id"], name=op.f("depm_strata_history_run_id_fk")
        ),
        sa.UniqueConstraint(
            "run_id",
            "survey",
            "stratum",
            "p0_model",
            name=op.f("depm_strata_history_key"),
            postgresql_nulls_not_distinct=True,
        ),
        schema="derived",
        comment="Egg production and biomass in each stratum of a survey, under the `recommended` protocol. The strata's areas and biomasses add up to the survey's.",
    )
    op.add_column(
        "aep_history",
        sa.Column(
            "warnings", sa.Text(), nullable=True, comment="Reasons for caution, with semicolons between."
        ),
        schema="derived",
    )
    op.alter_column(
        "aep_history",
        "status",
        existing_type=sa.TEXT(),
        comment="'ok'; or why there is no estimate; or the strata that the estimate lacks.",
        existing_comment="'ok', or why there is no estimate.",
        existing_nullable=False,
        schema="derived",
    )
    op.add_column(
        "depm_cohorts_history",
        sa.Column("stratum", sa.Text(), nullable=True, comment="The tow's stratum."),
        schema="derived",
    )
    op.add_column(
        "depm_cohorts_history",
        sa.Column(
            "eggs",
            sa.Double(),
            nullable=True,
            comment="Eggs in the record, raised, with their share of those that had no age.",
        ),
        schema="derived",
    )
    op.add_column(
        "depm_cohorts_history",
        sa.Column(
            "sampled_m2", sa.Double(), nullable=True, comment="Sea surface that the net sampled, in m²."
        ),
        schema="derived",
    )
    op.add_column(
        "depm_cohorts_history",
        sa.Column(
            "duration_days",
            sa.Double(),
            nullable=True,
            comment="Days of spawning that the record holds; 1 for a daily cohort.",
        ),
        schema="derived",
    )
    op.alter_column(
        "depm_cohorts_history",
        "density_per_m2",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Eggs under a m² of sea, for each day of spawning.",
        existing_comment="Eggs under a m² of sea.",
        existing_nullable=False,
        schema="derived",
    )
    op.add_column(
        "depm_delta_history",
        sa.Column(
            "spawning_area_cv", sa.Double(), nullable=True, comment="CV of A; 0 unless A was given with a CV."
        ),
        schema="derived",
    )
    op.alter_column(
        "depm_delta_history",
        "p0_cv",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="CV of P0, from the variation between tows, or as given.",
        existing_comment="CV of P0, from the variation between tows; 0 if given.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "depm_delta_history",
        "female_weight_cv",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="CV of W, from the variation between hauls, or as given.",
        existing_comment="CV of W, from the variation between hauls; 0 if given.",
        existing_nullable=True,
        schema="derived",
    )
    op.add_column(
        "depm_history",
        sa.Column(
            "protocol",
            sa.Text(),
            server_default="ward-2017",
            nullable=False,
            comment="The rules that were followed: `ward-2017` or `recommended`.",
        ),
        schema="derived",
    )
    op.add_column(
        "depm_reference_points_history",
        sa.Column("warnings", sa.Text(), nullable=True, comment="The warnings of the survey's estimate."),
        schema="derived",
    )
    op.add_column(
        "depm_samples_history",
        sa.Column(
            "weighting",
            sa.Double(),
            nullable=True,
            comment="The sample's weighting; NULL if weightings were not used.",
        ),
        schema="derived",
    )
    op.add_column(
        "depm_sensitivity_history",
        sa.Column(
            "years",
            sa.Integer(),
            nullable=True,
            comment="How many years are behind a minimum, mean or maximum, if that is known.",
        ),
        schema="derived",
    )
    op.add_column(
        "depm_sensitivity_history",
        sa.Column("warnings", sa.Text(), nullable=True, comment="The warnings of the survey's estimate."),
        schema="derived",
    )
    op.add_column(
        "depm_tows_history",
        sa.Column("stratum", sa.Text(), nullable=True, comment="The tow's stratum."),
        schema="derived",
    )
    op.add_column(
        "depm_tows_history",
        sa.Column(
            "hatching_age_hours",
            sa.Double(),
            nullable=True,
            comment="Age at which its eggs hatch, in hours, if that is known.",
        ),
        schema="derived",
    )
    op.alter_column(
        "egg_transport_history",
        "status",
        existing_type=sa.TEXT(),
        comment="'ok'; or why there is no estimate; or the strata that the estimate lacks.",
        existing_comment="'ok', or why there is no estimate.",
        existing_nullable=False,
        schema="derived",
    )
    op.add_column(
        "l50_history",
        sa.Column("hauls", sa.Integer(), nullable=True, comment="Hauls that gave the fish in the fit."),
        schema="derived",
    )
    op.add_column(
        "l50_history",
        sa.Column(
            "l50_haul_sd_cm",
            sa.Double(),
            nullable=True,
            comment="Standard deviation of L50 over resampled hauls, in cm; NULL with one haul.",
        ),
        schema="derived",
    )
    op.add_column(
        "l50_history",
        sa.Column(
            "l50_haul_low_cm",
            sa.Double(),
            nullable=True,
            comment="Lower end of L50's 95% interval from resampled hauls, in cm.",
        ),
        schema="derived",
    )
    op.add_column(
        "l50_history",
        sa.Column(
            "l50_haul_high_cm", sa.Double(), nullable=True, comment="Upper end of that interval, in cm."
        ),
        schema="derived",
    )
    op.add_column(
        "l50_history",
        sa.Column(
            "warnings", sa.Text(), nullable=True, comment="Reasons for caution, with semicolons between."
        ),
        schema="derived",
    )
    op.alter_column(
        "l50_history",
        "l50_low_cm",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Lower end of L50's 95% interval from the chosen bootstrap, in cm.",
        existing_comment="Bootstrap 2.5th percentile of L50, in cm.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "l50_history",
        "l50_high_cm",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Upper end of that interval, in cm.",
        existing_comment="Bootstrap 97.5th percentile of L50, in cm.",
        existing_nullable=True,
        schema="derived",
    )
    op.add_column(
        "length_weight_history",
        sa.Column(
            "warnings", sa.Text(), nullable=True, comment="Reasons for caution, with semicolons between."
        ),
        schema="derived",
    )
    op.add_column(
        "parasite_prevalence_by_year_history",
        sa.Column(
            "warnings", sa.Text(), nullable=True, comment="Reasons for caution, with semicolons between."
        ),
        schema="derived",
    )
    op.add_column(
        "relative_weight_history",
        sa.Column(
            "warnings", sa.Text(), nullable=True, comment="Reasons for caution, with semicolons between."
        ),
        schema="derived",
    )
    op.alter_column(
        "regression_history",
        "status",
        comment="'ok'; or why there is no line; or which of its years are in doubt.",
        schema="derived",
    )
    for view in ("regression", "egg_transport_summary"):
        warnings = sa.Column("warnings", sa.Text(), comment="Reasons for caution, with semicolons between.")
        op.add_column(f"{view}_history", warnings, schema="derived")
        op.execute(f"CALL audit.expose_results('{view}')")
    op.execute("CALL audit.expose_results('aep')")
    op.execute("CALL audit.expose_results('depm_cohorts')")
    op.execute("CALL audit.expose_results('depm_delta')")
    op.execute("CALL audit.expose_results('depm')")
    op.execute("CALL audit.expose_results('depm_reference_points')")
    op.execute("CALL audit.expose_results('depm_samples')")
    op.execute("CALL audit.expose_results('depm_sensitivity')")
    op.execute("CALL audit.expose_results('depm_strata')")
    op.execute("CALL audit.expose_results('depm_tows')")
    op.execute("CALL audit.expose_results('egg_transport')")
    op.execute("CALL audit.expose_results('l50')")
    op.execute("CALL audit.expose_results('length_weight')")
    op.execute("CALL audit.expose_results('parasite_prevalence_by_year')")
    op.execute("CALL audit.expose_results('relative_weight')")
