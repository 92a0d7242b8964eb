"""A first profile for a file. What the file does not settle is left as a comment to fill in."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..kinds import Field, Kind, kinds
from ..layout.headers import best_headers, closeness
from ..layout.sheet import Sheet
from ..options import Options
from ..spelling.units import find_unit, split_header, units_like
from ..spelling.words import simplify

# How much a column tells of a file's kind, where that is not 1. Any sheet may name its vessel.
_TELLS = {"vessel": 0.2, "country": 0.2, "gear": 0.2, "volume_m3": 2, "haul_factor": 2}
_LABELS = {
    "stage": re.compile(r"(?i)((?:stage|stade|estad[ií]o|estado|eggs?)[ _.]?)(?:\d+|[IVX]+)[ab]?"),
    "sample": re.compile(r"(?i)((?:haul|sample|lance|lanço|muestra|amostra|trait)[ _.]?)\d+"),
}
_OF_FLEET = re.compile(r"catch|captur|landing|desembar|debarque|fleet|flota|frota|commercial|comercial")


def _numbers(texts: list[str]) -> list[float]:
    return [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"[0-9]+([.,][0-9]+)?", text)]


def _across(sheet: Sheet) -> list[float]:
    """The numbers that head the columns of a wide table."""
    numbers = _numbers(sheet.headers)
    return numbers if len(numbers) >= 3 else []


def _series(sheet: Sheet) -> tuple[str, dict[str, Any]] | None:
    """Egg stages or samples across, under headers such as `Stage 1`, `II` or `Haul 3`, and how to choose them."""
    for name, label in _LABELS.items():
        found = [match[1] for header in sheet.headers if (match := label.fullmatch(header))]
        if len(found) >= 3 and len(set(found)) == 1:
            return name, {"pattern": found[0] + "{}"}
    if {"I", "II", "III"} <= set(sheet.headers):
        return "stage", {"columns": [h for h in sheet.headers if re.fullmatch(r"[IVX]+[abAB]?", h)]}
    return None


def _matches(sheet: Sheet, kind: Kind) -> dict[str, int]:
    found = {name: best_headers(dict(enumerate(sheet.headers)), f, kind) for name, f in kind.fields.items()}
    return {name: places[0] for name, places in found.items() if places}


def likeliest_kinds(path: Path, sheet: Sheet) -> list[str]:
    """The kind that fits the headers best, and any that fit nearly as well."""
    if series := _series(sheet):
        return ["eggs" if series[0] == "stage" else "lengths"]
    if across := _across(sheet):
        if all(number.is_integer() and number <= 12 for number in across) and min(across) <= 1:
            return ["eggs", "lengths"]
        if "sample" in _matches(sheet, kinds()["lengths"]):
            return ["lengths"]
        if _are_years(across) and "length_cm" not in _matches(sheet, kinds()["lengths"]):
            return ["annual-catch", "survey-biomass", "survey-lengths"]
    of_fleet = bool(_OF_FLEET.search(simplify(" ".join([path.stem, sheet.name or "", *sheet.headers]))))
    if across:
        return ["survey-lengths", "raised-lengths"][:: -1 if of_fleet else 1]
    merits = {name: _merit(sheet, kind, of_fleet) for name, kind in kinds().items()}
    ranked = sorted(merits, key=lambda name: -merits[name])
    return [name for name in ranked[:3] if merits[name] > merits[ranked[0]] - 0.75]


def _merit(sheet: Sheet, kind: Kind, of_fleet: bool) -> float:
    matched = set(_matches(sheet, kind))
    if kind.name.startswith("survey-"):
        # A series of estimates has a survey in each year, and may call its strata areas.
        loosely = _matches(sheet, kinds()["raised-lengths"])
        matched |= {ours for theirs, ours in (("year", "survey"), ("area", "stratum")) if theirs in loosely}
    absent = {name for name, field in kind.fields.items() if field.required} - matched
    return (
        sum(_TELLS.get(name, 1) for name in matched)
        - 0.5 * len(absent - {"survey", "sample", "fish", "tow", "species"})
        - 0.01 * len(absent)
        - 0.5 * kind.is_reference
        + (0.25 if of_fleet else -0.25) * (kind.name == "raised-lengths")
    )


def _are_years(numbers: list[float]) -> bool:
    return all(number.is_integer() and 1800 <= number <= 2200 for number in numbers)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{name} = {_toml(item)}" for name, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def draft(path: Path, sheet: Sheet, kind: Kind, options: Options) -> str:
    layout = options.layout()
    form = layout.file.model_dump(exclude_defaults=True) | ({"sheet": sheet.name} if sheet.name else {})
    if sheet.header_line not in (None, 1):
        form["header_row"] = sheet.header_line
    parents = [other for other in kinds().values() if not other.is_reference and other.describes(kind)]
    parents = [other for other in parents if set(other.keys) <= set(kind.keys)]
    lines = [
        f"# How to read {_toml(path.name)}. Fill in the commented lines that you need.",
        f"kinds = [{_toml(kind.name)}]",
    ]
    if parents:
        lines.append(
            f"# Or, if these are not stored yet: kinds = {_toml([k.name for k in (*parents, kind)])}"
        )
    lines += [
        f"{name} = {_toml(value)}" for name in ("ignore", "repeats") if (value := getattr(layout, name))
    ]
    if form:
        lines += ["", "[file]", *(f"{name} = {_toml(value)}" for name, value in form.items())]
    unpivot, rules = _wide(sheet, kind)
    for name, place in _matches(sheet, kind).items():
        rules.setdefault(name, _matched(sheet, place, kind.fields[name], kind))
    for name, rule in _inferred(sheet, kind, rules).items():
        rules.setdefault(name, rule)
    for name, rule in layout.columns.items():
        given = rule.model_dump(exclude_defaults=True, by_alias=True)
        rules[name] = given if rule.source else rules.get(name, {}) | given
    rules |= {name: {"value": value} for name, value in options.constants.items()}
    fields = kind.fields | {
        n: f for parent in parents for n, f in parent.fields.items() if f.required and n not in kind.fields
    }
    columns = [_line(field, rules.get(name), name in kind.fields) for name, field in fields.items()]
    return "\n".join([*lines, *unpivot, "", "[columns]", *columns]) + "\n"


def _inferred(sheet: Sheet, kind: Kind, rules: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """A survey for each year, and the width of the classes from the steps between them."""
    found: dict[str, dict[str, Any]] = {}
    if "survey" in kind.fields and (year := _matches(sheet, kinds()["surveys"]).get("year")) is not None:
        found["survey"] = {"template": f"SURVEY-{{{sheet.headers[year]}}}"}
    if "class_width_cm" in kind.fields and (place := _matches(sheet, kind).get("length_cm")) is not None:
        lengths = sorted(set(_numbers(sheet.columns[place].used().values.to_pylist())))
        if len(lengths) > 2:
            unit = rules["length_cm"].get("unit", "cm")
            found["class_width_cm"] = {"value": float(np.diff(lengths).min().round(6)), "unit": unit}
    return found


def _matched(sheet: Sheet, place: int, field: Field, kind: Kind) -> dict[str, Any]:
    header = sheet.headers[place]
    rule: dict[str, Any] = {"from": header}
    if (
        field.unit
        and field.unit.dimension in ("length", "mass", "time", "area")
        and closeness(header, field, kind) < 3
    ):
        unit = find_unit(sheet.units.get(place) or split_header(header)[1] or "")
        rule["unit"] = unit.name if unit else "?"
    return rule


def _wide(sheet: Sheet, kind: Kind) -> tuple[list[str], dict[str, dict[str, Any]]]:
    across = _across(sheet)
    value = next((name for name in ("count", "number", "tonnes", "biomass_t") if name in kind.fields), None)
    if value and (series := _series(sheet)) and series[0] in kind.fields:
        name, chosen = series
        return _unpivot(name, value, chosen), {column: {"from": column} for column in (name, value)}
    if not across or not value:
        return [], {}
    years = _are_years(across)
    name = "year" if years else "stage" if "stage" in kind.fields else "length_cm"
    rules: dict[str, dict[str, Any]] = {value: {"from": value}}
    if name in kind.fields:
        rules[name] = {"from": name}
    if name == "length_cm":
        width = float(np.round(np.median(np.abs(np.diff(across))), 6))
        centred = bool(width) and np.allclose(np.array(across) / width % 1, 0.5)
        rules[name] |= {"unit": "?"} | ({"midpoint": True} if centred else {})
        rules["class_width_cm"] = {"value": width, "unit": "?"}
    if years and "survey" in kind.fields:
        rules["survey"] = {"template": "SURVEY-{year}"}
    return _unpivot(name, value, {}), rules


def _unpivot(name: str, value: str, chosen: dict[str, Any]) -> list[str]:
    settings = chosen | {"names_to": name, "values_to": value}
    return ["", "[unpivot]", *(f"{setting} = {_toml(given)}" for setting, given in settings.items())]


def _line(field: Field, rule: dict[str, Any] | None, own: bool) -> str:
    if rule is not None:
        text = f"{field.name} = {_toml(rule['from'] if list(rule) == ['from'] else rule)}"
        unsure = field.unit and rule.get("unit") == "?"
        return text + (
            f"  # give the unit: {', '.join(units_like(field.unit)[:4])}" if unsure and field.unit else ""
        )
    if field.name == "fish":
        return "# fish = { row_number = true }  # NEEDED: a header, or this if the fish have no numbers"
    if field.required and not own and field.name in ("time", "latitude", "longitude"):
        return f'# {field.name} = "HEADER"  # needed for the other kinds: {field.meaning}'
    if field.required:
        need = "NEEDED" if own else "needed for the other kinds"
        return f'# {field.name} = {{ value = "" }}  # {need}: {field.meaning}'
    return f'# {field.name} = "HEADER"  # {field.meaning}'
