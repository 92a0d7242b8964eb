"""Drafting the rules for every column of a kind, and for the surveys and samples that its rows imply."""

import numpy as np

from ..kinds import kinds
from ..layout.unread_columns import SUBSAMPLING
from . import codes, keys, measures, places
from .columns import Column
from .interview import Plan
from .kind_guess import named_columns, repeats_in
from .roles import as_month

# Our column for what stands across a wide table, in order of preference.
_ACROSS = {
    "length": ["length_cm"],
    "sample": ["sample", "tow"],
    "stratum": ["stratum", "area", "port"],
    "month": ["month", "quarter"],
}
_AMOUNTS = {
    "count": "count",
    "number": "count",
    "tonnes": "catch",
    "weight_kg": "catch",
    "biomass_t": "biomass",
}
_ROLES = {
    "depth_m": "depth",
    "volume_m3": "volume",
    "temperature_c": "temperature",
    "duration_minutes": "duration",
}
_ROLES |= {
    name: name
    for name in ("cv", "stage", "age", "stock", "area", "vessel", "port", "gear", "fleet", "country")
}
_ROLES |= {"raising_factor": "factor", "random": "random", "set": "sample"}
_AMOUNTS |= {"estimated_t": "catch"}
_QUARTERS = {month: (month + 2) // 3 for month in range(1, 13)}


def draft_rules(plan: Plan, stated: set[str]) -> None:
    """Fill in the plan. `stated` names the columns for which the user gave one value."""
    _implied_kinds(plan, stated)
    fields = plan.fields
    _unpivot(plan)
    if "species" in fields:
        codes.species(plan)
    if "date" in fields:
        places.dates(plan)
    if "survey" in fields:
        keys.surveys(plan)
    elif "year" in fields:
        keys.years(plan)
    if "time" in fields:
        places.times(plan)
    if "latitude" in fields:
        places.positions(plan)
    for name in (name for name in ("sample", "tow") if name in fields):
        keys.samples(plan, name)
    if "fish" in fields:
        keys.fish_numbers(plan)
        measures.fish_measures(plan)
        codes.sexes(plan)
        codes.maturity(plan)
    elif plan.kind.is_frequency:
        measures.length_classes(plan)
    if plan.kind.keys[0] == "landing":
        keys.landings(plan)
    if "stratum" in fields and not plan.kind.is_reference:
        codes.strata(plan)
    if "quarter" in fields:
        _seasons(plan)
    _amounts(plan)
    _other_columns(plan)
    keys.repeated_keys(plan)
    _subsamples(plan)


def _implied_kinds(plan: Plan, stated: set[str]) -> None:
    kind = plan.kind
    above = [other for other in kinds().values() if not other.is_reference and other.describes(kind)]
    above = [other for other in above if set(other.keys) <= set(kind.keys) and other.is_parent]
    plan.kinds = [kind]
    if not above:
        return
    named = set(named_columns(plan.columns, above[0])) | stated
    is_described = {name for name, field in above[0].fields.items() if field.required} <= named
    choices = {"new": "make them from this file", "stored": "they are stored already"}
    settled = "new", "the file does not name stored ones"
    is_dated = "year" in plan.roles or "date" in plan.roles
    is_named = plan.is_complete and (plan.find("survey") or not is_dated)
    if (is_named or "survey" in stated) and not is_described:
        settled = "stored", "the file names them without describing them"
    text = f"Are the {' and '.join(other.name for other in above)} of these rows stored already?"
    if plan.interview.ask("parents", text, choices, settled) == "new":
        plan.kinds = [*above, kind]


def _unpivot(plan: Plan) -> None:
    across, fields = plan.across, plan.fields
    if not across:
        return
    name = next((name for name in _ACROSS.get(across.meaning, [across.meaning]) if name in fields), None)
    numbers = [name for name, field in plan.kind.fields.items() if field.is_number and not field.rules.key]
    amounts = [name for name in numbers if name in _AMOUNTS]
    choices = [name for name in amounts or numbers if name != "class_width_cm"]
    if name is None or not choices:
        plan.across = None
        return
    settled = (choices[0], "the kind has no other amount") if len(choices) == 1 else None
    value = plan.interview.ask(
        "cells", f"What do the cells under {across.name} hold?", choices, settled, guess=choices[0]
    )
    # The two new columns must not take the name of one that the file has.
    label, cells = (
        each + " across" * bool(plan.find(each))
        for each in (name if name != "quarter" else across.meaning, value)
    )
    headers = [column.header for column in across.columns]
    zeros = [c.header for c in across.columns if len(c.finite) and not c.finite.any()]
    if zeros and across.meaning == "year":
        options = {"no data": "there are no data: leave them out", "zeros": "they are true zeros"}
        if (
            plan.interview.ask(
                "zeros", f"What do the zeros all down {', '.join(zeros)} mean?", options, guess="no data"
            )
            == "no data"
        ):
            plan.settings["ignore"] += zeros
    numbered = [c.header for c in plan.columns if c.header[:1].isdigit()] == headers
    chosen = {"pattern": across.pattern} if across.pattern else {}
    if not numbered and (not across.pattern or _fits_others(plan, across.pattern, headers)):
        chosen |= {"columns": headers}
    plan.settings["unpivot"] = chosen | {"names_to": label, "values_to": cells}
    plan.give(name, {"from": label})
    if (name, across.meaning) == ("quarter", "month"):
        plan.rules[name]["recode"] = {text: _QUARTERS[as_month(text) or 1] for text in across.labels}
    if name == "species":
        codes.species_across(plan, across)
    if value != "count" and plan.fields[value].is_amount and not _are_counts(across.columns):
        text = "Each row adds up to 1 or to 100, as shares do. Are these really amounts?"
        plan.interview.ask("shares", text, {"yes": "yes, they are amounts"}, guess="yes")
    plan.give(value, {"from": cells})
    measures.measure(
        plan,
        value,
        None,
        ("individuals", "they are counts") if value == "count" and _are_counts(across.columns) else None,
    )


def _fits_others(plan: Plan, pattern: str, headers: list[str]) -> bool:
    before, _, after = pattern.lower().partition("{}")
    others = (column.header.lower() for column in plan.columns if column.header not in headers)
    return any(header.startswith(before) and header.endswith(after) for header in others)


def _are_counts(columns: list[Column]) -> bool:
    """Return whether the values are not shares of each sample, which would add up to 1 or to 100."""
    if len(columns) == 1:
        return columns[0].is_whole or not columns[0].within(0, 1)
    sums = np.nansum([column.numbers for column in columns], axis=0)
    return not (sums > 0).any() or not any(
        np.allclose(sums[sums > 0], whole, rtol=0.01) for whole in (1, 100)
    )


def _seasons(plan: Plan) -> None:
    month, day = next(iter(plan.roles.all("month")), None), places.date_column(plan)
    made: places.Made = {}
    if "month" in plan.fields and "month" not in plan.sources:
        plan.by_role("month", "month")
    if month and "month" not in plan.fields:
        recode = {text: _QUARTERS[number] for text in month.texts if (number := as_month(text))}
        made[f"(the quarter of {month.header})"] = ({"from": month.header, "recode": recode}, [month])
    elif day:
        made[f"(the quarter of {day.header})"] = ({"from": day.header, "part": "quarter"}, [day])
    if "quarter" not in plan.sources:
        is_doubtful = bool(plan.roles.maybe["quarter"] or (month and "month" not in plan.roles))
        plan.by_role("quarter", "quarter", made=made, must_ask=is_doubtful)


def _amounts(plan: Plan) -> None:
    roles = plan.roles
    for name, role in _AMOUNTS.items():
        if name not in plan.kind.fields or name in plan.sources:
            continue
        field, role = plan.kind.fields[name], "eggs" if "stage" in plan.fields and roles.all("eggs") else role
        sure, maybe = roles.sure[role], roles.maybe[role]
        if role == "catch":
            sure, maybe = sure or roles.sure["weight"], [*maybe, *roles.maybe["weight"]]
        # A haul's count may be of the fish that were measured, and a total may stand beside its parts.
        if name == "number" and "weight_kg" in plan.fields and not plan.is_complete:
            sure, maybe = [], [*sure, *maybe]
        column = plan.choose(name, sure, [] if sure else maybe, needed=field.required or name == "biomass_t")
        counted = (name == "count" or "sample" in plan.fields) and role != "catch"
        evident = ("individuals", "they are counts") if counted and column and _are_counts([column]) else None
        measures.measure(plan, name, column, evident)


def _other_columns(plan: Plan) -> None:
    for kind in reversed(plan.kinds):
        named = named_columns(plan.columns, kind)
        for name, field in kind.fields.items():
            if name in plan.sources or (kind is not plan.kind and name not in ("commercial", *_ROLES)):
                continue
            role = _ROLES.get(name)
            sure, maybe = (plan.roles.sure[role], plan.roles.maybe[role]) if role else ([], [])
            own = named.get(name)
            if own and (not role or plan.is_complete or own.header == name) and own.texts:
                sure, maybe = [own], []
            if kind is not plan.kind and (
                name == "vessel" or (sure and not _describes(plan, kind.keys, sure[0]))
            ):
                sure, maybe = [], []
            if name == "category" and not sure and field.required:
                text = "Is this directed catch, or bycatch?"
                plan.give(name, {"value": plan.interview.ask(name, text, field.rules.choices)})
                continue
            column = plan.choose(name, sure[:1] if not field.is_number else sure, [] if sure else maybe)
            if field.is_number:
                measures.measure(plan, name, column)


def _describes(plan: Plan, key: list[str], column: Column) -> bool:
    """Return whether a column has one value for each survey or sample."""
    columns, rows = [each for name in key for each in plan.sources.get(name, [])], len(plan.sheet.lines)
    return repeats_in(columns, rows) == repeats_in([*columns, column], rows)


def _subsamples(plan: Plan) -> None:
    """Ask about an unread column which suggests that only a part of each catch was counted."""
    read = {column for columns in plan.sources.values() for column in columns}
    if "count" not in plan.rules or "raising_factor" in plan.rules or "fish" in plan.fields:
        return
    for column in plan.columns:
        if (
            column not in read
            and SUBSAMPLING.search("_".join(column.all_words))
            and set(column.finite) - {1, 100}
        ):
            text = f"{column.header} suggests that only a part was counted. Are the counts right as they are written?"
            choices = {"yes": "yes: store them as they are"}
            plan.interview.ask(f"subsample.{column.header}", text, choices, guess="yes")
            plan.declined.append(column)
