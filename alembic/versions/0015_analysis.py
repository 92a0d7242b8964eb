"""The schema analysis, official calculations, and the withholding of results that rest on few vessels."""

from pathlib import Path

from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    for path in sorted((Path(__file__).parents[1] / "sql").glob("0015_*.sql")):
        script = path.read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})
