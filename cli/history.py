"""`pilchard loads`, `file` and `history`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from .context import assignments, connect, file_to_write, load_number
from .output import cell, records, say

if TYPE_CHECKING:
    from ..database.custody.row_history import Event


@click.command()
@click.argument("load", required=False, type=load_number)
def loads(load: int | None) -> None:
    """List the loads, or show one with its receipt, options, profile and warnings."""
    from ..database.custody import stored_files

    connection = connect()
    if load is None:
        found = stored_files.list_loads(connection)
        records([{name: value or None for name, value in row.items()} for row in found])
        if not found:
            say("No files are loaded yet: see `pilchard load --help`.")
        return
    about = stored_files.find_load(connection, load)
    for name, value in about.items():
        if value and name != "profile":
            click.echo(f"{name}: {cell(value)}")
    for listed in stored_files.load_details(connection, load):
        if listed:
            click.echo()
            records(listed)
    if receipt := stored_files.stored_receipt(connection, load):
        from ..loaders.receipt import Receipt

        click.echo("\n  ".join(["\nReceipt:", *map(cell, Receipt.from_json(receipt).as_text())]))
    if about["profile"]:
        click.echo("\nProfile:\n" + "\n".join(map(cell, about["profile"].expandtabs().splitlines())))


@click.command()
@click.argument("load", type=load_number)
@click.option(
    "--out", type=file_to_write, metavar="FILE", help="Where to write it. The default is its own name, here."
)
@click.option("--force", is_flag=True, help="Overwrite a file that exists.")
def file(load: int, out: Path | None, force: bool) -> None:
    """Get a loaded file back, byte for byte."""
    from ..database.custody.stored_files import copy_file, find_load
    from ..database.outputs import new_file

    connection = connect()
    about = find_load(connection, load)
    # The stored name is somebody's text, and must not choose the folder or make a hidden file.
    out = out or Path(
        about["file_name"].replace("\\", "/").split("/")[-1].split(":")[-1].lstrip(".") or "file"
    )
    with new_file(out, overwrite=force) as stream:
        copy_file(connection, load, stream)
    say(f"Wrote {out}: {about['size_bytes']:,} bytes, SHA-256 {about['sha256']}")


def _value(value: object) -> str:
    text = (
        "blank"
        if value is None
        else repr(value).removesuffix(".0")
        if isinstance(value, float)
        else cell(value)
    )
    return text if len(text) <= 80 else text[:79] + "…"


def _show(event: "Event") -> None:
    change = event.change
    origin = f"load {change['load_id']}, {change['file_name']}" if change["load_id"] else "not by a load"
    origin += f" line {event.line}" if event.line else ""
    click.echo(
        f"  {cell(change['changed_at'])}  {event.what} by {cell(change['changed_by'])}: {cell(origin)}"
    )
    if change["reason"]:
        click.echo(f"      reason: {cell(change['reason'])}")
    if event.what == "changed":
        for name, (before, after) in event.values.items():
            click.echo(f"      {name}: {_value(before)} -> {_value(after)}")
    elif event.values:
        click.echo(
            "      " + ", ".join(f"{name} {_value(after)}" for name, (_, after) in event.values.items())
        )


@click.command()
@click.argument("kind", required=False)
@click.argument("values", nargs=-1, metavar="[COLUMN=VALUE]...")
@click.option(
    "--limit", type=click.IntRange(1, 10**6), default=20, show_default=True, help="The most rows to show."
)
def history(kind: str | None, values: tuple[str, ...], limit: int) -> None:
    """Show each change to some rows, with who, when and why; or, with no KIND, the latest changes.

    \b
    pilchard history fish survey=NOV-2020 sample=1 fish=7
    """
    where = assignments(values, "COLUMN=VALUE")
    from ..database.custody.row_history import recent_changes, row_histories

    if kind is None:
        records(recent_changes(connect(), limit))
        return
    found = row_histories(connect(), kind, where, limit + 1)
    for row in found[:limit]:
        click.echo(" ".join(f"{name}={cell(value)}" for name, value in row.key.items()))
        for event in row.events:
            _show(event)
    if len(found) > limit:
        say(f"These are the first {limit} rows. Give more values, or a larger --limit.")


COMMANDS = [loads, file, history]
