"""ICES InterCatch exchange files: catches (SI), and catch in numbers at length or age (SD)."""

import re
from pathlib import Path

import pandas as pd

from ...database.errors import PilchardError
from ..formats.grid import Grid
from ..problems import Log
from .readers import Batch, Reading
from .records import Records, account_for, among, batch, settings, text_frame
from .signatures import FORMATS, recognise

_OPENING = FORMATS["intercatch"]
_STRATUM = {
    "Country": 1,
    "Year": 2,
    "SeasonType": 3,
    "Season": 4,
    "Fleet": 5,
    "FishingArea": 7,
    "DepthRange": 8,
    "Species": 9,
    "Stock": 10,
    "CatchCategory": 11,
    "ReportingCategory": 12,
}
# The fields that tell one record from another of its type, and then the others. Places count from 0.
_PLACES = {
    "SI": (_STRATUM | {"DataToFrom": 13, "Usage": 14}, {"UnitCATON": 17, "CATON": 18}),
    "SD": (
        _STRATUM | {"Sex": 13, "CANUMtype": 14, "AgeLength": 15, "Maturity": 26},
        {
            "PlusGroup": 16,
            "unitMeanWeight": 22,
            "unitCANUM": 23,
            "UnitAgeOrLength": 24,
            "NumberCaught": 27,
            "MeanWeight": 28,
        },
    ),
}
_MISSING = re.compile(r"(?i)-9([.,]0*)?|NA")
_NUMBERS = ("CATON", "AgeLength", "NumberCaught", "MeanWeight")
_FATES = {"L": "landed", "D": "discarded", "B": "undersized", "R": "registered"}
_SEASONS = {"Year": 1, "Quarter": 4, "Month": 12}
_KG_IN = {"t": 1000, "kg": 1}
_FISH_IN = {"n": 1, "k": 1000, "m": 1_000_000}
_KEY = ["year", "species", "stock", "quarter", "country", "fleet", "area", "fate"]
# Assumed: numbers times mean weights that miss the catch by more than this factor point to a wrong unit.
_MOST_SUM_OF_PRODUCTS_RATIO = 1.5


def turn(path: Path) -> int | None:
    return 0 if recognise(path, _OPENING) else None


def read(reading: Reading) -> list[Batch]:
    given = settings(reading, "an InterCatch file", "stock")
    reading.choose_member(_OPENING)
    catches, numbers = (_in_strata(each, given.get("stock")) for each in _split(reading.grid(), reading.log))
    _add_tonnes(catches)
    _add_numbers(numbers)
    # A total or a frequency that lacked a rejected record would pass for complete.
    kept = [
        _whole(catches, ["year", "species", "country"], reading, "annual-catch"),
        _whole(numbers.take(~numbers["at_age"]), _KEY, reading, "raised-lengths"),
        _whole(numbers.take(numbers["at_age"]), _KEY, reading, "catch-at-age"),
    ]
    catches, lengths, ages = map(_once, kept, ("SI", "SD", "SD"))
    for records in (lengths, ages):
        _compare_with_catch(records, catches)
    batches = {
        "annual-catch": _summed(catches.frame, [], "tonnes").assign(category="directed"),
        "raised-lengths": _summed(_in_classes(lengths), ["length_cm", "class_width_cm"], "number").assign(
            category="directed"
        ),
        "catch-at-age": _summed(ages.frame.assign(age=ages["class"]), ["age"], "number"),
    }
    return [batch(kind, rows, list(rows.columns.drop("line"))) for kind, rows in batches.items() if len(rows)]


