"""`load`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..database.errors import PilchardError
from . import output
from .context import opened, with_wildcards
from .reading_options import kind_argument, reading_options, with_form

if TYPE_CHECKING:
    from ..loaders import FileReport, Report


@click.command("load")
@click.argument(
    "arguments", metavar="FOLDER | KIND FILE...", nargs=-1, required=True, callback=with_wildcards
)
@click.option(
    "--dry-run", is_flag=True, help="Check everything and say what would happen, but store nothing."
)
@reading_options
@click.option(
    "--rejects", metavar="FILE", help="Load the good rows, and write the bad ones to this CSV file."
)
@click.option("--replace", is_flag=True, help="Correct stored rows. The old values are kept.")
@click.option("--reason", metavar="TEXT", help="Why the correction is made.")
@click.option(
    "--replaces",
    metavar="LOAD",
    type=int,
    multiple=True,
    help="Remove the rows of this load that the file lacks.",
)
@click.option("--keep-absent", is_flag=True, help="In a correction, remove nothing.")
@click.option("--simulated", is_flag=True, help="Mark the data, and all results from them, as simulated.")
@click.option(
    "--keep-unread", is_flag=True, help="Keep the columns that are not read, in each row's column extra."
)
@click.option(
    "--format",
    "shown_as",
    type=click.Choice(["table", "json"]),
    default="table",
    help="Print the receipt for people, or as JSON.",
)
def load_command(arguments: tuple[str, ...], shown_as: str, **options: Any) -> None:
    """Load files into the database, all or nothing, and print a receipt to check against them.

    A FOLDER's files are named after their kinds, as fish.csv or fish_2019.xlsx. A file whose profile names
    its kinds needs no KIND. `pilchard template` lists the kinds.
    """
    from ..loaders import Options
    from ..loaders.kinds import kind_name

    first, *rest = arguments
    kind = kind_name(first) if rest or not Path(first).exists() else None
    if kind and not rest:
        raise click.UsageError(f"Give the files to load: pilchard load {kind} FILE")
    if rest and not kind and not Path(first).exists() and not Path(first).suffix:
        kind_argument(first)
    options = with_form(options)
    try:
        Options(**options).check()
    except PilchardError as error:
        raise click.UsageError(str(error)) from None
    db = opened()
    with output.progress("Loading.") as step:
        report = db.load(rest if kind else arguments, kind, progress=step, waiting=output.say, **options)
    _show(report, options, shown_as == "json")


def _show(report: "Report", options: dict[str, Any], as_json: bool) -> None:
    for name in report.skipped:
        output.say(f"Warning: {name} was not loaded, because it is named after no kind.")
    for file in report.files:
        _show_file(file, as_json)
    rows = [
        [file.load_id, file.file, kind, *vars(counts).values()]
        for file in report.files
        for kind, counts in file.counts.items()
    ]
    if as_json:
        click.echo(json.dumps(report.as_json(), indent=2, ensure_ascii=False))
    else:
        output.table(["load", "file", "kind", "added", "changed", "removed", "unchanged", "rejected"], rows)
        for file in report.files:
            output.say("\n  ".join([f"Receipt for {file.file}", *map(output.cell, file.receipt.as_text())]))
    if report.rejected_lines:
        output.say(
            f"Lines rejected: {report.rejected_lines:,}. They are in {options['rejects']}, with the reasons."
        )
    if options["dry_run"]:
        output.say("This was a dry run: nothing was stored.")
    elif not any(file.load_id for file in report.files):
        output.say("Nothing was new, so nothing changed.")


def _show_file(file: "FileReport", as_json: bool) -> None:
    from ..loaders.problems import describe

    for note in file.notes:
        output.say(f"{file.file}: {note}")
    for line in describe(file._warnings, 5):
        output.say(f"Warning: {line}")
    for line in [] if as_json else file.differences:
        click.echo(output.cell(line))


COMMANDS = [load_command]
