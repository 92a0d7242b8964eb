"""NMD Biotic, the XML format of Norway's Institute of Marine Research, in versions 1.1 to 3.1."""

import re
from pathlib import Path

import pandas as pd

from ...database.errors import PilchardError
from .readers import Batch, Reading
from .records import Records, account_for, settings
from .signatures import FORMATS, opening, recognise
from .trawls import CATCH, HAUL
from .trawls.cruises import cruise_batches
from .trawls.fish import add_lengths, add_stages, add_weight, ages
from .trawls.hauls import add_position, positive
from .trawls.species import name_species, species_codes
from .xml_records import Element, read_xml

_OPENING = FORMATS["nmd-biotic"]
_VERSION = re.compile(r"imr\.no/formats/nmdbiotic/v(\d+)")


def _fields(names: str) -> dict[str, str]:
    """Read a list in which `new/old` gives a field's name in version 3 and in version 1."""
    return {name: old for name, _, old in (each.partition("/") for each in names.split())}


_ELEMENTS = {
    "mission": Element(_fields("missiontype startyear/year platform missionnumber cruise"), (None,)),
    "fishstation": Element(
        _fields(
            """serialnumber/serialno nation catchplatform/platform stationtype gear gearcondition
            samplequality/trawlquality latitudestart longitudestart bottomdepthstart
            stationstartdate/startdate stationstarttime/starttime stationstopdate/stopdate stationstoptime/stoptime"""
        ),
        ("mission",),
    ),
    "catchsample": Element(
        _fields(
            """catchcategory/species catchpartnumber/samplenumber aphia catchproducttype/producttype catchweight/weight
            catchcount/count sampleproducttype lengthsampleweight lengthsamplecount lengthmeasurement"""
        ),
        ("fishstation",),
    ),
    "individual": Element(
        _fields(
            """specimenid/specimenno individualproducttype/producttype individualweight/weight length gonadweight
            lengthresolution/lengthunit sex maturationstage/stage specialstage preferredagereading"""
        ),
        ("catchsample",),
    ),
    "agedetermination": Element(_fields("agedeterminationid/no age"), ("individual",)),
}
_WIDTHS_CM = {
    str(code): cm for code, cm in enumerate((0.1, 0.5, 1, 3, 5, 0.05, 0.01, 0.01, 0.2, 0.3, 2, 20), 1)
}
_SEXES = {"1": "F", "2": "M", "": ""}
_WHOLE = "1"
# Assumed: which stations count as valid hauls. --set changes each list.
_VALIDITY = {"valid_gearcondition": "1,2", "valid_samplequality": "1,2", "invalid_stationtype": "2"}


def turn(path: Path) -> int | None:
    return 0 if recognise(path, _OPENING) else None


def read(reading: Reading) -> list[Batch]:
    given = settings(reading, "an NMD Biotic file", "series", "commercial", *_VALIDITY)
    content = reading.choose_member(_OPENING)
    head = opening(content)
    if not _OPENING.match(head):
        raise PilchardError("this is no NMD Biotic file, which is XML that opens with missions or mission")
    if (version := _VERSION.search(head)) and version[1] not in ("1", "3"):
        raise PilchardError(
            f"it is of version {version[1]}, and only versions 1.1 to 3.1 are read. Ask for 3.1"
        )
    missions, hauls, parts, fish, readings = read_xml(reading, content, _ELEMENTS).values()
    account_for(reading.log, missions, hauls, parts, fish, readings)
    _read_hauls(missions, hauls, given)
    parts.inherit(hauls, *HAUL)
    species = _read_parts(reading, parts)
    fish.inherit(parts, *CATCH, "max_length_cm", "name")
    stages = _read_fish(reading, fish, readings)
    batches = cruise_batches(reading, hauls, parts, None, fish)
    readings.set_aside(readings["parent"].isin(fish.frame.index[fish.bad()]))
    return [*species, *stages, *batches]


