"""Classes for the views of current results. `L50` holds every run ever made, and `CurrentL50` only today's."""

from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlalchemy.orm import registry

from .base import Result

# Views have a registry of their own, so that no migration takes them for tables.
_VIEWS = registry()


@cache
def current(model: type[Result]) -> type[Any]:
    """Return the read-only class for the view of a model's current results."""
    view = sa.Table(
        model.view_name(),
        _VIEWS.metadata,
        sa.Column("calculation", sa.Text),
        sa.Column("run_id", sa.Integer),
        sa.Column("is_stale", sa.Boolean),
        sa.Column("is_simulated", sa.Boolean),
        *(sa.Column(column.name, column.type, comment=column.comment) for column in model.data_columns()),
        schema="derived",
    )
    made = type(f"Current{model.__name__}", (), {"__doc__": model.__doc__, "__module__": __package__})
    _VIEWS.map_imperatively(
        made, view, primary_key=[view.c[name] for name in ("run_id", *model.key_columns())]
    )
    return made
