"""Local times, and the zone that they are in."""

import datetime as dt
import re
import zoneinfo

import pyarrow as pa

from ...database.driver import Connection
from ..cells import Cells, groups
from ..layout.tables import Table
from ..spelling.words import simplify
from .references import survey_facts

# The time zone database knows South America's zones only by their offsets.
_OFFSET = re.compile(r"[+-]\d\d:\d\d$")
_UNNAMED = re.compile(r"CLS?T|PET|ART|BRT")
_ABBREVIATION = re.compile(rf"(?:A[CEWK]|NZ|SA|[ECMP])[SD]T|[CWE]ES?T|[BJK]ST|[WCE]AT|{_UNNAMED.pattern}")


def place_times(connection: Connection, table: Table) -> None:
    """Turn local times into instants, in each row's survey's zone."""
    for name, field in table.kind.fields.items():
        if not pa.types.is_timestamp(field.type) or name not in table:
            continue
        in_survey = "survey" in table.kind.fields
        zones = (
            survey_facts(connection, table, "time_zone") if in_survey else Cells.constant("UTC", len(table))
        )
        first, group = groups([table[name], zones], len(table))
        pairs = zip(
            table[name].take(first).array().to_pylist(), zones.take(first).array().to_pylist(), strict=True
        )
        written = table.written.get(name)
        words = simplify(f"{written.header} {written.unit or ''}").upper().split("_") if written else []
        stated = next(filter(_ABBREVIATION.fullmatch, words), None)
        if {"LOCAL", "LOCALE"} & set(words) and zones.isin(["UTC"]).any():
            message = "is local time, but is read as UTC, its survey's time_zone. If that is wrong, correct the survey"
            table.log.caution(f"{message}, and load this file again with --replace", name)
        forms = {bool(_OFFSET.search(text)) for text in table[name].used().values.to_pylist() if text}
        table.times = "mixed" if len(forms) > 1 else "absolute" if True in forms else "local"
        placed = [_instant(text, zone or "UTC", stated) if text else (None, "") for text, zone in pairs]
        table.columns[name] = Cells(pa.array([instant for instant, _ in placed], field.type), group)
        faults = Cells.text(fault for _, fault in placed).take(group)
        table.flag(~faults.blank(), name, faults)
        table.spoil(~faults.blank(), name)


def _instant(text: str, zone: str, stated: str | None) -> tuple[dt.datetime | None, str]:
    moment = dt.datetime.fromisoformat(text)
    if moment.tzinfo is None:
        try:
            moment = moment.replace(tzinfo=zoneinfo.ZoneInfo(zone))
        except (KeyError, ValueError, OSError):
            return None, f"is in a survey whose time_zone, {zone!r}, is unknown. Correct the survey"
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            return (
                None,
                f"fell twice, or not at all, as the clocks changed in {zone}. Add its offset, such as +02:00",
            )
        actual = moment.tzname() or ""
        if stated and stated != actual and not (_UNNAMED.fullmatch(stated) and actual.startswith("-")):
            return None, (
                f"is in {stated} by its header, but its survey's time_zone, {zone}, was then on {actual}. "
                'Correct the survey, or add the offset with a template in a profile, as in "{Date} {Time}+10:00"'
            )
    return moment.astimezone(dt.UTC), ""
