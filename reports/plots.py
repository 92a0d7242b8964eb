"""Choosing one figure, and writing it to a file."""

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.outputs import new_file
from ..database.statements import snapshot
from .figures import Drawing, drawings
from .files import refuse_others
from .quality import COVERAGE
from .reading import Run, stored_runs
from .subjects import arrange, subjects

_FORMS = ("png", "svg", "pdf")


def _drawings(connection: Connection, name: str | None, calculation: str | None) -> Iterator[Drawing]:
    chapters = arrange(stored_runs(connection)).values()
    charts = [(chart, run) for members in chapters for subject, run in members for chart in subject.charts]
    for chart, run in [*charts, (COVERAGE, Run(connection))]:
        if name in (None, chart.name) and calculation in (None, run.calculation):
            yield from drawings(chart, run)


def available(connection: Connection, calculation: str | None = None) -> list[Drawing]:
    with snapshot(connection):
        return list(_drawings(connection, None, calculation))


def _choices(found: list[Drawing], key: Callable[[Drawing], str]) -> str:
    return "".join(f"\n  {name}" for name in dict.fromkeys(map(key, found)))


def _choose(connection: Connection, name: str, calculation: str | None, part: str | None) -> Drawing:
    methods = {c.name: s.method for s in subjects().values() for c in s.charts}
    if name not in (*methods, COVERAGE.name):
        raise PilchardError(f"There is no figure named {name!r}. `pilchard plot` lists them.")
    if not (found := list(_drawings(connection, name, None))):
        source = f"the results of `pilchard calc {methods[name]}`" if name in methods else "samples or tows"
        raise PilchardError(f"There is nothing to draw for {name}, which needs {source}.")
    of_calculation = [drawing for drawing in found if calculation in (None, drawing.run.calculation)]
    # A trial is drawn only if it is named, or if nothing official has the figure.
    of_calculation = [drawing for drawing in of_calculation if not drawing.run.is_trial] or of_calculation
    if len({drawing.run.calculation for drawing in of_calculation}) != 1:
        raise PilchardError(f"Give --calculation one of these:{_choices(found, lambda d: d.run.calculation)}")
    if part is None:
        chosen = [drawing for drawing in of_calculation if drawing.is_latest]
    else:
        chosen = [drawing for drawing in of_calculation if drawing.part == part]
        chosen = chosen or [drawing for drawing in of_calculation if part in drawing.part]
    if len(chosen) != 1:
        if not any(drawing.part for drawing in of_calculation):
            raise PilchardError(f"The figure {name} has no parts: leave out --part.")
        choices = _choices(chosen if part and chosen else of_calculation, lambda d: d.part)
        raise PilchardError(f"Give --part one of these, or a piece that only one has:{choices}")
    return chosen[0]


def write_figure(
    connection: Connection,
    name: str,
    path: Path,
    *,
    calculation: str | None = None,
    part: str | None = None,
    force: bool = False,
) -> list[str]:
    """Write a figure in the format that the path ends in, and return any warnings about it."""
    if (form := path.suffix.lower()[1:]) not in _FORMS:
        raise PilchardError(f"Give --out a name that ends in .png, .svg or .pdf, not {path.name!r}.")
    refuse_others(path, force)
    with snapshot(connection), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        drawing = _choose(connection, name, calculation, part)
        image = drawing.render(form)
    with new_file(path, overwrite=True) as stream:
        stream.write(image)
    notes = []
    if drawing.run.is_stale:
        notes.append("These results are stale, and the figure says so. `pilchard refresh` renews them.")
    if drawing.run.is_trial:
        notes.append("This calculation is a trial, and the figure says so.")
    if form != "svg" and any("missing from" in str(warning.message) for warning in caught):
        notes.append("The font lacks some characters of the labels, which show as boxes. SVG keeps them.")
    return notes
