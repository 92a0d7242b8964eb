"""Counting once what a file says many times: the tows of a sheet of eggs, or a line that two tables read."""

from collections import Counter, defaultdict
from typing import Any

from ..cells import groups
from ..layout.sheet import Sheet
from ..layout.tables import Table
from ..problems import Log
from ..receipt import Counts

Keys = set[tuple[Any, ...]]


class Tally:
    def __init__(self, tables: list[Table], with_rejects: bool) -> None:
        times = Counter(table.kind.name for table in tables)
        own = {table.kind.name for table in tables if not table.implied}
        self._kinds = {name for name in times.keys() - own if with_rejects or times[name] > 1}
        self._seen: dict[str, Keys] = defaultdict(set)
        self._kept: dict[str, Keys] = defaultdict(set)
        self._ragged: Keys = set()

    def add(self, whole: Table, merged: Table) -> None:
        """Note a table's keys, and which of them were stored."""
        if (name := whole.kind.name) in self._kinds:
            self._seen[name] |= _keys(whole.take(~whole.unread(whole.kind.keys)))
            self._kept[name] |= _keys(merged.take(~merged.log.bad(merged.lines)))

    def new_ragged(self, table: Table, sheets: list[tuple[Sheet, Log]]) -> int:
        """Return how many lines with the wrong number of cells were not yet counted for this kind."""
        before = len(self._ragged)
        for sheet, log in sheets:
            if log is table.log and sheet.ragged:
                self._ragged |= {(table.kind.name, log.file, line) for line in sheet.ragged.lines.tolist()}
        return len(self._ragged) - before

    def correct(self, counts: dict[str, Counts]) -> None:
        """Count each key once, however many tables gave it."""
        for name, seen in self._seen.items():
            own, kept = counts[name], self._kept[name]
            own.unchanged = max(len(kept) - own.added - own.changed, 0)
            own.rejected = len(seen - kept)


def _keys(table: Table) -> Keys:
    if not len(table):
        return set()
    columns = [table[name] for name in table.kind.keys]
    first = groups(columns, len(table))[0]
    return set(zip(*(column.take(first).array().to_pylist() for column in columns), strict=True))
