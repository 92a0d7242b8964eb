"""Drafting the rules for keys, from what is unique in the file: surveys, samples, fish and landings."""

import re

from ..cells import groups
from ..layout.profile import OPEN
from ..spelling.dates import read_moments
from ..spelling.words import listed
from .columns import Column
from .interview import Plan
from .kind_guess import repeats_in
from .places import Made, date_column

_ROW_NUMBER = "(the row's number)"
_ONE = "(one for the whole survey)"


def years(plan: Plan) -> None:
    if "year" in plan.sources:
        return
    day, made = date_column(plan), Made()
    if day:
        made[f"(the year of {day.header})"] = ({"from": day.header, "part": "year"}, [day])
    text = "Which year is it? Give the year, or the column that holds it."
    plan.by_role("year", "year", made=made, text=text, needed=plan.fields["year"].required)


def _year_slot(plan: Plan) -> str:
    column = plan.source("year")
    if column is None:
        return "{year}"
    return f"{{{column.header}:year}}" if plan.rules["year"].get("part") else f"{{{column.header}}}"


def surveys(plan: Plan) -> None:
    """Name each survey by the file's own column, or else by its series and year."""
    if "series" not in plan.fields:
        plan.by_role(
            "survey", "survey", needed=True, text="Which stored survey is it? Give its name, or the column."
        )
        return
    text = "What is this series of surveys called? Like surveys of different years share a series."
    series = plan.by_role("series", "series", text=text)
    years(plan)
    label = "(the series and the year)"
    template = f"{{{series.header if series else 'series'}}}-{_year_slot(plan)}"
    made: Made = {label: ({"template": template}, plan.sources["year"])}
    sure = plan.roles.sure["survey"][:1]
    if sure and not (sure[0].known.all() and _has_one_year(plan, sure[0])):
        both = f"({sure[0].header} and the year)"
        made = {
            both: (
                {"template": f"{{{sure[0].header}?}}-{_year_slot(plan)}"},
                [sure[0], *plan.sources["year"]],
            )
        } | made
        sure = []
    plan.choose("survey", sure, plan.roles.maybe["survey"], made=made)


def _has_one_year(plan: Plan, survey: Column) -> bool:
    column = plan.source("year")
    if column is None:
        return not (plan.across and plan.across.meaning == "year")
    cells = column.cells
    if plan.rules["year"].get("part"):
        order = plan.settings["file"].get("date_order")
        moments = read_moments(cells.values.to_pylist(), "dmy" if order == OPEN else order)[0]
        of_text = {
            text: moment and moment.part("year")
            for text, moment in zip(cells.values.to_pylist(), moments, strict=True)
        }
        cells = cells.apply(of_text.get)
    return len(groups([survey.cells, cells], len(cells))[0]) == len(survey.cells.values)


def _conflicts(keys: list[Column], facts: list[Column], rows: int) -> int:
    """Return how many more combinations there are with the facts than without them."""
    return repeats_in(keys, rows) - repeats_in([*keys, *facts], rows)


def _template(columns: list[Column]) -> Made:
    slots = (
        f"{{{c.header}{':date' * (c.is_date and not c.is_numeric and not c.has_clock)}{'?' * (not c.known.all())}}}"
        for c in columns
    )
    return {f"(from {', '.join(c.header for c in columns)})": ({"template": " ".join(slots)}, columns)}


