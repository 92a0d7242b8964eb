"""Reading a view or table for export, together with its data dictionary."""

import contextlib
import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pyarrow as pa

from ...models import Result, result_models
from ...models.base import SCHEMAS, models
from ..admin.min_vessels import withholding_notice
from ..bulk import copy_out
from ..catalogue import analysis_views
from ..custody.selection import condition
from ..driver import Connection
from ..errors import PilchardError
from ..query import read_only
from ..statements import rows, scalar, snapshot


@dataclass(frozen=True)
class Extract:
    """Rows, and a dictionary with `column`, `type` and `meaning`. Its first row describes the whole."""

    name: str
    rows: pa.Table
    dictionary: pa.Table
    notice: str | None = None
    """A warning that min_vessels withholds some of its rows."""

    def count(self, flag: str) -> int:
        """How many rows have a flag, such as is_stale, set."""
        return self.rows[flag].to_pylist().count(True) if flag in self.rows.column_names else 0


def extract(connection: Connection, view: str, where: Mapping[str, str] | None = None) -> Extract:
    """A view or table, named with or without its schema, in order of its key."""
    with snapshot(connection):
        name = _find(connection, view)
        columns = rows(
            connection,
            """SELECT attname AS column, format_type(atttypid, atttypmod) AS type,
                      col_description(attrelid, attnum) AS meaning
               FROM pg_attribute WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum""",
            [name],
        )
        whole = scalar(connection, "SELECT obj_description(%s::regclass, 'pg_class')", [name])
        found = copy_out(connection, f"SELECT * FROM {name} WHERE {condition(connection, name, where or {})}")
        notice = withholding_notice(connection, name)
        keyed = next((view.key for view in analysis_views(connection) if view.name == name), None) or _keys(
            name
        )
    keys = [key for key in keyed if key in found.column_names] or found.column_names[:1]
    about = {"column": None, "type": name, "meaning": whole}
    return Extract(
        name,
        found.sort_by([(key, "ascending") for key in keys]),
        pa.Table.from_pylist([about, *columns]),
        notice,
    )


def _find(connection: Connection, view: str) -> str:
    """The quoted name. Without a schema, results come first."""
    known = rows(
        connection,
        """SELECT nspname, relname, format('%%I.%%I', nspname, relname) AS name
           FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace
           WHERE relkind IN ('r', 'v', 'm') AND nspname = ANY(%s)
           ORDER BY nspname <> 'derived', nspname = 'analysis', nspname, relname""",
        [[*SCHEMAS, "public"]],
    )
    for spelling in (view, view.lower().replace("-", "_")):
        for row in known:
            if spelling in (row["relname"], f"{row['nspname']}.{row['relname']}"):
                return row["name"]
    close = difflib.get_close_matches(view.split(".")[-1].lower(), [row["relname"] for row in known], n=1)
    results = ", ".join(model.view_name() for model in result_models())
    raise PilchardError(
        f"There is no view or table {view!r}. "
        + (f"Did you mean {close[0]}?" if close else f"The results are {results}.")
    )


def _keys(name: str) -> list[str]:
    for model in models():
        if issubclass(model, Result):
            if name.removesuffix("_published").removesuffix("_history") == f"derived.{model.view_name()}":
                return ["calculation", "run_id", *model.key_columns()]
        elif name == model.table().fullname:
            return model.key_columns()
    return []


def extract_query(connection: Connection, query: str) -> Extract:
    """Return the answer to a read-only query. The connection is of no further use."""

    def column(values: list[Any]) -> pa.Array:
        values = [float(value) if isinstance(value, Decimal) else value for value in values]
        with contextlib.suppress(pa.ArrowException, OverflowError):
            if not pa.types.is_nested((array := pa.array(values)).type) and not pa.types.is_binary(
                array.type
            ):
                return array
        return pa.array([None if value is None else str(value) for value in values], pa.string())

    with read_only(connection, query) as answer:
        found = list(answer.rows)
    names = [name + "_" * answer.columns[:place].count(name) for place, name in enumerate(answer.columns)]
    table = pa.table([column([row[place] for row in found]) for place in range(len(names))], names)
    about = pa.Table.from_pylist([{"column": "", "type": "query", "meaning": query}])
    return Extract("query", table, about, answer.notice)
