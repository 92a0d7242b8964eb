"""What differs between the results of two runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...database.custody.row_history import WHOLE_CHANGES
from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import may_read, rows, scalar, snapshot
from ...models import Result
from .provenance import hidden_tables, successful_run, tables_behind
from .registry import find_method

Row = dict[str, Any]
RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Difference:
    """A changed value; or, with no column, a whole row that only one side has."""

    key: Row
    column: str | None
    before: Any
    after: Any


def result_rows(
    connection: Connection,
    model: type[Result],
    run_id: int,
    columns: Sequence[str] | None = None,
    limit: int | None = None,
) -> list[Row]:
    """A run's rows in one table, in order of their key."""
    names = ", ".join(f'"{name}"' for name in columns or [c.name for c in model.data_columns()])
    order = ", ".join(f'"{name}" NULLS FIRST' for name in model.key_columns()) or "1"
    query = f"SELECT {names} FROM {model.table().fullname} WHERE run_id = %s ORDER BY {order} LIMIT %s"
    return rows(connection, query, [run_id, limit])


def differences(
    before: Sequence[Row], after: Sequence[Row], keys: Sequence[str], tolerance: float = RELATIVE_TOLERANCE
) -> Iterator[Difference]:
    old, new = ({tuple(row[k] for k in keys): row for row in side} for side in (before, after))
    for values in old | new:
        key = dict(zip(keys, values, strict=True))
        if values not in old or values not in new:
            yield Difference(key, None, old.get(values), new.get(values))
            continue
        for column, was in old[values].items():
            now = new[values][column]
            both_numbers = isinstance(was, float) and isinstance(now, float)
            if not (math.isclose(was, now, rel_tol=tolerance, abs_tol=1e-12) if both_numbers else was == now):
                yield Difference(key, column, was, now)


def run_differences(
    connection: Connection, model: type[Result], before: int, after: int, columns: Sequence[str] | None = None
) -> list[Difference]:
    """The differences between two runs in one table: in these columns, or in all."""
    keys = model.key_columns()
    wanted = list(dict.fromkeys([*keys, *columns])) if columns else None
    old, new = (result_rows(connection, model, run_id, wanted) for run_id in (before, after))
    return list(differences(old, new, keys))


@dataclass(frozen=True)
class Comparison:
    """Two runs of one method: how their results differ, and what might explain it."""

    before: Row
    after: Row
    parameters: list[Difference]
    changes: list[Row]
    """The statements that changed their inputs between the one run and the other."""
    results: dict[type[Result], list[Difference]]
    withheld: list[str]
    """The results and the tables of inputs that this role may not read, which are left out."""


def compare(connection: Connection, before: int | str, after: int | str | None = None) -> Comparison:
    """Compares two runs. Given one, it compares the good run before it with it."""
    with snapshot(connection):
        new = successful_run(connection, before if after is None else after)
        old = successful_run(connection, _run_before(connection, new) if after is None else before)
        if old["method"] != new["method"]:
            raise PilchardError(f"A run of {old['method']} cannot be compared with one of {new['method']}.")
        names = old["parameters"] | new["parameters"]
        sides = [[{name: run["parameters"].get(name) for name in sorted(names)}] for run in (old, new)]
        runs = [old["run_id"], new["run_id"]]
        tables = tables_behind(connection, runs)
        results, withheld = {}, [table for table in hidden_tables(connection) if table in tables]
        for model in find_method(new["method"]).writes:
            if may_read(connection, model.table().fullname):
                results[model] = run_differences(connection, model, old["run_id"], new["run_id"])
            else:
                withheld.append(f"derived.{model.view_name()}")
        changes = _changes_between(connection, runs, tables)
    return Comparison(old, new, list(differences(*sides, keys=[], tolerance=0)), changes, results, withheld)


def _run_before(connection: Connection, run: Row) -> int:
    query = (
        "SELECT max(run_id) FROM audit.run_states WHERE calculation = %s AND status = 'ok' AND run_id < %s"
    )
    if (found := scalar(connection, query, [run["calculation"], run["run_id"]])) is None:
        raise PilchardError(
            f"Run {run['run_id']} is the first of {run['calculation']!r}. Give two runs to compare."
        )
    return found


def _changes_between(connection: Connection, runs: list[int], tables: list[str]) -> list[Row]:
    return rows(
        connection,
        f"""WITH read AS (SELECT min(revision) AS first, max(revision) AS last FROM audit.run_inputs
                         WHERE run_id = ANY(%(runs)s))
           SELECT table_name, operation, row_count, load_id, file_name, changed_at, changed_by, c.reason
           FROM read, {WHOLE_CHANGES} c LEFT JOIN audit.loads USING (load_id)
           WHERE c.revision > first AND c.revision <= last AND table_name = ANY(%(tables)s) ORDER BY change_id""",
        {"runs": runs, "tables": tables},
    )
