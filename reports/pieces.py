"""Pieces of the report for another page to show, such as the workbench's: the stocks, and one calculation."""

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import snapshot
from .reading import stored_runs
from .result_views import selected
from .sections import Section, in_full, outline
from .selection import EVERYTHING, Selection
from .stocks import StockPage, stock_pages
from .subjects import arrange, subject_of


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
