"""A query's answer as a table to read: headings in words, intervals in one cell, and no idle columns."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..database.driver import Connection
from ..database.statements import trusted
from .wording import limits, quantity, text

FIRST_ROWS, MOST_ROWS = 10, 1000
# A column of these that says the same in every row is given once, above the table.
_LABELS = (
    *("species", "series", "stock", "survey", "sex", "nursery", "length_type", "p0_model", "given"),
    *("from_all_years", "interval_omits", "warnings", "status", "protocol", "discards"),
)
_MARKS = ("is_stale", "is_simulated")


@dataclass(frozen=True)
class Column:
    sources: tuple[str, ...]
    name: str
    unit: str
    is_number: bool


@dataclass(frozen=True)
class Row:
    cells: list[str]
    is_stale: bool
    is_simulated: bool
    is_trial: bool


@dataclass(frozen=True)
class Listing:
    title: str
    query: str
    total: int
    common: list[tuple[str, str]]
    columns: list[Column]
    rows: list[Row]
    latest: int
    """The rows of the first year, which a shortened table shows whole."""


def listing(connection: Connection, title: str, query: str, trials: Collection[str] = ()) -> Listing:
    """Run the very query that the reader is shown. Rows of the calculations in `trials` are marked."""
    cursor = connection.execute(trusted(query))
    names = [column.name for column in cursor.description or []]
    # A plug-in's table may hold arrays or JSON, which are shown as text.
    records = [
        {
            name: str(value) if isinstance(value, list | dict) else value
            for name, value in zip(names, row, strict=True)
        }
        for row in cursor.fetchall()
    ]
    values = {name: {record[name] for record in records} for name in names if name not in _MARKS}
    values = {
        name: found for name, found in values.items() if found - {None} and (name, found) != ("sex", {"all"})
    }
    common = {
        name: next(iter(found)) for name, found in values.items() if name in _LABELS and len(found) == 1
    }
    if len(common) == len(values):
        common = {}
    columns = _columns({name: found for name, found in values.items() if name not in common})
    rows = [
        Row(
            [_cell(record, column) for column in columns],
            bool(record.get("is_stale")),
            bool(record.get("is_simulated")),
            record.get("calculation") in trials,
        )
        for record in records[:MOST_ROWS]
    ]
    said = [(quantity(name)[0], text(value)) for name, value in common.items()]
    latest = sum(record["year"] == records[0]["year"] for record in records) if "year" in names else 0
    return Listing(title, query, len(records), said, columns, rows, min(latest, 4 * FIRST_ROWS))


def _columns(values: dict[str, set[Any]]) -> list[Column]:
    intervals = {name: limits(name) for name in values if set(limits(name)) <= set(values)}
    columns = []
    for name, found in values.items():
        if not any(name in ends for ends in intervals.values()):
            is_number = any(type(value) in (int, float, Decimal) for value in found)
            columns.append(Column((name,), *quantity(name), is_number))
        if name in intervals:
            columns.append(Column(intervals[name], "95% interval", "", is_number=True))
    return columns


def _cell(record: dict[str, Any], column: Column) -> str:
    parts = [text(record[source], source) for source in column.sources]
    return " to ".join(parts) if all(parts) else ""
