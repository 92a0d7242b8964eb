"""Drafting the rules for measurements and amounts: their columns, their units and their codes for missing values."""

import re

import numpy as np

from ..layout.profile import OPEN
from ..layout.units import UNIT_IN_TITLE
from ..spelling.units import find_unit, units_like
from ..spelling.words import listed, simplify
from .columns import RANGE, Column
from .interview import Plan, Settled
from .roles import SPECIES_WORD

_USUAL_UNITS = {
    "depth_m": ["m"],
    "biomass_t": ["t"],
    "gonad_g": ["g"],
    "duration_minutes": ["minutes"],
    "length_cm": ["cm", "mm"],
    "tonnes": ["t", "kg"],
    "weight_kg": ["kg", "t", "g"],
    "weight_g": ["g", "kg"],
}
# Assumed bounds, which only rule readings out: of Fulton's condition factor, and of a small pelagic's length.
_CONDITION = (0.3, 2.5)
_LONGEST_PELAGIC_CM = 70
_LONGEST_FISH_CM = 400


def measure(plan: Plan, name: str, column: Column | None, evident: Settled = None) -> str | None:
    """Settle the unit and the missing values of a numeric column that has its source, and return the unit."""
    rule, field = plan.rules.get(name), plan.fields[name]
    if rule is None or "value" in rule:
        return None
    if column:
        _missing_values(plan, name, column)
    if not field.unit or field.unit.dimension in ("age", "temperature", "concentration", "angle"):
        return None
    ours, header = field.unit, column.header if column else plan.across.name if plan.across else name
    units = [
        c
        for c in plan.roles.all("unit")
        if {(u := find_unit(t)) and u.dimension for t in c.texts} == {ours.dimension}
    ]
    by_row = {f"(from {each.header})": each for each in units}
    in_titles = {
        find_unit(word) or find_unit("thousands") for word in UNIT_IN_TITLE.findall(plan.sheet.titles)
    }
    titled = [unit.name for unit in in_titles if unit and unit.dimension == ours.dimension]
    stated = [
        c.unit
        for c in ([column] if column else plan.across.columns if plan.across and field.is_amount else [])
    ]
    settled = evident
    if (
        column
        and simplify(column.header) == name
        and (plan.is_complete or name not in ("number", "cv"))
        and not titled
    ):
        settled = ours.name, "the header gives it"
    elif stated and stated[0] and stated[0].dimension == ours.dimension and len(set(stated)) == 1:
        settled = stated[0].name, "the header gives it"
    elif by_row or titled:
        settled = None
    elif ours.dimension == "share" and column and column.within(0, 1):
        settled = ours.name, "no value is above 1"
    if len(units) == 1 and column and set(units[0].words) & set(column.words):
        settled = next(iter(by_row)), "that column names it"
    choices = dict.fromkeys([*by_row, *titled, *_USUAL_UNITS.get(name, []), *units_like(ours)])
    unit = plan.interview.ask(
        f"{name}.unit",
        f"In what unit are the values of {header}?",
        list(choices),
        settled,
        typed="a unit",
        valid=lambda text: bool(find_unit(text)),
    )
    if unit in by_row:
        rule["unit_from"] = by_row[unit].header
    elif not (column and simplify(column.header) == name and unit == ours.name and not titled):
        rule["unit"] = unit
    return None if unit == OPEN else unit


def _missing_values(plan: Plan, name: str, column: Column) -> None:
    rule, rules, numbers = plan.rules[name], plan.fields[name].rules, column.numbers
    if column.prefix:
        rule["extract"] = column.prefix + "{}"
    if column.lower_bounds:
        rule["recode"] = column.lower_bounds
    impossible = [
        code for code in (-1, -9, -99, -999, -9999) if (rules.minimum or 0) >= 0 and code in numbers
    ]
    impossible += [0] * bool(
        (rules.above == 0 or name == "gonad_g") and 0 in numbers and plan.fields[name].nullable
    )
    top = np.nanmax(numbers, initial=0)
    doubtful = [text for text in column.odd_values() if not text.startswith("#")][:20]
    if top in (99, 999, 9999, 99999) and top > 3 * np.nanmax(numbers[numbers < top], initial=0) > 0:
        doubtful.append(f"{top:g}")
    beyond = np.unique(numbers[numbers > rules.maximum]) if name == "age" and rules.maximum else ()
    doubtful += [f"{value:g}" for value in beyond[:10] if f"{value:g}" not in doubtful]
    if doubtful and plan.fields[name].nullable:
        text = f"In {column.header}, do {listed(map(repr, doubtful))} stand for a missing value?"
        if plan.interview.ask(f"{name}.missing", text, ["yes", "no"], guess="yes") == "yes":
            impossible += doubtful
    if impossible:
        rule["missing"] = impossible


def _is_small_pelagic(plan: Plan) -> bool:
    column, named = plan.source("species"), str(plan.rules.get("species", {}).get("value", OPEN))
    names = column.texts if column else [plan.context.replace("_", " ") if named == OPEN else named]
    return "larv" not in plan.context and all(SPECIES_WORD.search(name.lower()) for name in names)


def _unit_of_lengths(plan: Plan, lengths: np.ndarray) -> Settled:
    if len(lengths) < 3 or not _is_small_pelagic(plan):
        return None
    if np.median(lengths) > _LONGEST_PELAGIC_CM and np.quantile(lengths, 0.99) < 10 * _LONGEST_PELAGIC_CM:
        return "mm", "no such fish is that many cm long"
    # Whole numbers could be millimetres of juveniles, or half centimetres.
    if (lengths % 1 > 0).any() and 8 < np.median(lengths) < 45:
        return "cm", "the lengths fit the species only in cm"
    return None


