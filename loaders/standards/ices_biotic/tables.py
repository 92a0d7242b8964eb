"""The XML and the CSV of ICES Biotic, as the same four tables: Cruise, Haul, Catch and Biology.

In both, the column `parent` leads from a haul to its cruise, and from a catch or a fish to its haul.
"""

import numpy as np
import pandas as pd

from ....database.errors import PilchardError
from ...formats.files import Content
from ...formats.grid import Grid
from ...problems import Log
from ...spelling.words import listed
from ..readers import Reading
from ..records import Records, text_frame
from ..xml_records import OWN_TEXT, Element, read_xml

# For each table, the fields that a CSV file must have and those that it may have.
_FIELDS = {
    "Cruise": ("LocalID Survey Country Platform StartDate", ""),
    "Haul": (
        "Gear Number StartTime Duration Validity StartLatitude StartLongitude",
        "StatisticalRectangle BottomDepth",
    ),
    "Catch": (
        "SpeciesCode SpeciesCategory",
        """DataType SpeciesValidity SpeciesCategoryNumber WeightUnit SpeciesCategoryWeight SpeciesSex SubsampledNumber
        SubsamplingFactor SubsampleWeight LengthCode LengthClass LengthType NumberAtLength""",
    ),
    "Biology": (
        "FishID LengthCode LengthClass",
        "WeightUnit IndividualWeight IndividualSex IndividualMaturity MaturityScale IndividualAge AgePlusGroup",
    ),
}
# The fields of earlier tables by which a CSV record finds its place.
_OF_HAUL = ["CruiseLocalID", "HaulGear", "HaulNumber"]
_LINKS = {
    "Cruise": [],
    "Haul": ["CruiseLocalID"],
    "Catch": _OF_HAUL,
    "Biology": [*_OF_HAUL, "CatchSpeciesCode", "CatchSpeciesCategory"],
}
_CODED = """Country Platform Gear Validity StatisticalRectangle DataType SpeciesCode SpeciesValidity WeightUnit
    SpeciesSex LengthCode LengthType IndividualSex IndividualMaturity MaturityScale AgePlusGroup"""
_MISSING = ["NA", "NULL"]


def _fields(table: str) -> list[str]:
    return " ".join(_FIELDS[table]).split()


def clear_missing_codes(hauls: Records, catches: Records, fish: Records) -> None:
    """Some institutes write -9 for a missing value, as in DATRAS. It can also be a real position."""
    for table, records in {"Haul": hauls, "Catch": catches, "Biology": fish}.items():
        for name in set(_fields(table)) - {"StartLatitude", "StartLongitude"}:
            records.frame[name] = records[name].mask(records[name].isin(["-9", "-9.0"]), "")


def from_xml(reading: Reading, content: Content) -> list[Records]:
    inside = {"Cruise": None, "Haul": "Cruise", "Catch": "Haul", "Biology": "Catch"}
    elements = {tag: Element(dict.fromkeys(_fields(tag), ""), (parent,)) for tag, parent in inside.items()}
    elements["Code"] = Element(dict.fromkeys(("ID", "IDREF", "CodeType", OWN_TEXT), ""), (None, "Cruise"))
    *tables, codes = read_xml(reading, content, elements).values()
    cruises, _, catches, fish = tables
    defined = codes.frame[codes["ID"] != ""]
    vocabulary = dict(zip(defined["ID"], defined[OWN_TEXT], strict=True))
    # A cruise lists the surveys that it serves.
    surveys = codes.frame[codes["IDREF"] != ""].drop_duplicates("parent").set_index("parent")["IDREF"]
    cruises.frame["Survey"] = surveys.reindex(cruises.frame.index).fillna(cruises["Survey"])
    for records in tables:
        for name in records.frame.columns.intersection(["Survey", *_CODED.split()]):
            records.frame[name] = _looked_up(records, name, vocabulary)
    fish.inherit(catches, "SpeciesCode", "SpeciesCategory")
    fish.frame["parent"] = fish["parent"].map(catches["parent"]).astype(np.int64)
    return tables


