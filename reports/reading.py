"""Reading stored calculations and their results. Call it inside one snapshot."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from psycopg import postgres

from ..database.driver import Connection
from ..database.statements import Values, rows, scalars, trusted
from .selection import EVERYTHING, Selection
from .wording import label

_NUMBERS = {postgres.types[name].oid for name in ("int2", "int4", "int8", "float4", "float8", "numeric")}


@dataclass
class Run:
    """A stored calculation and the run that its views show. One with no name stands for the inputs themselves."""

    connection: Connection
    calculation: str = ""
    method: str = ""
    run_id: int | None = None
    is_stale: bool | None = False
    is_simulated: bool | None = False
    parameters: dict[str, Any] = field(default_factory=dict)
    last_run_id: int | None = None
    error: str | None = None
    is_trial: bool = False
    selection: Selection = EVERYTHING
    _views: dict[tuple[str, str], pd.DataFrame] = field(default_factory=dict)

    def frame(self, query: str, values: Values = None) -> pd.DataFrame:
        cursor = self.connection.execute(trusted(query), values)
        columns = cursor.description or []
        found = pd.DataFrame(cursor.fetchall(), columns=[column.name for column in columns])
        # A column that is NULL throughout, or of decimals, arrives as objects.
        loose = [c.name for c in columns if c.type_code in _NUMBERS and found[c.name].dtype == object]
        return found.astype(dict.fromkeys(loose, float)) if loose else found

    def view(self, name: str, where: str = "true") -> pd.DataFrame:
        """Return this run's selected rows of a view in `derived`."""
        if (name, where) not in self._views:
            query = f"SELECT * FROM derived.{name}_history WHERE run_id = %s AND ({where})"
            self._views[name, where] = self.selection.narrow(self.frame(query, [self.run_id]))
        return self._views[name, where]

    def warnings(self, group_id: int | None) -> list[str]:
        """Return the warnings about the whole run, and about one of its groups."""
        query = """SELECT message FROM audit.run_notes WHERE run_id = %s AND (group_id IS NULL OR group_id = %s)
                   ORDER BY note_id"""
        return scalars(self.connection, query, [self.run_id, group_id]) if self.run_id else []

    def loaded(self, table: str, species: str) -> pd.DataFrame:
        """Return a species' rows in a table of inputs as it is now, and whether each was loaded as simulated."""
        in_use = "AND excluded IS NULL" if table.startswith("obs.") else ""
        found = self.frame(
            f"""SELECT t.*, l.is_simulated IS TRUE AS is_simulated
                FROM {table} t LEFT JOIN audit.loads l USING (load_id) WHERE species = %s {in_use}""",
            [species],
        )
        return self.selection.narrow(found)


Reader = Callable[[Run], pd.DataFrame]


def view(name: str, where: str = "true") -> Reader:
    return lambda run: run.view(name, where)


def stored_runs(connection: Connection, selection: Selection = EVERYTHING) -> list[Run]:
    """Return the calculations in use: official ones before trials, and those on real data first."""
    query = """SELECT calculation, method, run_id, is_stale, is_simulated, parameters, last_run_id, error,
                      run_id IS NOT NULL AND NOT is_official AS is_trial
               FROM audit.calculation_states WHERE state <> 'retired'
               ORDER BY is_trial, is_simulated IS TRUE, calculation"""
    return [Run(connection, selection=selection, **row) for row in rows(connection, query)]


def groups(frame: pd.DataFrame, by: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the rows of each group in order, under its name. NULL is a key like any other."""
    if not by:
        yield from [("", frame)] * (not frame.empty)
        return
    for keys, members in frame.groupby(list(by), dropna=False):
        yield label(zip(by, keys, strict=True)), members


def alike(frame: pd.DataFrame, others: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Return the rows of `frame` that are in the same group as the first of `others`."""
    same = pd.Series(True, index=frame.index)
    for column in by:
        key = others[column].iloc[0]
        same &= frame[column].isna() if pd.isna(key) else frame[column] == key
    return frame[same]
