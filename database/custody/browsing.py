"""Stored observations a page at a time, from surveys down to fish."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Text

from ...models import Observation, tracked_models
from ..driver import Connection
from ..errors import PilchardError
from ..statements import may_read, rows
from .selection import select

Row = dict[str, Any]
PAGE_ROWS = 100


@dataclass(frozen=True)
class Page:
    """Some rows of one kind, in the order of their key."""

    kind: str
    keys: list[str]
    rows: list[Row]
    has_more: bool
    has_children: bool


def _children(model: type[Any]) -> list[type[Observation]]:
    """Return the kinds of observation that lie directly under a kind's rows."""
    return [
        child
        for child in tracked_models()
        if issubclass(child, Observation) and any(ref.parent is model for ref in child.__refers__)
    ]


def page_of(connection: Connection, kind: str, where: Mapping[str, str], page: int = 1) -> Page:
    chosen = select(connection, kind, where)
    keys = chosen.model.key_columns()
    hidden = ("revision", "geometry", *(name for name in where if len(where) < len(keys)))
    names = [column.name for column in chosen.model.table().columns if column.name not in hidden]
    listed, order = (", ".join(f'"{name}"' for name in each) for each in (names, keys))
    if where and isinstance(chosen.model.table().columns[keys[-1]].type, Text):
        order = order.replace(f'"{keys[-1]}"', f'length("{keys[-1]}"), "{keys[-1]}"')  # 9 comes before 10
    start = (max(page, 1) - 1) * PAGE_ROWS
    query = f"SELECT {listed} FROM {chosen.table} WHERE {chosen.condition} ORDER BY {order}"
    found = rows(connection, f"{query} LIMIT {PAGE_ROWS + 1} OFFSET {start:d}")
    return Page(
        chosen.model.__kind__, keys, found[:PAGE_ROWS], len(found) > PAGE_ROWS, bool(_children(chosen.model))
    )


def row_with_children(
    connection: Connection, kind: str, key: Mapping[str, str], pages: Mapping[str, int]
) -> tuple[Row, list[Page]]:
    """Return one survey, sample or tow, and a page of each kind of row under it."""
    model = select(connection, kind, key).model
    found = page_of(connection, kind, key).rows
    if set(key) != set(model.key_columns()) or len(found) != 1:
        raise PilchardError(f"No row of {kind} has that key.")
    under = [child.__kind__ for child in _children(model) if may_read(connection, child.table().fullname)]
    each = (page_of(connection, child, key, pages.get(child, 1)) for child in under)
    return found[0], [page for page in each if page.rows]