def samples(plan: Plan, name: str) -> None:
    """Settle the key of a sample or a tow, adding columns to it until each has one date, place and vessel."""
    if name in plan.sources:
        return
    rows, roles = len(plan.sheet.lines), plan.roles
    within = [column for column in plan.sources.get("survey", []) if not column.is_date]
    described = [c for each in ("date", "time", "latitude", "longitude") for c in plan.sources.get(each, [])]
    owners = [column for role in ("country", "vessel", "port") for column in roles.sure[role]]
    named = sorted(roles.sure["sample"], key=lambda column: (not column.known.all(), -len(column.texts)))
    facts = list(dict.fromkeys([*named[1:], *owners, *described]))
    key, one_each = named[:1], name == plan.kind.keys[-1]
    one_each |= bool(plan.across and plan.across.meaning != "year" and "length" not in roles)
    for column in () if plan.is_complete and key else facts:
        left = _conflicts([*within, *key], facts, rows)
        # A slip in one haul's position is for the load to report, and no reason to change every key.
        is_slip = (
            key
            and not one_each
            and column in described
            and left <= 0.02 * (rows - repeats_in([*within, *key], rows))
        )
        if not is_slip and _conflicts([*within, *key, column], facts, rows) < left:
            key = [*key, column]
    key = key or plan.sources.get("date", [])
    made = _template(key) if key and key != named[:1] else Made()
    made |= {_ROW_NUMBER: ({"row_number": True}, [])} if one_each else {_ONE: ({"value": "all"}, [])}
    text = f"Which column tells the {name}s apart?"
    sure = key if key == named[:1] else []
    # Only the user can say that all the fish are of one sample.
    must_ask = not key and bool(roles.maybe["sample"] or not one_each)
    maybe = [column for column in roles.all("sample") if column not in sure]
    plan.choose(name, sure, maybe, made=made, text=text, must_ask=must_ask)


def fish_numbers(plan: Plan) -> None:
    within = [column for name in ("survey", "sample") for column in plan.sources.get(name, [])]
    rows = len(plan.sheet.lines)
    named = [*plan.roles.sure["fish"], *(column for column in plan.roles.maybe["fish"] if column.counts_up)]
    unique = [c for c in named if c.known.all() and not repeats_in([*within, c], rows)]
    plan.choose("fish", unique[:1], made={_ROW_NUMBER: ({"row_number": True}, [])})


def landings(plan: Plan) -> None:
    """A landing is one vessel's on one day. Without a vessel, rows cannot be joined into landings."""
    roles = plan.roles
    key = [*plan.sources.get("date", []), *roles.sure["vessel"][:1], *roles.sure["port"][:1]]
    made = (_template(key) if key else {}) | {_ROW_NUMBER: ({"row_number": True}, [])}
    plan.choose("landing", roles.sure["landing"][:1], made=made)


def repeated_keys(plan: Plan) -> None:
    """Ask what rows with the same key mean, and say which unread columns tell them apart."""
    rules = [plan.rules.get(name, {}) for name in plan.kind.keys]
    if "repeats" in plan.settings or any(
        rule.get("row_number") or rule.get("from") == OPEN for rule in rules
    ):
        return
    rows = len(plan.sheet.lines)
    key = [column for name in plan.kind.keys for column in plan.sources.get(name, [])]
    by_month = plan.rules.get("quarter", {}).get("recode") or any(rule.get("part") for rule in rules[:1])
    if not (repeated := repeats_in(key, rows)):
        if by_month and plan.kind.keys[0] == "year":
            plan.settings["repeats"] = "sum"
        return
    read = {column for columns in plan.sources.values() for column in columns}
    unread = [
        c
        for c in plan.columns
        if c not in read and len(c.texts) <= 50 and repeats_in([*key, c], rows) < repeated
    ]
    unread = [column for column in unread if not (plan.across and column in plan.across.columns)]
    differ = f" They differ in {listed(column.header for column in unread[:4])}, which is not read." * bool(
        unread
    )
    choices = {
        "sum": "parts of a total: add them",
        "drop": "copies: keep one",
        "refuse": "slips: refuse them",
    }
    if not any(field.is_amount for field in plan.kind.fields.values()):
        del choices["sum"]
    names = listed(name for name in plan.kind.keys if name in plan.rules)
    text = f"{repeated:,} rows have the same {names} as an earlier row.{differ} What are they?"
    plan.settings["repeats"] = plan.interview.ask("repeats", text, choices)
    for column in unread:
        if totals := [
            text for text in column.texts if re.fullmatch(r"(?i)totals?|all|todos|tous|both|ambos", text)
        ]:
            plan.settings.setdefault("skip", {})[column.header] = totals
