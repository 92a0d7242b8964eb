"""Surveys, samples and trawl hauls."""

import pandas as pd

from ....database.driver import Connection
from ....database.errors import PilchardError
from ..records import Records, among
from ..trawls import HAUL
from ..trawls.hauls import PLACE, add_position, positive

_RAISING = [*HAUL, "HaulVal", "DataType", "duration_minutes"]
_CODES = {
    "country": "Country",
    "vessel": "Ship",
    "gear": "Gear",
    "rectangle": "StatRec",
    "validity": "HaulVal",
    "data_type": "DataType",
}
_DATA_TYPES = ["C", "P", "R", "S", ""]
# ICES's vocabularies TS_StdSpecRecCode and TS_BySpecRecCode. Under the other codes of the second, only gadoids,
# flatfish, various species or none were recorded.
_STANDARD_SPECIES = {"0": "none", "1": "all", "2": "pelagic", "3": "roundfish", "4": "some"}
_ALL_BYCATCH = ["1", "2", "6"]


def name_samples(records: Records, programme: str | None) -> None:
    """Add each record's series, survey and sample."""
    frame, programme = records.frame, (programme or "").strip()
    # The newest layout has a code such as G1022 in Survey. Under it, the same hauls could be stored twice.
    survey = records["Survey"].mask(records["Survey"].str.fullmatch(r"[A-Z][0-9]{4}"), "")
    survey = records["DATRASSurvey"].where(records["DATRASSurvey"] != "", survey)
    named = survey != ""
    if not programme and not named.all():
        raise PilchardError("it does not name its survey programme. Give it, as in --set programme=NS-IBTS")
    if programme and len(others := survey[named & (survey != programme)]):
        raise PilchardError(f"it is of {others.iloc[0]}, not of {programme}. Leave out --set programme")
    records.flag(~records["Quarter"].isin(list("1234")), "Quarter", "is not 1, 2, 3 or 4. Correct it")
    records.flag(~records["Year"].str.fullmatch(r"[0-9]{4}"), "Year", "is not a year. Correct it")
    frame["series"] = survey.where(named, programme) + " Q" + records["Quarter"]
    frame["survey"] = frame["series"] + " " + records["Year"]
    frame["year"] = records["Year"]
    gear = records["Country"] + ":" + records["Ship"] + ":" + records["Gear"] + ":"
    frame["sample"] = gear + records["StNo"] + ":" + records["HaulNo"]
    if "AreaCode" in frame:
        loose = (records["StNo"] == "") & (records["HaulNo"] == "")
        area = (", area " + records["AreaCode"]).where(records["AreaCode"] != "", "")
        frame["sample"] = frame["sample"].mask(loose, gear + "no haul" + area)
        records.tell(loose, "CA record", "of no haul: kept in a sample for each vessel and area")
        unnumbered = ~loose & (records["HaulNo"] == "")
        records.tell(unnumbered, "CA record", "with no HaulNo: kept in a sample for each station")


def read_hauls(connection: Connection, hauls: Records, lengths: Records, fish: Records) -> pd.DataFrame:
    """Check the HH records and the links to them. Return each haul that is in the file or stored."""
    frame = hauls.frame
    hauls.flag(frame.duplicated(HAUL, keep=False), "HaulNo", "is a haul that the file has twice. Remove one")
    hauls.flag(~hauls["DataType"].isin(_DATA_TYPES), "DataType", "is not C, P, R, S or -9. Correct it")
    hauls.tell(~hauls["HaulVal"].isin(["V", "I"]), "haul", "neither valid (V) nor invalid (I): kept")
    frame["duration_minutes"] = positive(hauls.numbers("HaulDur"))
    frame["depth_m"] = positive(hauls.numbers("Depth"))
    for name, field in _CODES.items():
        frame[name] = frame[field]
    _add_recording(hauls)
    _add_date_and_position(hauls)
    _refuse_renamed(connection, hauls)

    stored = _stored_hauls(connection, sorted({*hauls["survey"], *lengths["survey"], *fish["survey"]}))
    _warn_of_stored_lengths(hauls, stored[stored["has_lengths"] & ~among(stored, lengths.frame, HAUL)])
    known = pd.concat([frame[_RAISING], stored[_RAISING]], ignore_index=True).drop_duplicates(HAUL)
    lengths.flag(
        ~among(lengths.frame, known, HAUL),
        "HaulNo",
        "has no HH record, in the file or stored. Load the hauls first",
    )
    fish.warn(
        ~among(fish.frame, known, HAUL) & (fish["HaulNo"] != "") & ~fish.frame.duplicated(HAUL),
        "HaulNo",
        "has no HH record, in the file or stored. Its fish are kept, with no date or position",
    )
    for records in (lengths, fish):
        records.set_aside(among(records.frame, frame[hauls.bad()], HAUL))
    return known[~among(known, frame[hauls.bad()], HAUL)]


