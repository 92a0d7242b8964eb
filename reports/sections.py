"""A calculation's section of the report: where its numbers came from, its figures and its tables."""

import base64
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from . import summary
from .figures import Drawing, drawings
from .origins import Origin, origin
from .reading import Run
from .result_views import views_with_rows
from .subject import Chart, Subject
from .tables import Listing, listing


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


def outline(subject: Subject, run: Run) -> Section:
    """Return a calculation's section with its indicators alone, which is all that the stocks' pages need."""
    section = Section(f"run-{run.run_id or run.last_run_id}", subject.title, run)
    for indicator in subject.indicators if run.run_id else ():
        with section.attempt(f"the indicator {indicator.column}"):
            section.lines += summary.lines(indicator, run)
    return section


def add_tables(section: Section, subject: Subject) -> None:
    """Add the run's origin and tables. A method that declares no table gets each view that it wrote, whole."""
    run = section.run
    section.origin = origin(run)
    tables = subject.tables or [
        view.as_table() for view in views_with_rows(run.connection, [run])[run.run_id]
    ]
    for table in tables:
        with section.attempt(f"the table “{table.title}”"):
            section.listings.append(listing(run.connection, table.title, table.query(run)))


def in_full(subject: Subject, run: Run, *, with_figures: bool = True) -> Section:
    """Return a calculation's whole section."""
    section = outline(subject, run)
    if run.run_id is not None:
        for chart in subject.charts if with_figures else ():
            section.draw(chart)
        add_tables(section, subject)
    return section
