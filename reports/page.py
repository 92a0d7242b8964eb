"""The report: everything read from one snapshot, and set as one self-contained HTML page."""

import base64
import gc
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import jinja2

from ..database.driver import Connection
from ..database.outputs import new_file
from ..database.statements import rows, snapshot
from . import quality, summary, tables, wording
from .figures import Drawing, drawings
from .files import SIGNATURE, refuse_others
from .origins import Origin, origin
from .reading import Run, stored_runs
from .subject import Chart, Subject
from .subjects import arrange
from .tables import Listing, listing

_STATE = """SELECT now() AS made_at, current_user AS role, revision, audit.hidden_tables() AS hidden,
                   EXISTS (SELECT FROM audit.loads WHERE is_simulated) AS has_simulated
            FROM audit.clock"""


@dataclass(frozen=True)
class Picture:
    drawing: Drawing
    base64_svg: str
    has_earlier: bool


@dataclass
class Section:
    """A calculation's part of the report, or the part on data quality."""

    anchor: str
    title: str
    run: Run
    origin: Origin | None = None
    lines: list[summary.Line] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    @contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        """Record a part that fails as missing, and let the rest of the report go on."""
        try:
            with self.run.connection.transaction():
                yield
        except Exception as error:
            if self.run.connection.closed or os.environ.get("PILCHARD_DEBUG"):
                raise
            where = self.run.calculation or self.title
            self.faults.append(f"{where}: {what} is missing ({type(error).__name__}: {error}).")

    def draw(self, chart: Chart) -> None:
        what, found = f"the figure {chart.name}", []
        with self.attempt(what):
            found = list(drawings(chart, self.run))
        for drawing, following in zip(found, [*found[1:], None], strict=False):
            if drawing.is_latest:
                with self.attempt(f"{what} {drawing.part}".strip()), warnings.catch_warnings():
                    # The browser sets an SVG's text, with fonts of its own.
                    warnings.filterwarnings("ignore", "Glyph .* missing from")
                    image = base64.b64encode(drawing.render("svg")).decode()
                    self.pictures.append(Picture(drawing, image, bool(following and not following.is_latest)))

    def tabulate(self, title: str, query: str) -> None:
        with self.attempt(f"the table “{title}”"):
            self.listings.append(listing(self.run.connection, title, query))


def _calculation(subject: Subject, run: Run) -> Section:
    section = Section(f"run-{run.run_id or run.last_run_id}", subject.title, run)
    if run.run_id is None:
        return section
    section.origin = origin(run)
    for indicator in subject.indicators:
        with section.attempt(f"the indicator {indicator.column}"):
            section.lines += summary.lines(indicator, run)
    for chart in subject.charts:
        section.draw(chart)
    for table in subject.tables:
        section.tabulate(table.title, table.query(run))
    return section


def _quality(connection: Connection, hidden: list[str]) -> Section:
    section = Section("quality", "Data quality", Run(connection))
    section.draw(quality.COVERAGE)
    for title, query in quality.queries(hidden).items():
        section.tabulate(title, query)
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


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(text=wording.text, counted=wording.counted)
    environment.globals.update(summary=summary, first_rows=tables.FIRST_ROWS, signature=SIGNATURE)
    return environment.get_template("report.html")


def write_report(connection: Connection, path: Path, *, force: bool = False) -> list[str]:
    """Write the report, and return a message for each part that is missing from it."""
    refuse_others(path, force)
    with new_file(path, overwrite=True) as stream:
        with snapshot(connection), _less_garbage_collection():
            (state,) = rows(connection, _STATE)
            chapters = {
                title: [_calculation(subject, run) for subject, run in members]
                for title, members in arrange(stored_runs(connection)).items()
            }
            checks = _quality(connection, state["hidden"])
            points = rows(
                connection, "SELECT DISTINCT species, stock FROM ref.reference_points ORDER BY 1, 2"
            )
        sections = [section for members in chapters.values() for section in members]
        faults = [fault for section in (*sections, checks) for fault in section.faults]
        lines = [line for section in sections for line in section.lines]
        judged = {(line.species, line.stock) for line in lines if line.verdict and line.unit == "t"}
        page = _template().render(
            state,
            version=version("pilchard"),
            chapters=chapters,
            sections=sections,
            checks=checks,
            faults=faults,
            unused_points=[point for point in points if tuple(point.values()) not in judged],
            main=summary.by_stock([line for line in lines if line.is_main]),
            others=summary.by_stock([line for line in lines if not line.is_main]),
        )
        stream.write(page.encode())
    return faults
