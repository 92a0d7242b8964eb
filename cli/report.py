"""`pilchard report` and `pilchard plot`."""

from pathlib import Path

import click

from . import output
from .context import connect, file_to_write

_FORCE = click.option("--force", is_flag=True, help="Overwrite a file that Pilchard did not draw up.")


def announce(out: Path, faults: list[str]) -> None:
    """Print a report's path, and then fail if a part of it is missing."""
    click.echo(out.resolve())

    if faults:
        output.say("\n".join(faults))
        raise click.ClickException(
            "The report was written, but it lacks the parts above, and says so. PILCHARD_DEBUG=1 shows where."
        )


@click.command()
@click.option(
    "--out",
    type=file_to_write,
    metavar="FILE",
    default="report.html",
    show_default=True,
    help="The file to write. An earlier report there is replaced.",
)
@click.option("--species", multiple=True, metavar="NAME", help="Only this species, by any of its names.")
@click.option("--stock", multiple=True, metavar="NAME", help="Only the results for this stock.")
@click.option("--years", metavar="A-B", help="Only these years, such as 2010-2020, 2010- or 2020.")
@click.option("--calculation", multiple=True, metavar="NAME", help="Only this stored calculation.")
@click.option(
    "--brief", is_flag=True, help="Only the page for each stock, without the calculations' sections."
)
@_FORCE
def report(
    out: Path,
    species: tuple[str, ...],
    stock: tuple[str, ...],
    years: str | None,
    calculation: tuple[str, ...],
    brief: bool,
    force: bool,
) -> None:
    """Write one self-contained HTML report: a page for each stock, then each calculation.

    --species, --stock and --calculation may each be given several times.
    """
    from ..reports.page import write_report
    from ..reports.selection import Selection

    connection = connect()
    selection = Selection.checked(connection, species, stock, years, calculation)
    announce(out, write_report(connection, out, force=force, selection=selection, brief=brief))


@click.command()
@click.argument("figure", required=False)
@click.option("--calculation", metavar="NAME", help="The stored calculation, if several have this figure.")
@click.option(
    "--part",
    metavar="TEXT",
    help="The series, stock, survey or years, as listed; a piece such as 2019 will do. The default is the latest.",
)
@click.option(
    "--out",
    type=file_to_write,
    metavar="FILE",
    help="The file to write, ending in .png, .svg or .pdf. The default is FIGURE.png.",
)
@_FORCE
def plot(
    figure: str | None, calculation: str | None, part: str | None, out: Path | None, force: bool
) -> None:
    """Write one figure as PNG, SVG or PDF. With no FIGURE, list those that there are."""
    from ..reports.plots import write_figure

    if figure is None:
        if out or part or force:
            raise click.UsageError("Name the FIGURE to write. `pilchard plot` alone lists them.")
        _list(calculation)
        return
    out = out or Path(f"{figure}.png")
    for note in write_figure(connect(), figure, out, calculation=calculation, part=part, force=force):
        output.say(note)
    click.echo(out.resolve())


def _list(calculation: str | None) -> None:
    from ..reports.plots import available

    found = available(connect(), calculation)
    shown = [drawing for drawing in found if drawing.is_latest or calculation]
    output.records(
        [
            {
                "figure": drawing.chart.name,
                "calculation": drawing.run.calculation or None,
                "part": drawing.part or None,
                "state": "stale" if drawing.run.is_stale else None,
                "trial": "trial" if drawing.run.is_trial else None,
                "data": "simulated" if drawing.run.is_simulated else None,
            }
            for drawing in shown
        ]
    )
    if not found:
        output.say("There is nothing to draw. `pilchard status` lists the stored calculations.")
    elif len(shown) < len(found):
        output.say("\nAdd --calculation NAME to list its figures of earlier years too.")


COMMANDS = [report, plot]
