"""`pilchard calc`, `refresh` and `official`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import output
from .context import assignments, opened
from .output import say

if TYPE_CHECKING:
    from ..calculations.engine.runner import Outcome
    from ..database.driver import Connection

_MOST_ROWS = 60
_MOST_NOTES = 15


def _parameters(file: Path | None, pairs: Sequence[str]) -> dict[str, Any]:
    import tomllib

    from ..calculations.engine.forms import typed_value

    try:
        values = tomllib.loads(file.read_text(encoding="utf-8-sig")) if file else {}
    except ValueError as error:
        raise click.ClickException(f"{file} is not valid TOML: {error}") from None
    return values | {key: typed_value(text) for key, text in assignments(pairs, "-p").items()}


def show_notes(connection: "Connection", run_id: int, prefix: str = "") -> None:
    from ..calculations.engine.provenance import notes

    found = notes(connection, run_id)
    for note in found[:_MOST_NOTES]:
        say(f"Warning: {prefix}{note}")
    if len(found) > _MOST_NOTES:
        say(f"`pilchard trace {run_id}` shows all {len(found)} warnings.")


def _show_results(connection: "Connection", outcome: "Outcome") -> None:
    from ..calculations.engine.compare import result_rows
    from ..calculations.engine.registry import find_method

    method = find_method(outcome.method)
    found = result_rows(connection, method.writes[0], outcome.run_id, method.show, limit=_MOST_ROWS + 1)
    output.records(found[:_MOST_ROWS])
    if len(found) > _MOST_ROWS:
        say(f"These are the first {_MOST_ROWS} rows.")
    show_notes(connection, outcome.run_id)
    replaced = f", in place of run {outcome.previous_run_id}" if outcome.previous_run_id else ""
    views = ", ".join(f"derived.{model.view_name()}" for model in method.writes)
    say(f"Stored {outcome.calculation!r} as run {outcome.run_id}{replaced}. Its results are in {views}.")
    for decision in outcome.decisions:
        say(decision)


class _MethodCommand(click.Command):
    """One method, whose help lists its parameters."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from ..calculations.engine.registry import method_help

        self.help = method_help(str(self.name))
        super().format_help_text(ctx, formatter)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from ..calculations.engine.parameters import describe_parameters
        from ..calculations.engine.registry import find_method

        with formatter.section("Parameters"):
            formatter.write_dl(describe_parameters(find_method(str(self.name)).parameters))


def _method_command(method: str) -> click.Command:
    @click.command(method, cls=_MethodCommand)
    @click.option("--name", help="The name to store it under. The default is the method's name.")
    @click.option(
        "-p", "--param", "pairs", multiple=True, metavar="KEY=VALUE", help="VALUE is TOML, or plain text."
    )
    @click.option(
        "--params",
        "file",
        type=click.Path(path_type=Path),
        metavar="FILE.toml",
        help="Parameters, which -p overrides.",
    )
    @click.option(
        "--trial", is_flag=True, help="Keep it out of the views in analysis, and out of others' way."
    )
    def command(name: str | None, pairs: tuple[str, ...], file: Path | None, trial: bool) -> None:
        values = _parameters(file, pairs)
        db = opened(create=True)
        with output.progress(f"Calculating {name or method}") as progress:
            outcome = db.calc(method, values, name=name, trial=trial, progress=progress)
        _show_results(db.connection, outcome)

    return command


class _Methods(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        from ..calculations.engine.registry import method_names

        return method_names()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in (known := self.list_commands(ctx)):
            raise click.UsageError(
                f"There is no method {cmd_name!r}. The methods are {', '.join(known)}.", ctx
            )
        return _method_command(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from ..calculations.engine.registry import method_summaries

        with formatter.section("Methods"):
            formatter.write_dl(list(method_summaries().items()))


@click.group(cls=_Methods, subcommand_metavar="METHOD [--name NAME] [-p KEY=VALUE]...")
def calc() -> None:
    """Store a calculation and run it.

    `pilchard calc METHOD --help` lists a method's parameters.
    """


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--force", is_flag=True, help="Rerun in full, even what is fresh.")
def refresh(names: tuple[str, ...], force: bool) -> None:
    """Rerun the stale calculations, and show what changed.

    With names, only those calculations and the ones that they rest on.
    """
    from ..api import RefreshFailed

    db, failure = opened(), None
    with output.progress("Refreshing") as progress:
        try:
            outcomes = db.refresh(*names, force=force, progress=progress)
        except RefreshFailed as error:
            outcomes, failure = error.outcomes, error
    for outcome in outcomes:
        _show_changes(db.connection, outcome)
    if failure:
        raise failure
    if not outcomes:
        say("Nothing is stale.")


def _show_changes(connection: "Connection", outcome: "Outcome") -> None:
    from ..calculations.engine.compare import run_differences
    from ..calculations.engine.registry import find_method

    method = find_method(outcome.method)
    click.echo(
        f"{output.cell(outcome.calculation)}: run {outcome.run_id} replaces run {outcome.previous_run_id}; "
        f"{outcome.groups - outcome.reused_groups} of {outcome.groups} groups recomputed"
    )
    found = run_differences(
        connection, method.writes[0], outcome.previous_run_id or 0, outcome.run_id, method.show
    )
    output.differences(found, _MOST_ROWS)
    if not found:
        click.echo("  no change in the main results")
    show_notes(connection, outcome.run_id)
    for decision in outcome.decisions:
        say(decision)


@click.command()
@click.argument("name")
def official(name: str) -> None:
    """Make a calculation official, and the official ones that it overlaps trials.

    The views in the schema analysis show only official calculations.
    """
    for decision in opened().official(name):
        say(decision)


COMMANDS = [calc, refresh, official]