def _looked_up(records: Records, name: str, vocabulary: dict[str, str]) -> pd.Series:
    """Return the codes behind the IDREFs. An ID is its list's name and its code, so one that is not listed serves."""
    meanings = {text: vocabulary.get(text, text.rpartition("_")[2]) for text in records[name].unique()}
    return records[name].map(meanings).astype(str)


def from_csv(reading: Reading) -> list[Records]:
    grid = reading.grid()
    grid = grid.take(grid.filled() > 0)
    if len(grid.columns) < 3:
        raise PilchardError("its lines have no fields after Header or Record")
    table, role = (column.apply(str.capitalize) for column in grid.columns[:2])
    is_header = role.isin(["Header"])
    stray = ~table.isin(list(_FIELDS)) | ~(is_header | role.isin(["Record"]))
    message = f"does not begin with one of {listed(_FIELDS)}, and then Header or Record. Correct the line"
    reading.log.flag(grid.lines, stray, message, fatal=True)
    tables = [_csv_table(name, grid, table.isin([name]) & ~stray, is_header, reading.log) for name in _FIELDS]
    cruises, hauls, catches, fish = tables
    cruises.flag(
        cruises.frame.duplicated("LocalID"), "LocalID", "is a cruise that the file has twice", fatal=True
    )
    _link(hauls, ["CruiseLocalID"], cruises, ["LocalID"], "Cruise")
    for records in (catches, fish):
        _link(records, _OF_HAUL, hauls, ["CruiseLocalID", "Gear", "Number"], "Haul")
    for name in ("SpeciesCode", "SpeciesCategory"):
        fish.derive(name, fish[f"Catch{name}"], f"Catch{name}")
    return tables


def _csv_table(table: str, grid: Grid, own: np.ndarray, is_header: np.ndarray, log: Log) -> Records:
    """Return a table's records, each read by the last header of that table above it."""
    starts = np.flatnonzero(own & is_header)
    under = np.searchsorted(starts, np.arange(len(own)), "right") - 1
    log.flag(grid.lines, own & (under < 0), f"has no {table} header above it. Add one", fatal=True)
    fields = [*_fields(table), *_LINKS[table]]
    wanted = {(name if name in _LINKS[table] else table + name).lower(): name for name in fields}
    frames, headers = [text_frame({}, fields, [])], {name: table + name for name in _fields(table)}
    for number, start in enumerate(starts.tolist()):
        header, rows = grid.row(start), grid.take(own & ~is_header & (under == number))
        width = max(place for place, word in enumerate(header) if word) + 1
        places: dict[str, int] = {}
        for place, word in enumerate(header[2:width], 2):
            if (name := wanted.get(word.lower())) is None:
                log.skip_column(word)
            elif places.setdefault(name, place) != place:
                raise PilchardError(f"its {table} header has {word} twice. Remove one")
        if absent := [name for name in (*_LINKS[table], *_FIELDS[table][0].split()) if name not in places]:
            raise PilchardError(
                f"its {table} header lacks {listed(headers.get(name, name) for name in absent)}"
            )
        ragged = rows.widths <= max(places.values())
        for column in rows.columns[width:]:
            ragged |= ~column.blank()
        log.flag(rows.lines, ragged, f"has not the {width} fields of its header. Correct it", fatal=True)
        columns = {name: rows.columns[place] for name, place in places.items()}
        text = {name: cells.put(cells.isin(_MISSING), "").array() for name, cells in columns.items()}
        frames.append(text_frame(text, fields, rows.lines))
    return Records(pd.concat(frames, ignore_index=True), headers, log)


def _link(records: Records, names: list[str], parents: Records, key: list[str], table: str) -> None:
    """Add `parent`. A record that has none stops the load, since its true haul would lack it."""
    known = parents.frame[key].drop_duplicates().set_axis(names, axis=1).reset_index(names="parent")
    parent = records.frame[names].merge(known, how="left", on=names)["parent"].set_axis(records.frame.index)
    records.flag(parent.isna(), names[-1], f"has no {table} record in the file. Correct it", fatal=True)
    records.frame = records.frame[parent.notna()].assign(parent=parent.dropna().astype(np.int64))
