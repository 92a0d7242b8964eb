"""Discards and unknown areas in the fishery indicators, and what a refresh of one year of landings needs."""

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
    "bycatch_ratio": {
        "area": AREA,
        "ratio": "bycatch_t over target_t; NULL where none of the target was caught.",
    },
    "bycatch_coverage": {"no_area_t": "Catch with a target but no area, in tonnes."},
}

SHARED = ("catch_by_set", "raising_matches", "landing_categories")

SHARE_ROWS = """
CREATE PROCEDURE audit.share_rows(name text, about text) LANGUAGE plpgsql AS $$
DECLARE
    stored regclass := format('derived.%I', name || '_rows');
    columns text := (
        SELECT string_agg(CASE attname WHEN 'run_id' THEN 'g.' ELSE 'r.' END || quote_ident(attname), ', '
                          ORDER BY attnum)
        FROM pg_attribute WHERE attrelid = stored AND attnum > 0 AND NOT attisdropped);
BEGIN
    EXECUTE format('CREATE OR REPLACE VIEW derived.%1$I AS SELECT * FROM %2$s UNION ALL SELECT %3$s
                    FROM audit.run_groups g JOIN %2$s r ON (r.run_id, r.group_id) = (g.stored_run_id, g.group_id)',
                   name || '_history', stored, columns);
    EXECUTE format('COMMENT ON VIEW derived.%I IS %L', name || '_history', about);
    CALL audit.copy_comments(format('derived.%I', name || '_history')::regclass, ARRAY[stored]);
END $$
"""

# A long run begins to store its results before it ends. Only the transaction that stores a run can date its end.
FINISH_RUN = """
CREATE FUNCTION audit.finish_run(run integer) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    UPDATE audit.runs SET finished_at = clock_timestamp() WHERE run_id = run AND audit.is_uncommitted(xmin)
$$
"""


def upgrade() -> None:
    _describe_indicators()
    op.create_index("landings_date_index", "landings", ["date"], schema="obs")
    comment = "The earlier run that holds a reused group's rows in the largest tables of results; NULL if this run does."
    op.add_column("run_groups", sa.Column("stored_run_id", sa.Integer(), comment=comment), schema="audit")
    op.execute(
        "ALTER TABLE audit.run_groups ADD CONSTRAINT run_groups_stored_run_id_fk "
        "FOREIGN KEY (stored_run_id) REFERENCES audit.runs (run_id)"
    )
    op.execute(SHARE_ROWS)
    op.execute(FINISH_RUN)
    for name in SHARED:
        _share_rows(name)


def _share_rows(name: str) -> None:
    """Rename a table of history, and put a view with the same rows in its place."""
    connection, table = op.get_bind(), f"{name}_rows"
    about = connection.scalar(sa.text(f"SELECT obj_description('derived.{name}_history'::regclass)"))
    op.drop_index(f"{name}_history_run_id_index", schema="derived")
    op.rename_table(f"{name}_history", table, schema="derived")
    op.create_index(f"{table}_run_id_index", table, ["run_id", "year", "group_id"], schema="derived")
    stored = f"The rows behind derived.{name}_history, each under the run that computed it."
    op.create_table_comment(table, stored, schema="derived")
    op.execute(f"DROP TRIGGER update_keeps_{name}_history_run_id ON audit.runs")
    op.execute(f"DROP TRIGGER delete_keeps_{name}_history_run_id ON audit.runs")
    op.execute(f"CALL audit.enforce_reference('derived.{table}', '{{run_id}}', 'audit.runs', '{{run_id}}')")
    connection.execute(sa.text("CALL audit.share_rows(:name, :about)"), {"name": name, "about": about})
    op.execute(f"CALL audit.expose_results('{name}')")


def _describe_indicators() -> None:
    op.alter_column("bycatch_ratio_history", "ratio", nullable=True, schema="derived")
    for view in ("mean_length", "exploitation", "adult_share", "quota_use"):
        comment = "Whether the catch holds discards: included, not included or not stated."
        op.add_column(f"{view}_history", sa.Column("discards", sa.Text(), comment=comment), schema="derived")
    for view, comments in COMMENTS.items():
        for name, comment in comments.items():
            op.alter_column(f"{view}_history", name, comment=comment, schema="derived")
        op.execute(f"CALL audit.expose_results('{view}')")
