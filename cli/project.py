"""`pilchard apply` and `pilchard suggest`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import output
from .calc import show_notes
from .context import opened
from .output import say

if TYPE_CHECKING:
    from ..api import Pilchard
    from ..project.steps import Applied


@click.command()
@click.argument("file", type=click.Path(path_type=Path), default="pilchard.toml")
@click.option("--dry-run", is_flag=True, help="Show the plan, and store nothing.")
@click.option(
    "--reason", metavar="TEXT", help="Take files that have changed as corrections. The old values are kept."
)
def apply(file: Path, dry_run: bool, reason: str | None) -> None:
    """Bring the database to a project file, pilchard.toml: load what is new, and run what has changed.

    A second time, it does nothing. It never removes a load or a calculation.
    """
    from ..api import ApplyFailed

    db = opened(create=not dry_run)
    try:
        with output.progress("Applying") as progress:
            applied = db.apply(file.expanduser(), dry_run=dry_run, reason=reason, progress=progress)
    except ApplyFailed as error:
        _show(db, error.applied)
        raise
    _show(db, applied)
    if dry_run:
        say("This was a dry run: nothing was stored.")
    if not applied.changes:
        say("The database is up to date, so there is nothing to do.")


def _show(db: "Pilchard", applied: "Applied") -> None:
    from ..loaders.problems import describe

    output.records(
        [
            {
                "step": step.what,
                "name": step.name,
                "plan" if applied.dry_run else "action": step.action,
                "run_id": step.outcome and step.outcome.run_id,
                "why": "see below" if step.action == "fail" else step.reason,
            }
            for step in applied.steps
        ]
    )
    for step in applied.steps:
        for file in step.report.files if step.report else ():
            say("\n  ".join([f"Receipt for {file.file}", *map(output.cell, file.receipt.as_text())]))
            for line in describe(file._warnings, 5):
                say(f"Warning: {line}")
        if step.outcome:
            show_notes(db.connection, step.outcome.run_id, f"{step.name}: ")
            for decision in step.outcome.decisions:
                if decision != f"{step.name!r} is official.":
                    say(decision)
    for note in applied.notes:
        say(note)


@click.command()
def suggest() -> None:
    """Print the calculations that the stored data allow, as a project file, and what the others lack.

    \b
    pilchard suggest > pilchard.toml
    pilchard apply
    """
    click.echo(opened().suggest().text(), nl=False)


COMMANDS = [apply, suggest]
