"""Drafting the rules for when and where: dates, times and positions."""

import re
from typing import Any

import numpy as np

from ...geography.land import km_inland
from ..layout.profile import OPEN
from ..problems import Question as Unclear
from ..spelling.dates import ORDERS, read_moments, spell_clock, stated_zone
from .columns import Column
from .interview import NONE, Plan, Settled

Made = dict[str, tuple[dict[str, Any], list[Column]]]
_SIDES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_SIDE_WORDS = {
    "N": {"n", "north", "norte", "nord"},
    "S": {"s", "south", "sur", "sul", "sud"},
    "E": {"e", "east", "este", "est"},
    "W": {"w", "west", "oeste", "ouest"},
}
_LAYOUTS = {
    "DDMM.MM": "3630.25 is 36°30.25'",
    "DDMMSS": "363015 is 36°30'15\"",
    "DDMMmm": "363025 is 36°30.25'",
}


def joined(template: str, *columns: Column) -> Made:
    """Return a rule that fills each {} of a template from a column, under a label for the user to choose."""
    text = template.format(*(f"{{{column.header}}}" for column in columns))
    return {f"(from {', '.join(column.header for column in columns)})": ({"template": text}, list(columns))}


def _date_parts(plan: Plan) -> list[Column]:
    parts = [plan.roles.first(role) for role in ("year", "month", "day")]
    return [part for part in parts if part] if all(parts) else []


def date_column(plan: Plan) -> Column | None:
    """Return the column that is sure to date the rows, and settle its order."""
    column = plan.source("date") or (plan.roles.first("date") if len(plan.roles.sure["date"]) == 1 else None)
    if not column or not column.is_date:
        return None
    _, faults, order = read_moments([*column.texts[:5000]], None)
    if order or any(isinstance(fault, Unclear) for fault in faults.values()):
        settled = (order, "some day is above 12") if order else None
        text = f"In what order are the dates in {column.header}, such as {column.texts[0]}?"
        plan.settings["file"].setdefault(
            "date_order", plan.interview.ask("date_order", text, ORDERS, settled)
        )
    return column


def dates(plan: Plan) -> None:
    parts = _date_parts(plan)
    plan.by_role("date", "date", made=joined("{}-{}-{}", *parts) if parts else None)
    date_column(plan)


def times(plan: Plan) -> None:
    """Settle a tow's time, and the zone that it is in."""
    roles, day, parts = plan.roles, date_column(plan), _date_parts(plan)
    clock, hour, minute = roles.first("time"), roles.first("hour"), roles.first("minute")
    made: Made = {}
    start, sources = ("{}", [day]) if day else ("{}-{}-{}", parts)
    if sources and clock:
        made = joined(start + " {}", *sources, clock)
        if not clock.has_clock:  # written as 0610
            plan.rules["clock"] = {
                "from": clock.header,
                "recode": {t: spell_clock(t.zfill(3)) for t in clock.texts},
            }
            next(iter(made.values()))[0]["template"] = (
                start.format(*(f"{{{c.header}}}" for c in sources)) + " {clock}"
            )
    elif sources and hour and minute:
        made = joined(start + " {}:{}", *sources, hour, minute)
    plan.choose("time", [day] if day and day.has_clock and not made else [], roles.maybe["date"], made=made)
    headers = " ".join(column.header for column in plan.sources["time"])
    offsets = day and all(
        re.search(r"(?:Z|[+-]\d\d:?\d\d)$", text) and ":" in text for text in day.texts[:50]
    )
    in_utc = (zone := stated_zone(headers)) is not None and not zone.utcoffset(None)
    if in_utc and "template" in plan.rules["time"]:
        plan.rules["time"]["template"] += "Z"
    if "time_zone" in plan.fields:
        text = "In what time zone are the survey's local times? A time with no offset is taken to be in it."
        settled = ("UTC", "the times say their own zone") if in_utc or offsets else None
        zone = plan.interview.ask(
            "time_zone", text, ["UTC"], settled, typed="a zone such as Africa/Johannesburg"
        )
        plan.give("time_zone", {"value": zone})


def _parts_of(plan: Plan, name: str, column: Column) -> list[Column]:
    """Return the columns of minutes, seconds and hemispheres that follow a column of degrees."""
    found, place = [], plan.columns.index(column)
    for other in plan.columns[place + 1 : place + 4]:
        is_part = re.search(
            r"^(?:dec)?(?:min|sec|seg)|^[ms]$", other.all_words[-1] if other.all_words else ""
        )
        is_part = is_part or re.fullmatch(r"(?:lat|long?)(?:min|sec|seg)\w*", "".join(other.all_words))
        if other.texts and {text.upper() for text in other.texts} <= set(_SIDES[name]):
            return [*found, other]
        if not (is_part and column.is_whole and other.within(0, 60)):
            break
        found.append(other)
    return found


