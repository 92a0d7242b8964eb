"""What the command line names: the database, files to write, loads, and pairs of a name and a value."""

import glob
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from .output import say

if TYPE_CHECKING:
    from ..api import Pilchard
    from ..database.connection import Database
    from ..database.driver import Connection


def database() -> "Database":
    from ..database.connection import Database

    return Database(click.get_current_context().find_root().obj)


def opened(*, create: bool = False) -> "Pilchard":
    """Return the database, which closes when the command ends. A command shows the warnings itself."""
    from .. import api
    from ..database.driver import wrong_encoding

    context, wanted = click.get_current_context(), database()
    is_new = wanted.server is not None and not wanted.server.exists()
    db = context.with_resource(api.connect(context.find_root().obj, create=create, warn=False))
    if is_new:
        say(f"Made a new, empty database in {wanted}.")
    if fault := wrong_encoding(db.connection):
        say(f"Warning: {fault}")
    return db


def connect(*, create: bool = False) -> "Connection":
    """Return a connection that closes when the command ends."""
    return opened(create=create).connection


def assignments(pairs: Sequence[str], option: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise click.BadParameter(f"{pair!r} is not NAME=VALUE", param_hint=option)
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is given twice, and takes one value", param_hint=option)
    return values


def file_to_write(name: str | Path) -> Path:
    if str(name) == "-":
        raise click.BadParameter("give the name of a file: this is not written to standard output")
    return Path(name).expanduser()


def with_wildcards(
    context: click.Context, parameter: click.Parameter, names: Sequence[str]
) -> tuple[str, ...]:
    """Return file names with ~, * and ? expanded on Windows, whose shells leave that to the program."""
    if sys.platform != "win32":
        return tuple(names)
    expanded = []
    for name in map(os.path.expanduser, names):
        # Square brackets are ordinary characters in a Windows file name.
        matches = glob.glob(name.replace("[", "[[]"), recursive=True) if {*"*?"} & {*name} else []  # noqa: PTH207
        expanded += sorted(matches) or [name]
    return tuple(expanded)


def load_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10):
        raise click.BadParameter(f"{text!r} is not the number of a load. `pilchard loads` lists them.")
    return int(text)
