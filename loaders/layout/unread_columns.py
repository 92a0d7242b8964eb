"""Things round the columns that were read, which suggest that they do not mean what they seem to."""

import re

import numpy as np

from ..cells import Cells
from ..kinds import Field, column_names
from ..problems import line_ranges
from ..spelling.codes import equal_to
from ..spelling.numbers import is_number
from ..spelling.units import find_unit, unit_of
from ..spelling.words import NOTHING, listed, nearest, simplify
from .headers import LENGTH_TYPES, closeness, places_of
from .reshaping import Frame
from .tables import Table, Written

_POSITIVE = {"latitude": ("n", "north", "norte", "nord"), "longitude": ("e", "east", "este", "leste", "est")}
_UNIT_HEADER = re.compile(r"units?(?:_|$)|unidad|unite|(?:^|_)(?:uom|unid)(?:_|$)")
_NAMES_SPECIES = re.compile(
    r"spec(?!imen)|espec|scientific|common|taxon|nombre|(?:^|_)(?:fao|sp|spp|code)(?:_|$)"
)
_SAME_MEASURE = {
    "length": re.compile(
        r"^(?!.*(?:otolit|head|gonad|mesh|net|wire|tow|haul|vessel|unit|type|code))"
        r".*(?:length|talla|comprimento|longueur|(?:^|_)(?:len|[tfs]l|l[tfsh])(?:_|$))"
    ),
    "weight": re.compile(
        r"^(?!.*(?:otolit|gonad|ovar|liver|stomach|sample|catch|unit)).*(?:weight|peso|poids)"
    ),
}
_AXES = {
    "latitude": ("lat", "s", "south", "sur", "sul", "sud"),
    "longitude": ("lon", "w", "west", "o", "oeste", "ouest"),
}
SUBSAMPLING = re.compile(
    r"raising|sub_?factor|expansion|ponderacion|elevation|aliquot|alicuota|(?:^|_)(?:split|sorted|fraction|fraccion)(?:_|$)"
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


def check_unread_columns(frame: Frame, tables: list[Table]) -> None:
    """Say which columns were not read. Stop or warn for any that changes the meaning of those that were."""
    log, unused = frame.log, [place for place in range(len(frame.headers)) if place not in frame.used]
    ignored = {place for name in frame.layout.ignore for place in places_of(name, frame.headers)}
    log.read_columns.update(frame.headers[place] for place in frame.used)
    for place in unused:
        log.skip_column(frame.headers[place], *["ignored on request"] * (place in ignored))
    if lost := [frame.headers[place] for place in unused if frame.headers[place] not in log.kept_columns]:
        log.note(f"ignored columns: {listed(lost, 200)}")
    others = {frame.headers[place]: frame.columns[place].cells for place in unused if place not in ignored}
    others = {header: cells for header, cells in others.items() if not cells.blank().all()}
    absent = [
        name for table in tables for name in table.kind.fields if all(name not in t.written for t in tables)
    ]
    for header in others:
        if header not in frame.layout.keep_columns and (name := _resembled(header, absent)):
            log.caution(f"is ignored. If it holds {name}, give --map {name}=HEADER; if not, --ignore", header)
    for table in tables:
        unraised = "count" in table.kind.fields and not {"raising_factor", "measured"} & table.written.keys()
        for header in others if unraised else []:
            if SUBSAMPLING.search(simplify(header)):
                log.caution("is ignored, so the counts are stored as written, and not raised", header)
        if "species" in table.written and not table.kind.is_reference:
            table.other_names = {
                h: cells for h, cells in others.items() if _NAMES_SPECIES.search(simplify(h))
            }
        if "length_cm" in table.written and "length_type" in table.kind.fields:
            _check_length_types(frame, table, others)
        for name, written in table.written.items():
            if name in _AXES:
                _check_position(frame, name, written, others)
            elif name == "time":
                _check_zone_column(frame, written, others)
            elif table.kind.fields[name].unit and written.in_file:
                _check_unit_column(frame, table, table.kind.fields[name], others)
                _check_second_column(frame, table, table.kind.fields[name], others)


def _check_second_column(frame: Frame, table: Table, field: Field, others: dict[str, Cells]) -> None:
    """Warn of rows that lack a measurement in the column that is read, and have it in one that is not."""
    stem, written = unit_of(field.name)[0], table.written[field.name]
    pattern = _SAME_MEASURE.get(stem)
    rivals = [
        header
        for header in others
        if closeness(header, field, table.kind) or (pattern and pattern.search(simplify(header)))
    ]
    if not rivals:
        return
    missing = [*NOTHING, *frame.layout.file.missing]
    lacking = written.cells.where(equal_to(written.cells.values, [*missing, *written.rule.missing]))
    for header in rivals:
        cells = others[header].used()
        numbers = cells.where([is_number(text) for text in cells.values.to_pylist()])
        lines = np.unique(
            frame.lines[lacking & numbers & ~cells.where(equal_to(cells.values, [*missing, "0"]))]
        )
        if len(lines):
            frame.log.caution(
                f"is not read, so {len(lines):,} of the {table.kind.name} are left with no {stem}, although it "
                f"gives them one (lines {line_ranges(lines)}). Load those rows with a table of their own in a "
                "profile, or give --ignore",
                header,
            )


def _check_length_types(frame: Frame, table: Table, others: dict[str, Cells]) -> None:
    for header, cells in others.items() if "length_type" not in table.written else ():
        words = {simplify(text) for text in _distinct(cells) - NOTHING}
        types = {LENGTH_TYPES.get(word, word) for word in words}
        if not types or not types <= set(LENGTH_TYPES.values()) or words == {"total"}:
            continue
        remedy = "Give --map length_type=HEADER, or --ignore"
        if len(types) > 1:
            frame.log.refuse(f"gives several types of length, which would be pooled. {remedy}", column=header)
        else:
            frame.log.caution(f"gives the type of length, but is not read. {remedy}", header)


def _resembled(header: str, absent: list[str]) -> str | None:
    words = f"_{simplify(header)}_"
    for name in absent:
        if (
            f"_{unit_of(name)[0]}_" in words
            or (name in _HINTS and _HINTS[name].fullmatch(words.strip("_")))
            or (simplify(header) not in column_names() and nearest(header, [name]))
        ):
            return name
    return None


def _distinct(cells: Cells) -> set[str]:
    return {text.lower() for text in cells.used().values[:200].to_pylist()} - {""}


def _check_position(frame: Frame, name: str, written: Written, others: dict[str, Cells]) -> None:
    if written.rule.multiply is not None or not written.in_file:
        return
    stem, *negative = _AXES[name]
    values, given = _distinct(written.cells) - NOTHING, written.rule.hemisphere
    unsigned = bool(values) and all(re.fullmatch(r"[0-9.,°º'\" :]+", text) for text in values)
    whole = (
        bool(values) and not written.rule.packed and all(re.fullmatch(r"-?[0-9]+", text) for text in values)
    )
    sources = " ".join(written.rule.mentions()) if written.rule.template else written.header
    words = simplify(re.sub(r"(?<=[a-z])(?=[A-Z])|º", " ", f"{sources} {written.unit or ''}")).split("_")
    # oS is a typed °S. In a template, a lone s stands for seconds.
    said = {*negative[bool(written.rule.template) and name == "latitude" :], f"o{negative[0]}"} & set(words)
    if unsigned and said and not given:
        message = (
            f"is in degrees {negative[1]}, which we store as negative. "
            f'Give it hemisphere = "{negative[0].upper()}" in a profile'
        )
        frame.log.refuse(message, column=written.header)
    neighbours = {
        frame.headers[place + step]
        for source in written.rule.mentions() or [written.header]
        for place in places_of(source, frame.headers)
        for step in (-1, 1)
        if 0 <= place + step < len(frame.headers)
    }
    for header, cells in others.items():
        plain, sides = simplify(header), _distinct(cells) - NOTHING
        minutes = whole and plain.startswith(stem) and "min" in plain
        named = stem in plain or "hem" in plain or plain.replace("_", "") in ("ew", "ns", "we", "eo")
        beside = header in neighbours and sides <= {*negative, *_POSITIVE[name]}
        contrary = set(_POSITIVE[name] if given and given in "SW" else negative)
        quadrant = not given and bool(re.search(r"^(?:quad|cuad)(?:rant|$)", plain))
        if minutes or (unsigned and (quadrant or ((named or beside) and sides & contrary))):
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


def _check_unit_column(frame: Frame, table: Table, field: Field, others: dict[str, Cells]) -> None:
    """Refuse where an unread column gives some row a unit other than the one that it would be read in."""
    written = table.written[field.name]
    if written.units is not None or not field.unit:
        return
    read_as = find_unit(written.unit or "") or field.unit
    for header, cells in others.items():
        texts = _distinct(cells.take(~written.cells.blank())) - NOTHING
        found = {text: find_unit(text) for text in texts}
        headed = _UNIT_HEADER.search(simplify(header))
        # A column of sexes may hold nothing but M.
        evident = all(found.values()) and any(
            len(text) > 1 and text.isalpha() for text in texts - {"no", "in"}
        )
        units = {unit for unit in found.values() if unit and unit.dimension == read_as.dimension}
        differs = len(units) > 1 if written.rule.multiply is not None else units - {read_as}
        if (headed or evident) and differs and _may_be_about(header, field, table):
            frame.log.refuse(
                f"gives units ({listed(sorted(unit.name for unit in units))}), but {field.name} would be read in "
                f'{read_as.name}. Give it unit_from = "{header}" in a profile; if the column is about something '
                "else, give --ignore",
                column=header,
            )


def _may_be_about(header: str, field: Field, table: Table) -> bool:
    """Return whether a column of units may be this field's: it is, unless its header names another measure."""
    words = set(simplify(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split("_"))
    own = {unit_of(field.name)[0], *simplify(table.written[field.name].header).split("_")}
    if field.name == "class_width_cm":
        own.add("length")
    measures = {"length", "depth", "gonad", "weight", "mesh", "distance", "effort", "width", "height", "wire"}
    if field.is_amount:
        measures.discard("weight")
    return bool(words & own) or not words & measures
