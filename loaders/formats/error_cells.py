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
    # The numbers that are shown as percentages, placed in the same way.
    percents: set[tuple[int, int]] = field(default_factory=set)
    days_from: int = 1900

    def mark(self, lines: Sequence[int], columns: Sequence[int], error: str) -> None:
        error = error if re.match(SHEET_ERROR, error) else "#ERROR!"
        self.faults |= dict.fromkeys(product(lines, columns), error)


def shows_percent(number_format: str) -> bool:
    """Return whether a cell's format multiplies its number by 100. A quoted or escaped % is only a label."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format)


def check_span(rows: int, columns: int) -> None:
    """Refuse a sheet that spans too many cells. The reader holds the whole rectangle, however empty it is."""
    if columns * rows > limits.WORKBOOK_CELLS:
        raise Unreadable(
            f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of "
            f"{limits.WORKBOOK_CELLS:,} cells. Delete stray cells, or save it as CSV"
        )
