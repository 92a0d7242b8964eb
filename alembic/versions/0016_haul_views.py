"""The catches and lengths of hauls in the schema analysis."""

from pathlib import Path

from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    script = (Path(__file__).parents[1] / "sql" / "0016_haul_views.sql").read_text(encoding="utf-8")
    op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
