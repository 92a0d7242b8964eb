"""Rows of one kind: first as text with a note of how each column is written, then as typed values."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..cells import Cells, Mask, Rows
from ..kinds import Kind
from ..problems import Log
from ..receipt import Times
from .profile import Repeats, Rule


@dataclass(frozen=True)
class Written:
    """A column's text."""

    cells: Cells
    label: str | Cells  # its header in the file, which varies by row in an unpivoted column
    rule: Rule
    header: str = ""  # where a unit may be stated
    unit: str | None = None
    in_file: bool = True  # False for a value from an option, a profile or a special reader
    units: Cells | None = None  # each row's unit, where another column gives it

    def take(self, rows: Rows | Mask) -> "Written":
        label = self.label.take(rows) if isinstance(self.label, Cells) else self.label
        units = None if self.units is None else self.units.take(rows)
        return replace(self, cells=self.cells.take(rows), label=label, units=units)


@dataclass
class Table:
    kind: Kind
    log: Log
    lines: Rows
    written: dict[str, Written]
    implied: bool = False
    """The rows are repeated on, or implied by, other rows, as samples are in a sheet of fish."""
    repeats: Repeats | None = None
    columns: dict[str, Cells] = field(default_factory=dict)
    """Typed values of the columns that the file gives. A value that could not be read is null."""
    spoilt: dict[str, Rows] = field(default_factory=dict)
    """For each column, the lines where its value could not be read."""
    members: tuple[Rows, Rows] | None = None
    """After repeats are merged: every line, and the line of the row that stands for it."""
    completes: tuple[str, ...] = ()
    """Columns whose values may fill a stored blank with no correction."""
    extra: Cells | None = None
    """The columns that the user asked to keep, as a JSON object for each row."""
    other_names: dict[str, Cells] = field(default_factory=dict)
    """By header, the unread columns that may also name each row's species."""
    numbered: tuple[str, ...] = ()
    """The key columns that are made from row numbers."""
    unknown_species: str = "refuse"
    times: Times | None = None
    """How the file wrote its times."""

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Cells:
        """A column; its default, or nulls, if the file lacks it."""
        if name in self.columns:
            return self.columns[name]
        return Cells.constant(self.kind.fields[name].rules.default, len(self), self.kind.fields[name].type)

    def amounts(self) -> list[str]:
        return [name for name in self.columns if self.kind.fields[name].is_amount]

    def take(self, rows: Rows | Mask) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        return replace(
            self,
            lines=self.lines[rows],
            written={name: column.take(rows) for name, column in self.written.items()},
            columns={name: column.take(rows) for name, column in self.columns.items()},
            extra=None if self.extra is None else self.extra.take(rows),
            other_names={header: column.take(rows) for header, column in self.other_names.items()},
        )

    def flag(self, rows: Mask, name: str | None, message: str | Cells, *, warning: bool = False) -> None:
        """Record an error or a warning about a column, under the file's own header and spelling."""
        written = self.written.get(name or "")
        label, values = (written.label, written.cells) if written else (name, None)
        self.log.flag(self.lines, rows, message, label, values, warning=warning)

    def warn(self, rows: Mask, name: str | None, message: str | Cells) -> None:
        self.flag(rows, name, message, warning=True)

    def spoil(self, rows: Mask, name: str) -> None:
        if rows.any():
            self.columns[name] = self[name].put(rows, None)
            self.spoilt[name] = np.union1d(self.spoilt.get(name, self.lines[:0]), self.lines[rows])

    def unread(self, names: list[str]) -> Mask:
        """Return rows on whose line one of these columns could not be read."""
        lines = [self.spoilt[name] for name in names if name in self.spoilt]
        return np.isin(self.lines, np.concatenate(lines)) if lines else np.zeros(len(self), bool)