def _add_date_and_position(hauls: Records) -> None:
    """Where the net was shot. A longitude of -9 is missing only if the latitude is."""
    dated = (hauls["Month"] != "") & (hauls["Day"] != "")
    date = hauls["Year"] + "-" + hauls["Month"].str.zfill(2) + "-" + hauls["Day"].str.zfill(2)
    hauls.frame["date"] = date.where(dated, "")
    unreal = pd.to_datetime(date, format="%Y-%m-%d", errors="coerce").isna() & dated & ~hauls.bad()
    hauls.flag(unreal, "Day", "makes no date with its Month and Year. Correct it, or write -9")
    add_position(hauls, "ShootLat", "ShootLong")


def _add_recording(hauls: Records) -> None:
    """Add which species the haul recorded, since only those can be zeros. A haul with no DataType recorded none."""
    standard, other = hauls["StdSpecRecCode"], hauls["BycSpecRecCode"]
    recorded = standard.map(_STANDARD_SPECIES).fillna("some").mask(standard == "", "")
    hauls.frame["species_recorded"] = recorded.mask(hauls["DataType"] == "", "none")
    everything = other.isin(_ALL_BYCATCH)
    hauls.frame["bycatch_recorded"] = everything.astype("boolean").mask(other == "")
    some = ~recorded.isin(["all", ""]) | (~everything & (other != ""))
    hauls.tell(some, "haul", "recorded only some species, so a species that it lacks may not be a zero")


def _refuse_renamed(connection: Connection, hauls: Records) -> None:
    """ICES has changed its codes for countries and ships, so two downloads can name one haul differently."""
    stored = connection.execute(
        """SELECT survey, sample, date::text, latitude, longitude FROM obs.samples
           WHERE survey = ANY(%s) AND latitude IS NOT NULL""",
        [hauls["survey"].unique().tolist()],
    )

    def identity(
        survey: str, sample: str, date: str, latitude: float, longitude: float
    ) -> tuple[object, ...]:
        return survey, sample.split(":", 2)[-1], date, round(latitude, 2), round(longitude, 2)

    given = list(hauls.frame[[*HAUL, *PLACE]].itertuples(index=False, name=None))
    names = {row[:2] for row in given}
    others = {identity(*row) for row in stored if row[:2] not in names}
    hauls.flag(
        [identity(*row) in others for row in given],
        "HaulNo",
        "is stored already, under other codes for its country or ship. Keep to one download of a survey",
    )


def _stored_hauls(connection: Connection, surveys: list[str]) -> pd.DataFrame:
    stored = connection.execute(
        """SELECT survey, sample, coalesce(validity, ''), coalesce(data_type, ''), duration_minutes,
                  EXISTS (SELECT FROM obs.lengths l WHERE (l.survey, l.sample) = (h.survey, h.sample))
           FROM obs.trawl_hauls h WHERE survey = ANY(%s)""",
        [surveys],
    )
    types = dict.fromkeys(_RAISING, str) | {"duration_minutes": float, "has_lengths": bool}
    return pd.DataFrame(stored.fetchall(), columns=list(types)).astype(types)


def _warn_of_stored_lengths(hauls: Records, stored: pd.DataFrame) -> None:
    """A correction of HH records alone does not raise their lengths afresh."""
    if stored.empty:
        return
    old, new = hauls.frame[HAUL].merge(stored, how="left", on=HAUL), hauls.frame
    retimed = (new["DataType"] == "C") & (new["duration_minutes"] != old["duration_minutes"])
    differs = retimed | (new["DataType"] != old["DataType"]) | (new["HaulVal"] != old["HaulVal"])
    hauls.warn(
        differs & old["has_lengths"].notna(),
        "HaulNo",
        "has stored lengths that rest on its earlier HH record. Load its HL records again, with --replace",
    )
