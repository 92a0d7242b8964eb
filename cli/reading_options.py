"""The options that say how a file is read. `load` and `inspect` share them."""

from collections.abc import Callable
from typing import Any

import click

from ..database.errors import PilchardError
from .context import assignments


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
    click.option(
        "--profile",
        metavar="FILE",
        help="A TOML file of the layout, or the name of a shipped one.",
    ),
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


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING):
        command = option(command)
    return command


def with_form(options: dict[str, Any]) -> dict[str, Any]:
    form = {name: options[name] for name in _FORM}
    return {name: value for name, value in options.items() if name not in form} | {"form": form}


def kind_argument(word: str) -> Any:
    from ..loaders.kinds import find_kind

    try:
        return find_kind(word)
    except PilchardError as error:
        raise click.UsageError(str(error)) from None
