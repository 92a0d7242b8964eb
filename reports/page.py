"""The report: everything read from one snapshot, and set as one self-contained HTML page."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ..database.admin.min_vessels import withholding_notice
from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.outputs import new_file
from ..database.statements import rows, snapshot
from . import quality, summary, tables, traces, wording
from .files import SIGNATURE, refuse_others
from .reading import Run, stored_runs
from .result_views import selected
from .sections import Section, in_full, outline
from .selection import EVERYTHING, Selection
from .stocks import StockPage, stock_pages
from .subjects import arrange

TEMPLATES = Path(__file__).parent / "templates"
_STATE = """SELECT now() AS made_at, current_user AS role, revision, audit.hidden_tables() AS hidden,
                   EXISTS (SELECT FROM audit.loads WHERE is_simulated) AS has_simulated
            FROM audit.clock"""


def _quality(inputs: Run, runs: list[Run], hidden: list[str]) -> Section:
    section = Section("quality", "Data quality", inputs)
    trials = {run.calculation for run in runs if run.is_trial}
    section.draw(quality.COVERAGE)
    for title, query in quality.queries(hidden).items():
        with section.attempt(f"the table “{title}”"):
            narrowed = quality.narrowed(query, inputs, runs)
            section.listings.append(tables.listing(inputs.connection, title, narrowed, trials))
    return section


@contextmanager
def _less_garbage_collection() -> Iterator[None]:
    """Collect garbage less often: figures make so many small objects that it took a sixth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def environment(*folders: Path) -> jinja2.Environment:
    """Return what renders the report's templates, and those in any other folders. It escapes all text."""
    made = jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.filters.update(text=wording.text, counted=wording.counted)
    made.globals.update(
        summary=summary,
        traces=traces,
        first_rows=tables.FIRST_ROWS,
        signature=SIGNATURE,
        run_link=lambda run: f"#run-{run.run_id or run.last_run_id}" if run.calculation else "#quality",
    )
    return made


def _unused_points(inputs: Run, stocks: list[StockPage]) -> list[dict[str, Any]]:
    """Return the stocks that have reference points with which no estimate is compared."""
    if inputs.selection.calculations or inputs.selection.years:
        return []
    points = inputs.frame("SELECT DISTINCT species, stock FROM ref.reference_points ORDER BY 1, 2")
    compared = {(x.species, x.stock) for page in stocks for x in page.lines if x.verdict and x.unit == "t"}
    return [
        {"species": species, "stock": stock}
        for species, stock in inputs.selection.narrow(points).itertuples(index=False)
        if (species, stock) not in compared
    ]


def render_report(
    connection: Connection, selection: Selection = EVERYTHING, *, brief: bool = False
) -> tuple[str, list[str]]:
    """Return the report's HTML, and a message for each part that is missing from it.

    A brief report holds the stocks' pages alone.
    """
    with snapshot(connection), _less_garbage_collection():
        (state,) = rows(connection, _STATE)
        inputs, stored = Run(connection, selection=selection), stored_runs(connection, selection)
        runs = selected(connection, stored, selection)
        chapters = {
            title: [(outline if brief else in_full)(subject, run) for subject, run in members]
            for title, members in arrange(runs).items()
        }
        sections = [section for members in chapters.values() for section in members]
        stocks = stock_pages(connection, sections, selection)
        if selection.words and not (runs or stocks):
            raise PilchardError(
                f"There are no results for {selection.words}. `pilchard status` lists what there is."
            )
        checks = None if brief else _quality(inputs, runs, state["hidden"])
        withholding = withholding_notice(connection)
        unused_points = _unused_points(inputs, stocks)
    faults = [fault for section in (*sections, checks) if section for fault in section.faults]
    renderer = environment()
    if brief:
        renderer.globals["run_link"] = lambda run: None
    page = renderer.get_template("report.html").render(
        state,
        version=version("pilchard"),
        selection=selection,
        left_out=len(stored) - len(runs),
        chapters={} if brief else chapters,
        sections=sections,
        stocks=stocks,
        checks=checks,
        withholding=withholding,
        faults=faults,
        unused_points=unused_points,
    )
    return page, faults


def write_report(
    connection: Connection,
    path: Path,
    *,
    force: bool = False,
    selection: Selection = EVERYTHING,
    brief: bool = False,
) -> list[str]:
    """Write the report, and return a message for each part that is missing from it."""
    refuse_others(path, force)
    with new_file(path, overwrite=True) as stream:
        page, faults = render_report(connection, selection, brief=brief)
        stream.write(page.encode())
    return faults
