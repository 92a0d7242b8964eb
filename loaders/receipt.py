"""The receipt of a load: what a custodian can check against the sheet that it came from."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

# How a file wrote its times: with no offset, so that they are in the survey's zone; as instants; or both ways.
Times = Literal["local", "absolute", "mixed"]


@dataclass
class Counts:
    """What a file did to one table."""

    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0
    rejected: int = 0


@dataclass(frozen=True)
class Box:
    """The bounds of some positions, in degrees north and east. West exceeds east across the date line."""

    south: float
    north: float
    west: float
    east: float

    def __str__(self) -> str:
        def angle(degrees: float, sides: str) -> str:
            return f"{abs(degrees):.2f}°{sides[degrees < 0]}"

        return (
            f"{angle(self.south, 'NS')} to {angle(self.north, 'NS')}, "
            f"{angle(self.west, 'EW')} to {angle(self.east, 'EW')}"
        )


@dataclass(frozen=True)
class Total:
    """The sum of a column, in a unit such as fish, eggs or tonnes. It leaves out the `unknown` rows."""

    column: str
    value: float
    unit: str
    unknown: int


@dataclass(frozen=True)
class Measure:
    """The range and mean of a column, over the `rows` that have a value.

    Lengths, weights and ages are weighted by the number of fish in each row. For length classes, the range is of
    their lower bounds and the mean is of their midpoints.
    """

    column: str
    rows: int
    minimum: float
    mean: float
    maximum: float


@dataclass(frozen=True)
class SpeciesReceipt:
    """The rows of one species. `species` is None for rows that have none, such as tows."""

    species: str | None
    rows: int
    totals: list[Total]
    measures: list[Measure]


@dataclass
class TableReceipt:
    """The rows of one kind that the file gives, whether they are new or were stored already."""

    kind: str
    counts: Counts
    rows: int = 0
    columns: list[str] = field(default_factory=list)
    """Our columns that the file gives."""
    surveys: list[str] = field(default_factory=list)
    first_year: int | None = None
    last_year: int | None = None
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    times: Times | None = None
    box: Box | None = None
    species: list[SpeciesReceipt] = field(default_factory=list)

    def facts(self) -> list[str]:
        """Return what the rows hold, as lines for people to read."""
        return _facts(self)


@dataclass(frozen=True)
class RowsNotStored:
    """Rows of a sheet that were not stored, for one reason. `lines` holds the first and last line of each run."""

    sheet: str
    reason: str
    rows: int
    lines: list[tuple[int, int]]


@dataclass(frozen=True)
class ColumnNotRead:
    """A column that gave none of ours. `kept_in` names the kinds whose column `extra` holds its values."""

    sheet: str
    header: str
    reason: str
    kept_in: list[str]


@dataclass
class Receipt:
    """What became of one file. `rows_read` is `rows_stored` plus the rows in `rows_not_stored`.

    These rows are the file's own, and one of them may give several rows of a table, as in a wide sheet.
    `rows_stored` includes those that were stored already.
    """

    rows_read: int = 0
    rows_stored: int = 0
    rows_not_stored: list[RowsNotStored] = field(default_factory=list)
    columns_not_read: list[ColumnNotRead] = field(default_factory=list)
    tables: list[TableReceipt] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """Return the receipt as dictionaries, lists, numbers and text."""
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "Receipt":
        """Return the receipt that `as_json` gave."""
        return _adapter().validate_python(stored)

    def as_text(self) -> list[str]:
        """Return the receipt as lines for people to read."""
        lines = [f"rows: {self.rows_read:,} read, {self.rows_stored:,} stored or found already stored"]
        several = len({each.sheet for each in (*self.rows_not_stored, *self.columns_not_read)}) > 1
        for rows in self.rows_not_stored:
            runs = [f"{low}" if low == high else f"{low} to {high}" for low, high in rows.lines]
            place = f"{rows.sheet}, " * several + "line" + "s" * (rows.rows > 1)
            lines.append(f"  {rows.rows:,} not stored ({place} {_first(runs, 10)}): {rows.reason}")
        by_reason: dict[str, list[str]] = {}
        for column in self.columns_not_read:
            kept = f"columns kept in the column extra of {', '.join(column.kept_in)}"
            heading = kept if column.kept_in else f"columns not stored ({column.reason})"
            by_reason.setdefault(f"{column.sheet}: " * several + heading, []).append(column.header)
        lines += [f"{heading}: {', '.join(headers)}" for heading, headers in by_reason.items()]
        for table in self.tables:
            lines += _table_text(table) if table.rows else []
        return lines


@cache
def _adapter() -> TypeAdapter[Receipt]:
    return TypeAdapter(Receipt)


def _first(words: list[str], most: int) -> str:
    return ", ".join(words[:most]) + f" and {len(words) - most:,} more" * (len(words) > most)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def _span(low: object, high: object) -> str:
    return f"{low}" if low == high else f"{low} to {high}"


def _table_text(table: TableReceipt) -> list[str]:
    heading = f"{table.kind}: {table.rows:,} row" + "s" * (table.rows != 1)
    return [heading, *(f"  {line}" for line in table.facts())]


def _facts(table: TableReceipt) -> list[str]:
    facts = {
        "surveys": _first(table.surveys, 8),
        "years": table.first_year and _span(table.first_year, table.last_year),
        "dates": table.first_date and _span(table.first_date, table.last_date),
        "positions": table.box,
    }
    lines = [f"{name}: {fact}" for name, fact in facts.items() if fact]
    for each in table.species:
        totals = ", ".join(
            f"{_number(total.value)} {total.unit}"
            + f" (unknown in {total.unknown:,} of {each.rows:,} rows)" * bool(total.unknown)
            for total in each.totals
        )
        if heading := ": ".join(filter(None, (each.species, totals))):
            lines.append(heading)
        for measure in each.measures:
            lines.append(
                "  " * bool(heading)
                + f"{measure.column}: {_span(_number(measure.minimum), _number(measure.maximum))}"
                + f", mean {_number(float(f'{measure.mean:.4g}'))}" * (measure.minimum != measure.maximum)
                + f" (in {measure.rows:,} of {each.rows:,} rows)" * (measure.rows < each.rows)
            )
    return lines
