"""An exchange file's stacked blocks, as one frame for each type of record."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....database.errors import PilchardError
from ...cells import Cells, pc
from ...formats.grid import Grid
from ...problems import Log
from ...spelling.words import listed
from ..records import Records
from ..trawls.fish import add_lengths
from ..trawls.species import species_codes

# The fields that are read: the long-standing name, then the others that ICES has used.
_SPELLINGS = {
    "Survey": "",
    "Ship": "Platform",
    "StNo": "StationName",
    "HaulNo": "HaulNumber",
    "HaulDur": "HaulDuration",
    "ShootLat": "ShootLatitude",
    "ShootLong": "ShootLongitude",
    "StatRec": "StatisticalRectangle",
    "Depth": "BottomDepth",
    "HaulVal": "HaulValidity",
    "StdSpecRecCode": "StandardSpeciesCode",
    "BycSpecRecCode": "BySpecRecCode BycatchSpeciesCode",
    "NoMeas": "SubsampledNumber",
    "SubWgt": "SubsampleWeight",
    "CatCatchWgt": "SpeciesCategoryWeight",
    "SpecCodeType": "SpeciesCodeType",
    "SpecCode": "SpeciesCode",
    "ValidAphiaID": "Valid_Aphia AphiaID aphia",
    "SpecVal": "SpeciesValidity",
    "Sex": "SpeciesSex IndividualSex",
    "TotalNo": "TotalNumber",
    "CatIdentifier": "SpeciesCategory",
    "SubFactor": "SubsamplingFactor",
    "DevStage": "DevelopmentStage",
    "LenMeasType": "LengthType",
    "LngtCode": "LengthCode",
    "LngtClass": "LngtClas LengthClass",
    "NoAtLngt": "HLNoAtLngt CANoAtLngt NoAtALK NumberAtLength",
    "Maturity": "IndividualMaturity",
    "PlusGr": "AgePlusGroup",
    "Age": "AgeRings IndividualAge",
    "IndWgt": "IndividualWeight",
}
_FIELDS = {other.lower(): name for name, others in _SPELLINGS.items() for other in others.split()}
_NAMED = "Survey DATRASSurvey"
_HAUL = "Year Quarter Country Ship Gear StNo HaulNo"
_MEASURED = f"{_HAUL} SpecCodeType SpecCode LngtCode LngtClass NoAtLngt Sex"
# For each type of record, the fields that it must have and those that it may have.
_LAYOUTS = {
    "HH": (
        f"{_HAUL} Month Day HaulDur ShootLat ShootLong HaulVal DataType",
        f"{_NAMED} StatRec Depth StdSpecRecCode BycSpecRecCode",
    ),
    "HL": (
        f"{_MEASURED} SpecVal SubFactor TotalNo CatIdentifier",
        f"{_NAMED} ValidAphiaID DevStage LenMeasType NoMeas SubWgt CatCatchWgt",
    ),
    "CA": (f"{_MEASURED} Maturity Age IndWgt", f"{_NAMED} ValidAphiaID MaturityScale AreaCode PlusGr"),
}
# ICES's download service names these in its HH header, and leaves them out of the records.
_HEADER_ONLY = ("edom", "edmo", "reasonhauldisruption")
_MISSING = r"^(-9(\.0*)?|NA|NULL)$"
# LngtCode: millimetres in a unit of LngtClass, and in a class. ICES gives no unit for code 9.
_LENGTH_CODES = {".": (1, 1), "0": (1, 5), "1": (10, 10), "2": (10, 20), "5": (10, 50)}
_BLANK = "write -9"


def read_lengths(records: Records) -> None:
    """Add each record's lower bound and class width, with NaN for a length that is absent or cannot be right."""
    code, value = records["LngtCode"], records.numbers("LngtClass")
    known = code.isin(list(_LENGTH_CODES))
    records.flag(~known & ~code.isin(["", "9"]), "LngtCode", f"is not one of {listed(_LENGTH_CODES)}")
    unit, width = (
        code.map({c: sizes[n] for c, sizes in _LENGTH_CODES.items()}).astype(float) for n in (0, 1)
    )
    records.warn(~known & value.notna(), "LngtClass", "has no unit in LngtCode, so the length is left out")
    add_lengths(records, (value * unit).round(6) / 10, width / 10, "LngtClass")


def read_species_codes(records: Records, *, fatal: bool) -> None:
    """Add `aphia_id` and `tsn`. ICES's valid AphiaID takes the place of a submitted one, which may be a synonym's."""
    system = records["SpecCodeType"]
    code, valid = (species_codes(records, name, fatal=fatal) for name in ("SpecCode", "ValidAphiaID"))
    # A haul with no catch has one empty record, of no species.
    needed = (valid == 0) & ((records["LngtClass"] != "") | (records["NoAtLngt"] != "") | (code > 0))
    records.flag(
        needed & ~system.isin(["T", "W"]), "SpecCodeType", "is not T (TSN) or W (WoRMS)", fatal=fatal
    )
    records.flag(needed & (records["SpecCode"] == ""), "SpecCode", "is missing. Fill it in", fatal=fatal)
    records.frame["aphia_id"] = valid.where(valid > 0, code.where(system == "W", 0))
    records.frame["tsn"] = code.where(system == "T", 0)


