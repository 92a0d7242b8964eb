"""Pieces of the report for another page to show, such as the workbench's: the stocks, and one calculation."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import snapshot
from . import tables
from .page import TEMPLATES, environment
from .reading import Run, stored_runs
from .result_views import selected
from .sections import Section, in_full, outline
from .selection import EVERYTHING, Selection
from .stocks import StockPage, stock_pages
from .subjects import arrange, subject_of

RunLink = Callable[[Run], str | None]
"""The address of a run's page. A run with no `calculation` stands for loaded data."""

STYLES = TEMPLATES / "parts.css"
"""The style sheet that the pieces need."""


def stocks(connection: Connection, selection: Selection = EVERYTHING) -> list[StockPage]:
    """Return each stock's page, from one snapshot. No figure is drawn, so it is quick."""
    with snapshot(connection):
        runs = selected(connection, stored_runs(connection, selection), selection)
        wanted = [run for run in runs if selection.calculations or not run.is_trial]
        sections = [outline(subject, run) for members in arrange(wanted).values() for subject, run in members]
        return stock_pages(connection, sections, selection)


def calculation(connection: Connection, name: str, *, with_figures: bool = True) -> Section:
    """Return the section of a calculation's current run: its origin, its tables and any figures."""
    with snapshot(connection):
        run = next((run for run in stored_runs(connection) if run.calculation == name), None)
        if run is None:
            raise PilchardError(f"No calculation named {name!r} is in use.")
        return in_full(subject_of(run.method), run, with_figures=with_figures)


@cache
def _template(name: str) -> jinja2.Template:
    return environment().get_template(name)


def _macros(name: str, run_link: RunLink) -> Any:
    return _template(name).make_module({"run_link": run_link})


def overview_html(pages: list[StockPage], address: Callable[[StockPage], str]) -> Markup:
    """Return a table with a line for each stock, which links to its `address`."""
    return _macros("stock.html", lambda run: None).overview(pages, address)


def stock_html(page: StockPage, run_link: RunLink) -> Markup:
    """Return a stock's charts, indicators and warnings. Each chart and line links to the run behind it."""
    macros = _macros("stock.html", run_link)
    return macros.contents(page) + macros.how_to_read()


def section_html(section: Section, run_link: RunLink) -> Markup:
    """Return a calculation's origin, figures and tables. The figures are SVG images in data: addresses."""
    macros = _macros("parts.html", run_link)
    origin = macros.origin(section.origin, section.run) if section.origin else Markup()
    return origin + macros.contents(section, tables.FIRST_ROWS)