def _split(grid: Grid, log: Log) -> list[Records]:
    """Return the SI and the SD records."""
    grid = grid.take(grid.filled() > 0)
    types = grid.columns[0].apply(str.upper) if grid.columns else None
    if types is None or not types.isin(list(_PLACES)).any():
        raise PilchardError("this is no InterCatch file with catches: no line begins with SI or SD")
    header = types.isin(["RECORDTYPE"])
    log.lines = grid.lines[~header]
    log.skip(grid.lines[types.isin(["HI"])], "an HI record, which holds effort and no catch")
    log.flag(
        grid.lines, ~header & ~types.isin(["HI", *_PLACES]), "does not begin with HI, SI or SD", fatal=True
    )

    def cleaned(text: str, name: str) -> str:
        comma = name in _NUMBERS and grid.delimiter != ","
        return "" if _MISSING.fullmatch(text) else text.replace(",", ".") if comma else text

    found = []
    for kind, (key, others) in _PLACES.items():
        places, rows = key | others, grid.take(types.isin([kind]))
        short = rows.widths <= max(places.values())
        log.flag(rows.lines, short, f"has too few fields for an {kind} record. Correct it", fatal=True)
        rows = rows.take(~short)
        columns = {
            name: rows.columns[place].apply(lambda text, name=name: cleaned(text, name)).array()
            for name, place in places.items()
            if len(rows.lines)
        }
        found.append(Records(text_frame(columns, places, rows.lines), {}, log, "write -9"))
    account_for(log, *found)
    return found


