"""`template` and `inspect`."""

import string
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..database.errors import PilchardError
from . import output
from .context import assignments
from .reading_options import kind_argument, reading_options, with_form

if TYPE_CHECKING:
    from ..loaders.drafts.draft import Question


@click.command("template")
@click.argument("kind", required=False)
@click.option("--out", metavar="FILE", help="Write to this new file, and not to standard output.")
def template_command(kind: str | None, out: str | None) -> None:
    """Write an empty file of a KIND, and explain its columns. With no KIND, list the kinds."""
    from ..loaders.drafts import templates
    from ..loaders.standards import READERS

    if kind is None:
        output.table(["kind", "holds"], templates.kinds_described())
        return
    if kind.lower() in READERS:
        raise PilchardError(
            f"{kind} files have a standard layout and are loaded as they are, so they have no template."
        )
    found = kind_argument(kind)
    _write(templates.empty_file(found), out)
    output.say(templates.explanation(found))


@click.command("inspect")
@click.argument("file")
@click.option("--kind", help="Read it as this kind, and not as the one that fits best.")
@reading_options
@click.option("--answer", multiple=True, metavar="NAME=ANSWER", help="Answer one of the draft's questions.")
@click.option(
    "--ask/--no-ask", default=None, help="Ask the open questions. The default is to ask in a terminal."
)
@click.option("--out", metavar="FILE", help="Write the draft profile to this new file.")
def inspect_command(
    file: str, kind: str | None, answer: tuple[str, ...], ask: bool | None, out: str | None, **options: Any
) -> None:
    """Show how a FILE would be read, and draft its profile. It needs no database.

    What the file does not settle is asked, or is left in the draft as a question that stops a load.
    """
    from ..loaders import Options
    from ..loaders.drafts.inspection import inspect

    if out and Path(out).exists():
        raise PilchardError(f"{out} exists already. Give another name.")
    asks = sys.stdin.isatty() and sys.stdout.isatty() if ask is None else ask
    kind, answers = kind and kind_argument(kind).name, assignments(answer, "--answer")
    found = inspect(Path(file), kind, Options(**with_form(options)), answers, _ask if asks else None)
    for line in found.summary:
        click.echo(output.cell(line))
    for title, headers, rows in found.previews:
        click.echo(f"\n{output.cell(title)}")
        output.table(headers, rows)
    if found.questions:
        click.echo("\nTo answer with --answer NAME=ANSWER, or in the draft:")
    for question in found.questions:
        text = f"{question.problem} {question.text}".strip()
        click.echo(output.cell(f"  {question.id}: {text} ({question.ways_to_answer()})"))
    if found.problems:
        click.echo("\nTo settle before loading:")
        click.echo("\n".join(f"  {output.cell(line)}" for line in found.problems))
    if found.draft and (out or not options["profile"]):
        click.echo(
            f"\nThe draft profile is in {out}." if out else "\nA draft profile (--out FILE saves it):\n"
        )
        _write(found.draft, out)


def _ask(question: "Question") -> str:
    """Put a question in the terminal. A choice is taken by its letter, so that a number is always an answer."""
    click.echo(output.cell(f"{question.problem} {question.text}".strip()))
    by_letter = dict(zip(string.ascii_lowercase, question.choices[: question.likely], strict=False))
    for letter, choice in by_letter.items():
        click.echo(output.cell(f"  {letter}) {choice.label}"))
    ways = " or ".join(
        filter(
            None, ("a letter" * bool(by_letter), question.typed, "a header" * (question.likely is not None))
        )
    )
    answer = click.prompt(f"Type {ways}, or nothing to leave it open", default="", show_default=False).strip()
    return by_letter[answer].value if answer in by_letter else answer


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
