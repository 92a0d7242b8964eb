"""Finding the table in a grid: its header, its units, its columns, and the rows that are not data.

Whatever is passed over is noted. Whatever might be data is kept, or asked about.
"""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..cells import Cells, Mask, Rows, is_sheet_error, pc
from ..formats.files import Unreadable
from ..formats.form import Form, column_letters
from ..formats.grid import Grid, Known
from ..kinds import kinds
from ..problems import Log
from ..spelling.numbers import is_number
from ..spelling.units import find_unit, split_header
from ..spelling.words import listed, simplify
from .totals import footnotes, totals

_TOP = 100
_RULER = r"^[-=_+:| ]*[-=_]{3}[-=_+:| ]*$"
_SPREADSHEET_ROWS = (65_536, 1_048_576)


@dataclass
class Sheet:
    """A table as its author wrote it: headers, and the text under each."""

    headers: list[str]
    columns: list[Cells]
    lines: Rows
    units: dict[int, str] = field(default_factory=dict)  # from a row of units, by column
    delimiter: str | None = None
    name: str | None = None
    header_line: int | None = None
    ragged: Grid | None = None  # rows whose cells cannot be told apart
    titles: str = ""  # titles and footnotes
    typed: pa.Array | None = None  # as in a grid
    merged: dict[str, Rows] = field(
        default_factory=dict
    )  # by header, the lines filled from a merged cell above


def find_table(grid: Grid, form: Form, known: Known, log: Log) -> Sheet:
    span, first, last = form.bounds()
    grid.columns = grid.columns[span]
    grid.widths = np.clip(grid.widths - span.start, 0, len(grid.columns)).astype(np.int16)
    grid = _without(grid, (grid.filled() == 0) | (grid.lines < first) | (grid.lines > last))
    if not len(grid.lines):
        raise Unreadable(
            "it is empty" + " within that range" * bool(form.range) + ". Check that it was saved in full"
        )
    for text in grid.notes:
        log.note(text)
    if grid.lines[-1] in _SPREADSHEET_ROWS:
        log.caution(
            f"it ends on line {grid.lines[-1]:,}, as a file cut short by a spreadsheet does. Check its end"
        )
    top = grid.take(slice(_TOP))
    headers, header_line, grid = _take_header(grid, form, known, log)
    titles = _text_of(top, top.lines < (header_line or 0))
    grid = _skip(grid, _rulers(grid), "a ruled line", log)
    units, grid = _take_units(headers, grid, log)
    merged = _fill_merged(grid, headers, span.start, log)
    grid = _skip(grid, _comments(grid, headers, form, log), "comment", log)
    chosen = _own_columns(headers, grid, form, known, span.start, log)
    ragged = _ragged(grid, headers, form)
    whole, grid = grid, Grid([grid.columns[n] for n in chosen], grid.lines, grid.widths, grid.delimiter)
    names = [headers[n] or f"({column_letters(span.start + n)})" for n in chosen]
    repeated = np.logical_and.reduce([grid.columns[k].isin([headers[n]]) for k, n in enumerate(chosen)])
    _refuse_second_table(grid, names, repeated, log)
    unwanted = grid.filled() == 0
    titles += _text_of(grid, notes := footnotes(grid))
    for what, rows in {"repeated header": repeated, "footnote": notes}.items():
        unwanted |= _noted(grid, rows, what, log)
    unwanted |= _noted(grid, totals(grid, ~unwanted), "total", log)
    for message, rows in ragged.items():
        log.flag(grid.lines, rows & ~unwanted, message)
    broken = np.logical_or.reduce(list(ragged.values())) & ~unwanted
    grid = _without(grid, unwanted | broken)
    units = {place: units[n] for place, n in enumerate(chosen) if n in units}
    aside = whole.take(broken) if broken.any() else None
    return Sheet(
        names,
        grid.columns,
        grid.lines,
        units,
        whole.delimiter,
        whole.sheet,
        header_line,
        aside,
        titles,
        whole.typed,
        merged,
    )


