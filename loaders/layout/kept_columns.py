"""Columns that Pilchard has no place for, kept as text in each row's column `extra`."""

import json

import pyarrow as pa

from ..cells import Cells, groups, pc
from .headers import place_of
from .reshaping import Frame
from .tables import Table


def keep_columns(frame: Frame, tables: list[Table]) -> None:
    """Give the columns that the user asked to keep to each table that is not merely implied by another."""
    places = {place_of(header, frame.headers) for header in frame.layout.keep_columns}
    if frame.layout.keep_unread:
        places |= set(range(len(frame.headers))) - frame.used
    if not places:
        return
    columns: dict[str, Cells] = {}
    for place in sorted(places):
        header = frame.headers[place]
        times = frame.headers[:place].count(header)
        columns[f"{header} ({times + 1})" if times else header] = frame.columns[place].cells
    extra, keepers = _as_json(columns, len(frame.lines)), [table for table in tables if not table.implied]
    for table in keepers:
        table.extra = extra
    for place in places - frame.used:
        frame.log.kept_columns[frame.headers[place]] = [table.kind.name for table in keepers]


def _as_json(columns: dict[str, Cells], rows: int) -> Cells:
    first, group = groups(list(columns.values()), rows)
    members = [
        cells.take(first).used().apply(lambda text, name=name: json.dumps({name: text or None})[1:-1]).array()
        for name, cells in columns.items()
    ]
    joined: pa.Array = pc.binary_join_element_wise(*members, ", ")
    return Cells(pc.binary_join_element_wise("{", joined, "}", ""), group)
