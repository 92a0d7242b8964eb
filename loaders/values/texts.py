"""Columns that hold words: names, yes and no, choices, time zones and geometries."""

import re
import zoneinfo
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from ..cells import flags, pc
from ..kinds import Field
from ..spelling.codes import Faults
from ..spelling.numbers import BadValue
from ..spelling.words import CHOICES, TRUTHS, listed, simplify
from .geometries import read_geometry

_LONGEST_KEY = 200


def read_text(text: pa.Array, field: Field) -> tuple[pa.Array, Faults]:
    if field.type == pa.bool_():
        return _each(text, lambda word: _truth(word, field), field.type)
    if field.rules.choices:
        return _each(text, lambda word: _choice(word, field), field.type)
    if field.is_json or field.name == "time_zone":
        return _each(text, read_geometry if field.is_json else _zone, field.type)
    return text, _text_faults(text, field)


def without_point_zero(text: pa.Array) -> pa.Array | None:
    """Names that a program saved as decimals, as pandas does in a column with blanks; None unless all are."""
    pattern = r"^(0|[1-9][0-9]*)\.0$"
    if pc.all(pc.match_substring_regex(text, pattern)).as_py():
        return pc.replace_substring_regex(text, pattern, r"\1")
    return None


def _each(text: pa.Array, read: Callable[[str], Any], type: pa.DataType) -> tuple[pa.Array, Faults]:
    values, faults = [], {}
    for place, word in enumerate(text.to_pylist()):
        try:
            values.append(None if word is None else read(word))
        except BadValue as fault:
            values.append(None)
            faults[place] = str(fault)
    return pa.array(values, type), faults


def _truth(word: str, field: Field) -> bool:
    if field.name == "mature" and word.lower() in ("mature", "immature"):
        return word.lower() == "mature"
    if word.startswith("-") or simplify(word) not in TRUTHS:
        raise BadValue("is neither yes nor no. Write true or false, or recode it in a profile")
    return TRUTHS[simplify(word)] == "true"


def _choice(word: str, field: Field) -> str:
    plain = simplify(word) or word
    plain = CHOICES.get(field.name, {}).get(plain, plain)
    for choice in field.rules.choices:
        if simplify(choice) == plain and not re.search(r"[?*]", word):
            return choice
    raise BadValue(f"is not one of {listed(field.rules.choices)}. Correct it, or recode it in a profile")


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones() if "/" in name}


def _zone(word: str) -> str:
    """Return an IANA name. An offset becomes one, because PostgreSQL would read UTC-4 as four hours east."""
    if match := re.fullmatch(r"(?:UTC|GMT)? ?([+-])(\d\d?)(?::?00)?", word.upper().replace("−", "-")):
        word = f"Etc/GMT{'+' if match[1] == '-' else '-'}{int(match[2])}"
    if word.upper() in ("UTC", "Z", "GMT"):
        return "UTC"
    if (name := _zones().get(word.lower().replace(" ", "_"))) is None:
        raise BadValue(
            "is not a time zone. Write a name such as Africa/Johannesburg, or an offset such as UTC-4"
        )
    return name


def _text_faults(text: pa.Array, field: Field) -> Faults:
    tests = {
        "is a ditto mark. Write the value out": pc.match_substring_regex(
            text, r"(?i)^(?:[\"”〃]+|''|ditto|idem)$"
        ),
        "holds a line break or a control character. Remove it": pc.match_substring_regex(
            text, r"[\x00-\x1f\x7f]" if field.rules.key else r"[\x00-\x08\x0b-\x1f\x7f]"
        ),
        "holds the mark (\ufffd) of a letter lost in an earlier conversion. Retype it": pc.match_substring(
            text, "\ufffd"
        ),
    }
    if field.is_name:
        shortened = "was shortened by a spreadsheet, and has lost digits. Export the column again, as text"
        tests[shortened] = pc.match_substring_regex(text, r"^[0-9](?:[.,][0-9]{1,5})?E\+[0-9]{2}$")
    if field.rules.key:
        tests[f"is longer than {_LONGEST_KEY} bytes. Shorten it"] = pc.greater(
            pc.binary_length(text), _LONGEST_KEY
        )
    return {
        place: message for message, test in tests.items() for place in np.flatnonzero(flags(test)).tolist()
    }