def _read_hauls(missions: Records, hauls: Records, given: dict[str, str]) -> None:
    year = missions["startyear"]
    missions.flag(~year.str.fullmatch(r"[0-9]{4}"), "startyear", "is not a year. Correct it", fatal=True)
    cruise = missions["cruise"].mask(
        missions["cruise"] == "", missions["missiontype"] + "-" + missions["missionnumber"]
    )
    missions.frame["survey"] = ("NMD " + year + " " + missions["platform"]).str.rstrip() + " " + cruise
    missions.frame["year"] = year
    missions.skip(~missions.frame.index.isin(hauls["parent"]), "a mission with no stations")
    hauls.inherit(missions, "survey", "year", "platform")
    hauls.require("serialnumber")
    hauls.derive("sample", hauls["serialnumber"], "serialnumber")
    add_position(hauls, "latitudestart", "longitudestart")
    _add_times(hauls)

    codes = {name: re.findall(r"[^\s,]+", given.get(name, default)) for name, default in _VALIDITY.items()}
    valid = ~hauls["stationtype"].isin(codes["invalid_stationtype"])
    for name in ("gearcondition", "samplequality"):
        valid &= hauls[name].isin(["", *codes[f"valid_{name}"]])
    hauls.tell(~valid, "haul", "stored as invalid, by its gear condition, sample quality or station type")
    hauls.frame = hauls.frame.assign(
        series=given.get("series") or "NMD",
        country=hauls["nation"],
        vessel=hauls["catchplatform"].mask(hauls["catchplatform"] == "", hauls["platform"]),
        depth_m=positive(hauls.numbers("bottomdepthstart")),
        validity=valid.map({True: "V", False: "I"}),
        **({"commercial": given["commercial"]} if "commercial" in given else {}),
    )


def _dates(hauls: Records, name: str) -> pd.Series:
    """Version 1 writes the day first. Version 3 writes the year first, and ends with the zone."""
    text = hauls[name].str.replace(r"^(\d\d?)[/.](\d\d?)[/.](\d{4})$", r"\3-\2-\1", regex=True)
    text = text.str.replace(r"(Z|[+-]\d\d:\d\d)$", "", regex=True)
    dates = pd.to_datetime(text, format="%Y-%m-%d", errors="coerce")
    hauls.flag(dates.isna() & (text != ""), name, "is not a date. Correct it")
    return dates


def _seconds(hauls: Records, name: str) -> pd.Series:
    pattern = r"^([01]?[0-9]|2[0-4]):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?:Z|[+-]\d\d:\d\d)?$"
    pieces = hauls[name].str.extract(pattern).astype(float)
    hauls.flag(pieces[0].isna() & (hauls[name] != ""), name, "is not a time of day. Correct it")
    return pieces[0] * 3600 + pieces[1] * 60 + pieces[2].fillna(0)


def _add_times(hauls: Records) -> None:
    """Add `date` and `duration_minutes`. A haul with no stop date ended within a day."""
    start, stop = _dates(hauls, "stationstartdate"), _dates(hauls, "stationstopdate")
    seconds = _seconds(hauls, "stationstoptime") - _seconds(hauls, "stationstarttime")
    seconds = (seconds + (stop - start).dt.total_seconds()).where(
        stop.notna() & start.notna(), seconds % 86_400
    )
    hauls.warn(seconds <= 0, "stationstoptime", "is not after the start, so the haul's duration is unknown")
    hauls.frame["date"] = start.dt.strftime("%Y-%m-%d")
    hauls.frame["duration_minutes"] = (positive(seconds) / 60).round(9)


def _whole_weight(records: Records, weight: pd.Series, product_type: str) -> pd.Series:
    whole = records[product_type] == _WHOLE
    message = "is not product type 1, a whole fish, so the weight is stored as unknown"
    records.warn(weight.notna() & ~whole, product_type, message)
    return weight.where(whole)


