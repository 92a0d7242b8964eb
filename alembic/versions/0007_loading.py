"""Receipts, a column for the values that a load keeps, and staleness when a row is deleted and inserted again."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0007"
down_revision = "0006"

_ADD_EXTRA = """
DO $$
DECLARE
    target regclass;
BEGIN
    FOR target IN SELECT tgrelid FROM pg_trigger WHERE tgfoid = 'audit.stamp_row'::regproc LOOP
        EXECUTE format('ALTER TABLE %s ADD COLUMN IF NOT EXISTS extra jsonb', target);
        EXECUTE format('COMMENT ON COLUMN %s.extra IS %L', target,
                       'The columns that the load was asked to keep, as text under their headers in the file.');
    END LOOP;
END $$"""

# One statement can delete a sample and insert it again with other values, and leave its fish in place.
# That is an update in all but name, so wherever an update reaches other tables, a delete now does too.
_PASS_DELETES = """
CREATE OR REPLACE PROCEDURE audit.pass_changes(source text, operations text[], target text, scope text, joins text)
LANGUAGE plpgsql AS $$
DECLARE
    operation text;
BEGIN
    IF 'update' = ANY (operations) THEN
        operations := array_append(operations, 'delete');
    END IF;
    FOREACH operation IN ARRAY operations LOOP
        CALL audit.add_trigger(format('reaches_%s_%s', split_part(target, '.', 2), left(md5(joins), 4)),
                               source, operation, 'audit.pass_change', ARRAY[target, scope, joins]);
    END LOOP;
END $$"""

_REWIRE = r"""
DO $$
DECLARE
    source text;
    arguments text[];
BEGIN
    FOR source, arguments IN
        SELECT tgrelid::regclass::text, string_to_array(encode(tgargs, 'escape'), E'\\000')
        FROM pg_trigger WHERE tgfoid = 'audit.pass_change'::regproc AND starts_with(tgname, 'update_')
    LOOP
        CALL audit.pass_changes(source, '{delete}', arguments[1], arguments[2], arguments[3]);
    END LOOP;
END $$"""


def upgrade() -> None:
    op.create_table(
        "load_receipts",
        sa.Column("load_id", sa.Integer(), nullable=False, comment="The load."),
        sa.Column(
            "receipt",
            postgresql.JSONB(astext_type=sa.Text()),
            nullable=False,
            comment="The receipt, as `pilchard load --format json` gives it.",
        ),
        sa.ForeignKeyConstraint(["load_id"], ["audit.loads.load_id"], name=op.f("load_receipts_load_id_fk")),
        sa.PrimaryKeyConstraint("load_id", name=op.f("load_receipts_key")),
        schema="audit",
        comment="A summary of what a load stored, and a list of the rows and columns that it did not.",
    )
    op.execute("ALTER TABLE audit.load_receipts ENABLE ROW LEVEL SECURITY")
    op.execute(
        "CREATE POLICY reading ON audit.load_receipts FOR SELECT USING (load_id NOT IN (SELECT audit.hidden_loads()))"
    )
    op.execute("CREATE POLICY adding ON audit.load_receipts FOR INSERT WITH CHECK (true)")
    for statement in (_ADD_EXTRA, _PASS_DELETES, _REWIRE):
        op.execute(statement)
