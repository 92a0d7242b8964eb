"""The view or column that a query probably meant, when it names one that does not exist."""

import difflib
import re

import psycopg
from psycopg import errors

from .catalogue import SEARCH_PATH
from .driver import Connection
from .statements import rows

Relations = dict[str, list[str]]
"""The columns of each view and table, by its name with the schema."""

_MOST = 3


def suggestion(connection: Connection, query: str, error: psycopg.Error) -> str | None:
    """Return a sentence to follow the error, or None. The connection must be outside the failed transaction."""
    if not isinstance(error, errors.UndefinedTable | errors.UndefinedColumn):
        return None
    # The position, unlike the message, is the same in every language that a server may speak.
    start = int(error.diag.statement_position or 0) - 1
    written = re.match(r"""(?:(?:"[^"]+"|\w+)\.)*("[^"]+"|\w+)""", query[start:]) if start >= 0 else None
    if written is None:
        return None
    name, relations = written[1].strip('"').lower(), _relations(connection)
    if isinstance(error, errors.UndefinedColumn):
        return _for_column(name, query, relations)
    if not re.search(r"(\bfrom|\bjoin|\btable|,|\()\s*$", query[:start], re.IGNORECASE):
        return None
    return _for_view(name, relations)


def _relations(connection: Connection) -> Relations:
    """Return what the role may read, with the views of analysis first."""
    found = rows(
        connection,
        """SELECT nspname || '.' || relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
           FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
           JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
           WHERE relkind IN ('r', 'v', 'm') AND nspname = ANY(%(path)s) AND has_table_privilege(c.oid, 'SELECT')
           GROUP BY nspname, relname
           ORDER BY nspname <> 'analysis', array_position(%(path)s, nspname::text), relname""",
        {"path": list(SEARCH_PATH)},
    )
    return {row["name"]: row["columns"] for row in found}


def _like(name: str, names: list[str]) -> list[str]:
    """Return the name itself, or else those that only add a unit or a word to it, or else those spelt like it."""
    if name in names:
        return [name]
    longer = sorted((other for other in names if f"_{name}_" in f"_{other}_"), key=len)
    return longer[:_MOST] or difflib.get_close_matches(name, names, n=1, cutoff=0.65)


def _for_view(name: str, relations: Relations) -> str:
    first_of_name = {full.partition(".")[2]: full for full in reversed(relations)}
    safe = [short for short, full in first_of_name.items() if full.startswith("analysis.")]
    names = [short for short in first_of_name if not short.endswith(("_history", "_published"))]
    close = [name] if name in first_of_name else _like(name, safe) or _like(name, names)
    if close:
        return f"Did you mean {' or '.join(first_of_name[short] for short in close)}?"
    return f"The views in analysis are {', '.join(sorted(safe))}."


def _for_column(name: str, query: str, relations: Relations) -> str | None:
    used = []
    for word in re.findall(r"[\w.]+", query.lower().replace('"', "")):
        candidates = [word] if "." in word else [f"{schema}.{word}" for schema in SEARCH_PATH]
        used += [full for full in candidates if full in relations][:1]
    # A bare name finds the table in obs or derived, and the view of that name in analysis may have the column.
    for full in used:
        twin = "analysis." + full.partition(".")[2]
        if name in relations.get(twin, ()) and twin not in used:
            return f"{full} has no such column. Did you mean the view {twin}, which has?"
    columns = list(dict.fromkeys(column for full in used for column in relations[full]))
    if name not in columns and (close := _like(name, columns)):
        return f"Did you mean {' or '.join(close)}?"
    return f"The columns of {used[0]} are {', '.join(relations[used[0]])}." if len(set(used)) == 1 else None
