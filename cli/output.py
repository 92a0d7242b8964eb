"""Printing. Results go to standard output, and messages to standard error."""

import datetime
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from ..calculations.engine.compare import Difference

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    click.echo("\n".join(map(_visible, message.split("\n"))), err=True)


def _visible(text: str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def cell(value: Any) -> str:
    """A value for people to read, with numbers to six significant figures."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value:.6g}"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, bytes):
        return "\\x" + value.hex()
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%d %H:%M:%S %Z").strip()
    return _visible(
        json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, dict | list) else str(value)
    )


def table(columns: Sequence[str], rows: Iterable[Sequence[Any]], indent: str = "") -> None:
    """Aligned columns that are never cut or wrapped, so a number is always whole."""
    values = list(rows)
    lines = [[cell(c) for c in columns], *([cell(value) for value in row] for row in values)]
    widths = [max(len(line[n]) for line in lines) for n in range(len(columns))]
    numeric = [any(type(row[n]) in (int, float, Decimal) for row in values) for n in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = (
            t.rjust(w) if right else t.ljust(w) for t, w, right in zip(line, widths, numeric, strict=True)
        )
        click.echo(indent + "  ".join(cells).rstrip())


def records(
    rows: Sequence[Mapping[str, Any]], columns: Sequence[str] | None = None, indent: str = ""
) -> None:
    """A table of dictionaries, without the columns that are empty throughout."""
    if rows:
        shown = [c for c in columns or rows[0] if any(row[c] is not None for row in rows)]
        table(shown, ([row[c] for c in shown] for row in rows), indent)


def differences(found: "Sequence[Difference]", most: int) -> None:
    """How two sets of results differ, a line for each value or whole row."""
    listed = []
    for each in found[:most]:
        before, after = (each.before, each.after) if each.column else (None, None)
        if before is not None and cell(before) == cell(after):
            before, after = repr(before), repr(after)
        column = each.column or ("(row removed)" if each.before else "(new row)")
        listed.append(each.key | {"column": column, "before": before, "after": after})
    records(listed, indent="  ")
    if len(found) > most:
        click.echo(f"  and {len(found) - most:,} more differences")


@contextmanager
def progress(title: str) -> Iterator[Callable[[str], None]]:
    """A function to call with each step: a live line on a terminal, otherwise a line every ten seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status(Text(title)) as status:
            yield lambda step: status.update(Text(_visible(f"{title} {step}")))
        return
    last = datetime.datetime.now()

    def now_and_then(step: str) -> None:
        nonlocal last
        if (now := datetime.datetime.now()) - last > datetime.timedelta(seconds=10):
            last = now
            say(f"{title} {step}")

    yield now_and_then