def _read_parts(reading: Reading, parts: Records) -> list[Batch]:
    """Return the species to store. `catchweight` and `catchcount` already include `raisingfactor`."""
    category = parts["catchcategory"]
    # A catch of no known species cannot be set aside: its haul would pass for having none of it.
    parts.frame["aphia_id"] = species_codes(parts, "aphia", fatal=True)
    parts.flag(
        (parts["aphia"] == "") & (category == ""), "catchcategory", "is missing. Fill it in", fatal=True
    )
    parts.frame["local_name"] = ("NMD " + category).where(category != "", "")
    weight = parts.amounts("catchweight")
    parts.frame["caught"] = weight.notna()
    parts.derive("weight_kg", _whole_weight(parts, weight, "catchproducttype"), "catchweight")
    parts.derive("number", parts.amounts("catchcount"), "catchcount")
    sample_weight = parts.amounts("lengthsampleweight").where(parts["sampleproducttype"].isin([_WHOLE, ""]))
    parts.derive("sample_weight_kg", sample_weight, "lengthsampleweight")
    parts.derive("sample_number", parts.amounts("lengthsamplecount"), "lengthsamplecount")
    parts.derive("length_type", parts["lengthmeasurement"].replace({"E": "total"}), "lengthmeasurement")
    parts.frame["name"] = category.mask(category == "", parts["aphia"]) + ":" + parts["catchpartnumber"]
    return name_species(reading.connection, [parts])


def _read_fish(reading: Reading, fish: Records, readings: Records) -> list[Batch]:
    """Return the maturity stages to store."""
    fish.frame["part"] = fish["parent"]
    fish.derive("fish", fish["name"] + ":" + fish["specimenid"], "specimenid")
    length_cm = positive(fish.amounts("length")) * 100
    add_lengths(fish, length_cm, _class_widths(fish, length_cm), "length")
    weight_kg = _whole_weight(fish, fish.numbers("individualweight"), "individualproducttype")
    add_weight(fish, weight_kg * 1000, "individualweight")
    gonad_g = (fish.amounts("gonadweight") * 1000).round(9)
    heavy = gonad_g >= fish["weight_g"]
    fish.warn(heavy, "gonadweight", "is no lighter than the whole fish, and is stored as unknown")
    fish.frame["gonad_g"] = gonad_g.mask(heavy)
    fish.frame["sex"] = fish["sex"].map(_SEXES).fillna("U")
    fish.frame["age"] = _preferred_ages(fish, readings)
    general = fish["maturationstage"] != ""
    scale = general.map({True: "NMD maturationstage", False: "NMD specialstage"}).astype(str)
    # IMR defines its special stages species by species.
    scale = scale.where(general, scale + " " + fish["species"])
    stage = fish["maturationstage"].where(general, fish["specialstage"])
    return add_stages(reading.connection, fish, scale, stage, "maturationstage")


def _class_widths(fish: Records, length_cm: pd.Series) -> pd.Series:
    """A length with no resolution takes the widest of 1, 0.5 and 0.1 cm that fits all such lengths of its part."""
    widths = fish.decoded("lengthresolution", _WIDTHS_CM).astype(float)
    unstated = widths.isna() & length_cm.notna()
    if unstated.any():
        first = unstated & ~fish["part"].where(unstated).duplicated() & ~fish.bad()
        fish.warn(
            first, "lengthresolution", "is missing, so the class width is judged from the part's lengths"
        )
        mm = (length_cm[unstated] * 10).round(6)
        fits = pd.Series(0.1, mm.index).mask(mm % 5 == 0, 0.5).mask(mm % 10 == 0, 1.0)
        widths = widths.fillna(fits.groupby(fish["part"]).transform("min"))
    return widths


def _preferred_ages(fish: Records, readings: Records) -> pd.Series:
    """Return the age of each fish's preferred reading, or else of its first."""
    readings.inherit(fish, "preferredagereading")
    preferred = (readings["agedeterminationid"] == readings["preferredagereading"]) & (
        readings["preferredagereading"] != ""
    )
    rows = pd.DataFrame({"fish": readings["parent"], "age": ages(readings, "age"), "other": ~preferred})
    chosen = rows.sort_values("other", kind="stable").drop_duplicates("fish")
    readings.skip(
        ~readings.frame.index.isin(chosen.index), "an age reading other than the fish's preferred or first"
    )
    fish.set_aside(fish.frame.index.isin(readings["parent"][readings.bad()]))
    return chosen.set_index("fish")["age"]
