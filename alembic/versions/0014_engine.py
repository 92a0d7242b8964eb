"""The record of plug-ins' migrations, and invalid hauls as a cause of staleness."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"

JOINS = (
    'JOIN {} target ON target."survey" = changed."survey" AND target."sample" = changed."sample" '
    "AND changed.validity <> 'V'"
)
# The tables under samples, each with the column that limits staleness.
UNDER_SAMPLES = {
    "obs.adult_summaries": "species",
    "obs.catches": "species",
    "obs.fish": "species",
    "obs.lengths": "species",
    "obs.trawl_hauls": None,
}


def upgrade() -> None:
    op.create_table(
        "plugin_migrations",
        sa.Column("plugin", sa.Text(), nullable=False, comment="Name of the plug-in."),
        sa.Column(
            "version", sa.Text(), nullable=False, comment="The migration's version within the plug-in."
        ),
        sa.Column("script", sa.Text(), nullable=False, comment="The SQL that was run."),
        sa.Column(
            "applied_at",
            sa.DateTime(timezone=True),
            server_default=sa.text("clock_timestamp()"),
            nullable=False,
            comment="When it was run.",
        ),
        sa.PrimaryKeyConstraint("plugin", "version", name=op.f("plugin_migrations_key")),
        schema="audit",
        comment="A plug-in's migration. Its SQL is kept, so that a backup can be restored without the plug-in.",
    )
    connection = op.get_bind()
    for table, scope in UNDER_SAMPLES.items():
        values = {"table": table, "scope": scope, "joins": JOINS.format(table)}
        passing = (
            "CALL audit.pass_changes('obs.trawl_hauls', '{insert,update,delete}', :table, :scope, :joins)"
        )
        connection.execute(sa.text(passing), values)
        # Results that were stored with the rows of invalid hauls in them are now stale.
        marking = (
            "SELECT audit.touch_statement(:table, coalesce(:scope, ''), 'obs.trawl_hauls changed ' || :joins)"
        )
        connection.exec_driver_sql(connection.execute(sa.text(marking), values).scalar_one())
