"""`pilchard sql`."""

import csv
import datetime
import json
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import click

from . import output
from .context import connect


def _json_value(value: Any) -> Any:
    if isinstance(value, Decimal):
        value = int(value) if value.is_finite() and value == value.to_integral_value() else float(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(Decimal(value))
    if isinstance(value, list):
        return [_json_value(item) for item in value]
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "\\x" + value.hex() if isinstance(value, bytes) else value


def _csv_value(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return json.dumps(_json_value(value), ensure_ascii=False, default=str)
    return f"{value:f}" if isinstance(value, Decimal) else _json_value(value)


def _show_expanded(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    names = [output.cell(column) for column in columns]
    width = max(map(len, names))
    for number, row in enumerate(rows, start=1):
        click.echo(f"-- row {number} ".ljust(width + 12, "-"))
        for name, value in zip(names, row, strict=True):
            click.echo(f"{name:<{width}}  {output.cell(value)}".rstrip())


class _Sql(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A query that opens with a comment is not an option."""
        return super().parse_args(ctx, [f" {a}" if a.startswith("--") and "\n" in a else a for a in args])


@click.command(cls=_Sql)
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "expanded", "csv", "json"]),
    default="table",
    help="A table rounds for reading; expanded gives each value a line; CSV and JSON keep full precision.",
)
@click.option("-x", "--expanded", is_flag=True, help="Short for --format expanded, which suits wide rows.")
@click.argument("query")
def sql(form: str, expanded: bool, query: str) -> None:
    """Run a read-only query. A QUERY of - is read from standard input."""
    from ..database.query import read_only

    if expanded and form in ("csv", "json"):
        raise click.UsageError(f"--expanded cannot go with --format {form}.")
    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig")
    with read_only(connect(), query) as answer:
        if answer.notice:
            output.say(f"Warning: {answer.notice}")
        if expanded or form == "expanded":
            _show_expanded(answer.columns, answer.rows)
        elif form == "table":
            output.table(answer.columns, answer.rows)
        elif form == "csv":
            writer = csv.writer(sys.stdout, lineterminator="\n")
            writer.writerow(answer.columns)
            writer.writerows([_csv_value(value) for value in row] for row in answer.rows)
        else:
            if len(set(answer.columns)) < len(answer.columns):
                raise click.ClickException(
                    "JSON needs a different name for each column: rename them with AS."
                )
            objects = [dict(zip(answer.columns, map(_json_value, row), strict=True)) for row in answer.rows]
            click.echo(json.dumps(objects, indent=1, ensure_ascii=False, default=str))


COMMANDS = [sql]