def _rulers(grid: Grid) -> Mask:
    """Return rows of dashes, and a row of single dashes under the header, where units would stand."""
    first = next((column for column in grid.columns if not column.blank().all()), None)
    found = np.zeros(len(grid.lines), bool)
    if first is not None:
        found = first.where(pc.match_substring_regex(first.values, _RULER))
        found[0] = True
        for column in grid.columns:
            found[found] = column.take(found).where(pc.match_substring_regex(column.values, "^[-–=_+:| ]*$"))
    return found


def _fill_merged(grid: Grid, headers: list[str], offset: int, log: Log) -> dict[str, Rows]:
    """Give a merged cell's value to each row that it spans."""
    sources: dict[int, Rows] = {}
    for column, top, bottom in grid.merges:
        start, stop = np.searchsorted(grid.lines, [top, bottom + 1])
        if 0 <= column - offset < len(headers) and start < stop and grid.lines[start] == top:
            if column - offset not in sources:
                sources[column - offset] = np.arange(len(grid.lines))
            sources[column - offset][start:stop] = start
    filled = {}
    for place, rows in sources.items():
        cells = grid.columns[place] = grid.columns[place].take(rows)
        if len(lines := grid.lines[(rows != np.arange(len(rows))) & ~cells.blank()]):
            filled[headers[place]] = lines
    if filled:
        log.note(f"merged cells apply to each of their rows, under {listed(filled)}")
    return filled


def _refuse_second_table(grid: Grid, headers: list[str], repeated: Mask, log: Log) -> None:
    """Below a header in another order, every value would go under the wrong name."""
    words = pa.array([header.lower() for header in headers if header[0].isalpha()], pa.string())
    count = np.zeros(len(grid.lines), np.int16)
    for column in grid.columns:
        if pc.any(named := pc.is_in(pc.utf8_lower(column.values), words)).as_py():
            count += column.where(named)
    message = "this looks like the header of another table. Load each table by itself, with --range"
    log.flag(grid.lines, (count > max(2, len(words) / 2)) & ~repeated, message, fatal=True)


def _text_of(grid: Grid, rows: Mask) -> str:
    return "".join(f"{cell} " for place in np.flatnonzero(rows).tolist() for cell in grid.row(place))


def _without(grid: Grid, rows: Mask) -> Grid:
    return grid.take(~rows) if rows.any() else grid


def _noted(grid: Grid, rows: Mask, what: str, log: Log) -> Mask:
    if rows.any():
        log.note(f"skipped as {what}: line {listed(grid.lines[rows].tolist(), 8)}")
    return rows


def _skip(grid: Grid, rows: Mask, what: str, log: Log) -> Grid:
    return _without(grid, _noted(grid, rows, what, log))


def _take_header(grid: Grid, form: Form, known: Known, log: Log) -> tuple[list[str], int | None, Grid]:
    if form.header_row:
        if not (found := np.flatnonzero(grid.lines == form.header_row)).size:
            raise Unreadable(
                "this line is empty, so it cannot be the header. Change --header-row", form.header_row
            )
        place = int(found[0])
    elif form.names:
        return _padded(form.names, grid), None, grid
    else:
        place = _header_place([grid.row(n) for n in range(min(_TOP, len(grid.lines)))], grid.lines, known)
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


def _heads_a_wide_table(upper: list[str], lower: list[str]) -> bool:
    """Return whether the upper row has years or lengths, and the lower one the same label under each."""
    pairs = [(above, below) for above, below in zip(upper, lower, strict=True) if is_number(above)]
    return (
        len({above for above, _ in pairs}) > 2
        and len({below for _, below in pairs}) == 1
        and bool(pairs[0][1])
    )


def _take_units(headers: list[str], grid: Grid, log: Log) -> tuple[dict[int, str], Grid]:
    """A row under the header that has no number, and has a unit above a number, is a row of units."""
    if len(grid.lines) < 2 or any(map(is_number, row := grid.row(0))):
        return {}, grid
    written = {
        n: split_header(cell)[1] if cell.endswith((")", "]")) else cell for n, cell in enumerate(row) if cell
    }
    units = {n: text for n, text in written.items() if text}
    below = [grid.row(n) for n in range(1, min(20, len(grid.lines)))]
    # Stratum C above strata 1 and 2 is not degrees Celsius.
    names = {name for kind in kinds().values() for name, f in kind.fields.items() if not f.is_number}
    above_numbers = [
        text
        for n, text in units.items()
        if simplify(headers[n]) not in names and any(is_number(cells[n]) for cells in below)
    ]
    recurring = any(cell == row[n] for cells in below for n, cell in enumerate(cells) if len(cell) > 2)
    if recurring or not any(map(find_unit, above_numbers)):
        return {}, grid
    for n, cell in enumerate(row):
        headers[n] = headers[n] or cell
    log.note(f"units on line {grid.lines[0]}")
    return units, grid.take(slice(1, None))


