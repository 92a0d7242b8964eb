"""Which kind of file a sheet is."""

import re

import numpy as np

from ..cells import groups
from ..kinds import Kind, kinds
from ..layout.headers import best_headers, closeness
from .columns import Column
from .draft import KindGuess
from .roles import Roles
from .shapes import Across

_OF_FLEET = re.compile(
    r"catch(?!age|len)|captur|landing|desembar|debarq|fleet|flota|frota|commerc|comerc|fisher|pesquer|canum|raised"
)
_OF_SURVEY = re.compile(r"survey|acoust|acust|campa[gn]|cru[cz]e|cruise|abund|abond|biomas|strat|pelag")
_OF_BIOLOGY = re.compile(r"weight|wei?gt|peso|poids|matur|madur|mortal|watage|west|weca")
_OF_EGGS = re.compile(r"egg|huevo|ovos|oeuf|plan[ck]ton|calvet|pairovet|bongo|depm|mpdh|ichthyo|ictio")


def named_columns(columns: list[Column], kind: Kind) -> dict[str, Column]:
    """Return the columns that a load finds by their headers alone."""
    headers = dict(enumerate(column.header for column in columns))
    found = {name: best_headers(headers, field, kind) for name, field in kind.fields.items()}
    return {name: columns[places[0]] for name, places in found.items() if places}


def guess_kinds(columns: list[Column], roles: Roles, across: Across | None, context: str) -> list[KindGuess]:
    """Return the likeliest kind, and any that the file cannot rule out. `context` is its name, sheet and titles."""
    if not across and (ours := _in_our_layout(columns)):
        return [KindGuess(ours, "its headers are those of that kind")]
    text = f"{context}_{'_'.join(word for column in columns for word in column.all_words)}"
    reason, names = _by_content(roles, across, context, text)
    return [KindGuess(name, reason) for name in names] or _by_headers(columns)


def _in_our_layout(columns: list[Column]) -> str | None:
    fits = {}
    for name, kind in kinds().items():
        own = {
            n
            for n, c in named_columns(columns, kind).items()
            if closeness(c.header, kind.fields[n], kind) >= 2
        }
        if {n for n, field in kind.fields.items() if field.required} <= own and len(own) >= 0.7 * len(
            columns
        ):
            fits[name] = (len(own), -len(kind.fields))
    return max(fits, key=lambda name: fits[name], default=None)


def _by_content(roles: Roles, across: Across | None, context: str, text: str) -> tuple[str, list[str]]:
    wide = across.meaning if across else None

    def has(*names: str) -> bool:
        return any(name in roles or name == wide for name in names)

    def may_have(*names: str) -> bool:
        return has(*names) or any(map(roles.all, names))

    def either(of_survey: str, of_fleet: str) -> list[str]:
        fleet = has("fleet", "gear", "port", "quarter") or wide == "month" or bool(_OF_FLEET.search(context))
        survey = has("survey") or bool(_OF_SURVEY.search(context))
        if fleet != survey and not (has("fleet") and not _OF_FLEET.search(context)):
            return [of_fleet if fleet else of_survey]
        first = bool(_OF_FLEET.search(text)) and not _OF_SURVEY.search(context)
        return [of_survey, of_fleet][:: -1 if first else 1]

    of_hauls = has("sample") or may_have("latitude")
    of_eggs = wide == "stage" or may_have("eggs") or (has("volume") and (has("count") or wide == "species"))
    if may_have("length") and wide != "stage" and not (of_eggs and "length" not in roles):
        if not across and _has_single_fish(roles):
            return "each row is a fish with its length", ["fish"]
        if across or may_have("count"):
            if of_hauls or has("date"):
                return "it counts fish by length in samples", ["lengths"]
            if may_have("sample"):
                return "it counts fish by length", ["lengths", *either("survey-lengths", "raised-lengths")]
            return "it gives numbers at length", either("survey-lengths", "raised-lengths")
    if of_eggs and (of_hauls or has("date")):
        return "it counts eggs in tows", ["eggs"]
    if wide == "age" or (has("age") and (across or may_have("count")) and not of_hauls):
        if _OF_BIOLOGY.search(context):
            return "it gives biology at age", ["biology-at-age", "catch-at-age", "survey-ages"]
        return "it gives numbers at age", either("survey-ages", "catch-at-age")
    if has("sex", "maturity", "gonad") or (has("age") and may_have("weight")):
        return "each row is a fish", ["fish"]
    if may_have("volume") and may_have("latitude"):
        return "each row is a tow with the volume that it filtered", ["tows"]
    if has("biomass") and not of_hauls:
        return "it gives biomass", ["survey-biomass"]
    if may_have("catch", "weight") or across or (of_hauls and has("species") and has("count")):
        commercial = has("port", "landing") or bool(re.search("landing|desembar|debarq", text))
        if has("landing") and "sample" in roles and not across:
            return "it gives the catch of each set of a trip", ["sets", "landings"]
        if wide in ("month", "quarter") or (wide == "year" and has("country")):
            return "it gives catches by period", ["annual-catch"]
        if of_hauls and not commercial and (has("species") or may_have("catch")):
            return "it gives the catch of each haul", ["catches"]
        if has("date", "day", "landing"):
            return "it gives dated catches", ["landings"] if commercial or has("vessel") else [
                "landings",
                "catches",
            ]
        if has("year") and (has("catch") or _OF_FLEET.search(text)):
            return "it gives catches by year", ["annual-catch"]
        if has("year") and across:
            return "it gives amounts by year", either("survey-biomass", "annual-catch")[
                :: 1 if _OF_SURVEY.search(text) else -1
            ]
    if has("year") and may_have("biomass") and not of_hauls:
        return "it gives an amount for each year", ["survey-biomass", "annual-catch"]
    if of_hauls and may_have("duration") and not may_have("latitude"):
        return "each row is a haul with its duration", ["trawl-hauls"]
    if may_have("latitude"):
        names = ["trawl-hauls"] if may_have("duration") else ["samples", "tows"]
        return "each row is a station", names[:: -1 if _OF_EGGS.search(text) else 1]
    return "", []


def _has_single_fish(roles: Roles) -> bool:
    """A row is a fish if nothing counts the rows' fish, or if each has measurements of its own."""
    if not roles.all("count"):
        return True
    if "count" not in roles:
        length, count = roles.all("length")[0], roles.all("count")[0]
        is_list = np.mean(np.diff(length.finite) > 0) > 0.7 and not any(
            role in roles for role in ("weight", "sex", "age")
        )
        return not is_list and (
            count.median <= 1 or any(role in roles for role in ("weight", "sex", "age", "fish"))
        )
    count = roles.sure["count"][0]
    return any(role in roles for role in ("maturity", "gonad", "fish")) or (
        count.median <= 1 and any(role in roles for role in ("weight", "age"))
    )


def _by_headers(columns: list[Column]) -> list[KindGuess]:
    def merit(kind: Kind) -> float:
        matched = set(named_columns(columns, kind))
        absent = {name for name, field in kind.fields.items() if field.required} - matched
        return len(matched) - 0.5 * len(absent - {"survey", "sample", "species"}) - 0.01 * len(absent)

    ranked = sorted(kinds(), key=lambda name: -merit(kinds()[name]))
    return [KindGuess(name, "some of its headers fit that kind") for name in ranked[:3]]


def repeats_in(keys: list[Column], rows: int) -> int:
    """Return how many rows have the values of an earlier row in all these columns."""
    return rows - len(groups([column.cells for column in keys], rows)[0]) if rows else 0
