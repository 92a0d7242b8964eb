"""Column declarations: meaning and bounds, written once for the database, the loaders and the docs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Column, Double, String, false, true
from sqlalchemy.orm import MappedColumn, mapped_column

LENGTH_TYPES = ("total", "fork", "standard", "caudal")
CATEGORIES = ("directed", "bycatch")
FATES = ("landed", "discarded", "undersized")


@dataclass(frozen=True)
class Rules:
    """What a column may hold."""

    key: bool = False
    above: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    default: str | float | bool | None = None
    required: bool = False
    """A file must give a value, although the table can hold NULL."""


def column(
    meaning: str,
    *args: Any,
    key: bool = False,
    above: float | None = None,
    minimum: float | None = None,
    maximum: float | None = None,
    choices: Sequence[str] = (),
    default: str | float | bool | None = None,
    required: bool = False,
    **options: Any,
) -> MappedColumn[Any]:
    """A column with its comment and rules. Its type, and whether it may be NULL, come from its annotation."""
    if isinstance(default, bool):
        options["server_default"] = true() if default else false()
    elif default is not None:
        options["server_default"] = str(default)
    rules = Rules(key, above, minimum, maximum, tuple(choices), default, required)
    return mapped_column(*args, comment=meaning, info={"rules": rules}, **options)


def key(meaning: str, *args: Any, **options: Any) -> MappedColumn[Any]:
    """A column of the table's natural key. It may be optional: two NULLs then count as the same."""
    return column(meaning, *args, key=True, **options)


def latitude(meaning: str = "Latitude") -> MappedColumn[Any]:
    return column(f"{meaning}, in decimal degrees north.", minimum=-90, maximum=90)


def longitude(meaning: str = "Longitude") -> MappedColumn[Any]:
    return column(f"{meaning}, in decimal degrees east.", minimum=-180, maximum=180)


def year(meaning: str = "Calendar year.", *, key: bool = False) -> MappedColumn[Any]:
    return column(meaning, key=key, minimum=1800, maximum=2200)


def species(*, key: bool = False) -> MappedColumn[Any]:
    return column("Scientific name of the species.", key=key)


def length_type() -> MappedColumn[Any]:
    return column("How the length was measured.", choices=LENGTH_TYPES)


def length_class() -> MappedColumn[Any]:
    return key("Lower bound of the length class, in cm.", minimum=0, maximum=2000)


def class_width() -> MappedColumn[Any]:
    return column("Width of the length class, in cm.", above=0, maximum=100)


def country() -> MappedColumn[Any]:
    return key("The country whose vessels took the catch, if the catch is split by country.")


def fleet() -> MappedColumn[Any]:
    return key("The fleet or métier, if the catch is split by fleet.")


def fate() -> MappedColumn[Any]:
    return key("What became of the catch, if that is stated.", choices=FATES)


def age_class() -> MappedColumn[Any]:
    return key("Age, in whole years.", minimum=0, maximum=300)


def rules_of(of: Column[Any]) -> Rules:
    return of.info.get("rules", Rules())


def check_of(of: Column[Any], *, finite: bool) -> str:
    """The column's rules as an SQL condition; empty if it has none."""
    rules, name = rules_of(of), f'"{of.name}"'
    bounds = {">": rules.above, ">=": rules.minimum, "<=": rules.maximum}
    terms = [f"{name} {sign} {bound}" for sign, bound in bounds.items() if bound is not None]
    if finite and isinstance(of.type, Double):
        # PostgreSQL sorts NaN above infinity, so an upper bound refuses it too.
        if rules.above is None and rules.minimum is None:
            terms.append(f"{name} > '-Infinity'")
        if rules.maximum is None:
            terms.append(f"{name} < 'Infinity'")
    if rules.choices:
        terms.append(f"{name} IN ({', '.join(repr(choice) for choice in rules.choices)})")
    elif finite and isinstance(of.type, String) and (rules.key or not of.nullable):
        terms.append(f"{name} <> ''")
    return " AND ".join(terms)
