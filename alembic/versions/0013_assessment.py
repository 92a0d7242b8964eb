"""Ages and more kinds of index in the assessment's results."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

_DATA = (
    "'biomass', 'recruits', 'survey-lengths', 'prevalence', 'catch', 'bycatch', 'catch-lengths', "
    "'numbers', 'spawners', 'survey-ages', 'catch-ages'"
)


def upgrade() -> None:
    op.add_column(
        "assessment_fit_history",
        sa.Column(
            "structure",
            sa.Text(),
            server_default="length",
            nullable=False,
            comment="Whether the model was fitted to lengths or to ages.",
        ),
        schema="derived",
    )
    op.add_column(
        "assessment_fit_history",
        sa.Column(
            "discards",
            sa.Text(),
            nullable=True,
            comment="Whether the catch that was fitted holds discards: included, not included or not stated.",
        ),
        schema="derived",
    )
    op.alter_column(
        "assessment_history",
        "spawner_biomass_t",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Mature biomass of age 1 and over at spawning (by default the year's start), in tonnes.",
        existing_comment="Mature biomass at the start of the year, in tonnes.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "assessment_history",
        "status",
        existing_type=sa.TEXT(),
        comment="ok; or what this year's estimates lack, such as a survey or some catch; or why there are none.",
        existing_comment="ok, or why there are no estimates.",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_infection_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_likelihood_history",
        "implied_sample_size",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="For lengths and ages: the effective sample size that the scatter of their means about the fit supports.",
        existing_comment="For lengths: the effective sample size that the scatter of their means about the fit supports.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "assessment_movement_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_numbers_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.add_column(
        "assessment_parameters_history",
        sa.Column(
            "prior_share",
            sa.Double(),
            nullable=True,
            comment="Its posterior variance over its prior's: near 0 if the data decide it, and near 1 if the prior does.",
        ),
        schema="derived",
    )
    op.alter_column(
        "assessment_recruitment_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.add_column(
        "assessment_residuals_history",
        sa.Column(
            "age",
            sa.Integer(),
            nullable=True,
            comment="For proportions at age: the age, in years. The last may be a plus group.",
        ),
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "data",
        existing_type=sa.TEXT(),
        comment="What was observed: tonnes for biomass, spawners, catch and bycatch; fish for recruits and numbers; otherwise a proportion.",
        existing_comment="What was observed: tonnes for biomass, catch and bycatch; fish for recruits; otherwise a proportion.",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "stock",
        existing_type=sa.TEXT(),
        comment="The stock; 'all' for pooled stocks, or catch at length or age that names none.",
        existing_comment="The stock; 'all' for pooled stocks, or catch at length that names none.",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "fitted_low",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Lower limit of the 95% interval of a fitted survey estimate or prevalence.",
        existing_comment="Lower limit of the 95% interval of a fitted biomass, recruit number or prevalence.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "fitted_high",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Upper limit of the 95% interval of a fitted survey estimate or prevalence.",
        existing_comment="Upper limit of the 95% interval of a fitted biomass, recruit number or prevalence.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "assessment_residuals_history",
        "sample_size",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Effective sample size of lengths or ages, or fish examined.",
        existing_comment="Effective sample size of lengths, or fish examined.",
        existing_nullable=True,
        schema="derived",
    )
    op.drop_constraint(
        op.f("assessment_residuals_history_key"),
        "assessment_residuals_history",
        schema="derived",
        type_="unique",
    )
    op.create_unique_constraint(
        op.f("assessment_residuals_history_key"),
        "assessment_residuals_history",
        ["run_id", "species", "data", "series", "stock", "year", "quarter", "category", "length_cm", "age"],
        schema="derived",
        postgresql_nulls_not_distinct=True,
    )
    op.alter_column(
        "assessment_retrospective_history",
        "year",
        existing_type=sa.INTEGER(),
        comment="Model year, named for the calendar year in which it starts (see year_start_month).",
        existing_comment="Model year, named for the calendar year in which it starts (on 1 November by default).",
        existing_nullable=False,
        schema="derived",
    )
    op.alter_column(
        "assessment_retrospective_history",
        "spawner_biomass_t",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Mature biomass of age 1 and over at spawning (by default the year's start), in tonnes.",
        existing_comment="Mature biomass at the start of the year, in tonnes.",
        existing_nullable=True,
        schema="derived",
    )
    op.add_column(
        "assessment_selectivity_history",
        sa.Column(
            "age", sa.Integer(), nullable=True, comment="Age in years; NULL for selectivity at length."
        ),
        schema="derived",
    )
    op.alter_column(
        "assessment_selectivity_history",
        "length_cm",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        nullable=True,
        comment="Midpoint of the length class, in cm; NULL for selectivity at age.",
        existing_comment="Midpoint of the length class, in cm.",
        schema="derived",
    )
    op.drop_constraint(
        op.f("assessment_selectivity_history_key"),
        "assessment_selectivity_history",
        schema="derived",
        type_="unique",
    )
    op.create_unique_constraint(
        op.f("assessment_selectivity_history_key"),
        "assessment_selectivity_history",
        ["run_id", "species", "fleet", "series", "stock", "from_year", "quarter", "length_cm", "age"],
        schema="derived",
        postgresql_nulls_not_distinct=True,
    )
    op.create_table_comment(
        "assessment_selectivity_history",
        "Selectivity of the fishery and of the surveys, at length or at age.",
        existing_comment="Selectivity at length of the directed fishery and of the survey trawls.",
        schema="derived",
    )
    op.alter_column(
        "assessment_total_history",
        "spawner_biomass_t",
        existing_type=sa.DOUBLE_PRECISION(precision=53),
        comment="Mature biomass of age 1 and over at spawning (by default the year's start), in tonnes.",
        existing_comment="Mature biomass at the start of the year, in tonnes.",
        existing_nullable=True,
        schema="derived",
    )
    op.alter_column(
        "assessment_total_history",
        "status",
        existing_type=sa.TEXT(),
        comment="ok; or what this year's estimates lack, such as a survey or some catch; or why there are none.",
        existing_comment="ok, or why there are no estimates.",
        existing_nullable=False,
        schema="derived",
    )
    op.execute(
        "ALTER TABLE derived.assessment_fit_history ADD CONSTRAINT assessment_fit_structure_check CHECK (\"structure\" IN ('length', 'age'))"
    )
    op.execute("CALL audit.expose_results('assessment_fit')")
    op.execute("CALL audit.expose_results('assessment')")
    op.execute("CALL audit.expose_results('assessment_infection')")
    op.execute("CALL audit.expose_results('assessment_likelihood')")
    op.execute("CALL audit.expose_results('assessment_movement')")
    op.execute("CALL audit.expose_results('assessment_numbers')")
    op.execute("CALL audit.expose_results('assessment_parameters')")
    op.execute("CALL audit.expose_results('assessment_recruitment')")
    op.execute("CALL audit.expose_results('assessment_residuals')")
    op.execute("CALL audit.expose_results('assessment_retrospective')")
    op.execute("CALL audit.expose_results('assessment_selectivity')")
    op.execute("CALL audit.expose_results('assessment_total')")
    for table, column, choices in (
        ("assessment_residuals", "data", _DATA),
        ("assessment_likelihood", "part", f"{_DATA}, 'recruitment', 'movement', 'other-priors'"),
    ):
        op.execute(
            f"ALTER TABLE derived.{table}_history DROP CONSTRAINT {table}_{column}_check, "
            f'ADD CONSTRAINT {table}_{column}_check CHECK ("{column}" IN ({choices}))'
        )
