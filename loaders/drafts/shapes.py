"""Wide tables: the runs of columns that stand for lengths, ages, years and the like."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..spelling.dates import month_number, quarter_number
from ..spelling.words import BINOMIAL, simplify
from .columns import RANGE, Column, as_numbers
from .roles import SPECIES_WORD, Roles

MEANINGS = ("length", "age", "year", "month", "quarter", "stage", "sample", "stratum", "species")
_NUMBERED = re.compile(r"(\D*?)([0-9]+(?:[.,_][0-9]+)?\+?|(?<![^\W_])[IVX]+[abAB]?)(\D*)")
_BY_LABEL = {
    "stage": r"stage|stade|estad|egg|huevo|ovo|oeuf",
    "sample": r"haul|sample|lance|lanco|muestra|amostra|trait|station|estac|tow",
    "age": r"(?:^|_)(?:ages?|edad|idade|yrs?|wr)(?:_|$)",
    "length": r"^(?:l|lt|tl|len|cm|mm)$|length|talla|compr|longu|(?:^|_)[cm]m$",
    "stratum": r"zon[ae]|area|strat|region|^pol|sector",
    "quarter": r"^(?:q|t|qtr|quarter|trim|trimestre)$",
}
_NOT_COUNTS = re.compile(r"temp|^sal|depth|^prof|chl|oxy|^o$|flow|^lat|^lon|read|lect|annul|^anu|^rad|^inc")
_TOTAL = re.compile(r"^(?:sub_?|grand_)?tot|^sum|^all$|mean|media")


@dataclass(frozen=True)
class Across:
    """Columns of one kind of value, each for one length, age or the like."""

    columns: list[Column]
    labels: list[str]
    meaning: str
    is_sure: bool
    pattern: str | None = None

    @property
    def name(self) -> str:
        return f"{self.columns[0].header} to {self.columns[-1].header}"

    def numbers(self) -> np.ndarray:
        """Return the number in each header, or the first of a range."""
        firsts = [match[1] if (match := RANGE.fullmatch(label)) else label for label in self.labels]
        return as_numbers([label.replace("_", ".").rstrip("+") for label in firsts])


def find_across(columns: list[Column], roles: Roles) -> list[Across]:
    """Return each run of columns that could be unpivoted, the likeliest first."""
    free = [column for column in columns if not roles.has_any(column)]
    free = [column for column in free if not _TOTAL.search(simplify(column.header))]
    runs: dict[str, list[tuple[Column, str]]] = defaultdict(list)
    for column in free:
        if RANGE.fullmatch(column.header):
            runs["{}"].append((column, column.header))
        elif month_number(column.header) != column.header:
            runs["month"].append((column, column.header))
        elif (match := _NUMBERED.fullmatch(column.header)) and not _NOT_COUNTS.search(simplify(match[1])):
            runs[f"{match[1]}{{}}{match[3]}"].append((column, match[2]))
    # One stray value must not take a column out of its run, so a run is judged as a whole.
    runs = {
        pattern: run for pattern, run in runs.items() if np.mean([_holds_numbers(c) for c, _ in run]) >= 0.5
    }
    free, found = [column for column in free if _holds_numbers(column)], []
    for pattern, run in runs.items():
        members, labels = [column for column, _ in run], [label for _, label in run]
        meaning, is_sure = ("month", True) if pattern == "month" else _meaning(pattern, labels, roles)
        if len(run) >= 3 - is_sure and (len(run) >= len(free) / 2 or "length" not in roles):
            found.append(
                Across(members, labels, meaning, is_sure, None if pattern in ("{}", "month") else pattern)
            )
    found.sort(key=lambda across: ("raised" in simplify(across.name), -len(across.columns)))
    return found or _named_across([column for column in free if column.texts], roles)


def _holds_numbers(column: Column) -> bool:
    return not column.texts or np.isfinite(column.numbers).sum() >= column.known.sum() / 2


def _meaning(pattern: str, labels: list[str], roles: Roles) -> tuple[str, bool]:
    numbers = Across([], labels, "", False).numbers()
    label = simplify(pattern)
    if ((numbers >= 1800) & (numbers <= 2200)).all():
        return "year", True
    for meaning, words in _BY_LABEL.items():
        if re.search(words, label):
            return meaning, True
    counts_up = not np.isfinite(numbers).all() or (numbers.min() <= 1 and (numbers % 1 == 0).all())
    of_tows = any(map(roles.all, ("volume", "sample", "latitude")))
    if "length" in roles:
        if all(quarter_number(each) in list("1234") for each in labels) and len(labels) == 4:
            return "quarter", False
        return "month" if counts_up and len(labels) == 12 else "age" if 0 in numbers else "stratum", False
    if counts_up and len(labels) <= 25:
        if of_tows:
            return "stage", not np.isfinite(numbers).any()
        return "month" if list(numbers) == list(range(1, 13)) else "age", 0 in numbers
    return "length", True


def _named_across(free: list[Column], roles: Roles) -> list[Across]:
    """Return columns headed by species, or by other names in a table that has no amount of its own."""
    species = [c for c in free if SPECIES_WORD.search(" ".join(c.all_words)) or BINOMIAL.fullmatch(c.header)]
    has_amount = any(
        role in roles for role in ("count", "catch", "biomass", "weight", "eggs", "sex", "age", "maturity")
    )
    eggs = [column for column in roles.all("eggs") if column in free]
    if len(eggs) >= 2:
        return [Across(eggs, [column.header for column in eggs], "species", len(species) >= 2)]
    if has_amount or len(free) < 2:
        return []
    if len(species) >= 2:
        chosen = free if len(species) >= len(free) / 3 and not roles.all("latitude") else species
        return [Across(chosen, [c.header for c in chosen], "species", chosen == species)]
    down = roles.first("length") or roles.first("year")
    is_key = down is not None and len(down.texts) == down.known.sum() and not roles.all("count")
    if is_key and not any(roles.all(role) for role in ("catch", "biomass")):
        return [Across(free, [column.header for column in free], "stratum", False)]
    return []
