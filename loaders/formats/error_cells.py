"""What a sheet holds and the workbook reader passes over. It gives errors as blanks, which could pass for no fish."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from .. import limits
from ..spelling.words import SHEET_ERROR
from .files import Unreadable
from .grid import Merge


@dataclass
class SheetScan:
    # The text of cells with no usable value, by line and by column counted from 0.
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)

    def mark(self, lines: Sequence[int], columns: Sequence[int], error: str) -> None:
        error = error if re.match(SHEET_ERROR, error) else "#ERROR!"
        self.faults |= dict.fromkeys(product(lines, columns), error)


def check_span(rows: int, columns: int) -> None:
    """Return the reader holds the whole rectangle, however empty it is."""
    if columns * rows > limits.WORKBOOK_CELLS:
        raise Unreadable(
            f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{limits.WORKBOOK_CELLS:,} cells. Delete stray cells, or save it as CSV"
        )
