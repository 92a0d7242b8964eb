"""Things round the columns that were read, which suggest that they do not mean what they seem to."""

import re

from ..cells import Cells
from ..formats.files import Unreadable
from ..kinds import Field
from ..spelling.units import find_unit, split_header, unit_of, units_like
from ..spelling.words import listed, nearest, simplify
from .headers import places_of
from .reshaping import Frame
from .tables import Table, Written

# Units that a title or a footnote may give for the whole table.
_UNIT_IN_TITLE = re.compile(
    r"\b(?:thousands?|millions?|miles|millones|milhares|milliers|mm|kg)\b|['’x×] ?1?000", re.I
)
_AXES = {
    "latitude": ("lat", "s", "south", "sur", "sul", "sud"),
    "longitude": ("lon", "w", "west", "o", "oeste", "ouest"),
}
_SUBSAMPLING = re.compile(
    r"raising|sub_?factor|expansion|ponderacion|elevation|aliquot|alicuota|(?:^|_)(?:split|fraction|fraccion)(?:_|$)"
)
_HINTS = {
    "count": re.compile(
        r"(?:n|no|nb|num|numbers?|numero|nombre|cantidad|quantity)(?:_of|_de|_d)?"
        r"(?:_?(?:fish|ind|individuals|individuos|individus|ejemplares|exemplares|peces|peixes|poissons))?"
    ),
    "raising_factor": re.compile(r"factor|raising|fator|facteur"),
    "length_cm": re.compile(r"(?:l|lt|lf|ls|lh|longitud)(?:_total)?(?:_[cm]m)?"),
    "weight_g": re.compile(r"(?:w|tw|pt|mass|masa|masse)(?:_gr?)?"),
    "depth_m": re.compile(r"prof(?:ondeur|undidad|undidade)?(?:_.*)?"),
    "volume_m3": re.compile(r"vol(?:umen)?(?:_.*)?"),
}


def settle_unit(written: Written, field: Field, titles: str, *, named: bool) -> str | None:
    """Return the column's unit: from the rule, or else from the row of units and the header, which must agree.

    A column that the user `named` as one of ours is in our unit unless something says otherwise.
    """
    ours, given, header = field.unit, written.rule.unit, written.header
    if ours is None or written.rule.multiply is not None:
        if given and not ours:
            raise Unreadable(f"{field.name} has no unit, so it cannot be given in {given}")
        if written.rule.multiply is None and not written.rule.recode:
            _refuse_scaled(written, field)
        return given if ours else written.unit
    own_name = simplify(header) == field.name and "%" not in header
    in_header = None if own_name or not header else split_header(header)[1]
    stated = [given] if given else [text for text in (written.unit, in_header) if text and text.strip("-– ")]
    if field.hemispheres:
        stated = [text for text in stated if given or not re.fullmatch(r"[°º ]*[NSEW]?", text)]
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
        for word in [] if unit_in_name else _UNIT_IN_TITLE.findall(titles):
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
        in_hours = unit and unit.name == "hours" and field.name == "pof_day"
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


def check_unread_columns(frame: Frame, tables: list[Table]) -> None:
    """Say which columns were not read. Ask about any that would change the meaning of those that were."""
    unused = [place for place in range(len(frame.headers)) if place not in frame.used]
    if unused:
        frame.log.note(f"ignored columns: {listed((frame.headers[place] for place in unused), 200)}")
    ignored = {place for name in frame.layout.ignore for place in places_of(name, frame.headers)}
    others = {frame.headers[place]: frame.columns[place].cells for place in unused if place not in ignored}
    absent = [
        name for table in tables for name in table.kind.fields if all(name not in t.written for t in tables)
    ]
    for header in others:
        if name := _resembled(header, absent):
            frame.log.caution(
                f"is ignored. If it holds {name}, give --map {name}=HEADER; if not, --ignore", header
            )
    for table in tables:
        unraised = table.kind.name in ("lengths", "fish", "eggs") and "raising_factor" not in table.written
        for header in others if unraised else []:
            if _SUBSAMPLING.search(simplify(header)):
                frame.log.caution("is ignored, so the counts are stored as written, and not raised", header)
        for name, written in table.written.items():
            if name in _AXES:
                _check_position(frame, name, written, others)
            elif name == "time":
                _check_zone_column(frame, written, others)
            elif table.kind.fields[name].unit and written.in_file:
                _check_unit_column(frame, table.kind.fields[name], written, others)


def _resembled(header: str, absent: list[str]) -> str | None:
    words = f"_{simplify(header)}_"
    for name in absent:
        if (
            f"_{unit_of(name)[0]}_" in words
            or (name in _HINTS and _HINTS[name].fullmatch(words.strip("_")))
            or nearest(header, [name])
        ):
            return name
    return None


def _distinct(cells: Cells) -> set[str]:
    return {text.lower() for text in cells.used().values[:200].to_pylist()} - {""}


def _check_position(frame: Frame, name: str, written: Written, others: dict[str, Cells]) -> None:
    if written.rule.template or written.rule.multiply is not None or not written.in_file:
        return
    stem, *negative = _AXES[name]
    values = _distinct(written.cells)
    unsigned = bool(values) and all(re.fullmatch(r"[0-9.,]+", text) for text in values)
    whole = bool(values) and all(re.fullmatch(r"-?[0-9]+", text) for text in values)
    words = simplify(re.sub(r"(?<=[a-z])(?=[A-Z])|º", " ", f"{written.header} {written.unit or ''}"))
    if unsigned and {*negative, f"o{negative[0]}"} & set(words.split("_")):  # oS is a typed °S
        message = (
            f"is in degrees {negative[1]}, which we store as negative. Give it multiply = -1 in a profile"
        )
        frame.log.refuse(message, column=written.header)
    for header, cells in others.items():
        plain, sides = simplify(header), _distinct(cells)
        minutes = whole and plain.startswith(stem) and "min" in plain
        named = plain.startswith((stem, "hem")) or plain.replace("_", "") in ("ew", "ns", "we", "eo")
        if minutes or (unsigned and named and sides & set(negative)):
            frame.log.refuse(
                f"seems to be part of the {name}. Join the parts with a template in a profile, as in "
                f'{name} = {{ template = "{{{written.header}}} {{{header}}}" }}, or give --ignore',
                column=header,
            )


def _check_zone_column(frame: Frame, written: Written, others: dict[str, Cells]) -> None:
    stated = re.compile(r"(?:z|[+-]\d\d:?\d\d|utc|gmt)$")
    if all(map(stated.search, _distinct(written.cells))):
        return
    for header, cells in others.items():
        if re.fullmatch(r"tz|time_?zone|(?:utc|gmt)_offset", simplify(header)) and _distinct(cells):
            frame.log.refuse(
                "is not read: a time with no offset is in its survey's time_zone. If that is right, give "
                "--ignore; if not, join the offset to the time with a template in a profile",
                column=header,
            )


def _check_unit_column(frame: Frame, field: Field, written: Written, others: dict[str, Cells]) -> None:
    if written.rule.unit or written.rule.multiply is not None or not field.unit:
        return
    for header, cells in others.items():
        if re.search(r"(?:^|_)(?:units?|unidad|unidade|unite)$", simplify(header)):
            units = {unit for text in _distinct(cells) if (unit := find_unit(text))}
            read_as = find_unit(written.unit or "") or field.unit
            if any(unit.dimension == read_as.dimension and unit != read_as for unit in units):
                frame.log.refuse(
                    f"gives units, but {field.name} would be read in {read_as.name}. Give --unit {field.name}=UNIT; "
                    "if the units vary, load the rows of each with keep in a profile",
                    column=header,
                )
