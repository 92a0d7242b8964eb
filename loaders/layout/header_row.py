"""Finding the line that names a table's columns."""

import re

import numpy as np

from ..cells import Rows
from ..formats.files import Unreadable
from ..formats.form import Form
from ..formats.grid import Grid, Known
from ..problems import Log
from ..spelling.numbers import is_number

TOP = 100


def take_header(grid: Grid, form: Form, known: Known, log: Log) -> tuple[list[str], int | None, Grid]:
    """Return the headers, their line, and the rows below it."""
    if form.header_row:
        if not (found := np.flatnonzero(grid.lines == form.header_row)).size:
            raise Unreadable(
                "this line is empty, so it cannot be the header. Change --header-row", form.header_row
            )
        place = int(found[0])
    elif form.names:
        return _padded(form.names, grid), None, grid
    else:
        place = _header_place([grid.row(n) for n in range(min(TOP, len(grid.lines)))], grid.lines, known)
    headers = (
        _padded(form.names, grid) if form.names else [" ".join(cell.split()) for cell in grid.row(place)]
    )
    headers[0] = re.sub(r"^(?:;|#|//) ", "", headers[0])
    if place:
        log.note(f"header on line {grid.lines[place]}; the lines above it are skipped")
    return headers, int(grid.lines[place]), grid.take(slice(place + 1, None))


def _padded(names: list[str], grid: Grid) -> list[str]:
    if len(names) > len(grid.columns):
        raise Unreadable(f"it has {len(grid.columns)} columns, but the profile gives {len(names)} names")
    return names + [""] * (len(grid.columns) - len(names))


def _header_place(top: list[list[str]], lines: Rows, known: Known) -> int:
    """Return the first row that names about as many wanted columns as any does; else the first wide row."""
    filled = [sum(map(bool, row)) for row in top]
    names = [sum(map(known, set(row) - {""})) for row in top]
    best = max(range(len(top)), key=lambda n: (names[n], filled[n]))
    if _starts_with_names(top, filled, best):
        return 0
    if not names[best]:
        return next(n for n, count in enumerate(filled) if count >= 0.7 * np.median(filled))
    wide = [n for n in range(best) if filled[n] >= 0.7 * filled[best]]
    best = next((n for n in wide if names[n] >= max(2, 0.6 * names[best])), best)
    if best and _heads_a_wide_table(top[best - 1], top[best]):
        return best - 1
    data_above = [n for n in wide if n < best and filled[n] > 2 and any(map(is_number, top[n]))]
    if data_above and not any(top[n][0].startswith("#") for n in data_above):
        raise Unreadable(
            f"the header seems to be on line {lines[best]}, but this line above it looks like data. "
            "Say where the header is with --header-row",
            int(lines[data_above[0]]),
        )
    return best


def _starts_with_names(top: list[list[str]], filled: list[int], best: int) -> bool:
    """Return whether the first row heads a plain table, in which a row of data happens to hold words like ours."""
    first, rival = top[0], top[best]
    if not best or filled[0] < max(2, 0.7 * max(filled)) or any(map(is_number, first)):
        return False
    below = top[best + 1 : best + 20]
    recurs = any(cell and cell == row[n] for row in below for n, cell in enumerate(rival) if row != rival)
    across = [float(cell.replace(",", ".")) for cell in rival if re.fullmatch(r"[0-9]+([.,][0-9]+)?", cell)]
    is_wide = len(across) > 2 and len(set(np.diff(across).round(6))) == 1 and across[1] > across[0]
    return recurs or (any(map(is_number, rival)) and not is_wide)


def _heads_a_wide_table(upper: list[str], lower: list[str]) -> bool:
    """Return whether the upper row has years or lengths, and the lower one the same label under each."""
    pairs = [(above, below) for above, below in zip(upper, lower, strict=True) if is_number(above)]
    return (
        len({above for above, _ in pairs}) > 2
        and len({below for _, below in pairs}) == 1
        and bool(pairs[0][1])
    )
