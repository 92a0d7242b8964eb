"""Completing kinds, calculations and views in the shell. Methods are subcommands, which click completes itself."""

from collections.abc import Callable, Iterable

import click
from click.shell_completion import CompletionItem

Completer = Callable[[click.Context, click.Parameter, str], list[CompletionItem]]


def _starting(words: Iterable[str], start: str) -> list[CompletionItem]:
    return [CompletionItem(word) for word in sorted(words) if word.startswith(start) and word.isprintable()]


def kinds(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    from ..loaders.kinds import kinds as known

    return _starting(known(), start)


def kinds_then_files(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    """Complete the arguments of `load`, of which the first may be a kind and any may be a path."""
    from ..loaders.kinds import kinds as known
    from ..loaders.standards import READERS

    is_first = not context.params.get(str(parameter.name))
    return (_starting([*known(), *READERS], start) if is_first else []) or [
        CompletionItem(start, type="file")
    ]


def _stored(query: str) -> Completer:
    def complete(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
        import psycopg

        from ..database.connection import Database
        from ..database.errors import PilchardError
        from ..database.statements import scalars

        # Pressing Tab must neither make a database nor print an error.
        try:
            database = Database(context.find_root().params.get("database"))
            if database.server and not database.server.exists():
                return []
            with database.open() as connection:
                return _starting(scalars(connection, query), start)
        except (PilchardError, psycopg.Error, OSError):
            return []

    return complete


calculations = _stored("SELECT calculation FROM audit.calculations WHERE retired_at IS NULL")
views = _stored(
    """SELECT table_schema || '.' || table_name FROM information_schema.tables
       WHERE table_schema IN ('analysis', 'derived', 'obs', 'ref')"""
)

_BY_NAME: dict[str, Completer] = {
    **dict.fromkeys(("name", "names", "run", "other", "calculation"), calculations),
    "kind": kinds,
    "view": views,
    "arguments": kinds_then_files,
}


def attach(command: click.Command) -> None:
    """Give each parameter of a command and its subcommands the completion that its name calls for."""
    for parameter in command.params:
        if complete := _BY_NAME.get(str(parameter.name)):
            parameter.shell_complete = lambda ctx, incomplete, p=parameter, f=complete: f(ctx, p, incomplete)
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        attach(inner)
