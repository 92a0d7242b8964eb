"""Dates and times as people write them. One order of day and month holds for a whole column."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass

from ..problems import Question
from .numbers import BadValue
from .words import simplify

_MONTH_NAMES = [
    "january enero janeiro janvier januar gennaio",
    "february febrero fevereiro fevrier februar febbraio",
    "march marzo marco mars marz",
    "april abril avril aprile",
    "may mayo maio mai maggio",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember dicembre",
]
_CLOCK = re.compile(
    r"(?:T|,?\s+)(\d{1,2})(?:[:h](\d{1,2})(?::(\d{1,2})(?:[.,](\d+))?)?|(\d\d)(\d\d)?(?=[Z+-]))"
    r"\s*(?:([ap])\.? ?m\.?)?\s*(Z|UTC|GMT)?\s*(?:([+-])(\d{1,2}):?(\d\d)?)?$",
    re.IGNORECASE | re.ASCII,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+", re.IGNORECASE)
# A workbook's day zero, by the year from which it counts its days.
_DAY_ZERO = {1900: dt.datetime(1899, 12, 30), 1904: dt.datetime(1904, 1, 1)}
_QUARTER = re.compile(
    r"(?:q|t|qtr|quarter|trim|trimestre)?_?([1-4]|i{1,3}|iv)(?:_?(?:st|nd|rd|th|er|e|eme|o|do|ro|to))?"
    r"(?:_?(?:q|t|qtr|quarter|trim|trimestre))?"
)
_NOT_A_DATE = "is not a date. Write it as 2017-04-03, or declare it as missing with --missing"
_SWAPPED = Question(
    "may have had its day and month swapped by a spreadsheet, which left the dates after the 12th as text. "
    "Check it; if it is right, give the order of the others with --date-order"
)
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Moment:
    date: dt.date
    clock: dt.time | None  # with its offset, if one was written

    def part(self, name: str) -> str:
        others = {"date": self.date, "quarter": (self.date.month + 2) // 3}
        return str(others.get(name) or getattr(self.date, name))


def read_moments(
    values: list[str | None], order: str | None, days_from: int = 1900
) -> tuple[list[Moment | None], dict[int, str], str | None]:
    """Return each value as a moment, the faults by place, and the order if the column had to show it."""
    readings: dict[int, dict[str, Moment]] = {}
    faults: dict[int, str] = {}
    for place, text in enumerate(values):
        try:
            if text is not None:
                readings[place] = _readings(text, days_from)
        except BadValue as fault:
            faults[place] = str(fault)
    ordered = [reading for reading in readings.values() if "any" not in reading]
    fitting = [order] if order else [name for name in ORDERS if all(name in each for each in ordered)]
    moments: list[Moment | None] = [None] * len(values)
    if not order and _half_converted(readings):
        faults |= dict.fromkeys((place for place, each in readings.items() if "any" in each), _SWAPPED)
        readings = {place: each for place, each in readings.items() if place not in faults}
    for place, reading in readings.items():
        options = {reading[name] for name in ("any", *fitting) if name in reading}
        if len(options) == 1:
            moments[place] = options.pop()
        elif order:
            faults[place] = f"is not a date with the {ORDERS[order]}. Correct it, or change --date-order"
        elif fitting:
            choices = " or ".join(f"--date-order {name}" for name in fitting)
            faults[place] = Question(
                f"can be read in several orders, and the column does not show which. Give {choices}"
            )
        else:
            faults[place] = Question(
                "is in a column that mixes orders of day and month. Give the right one with --date-order"
            )
    return moments, faults, fitting[0] if ordered and not order and len(fitting) == 1 else None


def _half_converted(readings: dict[int, dict[str, Moment]]) -> bool:
    """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text."""
    converted = [each["any"].date for each in readings.values() if "any" in each]
    left = [each for each in readings.values() if "any" not in each]
    swappable = all(date.day <= 12 for date in converted) and any(
        date.day != date.month for date in converted
    )
    return swappable and bool(left) and all(len(each.keys() - {"ymd"}) == 1 for each in left)


def stated_zone(header: str) -> dt.timezone | None:
    """Return the offset in a header such as `Time (UTC)` or `time GMT+2`."""
    match = re.search(
        r"(?<![a-z])(?:utc|gmt|ut|tuc?|zulu|(?<=\()z(?=\)))(?![a-z]) ?(?:([+-])([01]?[0-9])(?::?([0-5][0-9]))?)?",
        header.lower(),
    )
    if not match:
        return None
    offset = dt.timedelta(hours=int(match[2] or 0), minutes=int(match[3] or 0))
    return dt.timezone(-offset if match[1] == "-" else offset)


def spell_clock(text: str) -> str:
    """A time of day written as 0610, or as a spreadsheet's fraction of a day. A bare 6 or 15 stays unclear."""
    if re.fullmatch(r"[0-9]{3,4}", text):
        return f"{text[:-2]}:{text[-2:]}"
    if re.fullmatch(r"0[.,][0-9]{3,}", text):
        return str(dt.timedelta(seconds=round(float(text.replace(",", ".")) * 86400)))
    return text