def _is_header(cell: str) -> bool:
    return cell.lower() in ("recordtype", "recordheader")


def split_records(grid: Grid, log: Log) -> list[Records]:
    """The HH, HL and CA records, in that order."""
    grid = _without_row_numbers(grid.take(grid.filled() > 0))
    starts = (
        np.flatnonzero(grid.columns[0].apply(lambda c: "x" * _is_header(c)).isin(["x"])).tolist()
        if grid.columns
        else []
    )
    if not starts or starts[0] != 0:
        raise PilchardError(
            "this is no DATRAS exchange file: its first line must name the fields, from RecordType on. "
            "Download the product Exchange Data, or Unaggregated trawl and biological information"
        )
    blocks: dict[str, list[Records]] = {kind: [] for kind in _LAYOUTS}
    for start, end in zip(starts, [*starts[1:], len(grid.lines)], strict=True):
        if end > start + 1:
            header, rows = grid.row(start)[: grid.widths[start]], grid.take(slice(start + 1, end))
            kind = rows.columns[0][0].upper()
            if kind in _LAYOUTS:
                blocks[kind].append(_block(kind, header, rows, log))
            else:
                log.lines = np.append(log.lines, rows.lines)
                log.skip(rows.lines, f"a record of type {kind}")
    if not any(blocks.values()):
        raise PilchardError("it holds no HH, HL or CA records")
    return [_joined(kind, parts, log) for kind, parts in blocks.items()]


def _without_row_numbers(grid: Grid) -> Grid:
    """R and pandas write them in a first column with no name."""
    if len(grid.columns) > 1 and len(grid.lines) and not grid.columns[0][0]:
        return replace(grid, columns=grid.columns[1:], widths=grid.widths - 1)
    return grid


def _fields(kind: str) -> list[str]:
    return " ".join(_LAYOUTS[kind]).split()


def _block(kind: str, header: list[str], rows: Grid, log: Log) -> Records:
    served = [word for word in header if word.lower() not in _HEADER_ONLY]
    if len(served) < len(header) and np.median(rows.widths) == len(served):
        log.note(
            f"its {kind} records lack {listed(w for w in header if w not in served)}, as ICES serves them"
        )
        header = served
    wanted = {name.lower(): name for name in _fields(kind)}
    places: dict[str, int] = {}
    for place, word in enumerate(header):
        if name := wanted.get(_FIELDS.get(word.lower(), word).lower()):
            if name in places:
                raise PilchardError(f"its {kind} records have both {header[places[name]]} and {word}")
            places[name] = place
    if absent := [name for name in _LAYOUTS[kind][0].split() if name not in places]:
        raise PilchardError(f"its {kind} records lack {listed(absent)}. Download the whole Exchange Data")
    for place, word in enumerate(header):
        if place and word and place not in places.values():
            log.skip_column(f"{kind}/{word}")
    # Nothing tells which haul or species such a line is of, so it cannot be set aside.
    ragged = rows.widths != len(header)
    log.flag(rows.lines, ragged, f"has not the {len(header)} fields of its header. Correct it", fatal=True)
    stray = ~rows.columns[0].isin([kind, kind.lower()]) & ~ragged
    log.flag(
        rows.lines, stray, f"is not {kind}, but is under its header", header[0], rows.columns[0], fatal=True
    )
    rows = rows.take(~ragged & ~stray)
    frame = pd.DataFrame({name: _text(rows.columns[place], name) for name, place in places.items()})
    return Records(frame.assign(line=rows.lines), {n: header[place] for n, place in places.items()}, log)


def _text(cells: Cells, field: str) -> pd.Series:
    """Nine degrees west is a real longitude, so that field keeps its -9."""
    missing = "^(NA|NULL)$" if field == "ShootLong" else _MISSING
    return cells.with_values(pc.replace_substring_regex(cells.values, missing, "")).array().to_pandas()


def _joined(kind: str, parts: list[Records], log: Log) -> Records:
    frame = (
        pd.concat([part.frame for part in parts], ignore_index=True) if parts else pd.DataFrame({"line": []})
    )
    text = frame.reindex(columns=_fields(kind)).astype("string").fillna("").astype(str)
    headers = {name: word for part in parts for name, word in part.headers.items()}
    return Records(text.assign(line=frame["line"].astype(np.int32)), headers, log, _BLANK)
