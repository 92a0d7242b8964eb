"""Every cell of a file as text, before any row is known to be a header, a title or a total."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import Cells, Mask, Rows, as_text, pc
from .files import Unreadable

# Whether a cell's text is a column name that the load is looking for.
Known = Callable[[str], bool]
# Cells merged downwards: their column, counted from 0, and their first and last line.
Merge = tuple[int, int, int]
_ROWS_WORTH_A_THREAD = 10_000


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
        block = _for_each(as_text, arrays, len(lines))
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
        sizes = [len(lines) for lines in self._lines[1:]]
        pieces = [
            [
                block.pop(0) if block else Cells.constant("", size)
                for block, size in zip(self._blocks, sizes, strict=True)
            ]
            for _ in range(max(map(len, self._blocks), default=0))
        ]
        columns = _for_each(_joined, pieces, sum(sizes))
        typed = pa.concat_arrays(self._typed).unique() if self._typed else None
        return Grid(columns, np.concatenate(self._lines), np.concatenate(self._widths), typed=typed)


def _joined(pieces: list[Cells]) -> Cells:
    """Return a column's pieces as one, and let go of them."""
    column = Cells.concat(pieces)
    pieces.clear()
    return column


def _for_each(work: Callable[[Any], Cells], columns: Sequence[Any], rows: int) -> list[Cells]:
    """Work on each column. Long ones go two at a time, since pyarrow lets other threads run."""
    if rows < _ROWS_WORTH_A_THREAD:
        return list(map(work, columns))
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, columns))


def check_width(columns: int) -> None:
    if columns > limits.COLUMNS:
        raise Unreadable(f"it has {columns:,} columns, over the limit of {limits.COLUMNS:,}")


def long_cell() -> str:
    return f"a cell is over the limit of {limits.CELL_CHARACTERS:,} characters. Look for an unclosed quote"
