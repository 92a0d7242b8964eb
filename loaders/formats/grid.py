"""Every cell of a file as text, before any row is known to be a header, a title or a total."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import Cells, Mask, Rows, as_text, pc
from .files import Unreadable

# Whether a cell's text is a column name that the load is looking for.
Known = Callable[[str], bool]
# Cells merged downwards: their column, counted from 0, and their first and last line.
Merge = tuple[int, int, int]


@dataclass
class Grid:
    columns: list[Cells]
    lines: Rows
    widths: Rows  # how many cells each row was written with
    delimiter: str | None = None  # None for workbooks and Parquet
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    typed: pa.Array | None = None  # the text of cells that were stored as numbers, and so have one reading
    days_from: int = 1900  # the year from which a workbook counts its day numbers

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def take(self, rows: Rows | Mask | slice) -> "Grid":
        columns = [column.take(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], widths=self.widths[rows])

    def filled(self) -> Rows:
        """Return how many cells of each row hold something."""
        count = np.zeros(len(self.lines), np.int16)
        for column in self.columns:
            count += ~column.blank()
        return count


class GridBuilder:
    """Gathers blocks of rows, keeping each only in its compact form."""

    def __init__(self) -> None:
        self._blocks: list[list[Cells]] = []
        self._lines: list[Rows] = [np.zeros(0, np.int32)]
        self._widths: list[Rows] = [np.zeros(0, np.int16)]
        self._typed: list[pa.Array] = []
        self._cells = 0

    def add_columns(self, arrays: Sequence[pa.Array], lines: Rows, widths: Rows | None = None) -> None:
        check_width(len(arrays))
        self._cells += len(arrays) * len(lines)
        if self._cells > limits.TABLE_CELLS:
            raise Unreadable(f"it is over the limit of {limits.TABLE_CELLS:,} cells. Split it")
        block = [as_text(array) for array in arrays]
        for column in block:
            long = column.where(pc.greater(pc.utf8_length(column.values), limits.CELL_CHARACTERS))
            if long.any():
                raise Unreadable(long_cell(), int(lines[long][0]))
        self._blocks.append(block)
        self._lines.append(lines.astype(np.int32))
        self._widths.append(np.full(len(lines), len(arrays), np.int16) if widths is None else widths)

    def add_rows(self, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> None:
        check_width(max(map(len, rows), default=0))
        arrays = [pa.array(column, pa.string()) for column in zip_longest(*rows, fillvalue="")]
        self.add_columns(arrays, np.array(lines), np.array([len(row) for row in rows], np.int16))

    def add_typed(self, text: pa.Array) -> None:
        self._typed.append(text)

    def grid(self) -> Grid:
        columns = []
        sizes = [len(lines) for lines in self._lines[1:]]
        while any(self._blocks):
            blocks = zip(self._blocks, sizes, strict=True)
            columns.append(Cells.concat([b.pop(0) if b else Cells.constant("", size) for b, size in blocks]))
        typed = pa.concat_arrays(self._typed).unique() if self._typed else None
        return Grid(columns, np.concatenate(self._lines), np.concatenate(self._widths), typed=typed)


def check_width(columns: int) -> None:
    if columns > limits.COLUMNS:
        raise Unreadable(f"it has {columns:,} columns, over the limit of {limits.COLUMNS:,}")


def long_cell() -> str:
    return f"a cell is over the limit of {limits.CELL_CHARACTERS:,} characters. Look for an unclosed quote"
