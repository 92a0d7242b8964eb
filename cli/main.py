"""The `pilchard` command. Each subcommand imports what it needs when it runs, so that help is instant."""

import functools
import gc
import importlib
import os
import sys
from pathlib import Path
from typing import Any

import click

from ..database.errors import PilchardError
from ..database.passwords import hide_from_other_users, without_passwords
from . import completion


def _explain(error: Exception) -> str:
    if isinstance(error, PilchardError):
        return str(error)
    from ..database.failures import message_of

    return message_of(error)


class _Pilchard(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            if isinstance(error, click.NoSuchOption) and error.option_name == "--database":
                raise click.UsageError(
                    "--database goes before the command: pilchard --database DB COMMAND", error.ctx
                ) from None
            # It quotes a stray argument, which may be a URL.
            message = functools.reduce(without_passwords, sys.argv[1:], error.message)
            if message != error.message:
                raise click.UsageError(message, error.ctx) from None
            raise
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("PILCHARD_DEBUG"):
                raise
            raise click.ClickException(_explain(error)) from error


@click.group(
    cls=_Pilchard, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.option(
    "--database",
    metavar="DB",
    help="A folder (an embedded server, made on first use) or a postgresql:// URL. "
    "The default is PILCHARD_DATABASE, then your data folder.",
)
@click.version_option(package_name="pilchard")
@click.pass_context
def pilchard(ctx: click.Context, database: str | None) -> None:
    """Load fishery observations into PostgreSQL, calculate from them, and query the results.

    Start with `pilchard demo`.
    """
    # In a script this is an unset variable, and the default database is not the one that was meant.
    if database is not None and not database.strip():
        raise click.UsageError("--database is empty. Give it a folder or a postgresql:// URL.")
    ctx.obj = database


def _keep_summaries_whole(group: click.Group) -> None:
    """In a list of commands, click would cut each one's first sentence to a line."""
    for command in group.commands.values():
        command.short_help = command.get_short_help_str(limit=200)
        if isinstance(command, click.Group):
            _keep_summaries_whole(command)


# A module in this folder adds commands by listing them in COMMANDS. Those named _… are imported on demand.
for _path in Path(__file__).parent.glob("[a-z]*.py"):
    for _command in getattr(importlib.import_module(f"{__package__}.{_path.stem}"), "COMMANDS", ()):
        pilchard.add_command(_command)
_keep_summaries_whole(pilchard)
completion.attach(pilchard)


def main() -> None:
    hide_from_other_users()
    # The arrays here are small enough that a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At Python's default, a fifth of the time of importing the libraries goes on looking for garbage.
    gc.set_threshold(700_000)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        # On Windows click would expand * and ? in every argument, SQL too. `load` expands its own files.
        pilchard(prog_name="pilchard", windows_expand_args=False)
    finally:
        # Otherwise Python searches all the libraries for garbage as it exits, which takes a tenth of a second.
        gc.freeze()