def _units_of_fish(plan: Plan, length: Column, weight: Column) -> tuple[str, str] | None:
    """Return the one pair of units in which these fish have a fish's shape and a possible size."""
    both = (length.numbers > 0) & (weight.numbers > 0)
    if both.sum() < 3 or "larv" in plan.context:
        return None
    condition = np.median(100 * weight.numbers[both] / length.numbers[both] ** 3)
    longest = _LONGEST_PELAGIC_CM if _is_small_pelagic(plan) else _LONGEST_FISH_CM
    fitting = [
        (of_length, of_weight)
        for of_length, cm in (("cm", 1), ("mm", 0.1), ("m", 100))
        for of_weight, grams in (("g", 1), ("kg", 1000))
        if _CONDITION[0] < condition * grams / cm**3 < _CONDITION[1]
        and np.quantile(length.numbers[both], 0.99) * cm < longest
        and (not length.unit or length.unit.name == of_length)
        and (not weight.unit or weight.unit.name == of_weight)
    ]
    return fitting[0] if len(fitting) == 1 else None


def fish_measures(plan: Plan) -> None:
    length, weight = plan.by_role("length_cm", "length"), plan.by_role("weight_g", "weight")
    pair = _units_of_fish(plan, length, weight) if length and weight else None
    reason = "only then does weight fit length"
    alone = _unit_of_lengths(plan, length.finite) if length else None
    measure(plan, "length_cm", length, (pair[0], reason) if pair else alone)
    unit = measure(plan, "weight_g", weight, (pair[1], reason) if pair else None)
    gonad, alike = plan.by_role("gonad_g", "gonad"), None
    if gonad and weight and unit and (both := (gonad.numbers > 0) & (weight.numbers > 0)).any():
        share = np.median(gonad.numbers[both] / weight.numbers[both])
        alike = (unit, "it fits the fish's weight") if 0.002 < share < 0.3 else None
    measure(plan, "gonad_g", gonad, alike)
    measure(plan, "age", plan.by_role("age", "age"))
    # Beside single fish, a bare "number" may as well name the fish as count them.
    sure = [
        column
        for column in plan.roles.sure["count"]
        if re.search("count|fre[cq]|effectif", "".join(column.words))
    ]
    count = plan.choose("count", sure, [column for column in plan.roles.all("count") if column not in sure])
    measure(plan, "count", count, ("individuals", "it counts the row's fish"))


def length_classes(plan: Plan) -> None:
    """Settle the lower bounds of a table's length classes, and their width."""
    column = None
    if plan.across and plan.across.meaning == "length":
        lengths, pattern = plan.across.numbers(), plan.across.pattern or ""
        ranges = {match[0]: match[1] for label in plan.across.labels if (match := RANGE.fullmatch(label))}
        plan.rules["length_cm"] |= {"recode": ranges} if ranges else {}
        in_header = re.search(r"(?i)(?<![a-z])[cm]m(?![a-z])", pattern)
        evident = (
            (in_header[0].lower(), "the headers give it") if in_header else _unit_of_lengths(plan, lengths)
        )
    else:
        column = plan.by_role("length_cm", "length")
        lengths, ranges = (column.finite, column.lower_bounds) if column else (np.zeros(0), {})
        evident = _unit_of_lengths(plan, np.unique(lengths))
    measure(plan, "length_cm", column, evident)
    rule, lengths = plan.rules["length_cm"], np.unique(lengths[np.isfinite(lengths)])
    units = {name: rule[name] for name in ("unit", "unit_from") if name in rule}
    if own := next(
        (c for c in plan.columns if simplify(c.header).startswith(("class_width", "bin_width"))), None
    ):
        measure(plan, "class_width_cm", plan.choose("class_width_cm", [own]))
        return
    steps = np.diff(lengths).round(6)
    regular = (
        len(steps) > 1
        and bool(np.mean(steps == steps.min()) >= 0.6)
        and np.allclose(steps / steps.min() % 1, 0)
    )
    width = plan.interview.ask(
        "class_width_cm",
        "How wide is a length class, in the unit of the lengths?",
        [f"{step:g}" for step in np.unique(steps)[:3]],
        (f"{steps.min():g}", "the classes follow each other at that step") if regular else None,
        typed="a number",
        valid=lambda text: bool(re.fullmatch(r"\d*\.?\d+", text)) and float(text) > 0,
    )
    plan.give("class_width_cm", {"value": width if width == OPEN else float(width)} | units)
    if width == OPEN or not len(lengths):
        return
    places = (lengths / float(width)).round(6) % 1
    says_middle = bool(column and {"mid", "midpoint", "marca"} & set(column.words))
    settled: Settled = None
    if ranges or ((places == 0).all() and not says_middle):
        settled = "lower bounds", "they are multiples of the width"
    elif (places == 0.5).all():
        settled = "midpoints", "they lie halfway between multiples of the width"
    text, choices = (
        "Are the lengths the classes' lower bounds, or their midpoints?",
        ["lower bounds", "midpoints"],
    )
    if plan.interview.ask("length_cm.bounds", text, choices, settled, guess="lower bounds") == "midpoints":
        rule["midpoint"] = True
