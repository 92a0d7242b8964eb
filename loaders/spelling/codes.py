"""Cells that hold a code or a spreadsheet's error in place of a value."""

import re

import numpy as np
import pyarrow as pa

from ..cells import Mask, flags, pc
from .numbers import PLAIN
from .words import UNCALCULATED

# Why values cannot be read, by their place among a column's distinct values.
Faults = dict[int, str]


def equal_to(values: pa.Array, codes: list[str]) -> Mask:
    """Return which values are among the codes, in any letter case; -9.0 counts as -9."""
    found = flags(pc.is_in(pc.utf8_lower(values), pa.array([code.lower() for code in codes], pa.string())))
    if numbers := [float(code) for code in codes if re.match(PLAIN, code)]:
        text = pc.replace_substring_regex(pc.replace_substring(values, "−", "-"), r",(0{1,2})$", r".\1")
        plain = flags(pc.match_substring_regex(text, PLAIN))
        floats = pc.utf8_ltrim(text.filter(plain), "+").cast(pa.float64()).to_numpy()
        found = found.copy()
        found[plain] |= np.isin(floats, numbers)
    return found


def sheet_errors(text: pa.Array, failed: Mask) -> Faults:
    """Return the remedy for each formula that `failed`."""
    places = np.flatnonzero(failed)
    return {
        place: "is a formula with no stored value. Recalculate the workbook in a spreadsheet, and save it"
        if error == UNCALCULATED
        else f"is a spreadsheet error. Mend the formula, or declare it as missing with --missing '{error}'"
        for place, error in zip(places.tolist(), text.take(places).to_pylist(), strict=True)
    }
