"""Finding the table in a grid: its header, its units, its columns, and the rows that are not data.

Whatever is passed over is noted. Whatever might be data is kept, or asked about.
"""

from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np
import pyarrow as pa

from ..cells import Cells, Mask, Rows, is_sheet_error, pc
from ..formats.files import Unreadable
from ..formats.form import Form, column_letters
from ..formats.grid import Grid, Known
from ..kinds import kinds
from ..problems import Log
from ..spelling.codes import equal_to
from ..spelling.numbers import is_number
from ..spelling.units import find_unit, split_header
from ..spelling.words import listed, simplify
from .header_row import TOP, take_header
from .headers import places_of
from .profile import Layout
from .totals import footnotes, totals
from .wide import wide_columns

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
    # By header, the lines filled from a merged cell above.
    merged: dict[str, Rows] = field(default_factory=dict)
    days_from: int = 1900  # as in a grid
    places: list[int] = field(default_factory=list)  # of the columns in the file, counted from 0


def read_places(headers: list[str], layout: Layout, known: Known) -> set[int]:
    """Return the places of the columns that a load will read."""
    unread = {place for name in (*layout.ignore, *layout.keep_columns) for place in places_of(name, headers)}
    drawn_on = {
        place for rule in layout.all_rules() for name in rule.mentions() for place in places_of(name, headers)
    }
    named = {place for place, header in enumerate(headers) if known(header)}
    return (named - unread) | drawn_on | set(wide_columns(headers, layout))


def find_table(grid: Grid, layout: Layout, known: Known, log: Log, *, drafting: bool = False) -> Sheet:
    """Return the table in a grid. While `drafting`, any of its columns may be one that will be read."""
    form, everything = layout.file, grid.take(grid.filled() > 0) if layout.file.range else None
    span, first, last = form.bounds()
    grid = replace(grid, columns=grid.columns[span])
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
    titles = f"{grid.sheet or ''} "
    if everything:
        log.skip(
            np.setdiff1d(everything.lines, grid.lines), "outside the range that was given", is_data=False
        )
        titles += _text_round(everything, int(grid.lines[0]), int(grid.lines[-1]))
    top = grid.take(slice(TOP))
    headers, header_line, below = take_header(grid, form, known, log)
    log.skip(grid.lines[grid.lines < (header_line or 0)], "above the header", is_data=False)
    grid, log.lines = below, below.lines
    titles += _text_of(top, top.lines < (header_line or 0))
    grid = _skip(grid, _rulers(grid), "a ruled line", log)
    units, grid = _take_units(headers, grid, log)
    merged = _fill_merged(grid, headers, span.start, log)
    grid = _skip(grid, _comments(grid, headers, form, log), "comment", log)
    chosen = _own_columns(headers, grid, form, known, span.start, log)
    ragged = _ragged(grid, headers, form)
    whole, grid = grid, Grid([grid.columns[n] for n in chosen], grid.lines, grid.widths, grid.delimiter)
    names = [headers[n] or f"({column_letters(span.start + n)})" for n in chosen]
    read = set(range(len(names))) if drafting else read_places(names, layout, known)
    repeated = np.logical_and.reduce([grid.columns[k].isin([headers[n]]) for k, n in enumerate(chosen)])
    _refuse_second_table(grid, names, repeated, log)
    titles += _text_of(grid, notes := footnotes(grid))
    unwanted = _noted(grid, repeated, "repeated header", log) | _noted(grid, notes, "footnote", log)
    empty = grid.filled() == 0
    kept = {
        place: grid.columns[place].where(equal_to(grid.columns[place].values, codes))
        for name, codes in layout.keep.items()
        for place in places_of(name, names)
    }
    unwanted |= _noted(grid, totals(grid, ~unwanted & ~empty, read, kept), "total", log)
    broken = np.logical_or.reduce(list(ragged.values())) & ~unwanted & ~empty
    for message, rows in ragged.items():
        log.flag(grid.lines, rows & broken, message)
    if read and not layout.keep_unread:
        empty |= np.logical_and.reduce([grid.columns[place].blank() for place in read]) & ~broken
    log.skip(grid.lines[empty & ~unwanted], "empty in every column that is read")
    grid = _without(grid, unwanted | empty | broken)
    return Sheet(
        names,
        grid.columns,
        grid.lines,
        {place: units[n] for place, n in enumerate(chosen) if n in units},
        whole.delimiter,
        whole.sheet,
        header_line,
        whole.take(broken) if broken.any() else None,
        titles,
        whole.typed,
        merged,
        whole.days_from,
        [span.start + n for n in chosen],
    )


def _text_round(grid: Grid, first: int, last: int) -> str:
    """Return the titles above a range and the notes below it, as far as the next row of figures."""
    above, below = np.flatnonzero(grid.lines < first)[::-1], np.flatnonzero(grid.lines > last)
    rows = (
        row
        for places in (above[:TOP], below[:TOP])
        for row in takewhile(lambda row: sum(map(is_number, row)) < 2, map(grid.row, places.tolist()))
    )
    return "".join(f"{cell} " for row in rows for cell in row if cell)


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
        log.skip(grid.lines[rows], what if what.startswith("a ") else f"a {what}", is_data=what == "total")
    return rows


def _skip(grid: Grid, rows: Mask, what: str, log: Log) -> Grid:
    return _without(grid, _noted(grid, rows, what, log))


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
    log.skip(grid.lines[:1], "a row of units", is_data=False)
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
            log.skip_column(letters, "a table beside the data")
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
