"""Units, as headers spell them, and exact conversion between them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from .words import simplify


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    size: Decimal


_TABLE = {
    "length": {
        "1e-3": "mm millimetre millimetres millimeter millimeters milimetro milimetros",
        "1e-2": "cm cms centimetre centimetres centimeter centimeters centimetro centimetros",
        "1": "m metre metres meter meters metro metros mts",
        "1e3": "km",
        "0.0254": "inch inches in pulgadas polegadas pouces",
        "0.3048": "ft feet foot pies pieds",
        "1.8288": "fathoms fathom fm fms fath brazas bracas brasses",
    },
    "mass": {
        "1e-3": "mg",
        "1": "g gr grs gram grams gramme grammes gramo gramos grama gramas",
        "1e3": "kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes kilogramos quilogramas quilos",
        "1e6": "t tonnes tonne toneladas metric_tons metric_tonnes 1000_kg",
        "1e9": "thousand_tonnes kt kilotonnes thousand_t 000_t 000t 1000_t 1000t 000_tonnes 1000_tonnes "
        "thousands_of_tonnes 103_t x103_t 103_tonnes miles_de_t miles_de_toneladas milliers_de_tonnes",
        "1e12": "million_tonnes million_t 106_t 106_tonnes",
        "453.59237": "lb lbs pounds",
    },
    "count": {
        "1": "individuals ind n no number numbers count fish eggs",
        "1e3": "thousands thousand 000 000s 1000 1000s x1000 x_1000 103 x103 x_103 1e3 x1e3 miles milhares milliers",
        "1e6": "millions million 106 x106 x_106 1e6 x1e6 millones milhoes",
        "1e9": "billions billion 109 x109 x_109 1e9 x1e9",
    },
    "area": {"1": "m2", "1e4": "ha", "1e6": "km2 sq_km", "3429904": "nmi2 nm2"},
    "volume": {"1": "m3", "1e-3": "litres liters litros l"},
    "time": {
        "1": "seconds second sec secs segundos secondes",
        "60": "minutes minute min mins minutos",
        "3600": "hours hour h hr hrs horas heures",
        "86400": "days day d dias jours",
    },
    "age": {"1": "years year yr yrs y anos ans annees"},
    "temperature": {"1": "c oc degc deg_c celsius degrees_c"},
    "angle": {"1": "degrees deg degree dd decimal_degrees decimal dec degrees_north degrees_east"},
    "concentration": {"1": "ug_l μg_l mg_m3"},
    "share": {"1": "fraction proportion", "0.01": "percent pct"},
}
UNITS = {
    spelling: Unit(names.split()[0].replace("_", " "), dimension, Decimal(size))
    for dimension, sizes in _TABLE.items()
    for size, names in sizes.items()
    for spelling in names.split()
}
_BY_NAME = {
    "tonnes": "t",
    "count": "n",
    "number": "n",
    "batch_fecundity": "n",
    "age": "years",
    "cv": "fraction",
}
_SHARES = ("sex_ratio", "spawning_fraction", "maturity", "directed_share", "juvenile_share")
_BY_NAME |= dict.fromkeys(_SHARES, "fraction")
_BY_NAME |= {"latitude": "degrees", "longitude": "degrees", "chlorophyll_ug_l": "ug_l"}
# The numbers are 10³, 10⁶ and 10⁹ as they read once simplified.
_ONLY_IN_BRACKETS = ("in", "n", "no", "number", "count", "fish", "year", "day", "hour", "103", "106", "109")
_ONLY_IN_BRACKETS += ("minute", "second", "foot")
_SUFFIXES = ("cm", "mm", "m", "km", "g", "kg", "t", "km2", "m2", "m3", "c", "minutes", "hours", "days")
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")


def find_unit(text: str) -> Unit | None:
    return UNITS.get(
        simplify(text.replace("%", " percent").replace("^", "")) or ("deg" if text == "°" else "")
    )


def unit_of(column: str) -> tuple[str, Unit | None]:
    """Return one of our column names as its stem and its unit: `length_cm` is a length in cm."""
    if column in _BY_NAME:
        return column.removesuffix("_" + _BY_NAME[column]), UNITS[_BY_NAME[column]]
    stem, _, suffix = column.rpartition("_")
    if stem and suffix in _SUFFIXES:
        return stem, UNITS[suffix]
    return column, None


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str | None]:
    """Return a header as its simplified stem and whatever stands where a unit would: `Length (mm)`, `catch_kg`."""
    if match := _BRACKETED.fullmatch(header):
        return simplify(match[1]), match[2].strip() or None
    words = simplify(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.replace("%", " percent"))).split("_")
    for cut in range(1, len(words)):
        unit = "_".join(words[cut:]).removeprefix("in_")
        if unit in UNITS and unit not in _ONLY_IN_BRACKETS:
            return "_".join(words[:cut]), unit
    return "_".join(words), None


def units_like(unit: Unit) -> list[str]:
    return list(dict.fromkeys(other.name for other in UNITS.values() if other.dimension == unit.dimension))
