"""Delimited text to a grid, with the true line number of every row.

Blocks in which each line is one well-formed row go through pyarrow. The others (titles, ragged rows,
cells with line breaks) go through the csv module.
"""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from ..cells import pc
from .decoding import detect_encoding, text_blocks
from .files import Content, Unreadable
from .form import Form
from .grid import Grid, GridBuilder, Known, check_width, long_cell

_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}


def read_delimited(content: Content, form: Form, known: Known, progress: Callable[[int], None]) -> Grid:
    encoding = detect_encoding(content, form.encoding)
    blocks = text_blocks(content, encoding)
    head = next(blocks, "")
    declared = re.match(r'"?sep=([\t -~])"?\n', head)
    if declared:
        head = head[declared.end() - 1 :]
    delimiter = form.delimiter or (declared[1] if declared else _sniff(head, known))
    builder, line = GridBuilder(), 1
    for block in chain([head], blocks):
        line += _plain(block, delimiter, line, builder) or _irregular(block, blocks, delimiter, line, builder)
        progress(line - 1)
    grid = builder.grid()
    grid.delimiter = delimiter
    if encoding != "utf-8":
        guessed = encoding == "cp1252" and not form.encoding
        grid.notes.append(f"encoding {encoding}" + (" (if accents look wrong, give --encoding)" * guessed))
    if delimiter != ",":
        grid.notes.append(f"separated by {_NAMES.get(delimiter, repr(delimiter))}")
    return grid


def _sniff(head: str, known: Known) -> str:
    """Return the delimiter that reveals the most column names, then the one that splits most lines evenly."""
    lines = [line[:50_000] for line in head.split("\n") if line.strip()][:100]

    def score(delimiter: str) -> tuple[int, int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, even = widths.most_common(1)[0] if widths else (0, 0)
        if delimiter == " ":
            rows = [row for row in rows if len(row) == width and even > len(lines) / 2]
        names = max((sum(map(known, set(row))) for row in rows[:40]), default=0)
        if delimiter == " ":
            return (names if names > 1 else -1), -1, 0
        return names, even, int(delimiter == "," if not even else delimiter != ",")

    return max(_NAMES, key=score)


def _plain(block: str, delimiter: str, line: int, builder: GridBuilder) -> int:
    """Add a block whose lines are all rows of one width, and count them. Return 0 for any other block."""
    if delimiter == " " or not block or ('"' in block and not _simply_quoted(block, delimiter)):
        return 0
    first = re.sub(r'"[^"]*"', "", block[: block.index("\n")])
    check_width(first.count(delimiter) + 1)
    names = [str(number) for number in range(first.count(delimiter) + 1)]
    data = block.encode()
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(column_names=names, block_size=len(data) + 1, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return 0
    if table.num_rows != data.count(b"\n"):
        return 0
    builder.add_columns([column.combine_chunks() for column in table], np.arange(line, line + table.num_rows))
    return table.num_rows


def _simply_quoted(block: str, delimiter: str) -> bool:
    mark = f"\\x{ord(delimiter):02x}"
    pattern = rf'\A(?:(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)[\n{mark}])*\z'
    return pc.match_substring_regex(pa.array([block]), pattern)[0].as_py()


def _irregular(block: str, more: Iterator[str], delimiter: str, line: int, builder: GridBuilder) -> int:
    """Add a block row by row, drawing on later blocks while a quoted cell is open. Count its lines."""
    waiting = deque(io.StringIO(block))
    padding = re.compile(rf'(?<=[^{re.escape(delimiter)} ]") +(?=[{re.escape(delimiter)}\n])')

    def feed() -> Iterator[str]:
        while waiting or (waiting.extend(io.StringIO(next(more, ""))) or waiting):
            text = waiting.popleft()
            if delimiter == " ":
                text = text.strip() + "\n"
            elif '" ' in text:
                text = padding.sub("", text)
            yield text.replace('"', "") if text.startswith("# ") and text.count('"') % 2 else text

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, lines = [], []
    while waiting:
        start = line + reader.line_num
        try:
            row = next(reader)
        except csv.Error as error:
            unpaired = 'a quote (") here is not closed, or text follows it. Pair the quotes, or remove them'
            raise Unreadable(long_cell() if "limit" in str(error) else unpaired, start) from None
        if line + reader.line_num > start + 1:
            _refuse_swallowed_rows(row, delimiter, start)
        rows.append(row)
        lines.append(start)
    if rows:
        builder.add_rows(rows, lines)
    return reader.line_num


def _refuse_swallowed_rows(row: list[str], delimiter: str, line: int) -> None:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    for place, cell in enumerate(row):
        before, end, after = cell.partition("\n")
        last = after.rpartition("\n")[2]
        if (
            end
            and len(row) > 2
            and (before.count(delimiter), last.count(delimiter)) == (len(row) - 1 - place, place)
        ):
            raise Unreadable(
                'a quote (") here makes one cell of the rows that follow. Remove the quote', line
            )
