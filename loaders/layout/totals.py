"""Rows that sum up or annotate a table, and are no part of its data."""

import re

import numpy as np

from ..cells import Cells, Mask, pc
from ..formats.grid import Grid
from ..spelling.numbers import is_number

_TOTAL = (
    r"(?i)^(?:(?:grand |(?:sub|sous)-? ?)?tota(?:l|ls|les|is|ux|le)(?: (?:general|geral|général|[0-9]{4}))?"
    r"|sum|suma|soma|somme|summe|gesamt|mean|average)[:.]?$"
)
_FOOTNOTE = re.compile(
    r"(?:sources?|notes?|fuente|fonte|notas?)\s*:|\*|```|\(\d+ rows?|end of |generated |exported ",
    re.IGNORECASE,
)
_MOST_TOTALS = 5000


def footnotes(grid: Grid) -> Mask:
    """Return last rows with one cell of prose each, which either says that it is a note or stands apart."""
    found, start = np.zeros(len(grid.lines), bool), len(grid.lines)
    while start > max(1, len(found) - 20) and sum(map(bool, grid.row(start - 1))) == 1:
        start -= 1
    for place in range(start, len(found)):
        text = "".join(grid.row(place))
        apart = grid.lines[place] > grid.lines[place - 1] + 1 and len(text.split()) > 3
        if apart or _FOOTNOTE.match(text):
            found[place:] = True
    return found


def totals(grid: Grid, data: Mask, read: set[int], kept: dict[int, Mask]) -> Mask:
    """Return rows labelled as totals, and the unlabelled summary rows that follow the last of them.

    The word alone is not enough, since a stock or a type of length may be called "total". Outside the columns
    that are `read` it may belong to another table, so there the row must also hold the sums of those columns.
    A row that a profile keeps by its label is data: `kept` gives such rows for each column.
    """
    found, asked_for = np.zeros(len(grid.lines), bool), np.zeros(len(grid.lines), bool)
    for number, column in enumerate(grid.columns if len(grid.columns) > 1 else []):
        labelled = column.where(pc.match_substring_regex(column.values, _TOTAL)) & data
        if not 0 < labelled.sum() <= min(data.sum() / 2, _MOST_TOTALS):
            continue
        others = column.take(data & ~labelled).used().values[:200].to_pylist()
        numeric = all(not text or text[0].isdigit() for text in others) and any(others)
        if {"fork", "standard", "caudal"} & {text.lower() for text in others}:
            continue
        if number in kept:
            asked_for |= kept[number]
        last = np.flatnonzero(data & ~labelled & ~column.blank()).max(initial=-1)
        start = 0
        for place in np.flatnonzero(labelled).tolist():
            row = [cell if n in read else "" for n, cell in enumerate(grid.row(place))]
            figures = [is_number(cell) or cell.startswith("#") for cell in row[number + 1 :] if cell]
            leads = not any(row[:number]) and all(figures)
            if number in read:
                is_total = (numeric and any(map(is_number, row))) or (leads and place > last)
            else:
                is_total = leads and _lacks_a_name(grid, read, data & ~labelled, place)
            if is_total or (leads and _adds_up(grid, read, data & ~found, start, place)):
                found[place], start = True, place + 1
        if start > last and found[start - 1] and 0 < data[start:].sum() <= 5:
            found[start:] |= [
                data[place]
                and (number in read or _lacks_a_name(grid, read, _before(data & ~found, start), place))
                for place in range(start, len(found))
            ]
    return found & ~asked_for


def _before(rows: Mask, end: int) -> Mask:
    return rows & (np.arange(len(rows)) < end)


def _lacks_a_name(grid: Grid, read: set[int], data: Mask, place: int) -> bool:
    """Return whether a row is blank in the first read column that every row of data fills."""
    full = next((n for n in sorted(read) if not (grid.columns[n].blank() & data).any()), None)
    return full is not None and not grid.columns[full][place]


def _adds_up(grid: Grid, read: set[int], data: Mask, start: int, place: int) -> bool:
    def total(cells: Cells) -> float:
        cells = cells.used()
        return float(cells.apply(lambda text: str(_float(text))).numbers().sum())

    def is_sum(column: Cells, first: int) -> bool:
        above, value = first + np.flatnonzero(data[first:place]), _float(column[place])
        return (
            len(above) > 1 and bool(value) and bool(np.isclose(value, total(column.take(above)), rtol=1e-3))
        )

    return any(is_sum(grid.columns[number], first) for number in read for first in {start, 0})


def _float(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return 0.0
