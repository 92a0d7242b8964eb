"""`pilchard status` and `pilchard trace`."""

from typing import TYPE_CHECKING

import click

from .context import connect, database, opened
from .output import cell, records, table

if TYPE_CHECKING:
    from ..calculations.engine.provenance import Trace


@click.command()
def status() -> None:
    """Show what is loaded, and which calculations are fresh, stale or failed."""
    found = opened().status()
    loaded, stored = found.tables, found.calculations
    click.echo(f"Database: {database()}\n")
    records([row for row in loaded if row["rows"]])
    if found.withheld:
        click.echo(f"\nWithheld from your role: {', '.join(found.withheld)}.")
    if not any(row["loads"] for row in loaded):
        click.echo("\nNo files are loaded yet: see `pilchard load --help`.")
    click.echo("" if stored else "\nNo calculations are stored yet: see `pilchard calc --help`.")
    shown = [row | {"data": "simulated" if row["is_simulated"] else None} for row in stored]
    for row in shown:
        row["use"] = row["run_id"] and ("official" if row["is_official"] else "trial")
    records(shown, ["calculation", "method", "state", "run_id", "finished_at", "data", "use"])
    for row in stored:
        if row["error"]:
            click.echo(
                f"\nRun {row['last_run_id']} of {cell(row['calculation'])} failed: {cell(row['error'])}"
            )
    if any(row["is_stale"] for row in stored):
        click.echo("\nRun `pilchard refresh` to bring the results up to date.")


def _show(found: "Trace", indent: str = "") -> None:
    def line(text: str = "") -> None:
        click.echo((indent + text).rstrip())

    run = found.run
    state = "failed" if run["error"] else "stale" if run["is_stale"] else "fresh"
    marks = [state, *["superseded"] * (not run["is_current"] and not run["error"])]
    marks += ["a trial"] * (run["is_current"] and not run["is_official"])
    marks += ["SIMULATED DATA"] * run["is_simulated"]
    line(f"Run {run['run_id']} of {cell(run['calculation'])} (method {run['method']}): {', '.join(marks)}")
    line(f"Run at {cell(run['finished_at'])} by {cell(run['run_by'])}")
    line(f"Code version {run['code_version']}, on revision {run['revision']} of the data")
    for label, text in (("Error", run["error"]), ("Published", run["citation"])):
        if text:
            line(f"{label}: {cell(text)}")
    line()
    values = sorted(run["parameters"].items())
    rows = (
        (k, repr(v) if isinstance(v, float) else cell(v), "given" if k in run["given"] else "default")
        for k, v in values
    )
    table(["parameter", "value", "from"], rows, indent)
    for title, listed in (
        ("Loads behind it", [row | {"is_simulated": row["is_simulated"] or None} for row in found.loads]),
        ("Other changes to the tables that it read", found.edits),
        ("Changed since it ran", found.changed_since),
    ):
        if listed:
            line()
            line(f"{title}:")
            records(listed, indent=indent)
    if found.notes:
        line()
    for note in found.notes:
        line(f"Warning: {cell(note)}")
    if found.withheld:
        line()
        line(
            f"Withheld from your role: the loads and changes of {', '.join(found.withheld)}, and any warnings."
        )
    for source in found.sources:
        line()
        line("It rests on:")
        _show(source, indent + "    ")


@click.command()
@click.argument("run")
def trace(run: str) -> None:
    """Show a run's parameters, code version, and the loads and files behind it.

    RUN is a run_id, or the name of a stored calculation.
    """
    from ..calculations.engine import provenance

    _show(provenance.trace(connect(), run))


COMMANDS = [status, trace]
