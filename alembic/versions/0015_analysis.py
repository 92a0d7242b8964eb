"""The schema analysis, official calculations, and the withholding of results that rest on few vessels."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    _create_tables()
    for view in ("centre_of_gravity", "catch_by_month", "raising_by_month", "bycatch_ratio"):
        comment = "Vessels behind the row, not counting those that are not named."
        op.add_column(
            f"{view}_history", sa.Column("vessels", sa.Integer(), comment=comment), schema="derived"
        )
    for path in sorted((Path(__file__).parents[1] / "sql").glob("0015_*.sql")):
        script = path.read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})


def _create_tables() -> None:
    op.create_table(
        "vessel_limits",
        sa.Column(
            "limit_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Number of the change.",
        ),
        sa.Column(
            "min_vessels",
            sa.Integer(),
            nullable=False,
            comment="Results that rest on fewer vessels are withheld from roles without vessel-level data.",
        ),
        sa.Column(
            "created_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("clock_timestamp()"),
            nullable=False,
            comment="When it was set.",
        ),
        sa.Column(
            "created_by",
            sa.Text(),
            server_default=sa.text("audit.actor()"),
            nullable=False,
            comment="Who set it: the database role, then any login name that the client gave.",
        ),
        sa.CheckConstraint('"min_vessels" >= 1', name="vessel_limits_min_vessels_check"),
        sa.PrimaryKeyConstraint("limit_id", name=op.f("vessel_limits_key")),
        schema="audit",
        comment="A value given to the setting min_vessels. The latest holds, and with none it is 1.",
    )
    op.create_table(
        "official_decisions",
        sa.Column(
            "decision_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Number of the decision.",
        ),
        sa.Column("calculation", sa.Text(), nullable=False, comment="The stored calculation."),
        sa.Column(
            "decision",
            sa.Text(),
            nullable=False,
            comment="official; trial, by someone's choice; overlap, a trial while it overlaps an official one; or retired.",
        ),
        sa.Column(
            "run_id",
            sa.Integer(),
            nullable=True,
            comment="The new run, of any calculation, that led to it; NULL if none did.",
        ),
        sa.Column(
            "decided_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("clock_timestamp()"),
            nullable=False,
            comment="When.",
        ),
        sa.Column(
            "decided_by",
            sa.Text(),
            server_default=sa.text("audit.actor()"),
            nullable=False,
            comment="Whose command led to it: the database role, then any login name that the client gave.",
        ),
        sa.CheckConstraint(
            "\"decision\" IN ('official', 'trial', 'overlap', 'retired')",
            name="official_decisions_decision_check",
        ),
        sa.ForeignKeyConstraint(
            ["calculation"],
            ["audit.calculations.calculation"],
            name=op.f("official_decisions_calculation_fk"),
        ),
        sa.ForeignKeyConstraint(["run_id"], ["audit.runs.run_id"], name=op.f("official_decisions_run_id_fk")),
        sa.PrimaryKeyConstraint("decision_id", name=op.f("official_decisions_key")),
        schema="audit",
        comment="A calculation becoming official, or ceasing to be. Each calculation's latest decision holds.",
    )
    op.create_index(
        op.f("official_decisions_calculation_index"),
        "official_decisions",
        ["calculation", "decision_id"],
        unique=False,
        schema="audit",
    )
    op.create_table(
        "run_coverage",
        sa.Column(
            "coverage_id",
            sa.Integer(),
            sa.Identity(always=False),
            nullable=False,
            comment="Number of the row.",
        ),
        sa.Column("run_id", sa.Integer(), nullable=False, comment="The run."),
        sa.Column(
            "subject",
            sa.Text(),
            nullable=False,
            comment="What was estimated, if the method has a choice: a regression's two series, or catch or survey.",
        ),
        sa.Column("species", sa.Text(), nullable=False, comment="The species, or all."),
        sa.Column(
            "stock",
            sa.Text(),
            nullable=False,
            comment="The stock; all if the result is not split by stock; or unknown.",
        ),
        sa.Column("series", sa.Text(), nullable=False, comment="The survey series, or all."),
        sa.Column("survey", sa.Text(), nullable=False, comment="The survey, or all."),
        sa.Column("sex", sa.Text(), nullable=False, comment="F, M, all or unknown."),
        sa.Column(
            "first_year",
            sa.Integer(),
            nullable=True,
            comment="The first year covered; NULL if the result has no years.",
        ),
        sa.Column(
            "year",
            sa.Integer(),
            nullable=True,
            comment="The last year covered; NULL if the result has no years.",
        ),
        sa.Column(
            "is_pooled", sa.Boolean(), nullable=False, comment="Whether the result is pooled over years."
        ),
        sa.ForeignKeyConstraint(["run_id"], ["audit.runs.run_id"], name=op.f("run_coverage_run_id_fk")),
        sa.PrimaryKeyConstraint("coverage_id", name=op.f("run_coverage_key")),
        schema="audit",
        comment="A species, group of fish and year that a run has results for. Official runs of a method share none.",
    )
    op.create_index(
        op.f("run_coverage_run_id_index"), "run_coverage", ["run_id"], unique=False, schema="audit"
    )
