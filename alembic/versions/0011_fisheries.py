"""Whether the fishery indicators hold discards, and catch that lies in no area."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

AREA = "Fishing area; NULL for all, and unknown for catch that lies in none."
COMMENTS = {
    "mean_length": {"area": AREA},
    "exploitation": {"catch_source": "annual totals, landings, or annual totals and landings."},
    "adult_share": {},
    "quota_use": {"catch_source": "annual totals, landings, both of these, or category rules."},
    "bycatch_ratio": {"area": AREA},
    "bycatch_coverage": {"no_area_t": "Catch with a target but no area, in tonnes."},
}


def upgrade() -> None:
    for view in ("mean_length", "exploitation", "adult_share", "quota_use"):
        comment = "Whether the catch holds discards: included, not included or not stated."
        op.add_column(f"{view}_history", sa.Column("discards", sa.Text(), comment=comment), schema="derived")
    for view, comments in COMMENTS.items():
        for name, comment in comments.items():
            op.alter_column(f"{view}_history", name, comment=comment, schema="derived")
        op.execute(f"CALL audit.expose_results('{view}')")