def _in_strata(records: Records, stock: str | None) -> Records:
    """Return the records that are catch, with our key. One that cannot be placed stops the load."""
    nameless = records["Species"] == ""
    records.skip(nameless, "a record with no species")
    if "CATON" in records.frame:
        caught = pd.to_numeric(records["CATON"], errors="coerce") > 0
        records.warn(nameless & caught, "CATON", "is a catch of no species, and is left out")
    records = records.take(~nameless)
    records.require("Country", "Year", "SeasonType", "CatchCategory", fatal=True)
    is_year = records["Year"].str.fullmatch(r"([0-9]{4})?")
    records.flag(~is_year, "Year", "is not a year. Correct it", fatal=True)
    seasons = records.decoded("SeasonType", _SEASONS, fatal=True).astype(float)
    season = records["Season"].where(records["Season"].str.fullmatch(r"[0-9]{1,2}"), "0").astype(int)
    wrong = (seasons > 1) & ~season.between(1, seasons)
    records.flag(wrong, "Season", "is no quarter or month of its SeasonType. Correct it", fatal=True)
    records.frame = records.frame.assign(
        year=records["Year"],
        species=records["Species"].str.upper(),
        stock=stock or records["Stock"],
        quarter=((season - 1) * 4 // seasons + 1).where((seasons > 1) & ~wrong),
        country=records["Country"].str.upper(),
        fleet=records["Fleet"],
        area=records["FishingArea"],
        fate=records.decoded("CatchCategory", _FATES, fatal=True),
    )
    registered = records["fate"] == "registered"
    records.skip(registered, "catch category R, the discards in logbooks, which category D holds too")
    return records.take(~registered)


def _unit(records: Records, name: str, sizes: dict[str, int], values: pd.Series) -> pd.Series:
    records.flag((records[name] == "") & (values > 0), name, "is missing. Fill it in")
    return records.decoded(name, sizes).astype(float).mask(values == 0, 1)


def _add_tonnes(catches: Records) -> None:
    catch = catches.amounts("CATON")
    catches.derive("tonnes", catch * _unit(catches, "UnitCATON", _KG_IN, catch) / 1000, "CATON")
    _leave_out_missing(catches, "CATON", "is missing, so the stored catch lacks this fleet and area")


def _add_numbers(numbers: Records) -> None:
    numbers.require("CANUMtype", fatal=True)
    numbers.require("AgeLength")
    at_age = numbers.decoded("CANUMtype", {"age": 1, "lngt": 0}, fatal=True) == 1
    value, caught = numbers.amounts("AgeLength"), numbers.amounts("NumberCaught")
    unit = numbers["UnitAgeOrLength"].str.lower()
    numbers.flag(~at_age & ~unit.isin(["cm", "mm"]), "UnitAgeOrLength", "is not cm or mm. Correct it")
    numbers.flag(at_age & (value % 1 > 0), "AgeLength", "is not a whole age. Correct it")
    numbers.tell(at_age & (unit == "wr"), "SD record", "in winter rings, stored as ages")
    numbers.warn(
        numbers["PlusGroup"] == numbers["AgeLength"].mask(value.isna()),
        "PlusGroup",
        "is stored as that one class",
    )
    numbers.frame["at_age"] = at_age
    numbers.derive("class", value.where(at_age | (unit == "cm"), value / 10), "AgeLength")
    numbers.derive("number", caught * _unit(numbers, "unitCANUM", _FISH_IN, caught), "NumberCaught")
    kilograms = numbers["unitMeanWeight"].str.lower().map({"kg": 1, "g": 0.001}).astype(float)
    numbers.frame["tonnes"] = numbers["number"] * numbers.numbers("MeanWeight") * kilograms / 1000
    _leave_out_missing(numbers, "NumberCaught", "is missing, so its frequency lacks this class")


def _leave_out_missing(records: Records, name: str, message: str) -> None:
    missing = (records[name] == "") & ~records.bad()
    records.warn(missing, name, message)
    records.skip(missing, f"{name} is missing")
    records.frame = records.frame[~missing]


def _identity(records: Records, kind: str) -> pd.Series:
    fields = records.frame[list(_PLACES[kind][0])]
    return fields.groupby([fields[name].str.lower() for name in fields], sort=False).ngroup()


def _whole(records: Records, key: list[str], reading: Reading, kind: str) -> Records:
    """Return the records of the totals or frequencies that have no bad record."""
    record_type, amount = ("SI", "tonnes") if kind == "annual-catch" else ("SD", "number")
    disputed = records[amount].groupby(_identity(records, record_type)).transform("nunique") > 1
    records.flag(disputed, amount, "differs from another record of the same stratum. Remove one of them")
    records.set_aside(among(records.frame, records.frame[records.bad()], key))
    if bad := int(records.bad().sum()):
        reading.rejected[kind] = bad
    return records.take(~records.bad())


def _once(records: Records, kind: str) -> Records:
    """Drop exact repeats. A file that joins an age file to a length file has each SI record twice."""
    again = _identity(records, kind).duplicated()
    records.skip(again, "the same as an earlier record")
    return records.take(~again)


def _summed(rows: pd.DataFrame, classes: list[str], amount: str) -> pd.DataFrame:
    """Add up sexes, the months of a quarter, and the categories of reporting and use."""
    groups = rows.groupby([*_KEY, *classes], sort=False, dropna=False, as_index=False)
    return groups.agg(**{amount: (amount, "sum"), "line": ("line", "min")}).round({amount: 9})


def _in_classes(lengths: Records) -> pd.DataFrame:
    """The format gives no class width. It is the widest of 1, 0.5 and 0.1 cm that fits a country's lengths."""
    mm = (lengths["class"] * 10).round(6)
    unit = lengths["UnitAgeOrLength"].str.lower()
    fits = pd.Series(0.1, mm.index).mask(mm % 5 == 0, 0.5).mask(mm % 10 == 0, 1.0)
    alike = lengths.frame.groupby(["species", "country", unit], sort=False).ngroup()
    width = fits.groupby(alike).transform("min")
    for cm in (0.5, 1.0):
        lengths.warn(
            (unit == "mm") & (width == cm) & ~alike.duplicated(),
            "AgeLength",
            f"is coded in mm, but all such lengths are multiples of {cm * 10:g} mm. "
            f"The class width looks wider than coded, and is stored as {cm:g} cm",
        )
    return lengths.frame.assign(length_cm=mm / 10, class_width_cm=width)


def _compare_with_catch(numbers: Records, catches: Records) -> None:
    """Warn where a frequency's numbers times its mean weights are far from the catch that it stands for."""
    rows = numbers.frame
    totals = _summed(catches.frame, [], "tonnes").drop(columns="line")
    caught = rows[_KEY].merge(totals, how="left", on=_KEY)["tonnes"].set_axis(rows.index)
    frequency = rows.groupby(_KEY, sort=False, dropna=False).ngroup()
    products = rows["tonnes"].mask(rows["number"] == 0, 0).groupby(frequency).sum(skipna=False)
    ratio = frequency.map(products) / caught.where(caught > 0)
    # Where only some months of a quarter were sampled, the numbers rightly fall short.
    short = (
        (ratio < 1 / _MOST_SUM_OF_PRODUCTS_RATIO) & (ratio > 0) & (rows["SeasonType"].str.lower() != "month")
    )
    numbers.warn(
        ((ratio > _MOST_SUM_OF_PRODUCTS_RATIO) | short) & ~frequency.duplicated(),
        "NumberCaught",
        "begins a frequency whose numbers times mean weights are far from the catch in its SI record. Check the units",
    )