def positions(plan: Plan) -> None:
    degrees: dict[str, np.ndarray] = {}
    for name, sides in _SIDES.items():
        sure = plan.roles.sure[name]
        parts = {column: _parts_of(plan, name, column) for column in plan.roles.all(name)}
        made: Made = {}
        for column, rest in parts.items():
            made |= joined(" ".join(["{}"] * (1 + len(rest))), column, *rest) if rest else {}
        whole = [column for column in sure if not parts[column] and not (column.is_whole and len(sure) > 1)]
        # The first of a haul's positions is where it began.
        plan.choose(name, whole[:1], [c for c in parts if c not in whole[:1] and not parts[c]], made=made)
        if sources := plan.sources[name]:
            degrees[name] = _degrees(plan, name, sources, "".join(sides))
        elif plan.rules.get(name, {}).get("from") == OPEN:
            plan.rules[name]["hemisphere"] = OPEN
    if len(degrees) == 2:
        _hemispheres(plan, degrees)


def _degrees(plan: Plan, name: str, sources: list[Column], sides: str) -> np.ndarray:
    """Return a position's rough size in degrees, and settle whether its parts are run together."""
    column, rule = sources[0], plan.rules[name]
    angles = column.angles(sides)
    if len(sources) > 1:
        return angles + np.sign(angles) * (
            np.nan_to_num(sources[1].numbers) / 60 if sources[1].is_numeric else 0
        )
    size = np.abs(angles[np.isfinite(angles)])
    if not column.is_numeric or not len(size):
        return angles
    fractions = np.unique(np.round(size % 1, 6))
    layouts: dict[str, str] = {}
    if np.median(size) > (90 if name == "latitude" else 360):
        seconds = ["DDMMSS", "DDMMmm"][:: 1 if (size % 100 < 60).all() else -1]
        order = ["DDMM.MM", *seconds] if np.median(size) < 18100 else [*seconds, "DDMM.MM"]
        layouts = {layout: f"{layout}: {_LAYOUTS[layout]}" for layout in order}
    elif len(fractions) >= 8 and fractions.max() < 0.6 and len(np.unique(size // 1)) > 1:
        layouts = {"DD.MM": "DD.MM: 36.30 is 36°30'", NONE: "decimal degrees"}
    if layouts:
        text = f"How is {column.header} written, as in {column.texts[0]}?"
        if (layout := plan.interview.ask(f"{name}.packed", text, layouts)) != NONE:
            rule["packed"] = layout
        return angles / 10 ** {"DDMM.MM": 2, "DDMMSS": 4, "DDMMmm": 4}.get(
            layout if layout != OPEN else next(iter(layouts)), 0
        )
    if codes := [
        code
        for code in (-99, -999, -9999, 999, 9999)
        if code in column.numbers and abs(code) > 90 * (1 + (name != "latitude"))
    ]:
        rule["missing"] = codes
    return angles


def _hemispheres(plan: Plan, degrees: dict[str, np.ndarray]) -> None:
    """Ask for the hemisphere of a position with no sign, unless its header or the coast leaves only one."""
    lettered = {
        name: any(re.search("[NSEW]", text.upper()) for text in plan.sources[name][-1].texts[:50])
        for name in degrees
    }
    signed = any((angles < 0).any() and not lettered[name] for name, angles in degrees.items())
    known = np.flatnonzero(np.isfinite(degrees["latitude"]) & np.isfinite(degrees["longitude"]))
    chosen = known[:: max(1, len(known) // 50)]
    for name, (plus, minus) in _SIDES.items():
        if lettered[name] or (degrees[name] < 0).any() or not len(chosen) or np.nanmax(degrees[name]) > 180:
            continue
        at_sea = {}
        for side, sign in ((plus, 1), (minus, -1)):
            trial = {each: angles[chosen] * (sign if each == name else 1) for each, angles in degrees.items()}
            at_sea[side] = bool(np.mean(km_inland(trial["latitude"], trial["longitude"]) < 25) > 0.8)
        words = {word for column in plan.sources[name] for word in column.all_words}
        said = [side for side in (plus, minus) if words & _SIDE_WORDS[side] and len(plan.sources[name]) == 1]
        settled: Settled = None
        if len(said) == 1:
            settled = said[0], "the header says so"
        elif (signed or plan.is_complete) and at_sea[plus]:
            settled = plus, "the file writes south and west as negative"
        text = f"The values of {plan.sources[name][0].header} have no sign. In which hemisphere are they?"
        side = plan.interview.ask(
            f"{name}.hemisphere", text, sorted(at_sea, key=lambda side: not at_sea[side]), settled
        )
        if side != plus or not settled:
            plan.rules[name]["hemisphere"] = side
        if side == minus:
            degrees[name] = -degrees[name]
