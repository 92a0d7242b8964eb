"""The unit in which a column is written: from its rule, its header, a row of units or a title."""

import re

from ..formats.files import Unreadable
from ..kinds import Field
from ..spelling.units import find_unit, split_header, unit_of, units_like
from ..spelling.words import listed, simplify
from .tables import Written

# Units that a title or a footnote may give for the whole table.
UNIT_IN_TITLE = re.compile(
    r"\b(?:thousands?|millions?|miles|millones|milhares|milliers|milhões|billions?|mm|kg)\b"
    r"|['’x×] ?1?000|10\^[369]|10[³⁶⁹]",
    re.I,
)


def settle_unit(written: Written, field: Field, titles: str, *, named: bool) -> str | None:
    """Return the column's unit: from the rule, or else from the row of units and the header, which must agree.

    A column that the user `named` as one of ours is in our unit unless something says otherwise.
    """
    ours, given, header = field.unit, written.rule.unit, written.header
    if (written.rule.packed or written.rule.hemisphere) and not field.hemispheres:
        raise Unreadable(f"packed and hemisphere are for a latitude or a longitude, not for {field.name}")
    if (side := written.rule.hemisphere) and side not in (field.hemispheres or ""):
        raise Unreadable(f"{field.name} cannot be in the hemisphere {side}")
    if written.units is not None:
        if not ours:
            raise Unreadable(f"{field.name} has no unit, so it cannot take one from another column")
        return None
    if ours is None or written.rule.multiply is not None:
        if given and not ours:
            raise Unreadable(f"{field.name} has no unit, so it cannot be given in {given}")
        if written.rule.multiply is None and not written.rule.recode:
            _refuse_scaled(written, field)
        return given if ours else written.unit
    own_name = simplify(header) == field.name and "%" not in header
    in_header = None if own_name or not header else split_header(header)[1]
    stated = [given] if given else [text for text in (written.unit, in_header) if text and text.strip("-– ")]
    if field.hemispheres and not given:
        stated = [
            text for text in stated if not written.rule.packed and not re.fullmatch(r"[°º ]*[NSEW]?", text)
        ]
    place = f"column {header or field.name}"
    remedy = f"Give the unit with --unit {field.name}=UNIT, one of {listed(units_like(ours))}"
    units = {text: find_unit(text) for text in stated}
    for text, unit in units.items():
        if not unit or unit.dimension != ours.dimension:
            raise Unreadable(f"{place}: {text!r} is not a unit of {field.name}. {remedy}")
    unit_in_name = own_name and unit_of(field.name)[0] != field.name and not given
    if len({*units.values(), *([ours] if unit_in_name else [])}) > 1:
        raise Unreadable(f"{place}: the header and the row of units disagree. {remedy}")
    if not units and written.in_file:
        if not (named or own_name) and ours.dimension in ("length", "mass", "time", "area"):
            raise Unreadable(f"{place}: the header gives no unit. {remedy}")
        for word in [] if unit_in_name else UNIT_IN_TITLE.findall(titles):
            unit = find_unit(word) or find_unit("thousands")
            if unit and unit.size != ours.size and _could_apply(unit.dimension, field):
                raise Unreadable(f"{place}: a title or note in the file says {word!r}. {remedy}")
    return next(iter(stated), None)


def _refuse_scaled(written: Written, field: Field) -> None:
    """A column that takes no unit, such as `males`, cannot be read as it stands from `Males (%)`."""
    if not field.is_number or field.name in ("value", "sd"):  # these are in the row's own unit
        return
    for text in filter(None, (written.unit, split_header(written.header)[1])):
        unit = find_unit(text)
        in_hours = unit and unit.dimension == "time" and unit.name != "days" and field.name == "pof_day"
        if in_hours or (unit and unit.dimension in ("count", "share") and unit.size != 1):
            raise Unreadable(
                f"column {written.header}: {field.name} cannot be given in {text}. "
                "Convert it with multiply or recode in a profile"
            )


def _could_apply(dimension: str, field: Field) -> bool:
    assert field.unit
    return dimension == field.unit.dimension or (
        dimension == "count" and field.name in ("tonnes", "biomass_t")
    )
