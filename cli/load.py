"""`load`, `template` and `inspect`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..database.errors import PilchardError
from . import output
from .context import assignments, connect

if TYPE_CHECKING:
    from ..loaders import FileReport, Report


def _pair_option(flag: str, name: str, metavar: str, help: str) -> Callable[[Any], Any]:
    return click.option(
        flag,
        name,
        metavar=metavar,
        multiple=True,
        callback=lambda _, __, pairs: assignments(pairs, flag),
        help=help,
    )


_READING = [
    click.option("--profile", metavar="FILE", help="A TOML file that describes the layout."),
    _pair_option("--set", "constants", "COLUMN=VALUE", "One value for every row."),
    _pair_option("--map", "headers", "COLUMN=THEIRS", "The header that holds one of our columns."),
    _pair_option("--unit", "units", "COLUMN=UNIT", "The unit that a column is written in: length_cm=mm."),
    click.option("--missing", metavar="[COLUMN=]CODE", multiple=True, help="A code for a missing value."),
    click.option("--ignore", metavar="HEADER", multiple=True, help="A column not to read."),
    click.option(
        "--repeats",
        type=click.Choice(["refuse", "drop", "sum"]),
        help="What to do with rows that share a key.",
    ),
    click.option("--sheet", help="The workbook's sheet, by name or by number from 1."),
    click.option("--member", metavar="NAME", help="The file to read in a zip archive."),
    click.option("--range", metavar="CELLS", help="Where the table is, such as B5:T34 or A:S."),
    click.option("--header-row", type=click.IntRange(1), metavar="LINE", help="The line of the header."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1250."),
    click.option("--delimiter", metavar="MARK", help="What separates cells: a character, tab or space."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="The order within dates."),
    click.option("--comment", metavar="MARK", help="What a comment line starts with; '' for none."),
    click.option(
        "--short-rows", is_flag=True, help="Rows may leave off their last cells if these are blank."
    ),
]
_FORM = (
    "sheet",
    "member",
    "range",
    "header_row",
    "encoding",
    "delimiter",
    "decimal",
    "date_order",
    "comment",
    "short_rows",
)


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING):
        command = option(command)
    return command


def _with_form(options: dict[str, Any]) -> dict[str, Any]:
    form = {name: options[name] for name in _FORM}
    return {name: value for name, value in options.items() if name not in form} | {"form": form}


@click.command("load")
@click.argument("arguments", metavar="FOLDER | KIND FILE...", nargs=-1, required=True)
@click.option(
    "--dry-run", is_flag=True, help="Check everything and say what would happen, but store nothing."
)
@_reading_options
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
def load_command(arguments: tuple[str, ...], **options: Any) -> None:
    """Load files into the database, all or nothing.

    A FOLDER's files are named after their kinds, as fish.csv or fish_2019.xlsx. A file whose profile names
    its kinds needs no KIND. `pilchard template` lists the kinds.
    """
    from ..loaders import Options, load
    from ..loaders.kinds import kind_name

    first, *rest = arguments
    kind = kind_name(first) if rest or not Path(first).exists() else None
    if kind and not rest:
        raise click.UsageError(f"Give the files to load: pilchard load {kind} FILE")
    if rest and not kind and not Path(first).exists() and not Path(first).suffix:
        _kind(first)
    options = _with_form(options)
    try:
        Options(**options).check()
    except PilchardError as error:
        raise click.UsageError(str(error)) from None
    connection = connect()
    with output.progress("Loading.") as step:
        report = load(connection, rest if kind else arguments, kind, progress=step, **options)
    _show(report, options)


def _show(report: "Report", options: dict[str, Any]) -> None:
    for name in report.skipped:
        output.say(f"Warning: {name} was not loaded, because it is named after no kind.")
    for file in report.files:
        _show_file(file)
    rows = [
        [file.load_id, file.file, kind, *vars(counts).values()]
        for file in report.files
        for kind, counts in file.counts.items()
    ]
    output.table(["load", "file", "kind", "added", "changed", "removed", "unchanged", "rejected"], rows)
    if report.rejected_lines:
        output.say(
            f"Lines rejected: {report.rejected_lines:,}. They are in {options['rejects']}, with the reasons."
        )
    if options["dry_run"]:
        output.say("This was a dry run: nothing was stored.")
    elif not any(file.load_id for file in report.files):
        output.say("Nothing was new, so nothing changed.")


def _show_file(file: "FileReport") -> None:
    from ..loaders.problems import describe

    for note in file.notes:
        output.say(f"{file.file}: {note}")
    for line in describe(file._warnings, 5):
        output.say(f"Warning: {line}")
    for line in file.differences:
        click.echo(output.cell(line))


def _kind(word: str) -> Any:
    from ..loaders.kinds import find_kind

    try:
        return find_kind(word)
    except PilchardError as error:
        raise click.UsageError(str(error)) from None


@click.command("template")
@click.argument("kind", required=False)
@click.option("--out", metavar="FILE", help="Write to this new file, and not to standard output.")
def template_command(kind: str | None, out: str | None) -> None:
    """Write an empty file of a KIND, and explain its columns. With no KIND, list the kinds."""
    from ..loaders.drafts import templates

    if kind is None:
        output.table(["kind", "holds"], templates.kinds_described())
        return
    if kind.lower() == "datras":
        raise PilchardError("DATRAS files come from ICES as they are, so they have no template.")
    found = _kind(kind)
    _write(templates.empty_file(found), out)
    output.say(templates.explanation(found))


@click.command("inspect")
@click.argument("file")
@click.option("--kind", help="Read it as this kind, and not as the one that fits best.")
@_reading_options
@click.option("--out", metavar="FILE", help="Write the draft profile to this new file.")
def inspect_command(file: str, kind: str | None, out: str | None, **options: Any) -> None:
    """Show how a FILE would be read, and draft its profile. It needs no database."""
    from ..loaders import Options
    from ..loaders.drafts.inspection import inspect

    found = inspect(Path(file), kind and _kind(kind).name, Options(**_with_form(options)))
    for line in found.summary:
        click.echo(output.cell(line))
    for title, headers, rows in found.previews:
        click.echo(f"\n{output.cell(title)}")
        output.table(headers, rows)
    if found.problems:
        click.echo("\nTo settle before loading:")
        click.echo("\n".join(f"  {output.cell(line)}" for line in found.problems))
    if found.draft and (out or not options["profile"]):
        click.echo(
            f"\nThe draft profile is in {out}." if out else "\nA draft profile (--out FILE saves it):\n"
        )
        _write(found.draft, out)


def _write(text: str, out: str | None) -> None:
    if out is None:
        click.echo(text, nl=False)
        return
    try:
        with Path(out).open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise PilchardError(f"{out} exists already. Give another name.") from None


COMMANDS = [load_command, template_command, inspect_command]
