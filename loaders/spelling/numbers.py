"""Numbers as people write them. A value with two readings follows the evidence, or is asked about."""

import re
from decimal import Context, Decimal

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..cells import flags, pc
from ..problems import Question

PLAIN = r"^[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?$"
TWO_READINGS = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
# The layouts of a packed angle, such as DDMMSS, DDMM.MM or DD.MM. Letters after the last unit are its decimals.
PACKED = r"(D+\.?MM(?:\.?SS)?)(?:\.?[Mm]+|\.?[Ss]+)?"


def _written(mark: str, groupers: str) -> str:
    """One number separates all its thousands in the same way, or 2 209,987 would be two million."""
    whole = "|".join(["[0-9]+", *(f"[1-9][0-9]{{0,2}}(?:[{each}][0-9]{{3}})+" for each in groupers)])
    return rf"^[+-]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?$"


_WRITTEN = {".": _written(".", ",'’ "), ",": _written(",", ".'’ ")}
_NUMBER = re.compile(f"{_WRITTEN['.']}|{_WRITTEN[',']}")
_ANGLE = re.compile(
    r"([NSEW])?\s*([+-])?(\d{1,3}(?:\.\d+)?)\s*[°º˚:D\s]?\s*"
    r"(?:(?<![\d.])(\d{1,2}(?:\.\d+)?)\s*['′’´:\s]?\s*(?:(?<![\d.])(\d{1,2}(?:\.\d+)?)\s*(?:[\"″”]|'')?)?)?"
    r"\s*([NSEW])?",
    re.ASCII,
)


class BadValue(ValueError):
    """Why one value cannot be read, and the remedy."""


def is_number(text: str) -> bool:
    return bool(_NUMBER.match(text.replace("−", "-")))


def marks_shown(text: pa.Array) -> set[str]:
    """Return the decimal marks that some value proves to be in use."""
    text = text.filter(pc.match_substring_regex(text, "[.,]"))
    fits = {mark: flags(pc.match_substring_regex(text, pattern)) for mark, pattern in _WRITTEN.items()}
    return {mark for mark, other in (".,", ",.") if (fits[mark] & ~fits[other]).any()}


def read_numbers(
    text: pa.Array, given: str | None, likely: dict[str, str]
) -> tuple[NDArray[np.float64], dict[int, str]]:
    """Return each value as a float, NaN for null, and the faults by place.

    `given` is the decimal mark that the user named. Without it, a value such as 1,500 follows the
    rest of its column, and then `likely`: the decimal mark to assume for each mark that a value has.
    Where the two disagree it is asked about, unless another value shows thousands being separated.
    """
    text = pc.replace_substring(text, "−", "-")
    numbers, faults = np.full(len(text), np.nan), {}
    waiting = flags(text.is_valid())
    if not given:
        ambiguous = flags(pc.match_substring_regex(text, TWO_READINGS))
        for seen in ".," if ambiguous.any() else "":
            these = ambiguous & flags(pc.match_substring(text, seen))
            if mark := _mark_meant(text, seen, likely.get(seen)):
                numbers[these] = _floats(text.filter(these), mark)
            else:
                faults |= {int(place): _question(text[place].as_py()) for place in np.flatnonzero(these)}
        waiting = waiting & ~ambiguous
    for mark in given or ".,":
        if waiting.any():
            these = waiting & flags(pc.match_substring_regex(text, _WRITTEN[mark]))
            numbers[these] = _floats(text.filter(these), mark)
            waiting = waiting & ~these
    waiting = waiting | np.isinf(numbers)
    numbers[waiting] = np.nan
    reason = f"is not a number with the decimal mark {given!r}" if given else "is not a number"
    remedy = "Correct it, or declare it as missing with --missing"
    return numbers, faults | dict.fromkeys(np.flatnonzero(waiting).tolist(), f"{reason}. {remedy}")


def _mark_meant(text: pa.Array, seen: str, likely: str | None) -> str | None:
    shown = marks_shown(text)
    if len(shown) != 1:
        return None if shown else likely
    (mark,) = shown
    proven = mark in marks_shown(text.filter(pc.match_substring(text, seen)))
    return mark if proven or mark == likely else None


def _floats(text: pa.Array, mark: str) -> NDArray[np.float64]:
    bare = pc.replace_substring_regex(text, "[+'’ ,]" if mark == "." else "[+'’ .]", "")
    return pc.replace_substring(bare, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)


def _question(text: str) -> str:
    mark = "," if "," in text else "."
    other = "." if mark == "," else ","
    return Question(
        f"has two readings, and the file does not show which is meant. Give --decimal '{mark}' if "
        f"'{mark}' is the decimal mark, or --decimal '{other}' if it separates thousands"
    )


def scaled(numbers: NDArray[np.float64], factor: Decimal, shift: Decimal = Decimal(0)) -> NDArray[np.float64]:
    """Convert in decimal arithmetic, so that 0.29 m is 29 cm and not 28.999999999999996."""
    if factor == 1 and not shift:
        return numbers
    # The factor has 28 digits, so rounding to 24 makes 30 minutes exactly half an hour.
    context = Context(prec=24)
    return np.array([float(context.plus(Decimal(repr(n)) * factor + shift)) for n in numbers.tolist()], float)


def read_angle(text: str, hemispheres: str) -> float:
    """Return decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW"."""
    match = _ANGLE.fullmatch(text.upper().replace(",", ".").replace("−", "-"))
    if not match and _ANGLE.fullmatch(text.upper().replace(",", ".").replace("O", "W")):
        raise BadValue("has O, which is west in some languages and east in others. Write W or E")
    if not match:
        raise BadValue("is not a position. Write decimal degrees (-64.5) or degrees and minutes (64°30'W)")
    before, sign, degrees, minutes, seconds, after = match.groups()
    side = before or after
    if side and (side not in hemispheres or (before and after)):
        raise BadValue(
            f"needs the hemisphere {' or '.join(hemispheres)}. Are latitude and longitude swapped?"
        )
    if sign and side and (sign == "-") != (side in "SW"):
        raise BadValue("has a sign that contradicts its hemisphere. Keep one of them")
    if (minutes and "." in degrees) or (seconds and "." in minutes):
        raise BadValue("has a fraction before its last part. Write it as 64°30.5'W")
    if max(float(minutes or 0), float(seconds or 0)) > 60:
        raise BadValue("has more than 60 minutes or seconds. Correct it")
    angle = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -angle if sign == "-" or side in ("S", "W") else angle


def read_packed(text: str, layout: str, hemispheres: str) -> float:
    """Return an angle whose parts are run together, as 363015 is 36°30'15" in the layout DDMMSS."""
    match = re.fullmatch(
        r"([NSEW]?) ?([+-]?)([0-9]+(?:\.[0-9]*)?) ?([NSEW]?)", text.upper().replace("−", "-")
    )
    form = re.fullmatch(PACKED, layout)
    assert form
    if not match:
        raise BadValue(f"is not a position in the layout {layout}. Correct it")
    before, sign, digits, after = match.groups()
    whole_units = form[1].replace(".", "")
    # Move the decimal point to the end of the last whole unit.
    number = Decimal(digits).scaleb(len(whole_units) - len(layout.partition(".")[0]))
    parts = []
    for _ in range(1 + whole_units.endswith("SS")):
        number, part = divmod(number, 100)
        parts.insert(0, f"{part:f}")
    if any(float(part) >= 60 for part in parts):
        raise BadValue(f"has 60 or more minutes or seconds in the layout {layout}. Correct it, or the layout")
    return read_angle(f"{before}{sign}{int(number)} {' '.join(parts)} {after}".strip(), hemispheres)
