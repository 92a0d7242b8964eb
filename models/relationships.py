"""Relationships for reading: from a row down to the rows under it, and up to the row above it."""

from typing import Any

from sqlalchemy.orm import Relationship, relationship


def rows_under(parent: str, child: str, *columns: str) -> Relationship[Any]:
    """Return the relationship from a parent class to its children, which share the given columns."""
    return relationship(child, primaryjoin=_join(parent, child, columns), viewonly=True, uselist=True)


def row_above(parent: str, child: str, *columns: str) -> Relationship[Any]:
    """Return the relationship from a child class to its parent, which share the given columns."""
    return relationship(parent, primaryjoin=_join(parent, child, columns), viewonly=True, uselist=False)


def _join(parent: str, child: str, columns: tuple[str, ...]) -> str:
    # The largest tables have triggers in place of foreign keys, so the join is spelt out.
    return f"and_({', '.join(f'{parent}.{name} == foreign({child}.{name})' for name in columns)})"