def _readings(text: str, days_from: int = 1900) -> dict[str, Moment]:
    """Return the moments that the text could be, by order; under "any" if the order is not in question."""
    if re.fullmatch(r"[1-6][0-9]{4}(?:[.,][0-9]+)?", text):
        days = float(text.replace(",", "."))
        moment = _DAY_ZERO[days_from] + dt.timedelta(seconds=round(days * 86400))
        return {"any": Moment(moment.date(), None if text.isdigit() else moment.time())}
    match = _CLOCK.search(text)
    if match and (midnight := re.search(r"(?<=[T ])24:00(?::00)?(?![:.,\d])", text)):
        start = _readings(text[: midnight.start()] + "00:00" + text[midnight.end() :])
        return {order: Moment(m.date + dt.timedelta(days=1), m.clock) for order, m in start.items()}
    clock = _clock(match) if match else None
    dates = {}
    for order, (year, month, day) in _arrangements(text[: match.start()] if match else text).items():
        with suppress(ValueError):
            dates[order] = Moment(dt.date(_full_year(year), int(month), int(day)), clock)
    if not dates:
        raise BadValue(_NOT_A_DATE)
    return dates


def _arrangements(text: str) -> dict[str, tuple[str, str, str]]:
    if re.fullmatch(r"[0-9]{8}", text):
        if re.fullmatch(r"(18|19|20)..(0.|1[012])..", text):
            return {"any": (text[:4], text[4:6], text[6:])}
        return {"dmy": (text[4:], text[2:4], text[:2]), "mdy": (text[4:], text[:2], text[2:4])}
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\b(?:de|of)\b", " ", _WEEKDAY.sub("", text))
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text)
    if re.search(r"(?:^|[-/.] ?|^[^-]*\s)-[0-9]", text):  # a code such as -9 in place of the day or the month
        return {}
    if len(parts) != 3 or any(len(part) > 4 for part in parts if part.isdigit()):
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return {"any": (first, month_number(second), third)}
    if not second.isdigit():
        return {"any": (third, month_number(second), first)}
    if not first.isdigit():
        return {"any": (third, month_number(first), second)}
    return {"dmy": (third, second, first), "mdy": (third, first, second)} | (
        {"ymd": (first, second, third)} if len(third) <= 2 else {}
    )


def quarter_number(text: str) -> str:
    """Return a quarter written as `Q1`, `III` or `2º trimestre` as its number. Other text is unchanged."""
    match = _QUARTER.fullmatch(simplify(text)) if not text.startswith("-") else None
    return {"i": "1", "ii": "2", "iii": "3", "iv": "4"}.get(match[1], match[1]) if match else text


def month_number(text: str) -> str:
    """Return a month's name, whole or cut short, as its number. Other text is unchanged."""
    word = simplify(text)
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(m.startswith(word) for m in names.split())]
    return str(found[0]) if len(found) == 1 and len(word) >= 3 else text


def _full_year(text: str) -> int:
    """A two-digit year is the latest one that is not in the future."""
    if len(text) == 2:
        now = dt.date.today().year
        return now - (now - int(text)) % 100
    if len(text) != 4 or not 1800 <= int(text) <= 2200:
        raise ValueError(text)
    return int(text)


def _clock(match: re.Match[str]) -> dt.time:
    hour, minute, second, fraction, bare_minute, bare_second, half, utc, sign, hours, minutes = match.groups()
    try:
        if half and not 1 <= int(hour) <= 12:
            raise ValueError(hour)
        hour = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        offset = dt.timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
        zone = dt.timezone(-offset if sign == "-" else offset) if sign or utc else None
        micro = int((fraction or "").ljust(6, "0")[:6])
        return dt.time(hour, int(minute or bare_minute), int(second or bare_second or 0), micro, zone)
    except ValueError:
        raise BadValue("has an impossible time of day. Write it as 2017-04-03 23:30") from None
