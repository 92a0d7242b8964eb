"""What PostgreSQL's catalogue says of the views in the schema analysis."""

from dataclasses import dataclass
from typing import Any

from .driver import Connection
from .statements import rows

SEARCH_PATH = ("derived", "obs", "ref", "audit", "public", "analysis")
"""Where a name without a schema is looked for, in order."""


@dataclass(frozen=True)
class AnalysisView:
    """A view that `audit.describe_view` has commented."""

    name: str
    """Its name with the schema, quoted for SQL."""
    key: list[str]
    reads: list[str]
    """The tables and views that it reads, directly or through other views."""


def analysis_views(connection: Connection) -> list[AnalysisView]:
    """Return Pilchard's views in the schema analysis. A user's own views there are left out."""
    found = rows(
        connection,
        r"""WITH RECURSIVE ours AS (
                SELECT c.oid, format('analysis.%I', relname) AS name, string_to_array(key, ', ') AS key
                FROM pg_class c, substring(obj_description(c.oid, 'pg_class') FROM ' Key: ([\w, ]+)\.$') key
                WHERE relnamespace = to_regnamespace('analysis') AND relkind = 'v' AND key IS NOT NULL
                  AND relowner = (SELECT nspowner FROM pg_namespace WHERE nspname = 'audit')
            ), reads (view, relation) AS (
                SELECT oid, oid FROM ours
                UNION
                SELECT view, refobjid FROM reads JOIN pg_rewrite r ON ev_class = relation
                JOIN pg_depend ON classid = r.tableoid AND objid = r.oid AND refclassid = 'pg_class'::regclass
            )
            SELECT name, key, array_agg(nspname || '.' || relname) AS reads
            FROM ours JOIN reads ON view = ours.oid
            JOIN pg_class c ON c.oid = relation JOIN pg_namespace n ON n.oid = relnamespace
            GROUP BY name, key ORDER BY name""",
    )
    return [AnalysisView(**row) for row in found]


def analysis_dictionary(connection: Connection) -> list[dict[str, Any]]:
    """Return each view of analysis that this role may read: its `name`, its `meaning`, and its `columns`."""
    return rows(
        connection,
        """SELECT relname AS name, obj_description(c.oid, 'pg_class') AS meaning,
                  json_agg(json_build_array(attname, col_description(c.oid, attnum)) ORDER BY attnum) AS columns
           FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
           WHERE relnamespace = to_regnamespace('analysis') AND relkind = 'v' AND has_table_privilege(c.oid, 'SELECT')
           GROUP BY c.oid ORDER BY relname""",
    )
