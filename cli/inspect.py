"""`template` and `inspect`."""

from pathlib import Path
from typing import Any

import click

from ..database.errors import PilchardError
from . import output
from .reading_options import kind_argument, reading_options, with_form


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
    found = kind_argument(kind)
    _write(templates.empty_file(found), out)
    output.say(templates.explanation(found))


@click.command("inspect")
@click.argument("file")
@click.option("--kind", help="Read it as this kind, and not as the one that fits best.")
@reading_options
@click.option("--out", metavar="FILE", help="Write the draft profile to this new file.")
def inspect_command(file: str, kind: str | None, out: str | None, **options: Any) -> None:
    """Show how a FILE would be read, and draft its profile. It needs no database."""
    from ..loaders import Options
    from ..loaders.drafts.inspection import inspect

    found = inspect(Path(file), kind and kind_argument(kind).name, Options(**with_form(options)))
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


COMMANDS = [template_command, inspect_command]
