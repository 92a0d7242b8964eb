"""`pilchard runs`, `compare`, `reproduce`, `publish` and `retire`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import click

from . import output
from .context import connect
from .output import cell, records, say

if TYPE_CHECKING:
    from ..calculations.engine.compare import Difference
    from ..models import Result

_limit = click.option(
    "--limit",
    type=click.IntRange(min=1),
    default=20,
    show_default=True,
    help="The most differences to show for a view.",
)


@click.command()
@click.argument("name", required=False)
def runs(name: str | None) -> None:
    """List the runs of every stored calculation, or of one."""
    from ..calculations.engine.run_state import list_runs

    found = list_runs(connect(), name)
    shown = ["run_id", "calculation", "method", "standing", "is_stale", "finished_at", "run_by", "citation"]
    records([run | {"is_stale": None if run["error"] else run["is_stale"]} for run in found], shown)
    if not found:
        say("No calculations are stored yet: see `pilchard calc --help`.")


def _show_tables(tables: "Mapping[type[Result], Sequence[Difference]]", limit: int) -> None:
    for model, found in tables.items():
        if found:
            click.echo(f"\nderived.{model.view_name()}: {len(found):,} difference(s)")
            output.differences(found, limit)


@click.command()
@click.argument("run")
@click.argument("other", required=False)
@_limit
def compare(run: str, other: str | None, limit: int) -> None:
    """Show how two runs differ: in parameters, code, data and results.

    Each is a run_id or a calculation's name. Given one, it is compared with the run before it.
    """
    from ..calculations.engine.compare import compare as compare_runs

    found = compare_runs(connect(), run, other)
    for label, side in (("Before", found.before), ("After", found.after)):
        click.echo(
            f"{label}: run {side['run_id']} of {cell(side['calculation'])}, {cell(side['finished_at'])}, "
            f"code {side['code_version']}, revision {side['revision']} of the data"
        )
    if found.parameters:
        click.echo("\nParameters that differ:")
        records(
            [{"parameter": d.column, "before": d.before, "after": d.after} for d in found.parameters],
            indent="  ",
        )
    if found.changes:
        click.echo("\nChanges between the two to the tables that they read:")
        records(found.changes, indent="  ")
    _show_tables(found.results, limit)
    if not any(found.results.values()):
        click.echo(f"\nThe results{' that you may read' * bool(found.withheld)} are the same.")
    if found.withheld:
        click.echo(f"\nWithheld from your role, and left out: {', '.join(found.withheld)}.")


@click.command()
@click.argument("run")
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1),
    default=1e-9,
    show_default=True,
    help="The relative difference that still counts as the same number.",
)
@_limit
def reproduce(run: str, tolerance: float, limit: int) -> None:
    """Compute a run again from the data as they were then, and say whether the results match.

    It writes nothing, and exits with 1 if they differ. RUN is a run_id, or the name of a stored calculation.
    """
    from ..calculations.engine.reproduce import reproduce as compute_again

    with output.progress("Reproducing") as progress:
        found = compute_again(connect(), run, tolerance, progress)
    which = f"Run {found.run['run_id']} of {cell(found.run['calculation'])}"
    if found.code_version != found.run["code_version"]:
        say(f"It was run by code version {found.run['code_version']}, and this is {found.code_version}.")
    if found.source_run_ids:
        say(
            f"It read the stored results of run {', '.join(map(str, found.source_run_ids))}: reproduce those too."
        )
    if not found.matches:
        _show_tables(found.differences, limit)
        raise click.ClickException(f"{which} does not reproduce. The stored values are those under 'before'.")
    click.echo(
        f"{which} reproduces: all {sum(found.rows.values()):,} rows of its results match, "
        f"from revision {found.run['revision']} of the data."
    )


@click.command()
@click.argument("run")
@click.option("--citation", required=True, metavar="TEXT", help="Where it was published, or how to cite it.")
def publish(run: str, citation: str) -> None:
    """Mark a run as published, so that it stays in the _published views for good."""
    from ..calculations.engine import run_state
    from ..calculations.engine.registry import find_method

    found = run_state.publish(connect(), run, citation)
    for flag, warning in (("is_stale", "it is stale"), ("is_simulated", "it rests on simulated data")):
        if found[flag]:
            say(f"Warning: {warning}.")
    view = find_method(found["method"]).writes[0].view_name()
    say(f"Published run {found['run_id']} of {found['calculation']!r}. To read it:")
    click.echo(f"SELECT * FROM derived.{view}_published WHERE run_id = {found['run_id']}")


@click.command()
@click.argument("name", required=False)
@click.option(
    "--run", "run_id", type=click.IntRange(min=1), help="Retire this one run, not a whole calculation."
)
@click.option("--reason", required=True, metavar="TEXT", help="Why. It is kept in audit.retirements.")
def retire(name: str | None, run_id: int | None, reason: str) -> None:
    """Take a stored calculation, or one run, out of the views of current results.

    Nothing is deleted, and published runs stay published.
    """
    from ..calculations.engine import official, run_state

    if (name is None) == (run_id is None):
        raise click.UsageError("Give a calculation's NAME, or --run NUMBER.")
    connection = connect()
    with official.watching(connection) as decisions:
        if name is not None:
            run_state.retire_calculation(connection, name, reason)
            say(f"Retired {name!r}. `pilchard calc` under that name brings it back.")
        elif run_id is not None:
            left = run_state.retire_run(connection, run_id, reason)
            state = "stale" if left["is_stale"] else "fresh"
            say(
                f"Retired run {run_id}. The views show run {left['run_id']} of {left['calculation']!r}, "
                f"which is {state}."
            )
    for decision in decisions:
        say(decision)


COMMANDS = [runs, compare, reproduce, publish, retire]
