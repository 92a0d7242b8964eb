"""`pilchard undo`, `exclude` and `include`."""

from typing import TYPE_CHECKING

import click

from .context import assignments, connect, load_number
from .output import records, say

if TYPE_CHECKING:
    from ..database.driver import Connection

_reason = click.option("--reason", required=True, metavar="TEXT", help="Why. It is kept in the history.")


def _mention_stale(connection: "Connection") -> None:
    from ..calculations.engine.refresh import stale_calculations

    if stale := stale_calculations(connection):
        say(f"Stale: {', '.join(sorted(stale))}. Run `pilchard refresh`.")


@click.command()
@click.argument("loads", nargs=-1, required=True, type=load_number, metavar="LOAD...")
@_reason
@click.option("--together", is_flag=True, help="Undo too the other files of the same load command.")
@click.option(
    "--discard-edits", is_flag=True, help="Go ahead although its rows have been edited or excluded since."
)
@click.option("--dry-run", is_flag=True, help="Show what would happen, and change nothing.")
def undo(loads: tuple[int, ...], reason: str, together: bool, discard_edits: bool, dry_run: bool) -> None:
    """Undo loads: remove the rows that they added, and put back those that they changed or removed.

    `pilchard loads` gives the numbers. The files and the history are kept.
    """
    from dataclasses import asdict

    from ..database.custody import undo as undoing

    connection = connect()
    wanted = undoing.loaded_together(connection, loads) if together else sorted(set(loads))
    done = undoing.undo(connection, wanted, reason, discard_edits=discard_edits, dry_run=dry_run)
    records([asdict(reversal) for reversal in done])
    if dry_run:
        say("This was a dry run: nothing was changed.")
    else:
        say(f"Undid load {', '.join(map(str, wanted))}.")
        _mention_stale(connection)


def _marking(name: str, about: str) -> click.Command:
    @click.command(name, help=about)
    @click.argument("kind")
    @click.argument("values", nargs=-1, required=True, metavar="COLUMN=VALUE...")
    @_reason
    @click.option("--all", "many", is_flag=True, help="Every row that has the values, not just one.")
    def command(kind: str, values: tuple[str, ...], reason: str, many: bool) -> None:
        where = assignments(values, "COLUMN=VALUE")
        from ..database.custody import exclusion

        connection = connect()
        mark = exclusion.exclude if name == "exclude" else exclusion.include
        count = mark(connection, kind, where, reason, many=many)
        already = "excluded already" if name == "exclude" else "no such row has an exclusion of its own"
        click.echo(f"{count:,} row(s) {name}d." if count else f"Nothing changed: {already}.")
        if name == "include":
            for table, rows in exclusion.excluded_above(connection, kind, where).items():
                say(
                    f"Warning: calculations still leave out {rows:,} row(s), under an excluded row of {table}."
                )
        _mention_stale(connection)

    return command


exclude = _marking(
    "exclude",
    """Leave a row out of calculations, without deleting it.

    The rows under it go too: a sample's fish, a tow's eggs. For example:

    \b
    pilchard exclude samples survey=NOV-2020 sample=14 --reason "net torn"
    """,
)
include = _marking("include", "Take back an exclusion. Name the row as `pilchard exclude` does.")

COMMANDS = [undo, exclude, include]