def _comments(grid: Grid, headers: list[str], form: Form, log: Log) -> Mask:
    first = grid.columns[0]
    if form.comment is not None:
        marked = first.where(pc.starts_with(first.values, form.comment)) & bool(form.comment)
        return marked & ~first.where(is_sheet_error(first.values))
    marked = first.where(pc.match_substring_regex(first.values, "^(?:#|//|; )"))
    if not marked.any():
        return marked
    marked &= ~first.where(is_sheet_error(first.values))
    named = sum(map(bool, headers))
    prose = first.where(pc.match_substring_regex(first.values, r"^(?:[#/;]+(?: |$)|\S+ \S+ )"))
    like_data = (grid.widths >= named) & ((grid.filled() > 1) | ~prose)
    message = "may be a comment or data. Give --comment '#' to skip such lines, or --comment '' to keep them"
    log.flag(grid.lines, marked & like_data, message, headers[0], first, fatal=True)
    return marked


def _own_columns(
    headers: list[str], grid: Grid, form: Form, known: Known, offset: int, log: Log
) -> list[int]:
    """Return the columns of the table itself. An empty column parts it from any table beside it."""
    held = [~column.blank() for column in grid.columns]
    blocks: list[list[int]] = [[]]
    for n, header in enumerate(headers):
        if header or held[n].any():
            blocks[-1].append(n)
        elif blocks[-1] and not form.range:
            blocks.append([])
    blocks = [block for block in blocks if block]

    def extent(block: list[int]) -> Mask:
        return np.logical_or.reduce([held[n] for n in block])

    main = max(blocks, key=lambda block: (sum(known(headers[n]) for n in block), extent(block).sum()))
    chosen, own = list(main), {simplify(headers[n]) for n in main}
    for block in (block for block in blocks if block is not main):
        names = {simplify(headers[n]): headers[n] for n in block}
        letters = f"{column_letters(offset + block[0])}:{column_letters(offset + block[-1])}"
        if not own & names.keys() - {""} and np.array_equal(extent(block), extent(main)):
            chosen += block
        elif wanted := [header for name, header in names.items() if name not in own and known(header)]:
            raise Unreadable(
                f"columns {letters} ({listed(wanted)}) stand apart, and may be another table. "
                "Give the columns of the table with --range, as in --range A:F"
            )
        else:
            log.note(f"skipped as a table beside the data: columns {letters}")
    return sorted(chosen)


def _ragged(grid: Grid, headers: list[str], form: Form) -> dict[str, Mask]:
    """In text, a row with a cell too many or too few may have every later value under the wrong name."""
    if grid.delimiter is None:
        return {"": np.zeros(len(grid.lines), bool)}
    width = max((n + 1 for n, header in enumerate(headers) if header), default=0)
    long = np.zeros(len(grid.lines), bool)
    for column in grid.columns[width:]:
        long |= ~column.blank()
    if long.any() and grid.columns[width].blank().all() and grid.widths.min() == grid.widths.max():
        long[:] = False
    usual = np.bincount(grid.widths).argmax() if len(grid.lines) else 0
    long |= (grid.widths > max(usual, width)) & (grid.widths == width + 1) & (usual == width)
    stray = f"Look for a stray {grid.delimiter!r}, quote any value that holds one, or give --range"
    return {
        f"the row has more cells than the header's {width}. {stray}": long,
        f"the row has fewer cells than the header's {width}. Add the missing ones, or give --short-rows "
        "if only blank cells at the end were left off": (grid.widths < width) & (not form.short_rows),
    }
