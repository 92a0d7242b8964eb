"""Columns, numbers and labels as people read them. Tables and figures share these words."""

import datetime
import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import pandas as pd

_UNITS = {
    "_per_m2_day": "eggs/m²/day",
    "_per_m2": "eggs/m²",
    "_per_day": "per day",
    "_per_year": "per year",
    "_ug_l": "µg/l",
    "_days": "days",
    "_years": "years",
    "_km2": "km²",
    "_km": "km",
    "_cm": "cm",
    "_t": "t",
    "_g": "g",
    "_c": "°C",
}
# The columns whose names do not read well as they are, each with its unit.
_QUANTITIES = {
    "adult_share": ("Adults' share", "by number"),
    "adult_mass_share": ("Adults' share", "by mass"),
    "age": ("Age", "years"),
    "age1_proportion": ("1-year-olds that move", "proportion"),
    "older_proportion": ("Older fish that move", "proportion"),
    "alongshore_km": ("Distance along the coast", "km"),
    "offshore_km": ("Distance offshore", "km"),
    "batch_fecundity": ("Batch fecundity", "oocytes"),
    "delta_cm": ("Ogive width δ", "cm"),
    "eggs": ("Egg production", "eggs/year"),
    "eggs_cv": ("CV", ""),
    "exploitation_rate": ("Exploitation rate E", "F/Z"),
    "females": ("Females", "fish"),
    "fishing_mortality": ("Fishing mortality F", "per year"),
    "total_mortality": ("Total mortality Z", "per year"),
    "harvest_proportion": ("Harvest proportion", "catch/biomass"),
    "k_per_year": ("K", "per year"),
    "l_inf_cm": ("L∞", "cm"),
    "t0_years": ("t0", "years"),
    "l50_cm": ("L50", "cm"),
    "l50_haul_low_cm": ("From hauls, low", "cm"),
    "l50_haul_high_cm": ("From hauls, high", "cm"),
    "l95_cm": ("L95", "cm"),
    "latitude": ("Latitude", ""),
    "longitude": ("Longitude", ""),
    "mean_cm": ("Mean length", "cm"),
    "n": ("n", ""),
    "n_mature": ("Mature", ""),
    "n_infected": ("Infected", ""),
    "number": ("Number", "fish"),
    "p0_model": ("P0 model", ""),
    "p0_per_m2_day": ("P0", "eggs/m²/day"),
    "p_value": ("p", ""),
    "prevalence": ("Parasite prevalence", "proportion"),
    "r_squared": ("r²", ""),
    "recruits": ("Recruits", "fish"),
    "reference_t": ("Level", "t"),
    "relative_weight": ("Relative weight", "observed/fitted"),
    "relative_weight_se": ("SE", ""),
    "rms_residual": ("RMS residual", ""),
    "run_id": ("Run", ""),
    "sd_cm": ("SD", "cm"),
    "sd": ("SD", ""),
    "cv": ("CV", ""),
    "tonnes": ("Catch", "t"),
    "used_share": ("Quota used", "catch/quota"),
    "weight_a": ("a", ""),
    "weight_b": ("b", ""),
    "weight_b_se": ("SE of b", ""),
    "z_per_day": ("Z", "per day"),
}
_SEXES = {"F": "females", "M": "males", "all": ""}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def _suffix(column: str) -> str:
    return next((suffix for suffix in _UNITS if column.endswith(suffix)), "")


def quantity(column: str) -> tuple[str, str]:
    """Return a column's name in words, and its unit."""
    suffix = _suffix(column)
    words = column.removesuffix(suffix).removeprefix("is_").replace("_", " ").capitalize()
    return _QUANTITIES.get(column, (words, _UNITS.get(suffix, "")))


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def limits(column: str) -> tuple[str, str]:
    """Return the names that the ends of a column's 95% interval have, if it has one."""
    suffix = _suffix(column)
    stem = column.removesuffix(suffix)
    return f"{stem}_low{suffix}", f"{stem}_high{suffix}"


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def number(value: float) -> str:
    """Return a number to at least three significant figures, and in whole units from 1,000 to 10⁹."""
    size = abs(value)
    if size == 0 or not math.isfinite(size):
        shown = f"{size:g}"
    elif size >= 1e9 or size < 1e-4:
        mantissa, exponent = f"{size:.2e}".split("e")
        shown = f"{mantissa}×{power_of_ten(int(exponent))}"
    elif size >= 999.95:
        shown = f"{size:,.0f}"
    else:
        shown = f"{size:#.{4 if size >= 10 else 3}g}"
    return f"−{shown}" if value < 0 else shown


def degrees(value: float, column: str, form: str = ".2f") -> str:
    """Return a latitude or a longitude with its hemisphere, as in 33.50°S."""
    if column == "longitude" and abs(value) > 180:
        value = (value + 180) % 360 - 180
    size = f"{round(abs(value), 9):{form}}"
    side = "" if float(size) in (0, 180) else ("NS" if column == "latitude" else "EW")[int(value < 0)]
    return f"{size}°{side}"


def printable(words: str) -> str:
    """Return text with its control characters spelt out, since neither a font nor SVG has them."""
    return _UNPRINTABLE.sub(lambda found: repr(found[0])[1:-1], words)


def text(value: Any, column: str = "") -> str:
    """Return a value of a column. NULL is empty."""
    if isinstance(value, list | tuple):
        return ", ".join(text(item, column) for item in value)
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%d %H:%M UTC")
    if isinstance(value, float | numbers.Integral | Decimal):
        if column in ("latitude", "longitude"):
            return degrees(float(value), column)
        if (
            column.endswith(("year", "_id", "line"))
            and not column.endswith("per_year")
            and value == int(value)
        ):
            return str(int(value))
        return f"{value:,}" if isinstance(value, numbers.Integral) else number(float(value))
    return printable(str(value))


def label(keys: Iterable[tuple[str, Any]]) -> str:
    """Return a group's name, from its columns and their values."""

    def word(column: str, value: Any) -> str:
        if column == "sex":
            return _SEXES.get(value, "")
        if pd.api.types.is_bool(value):
            return column if value else ""
        if column in ("quarter", "peel") and pd.notna(value):
            return f"{column} {value:.0f}"
        return text(value, column)

    return ", ".join(filter(None, (word(*pair) for pair in keys)))


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"
