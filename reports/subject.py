"""What the report shows of a method: its indicators, figures and tables."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd
from psycopg import sql

from ..database.statements import scalars
from .reading import Reader, Run
from .selection import literals
from .sheet import Sheet

Draw = Callable[[Sheet, pd.DataFrame, Run], None]


@dataclass(frozen=True)
class Verdict:
    """Where a value stands against its reference points."""

    words: str
    is_adverse: bool
    levels: Sequence[float]
    detail: str = ""
    is_simulated: bool = False


@dataclass(frozen=True)
class Indicator:
    """A yearly value for the stocks' pages. It has a line for each species, stock and group of `by`."""

    read: Reader
    column: str
    by: Sequence[str] = ()
    named: tuple[str, str] | None = None
    """Its name and unit, where the column's own will not do."""
    judge: Callable[[Run, pd.Series], Verdict | None] | None = None
    is_main: bool = False
    """Whether it measures the stock's size or the fishing on it."""


@dataclass(frozen=True)
class Chart:
    """A kind of figure. There is one for each group of `each` that has a value in one of `needs`."""

    name: str
    title: str
    caption: str
    read: Reader
    draw: Draw
    needs: Sequence[str]
    each: Sequence[str] = ()
    at_most: int | None = None
    """The surveys or years that one figure holds. The report has the latest, and `pilchard plot` all."""


@dataclass(frozen=True)
class Table:
    """Columns of a view, in a query that a reader can run."""

    title: str
    view: str
    columns: str
    order: str
    where: str = ""
    computed: Mapping[str, str] = field(default_factory=dict)
    """The SQL of any columns that are not shown just as the view has them."""

    def query(self, run: Run) -> str:
        connection = run.connection
        is_plain = re.fullmatch("[a-z_][a-z_0-9]*", self.view)
        view = "derived." + (self.view if is_plain else sql.Identifier(self.view).as_string(connection))
        present = []
        if run.selection.narrows_rows:
            present = scalars(
                connection, "SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass", [view]
            )
        conditions = [f"calculation = {literals(connection, [run.calculation])}", self.where]
        conditions += run.selection.conditions(connection, present)
        columns = [f"{self.computed[c]} AS {c}" if c in self.computed else c for c in self.columns.split()]
        return (
            f"SELECT {', '.join(columns)}\nFROM {view} "
            f"WHERE {' AND '.join(filter(None, conditions))} ORDER BY {self.order}"
        )


@dataclass(frozen=True)
class Subject:
    method: str
    title: str
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    indicators: Sequence[Indicator] = ()
    spans_years: bool = False
    """Whether its result is one fit through the years, which is shown whole whatever years are selected."""
