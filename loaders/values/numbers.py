"""Columns of numbers: their decimal marks, their units, the ways in which some are spelt, and their bounds."""

import re
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..cells import flags, pc
from ..formats.form import Form
from ..kinds import Field
from ..layout.tables import Table, Written
from ..spelling.codes import Faults
from ..spelling.dates import month_number, quarter_number
from ..spelling.numbers import (
    TWO_READINGS,
    BadValue,
    marks_shown,
    read_angle,
    read_numbers,
    read_packed,
    scaled,
)
from ..spelling.units import UNITS, Unit, find_unit, split_header, units_like
from ..spelling.words import listed

Numbers = NDArray[np.float64]
_PERCENT = UNITS["percent"]


class NumberReader:
    """Reads the numeric columns of one table."""

    def __init__(self, table: Table, form: Form, delimiter: str | None, typed: pa.Array | None) -> None:
        self.table, self.form, self.log = table, form, table.log
        self.delimiter, self.typed = delimiter, typed
        self.likely = self._likely_marks()

    def _likely_marks(self) -> dict[str, str]:
        """Return the decimal mark that the rest of the file suggests in a value such as 1,500 or 1.500."""
        marks, in_positions = set(), set()
        for name, written in self.table.written.items():
            if written.in_file and (field := self.table.kind.fields[name]).is_number:
                shown = marks_shown(self._split_typed(written.cells.used().values)[0])
                (in_positions if field.hemispheres else marks).update(shown)
        if marks == {","} and not self.form.decimal:
            self.log.note("decimal commas")
        if len(marks) != 1:
            # Positions are often pasted from an instrument, so they never turn a fraction into thousands.
            points = {"."} if self.delimiter in (",", None) else set()
            return {mark: mark for mark in points or (set() if marks else in_positions)}
        (mark,) = marks
        separates_thousands = self.delimiter in ((",", "\t", None) if mark == "." else (";", "\t"))
        return dict.fromkeys(".," if separates_thousands else mark, mark)

    def _split_typed(self, text: pa.Array) -> tuple[pa.Array, pa.Array | None]:
        """Return the values that were written as text, and those that a workbook held as numbers."""
        if self.typed is None:
            return text, None
        typed = pc.is_in(text, self.typed)
        return pc.if_else(typed, None, text), pc.if_else(typed, text, None)

    def read(
        self, text: pa.Array, field: Field, written: Written, units: list[str] | None
    ) -> tuple[pa.Array, Faults]:
        """Return the values in our unit, and the faults by place. `units` gives each value its own unit."""
        in_percent = flags(pc.ends_with(text, "%"))
        if field.hemispheres:
            numbers, faults = self._angles(text, field, written)
        else:
            numbers, faults = self._plain(self._respelt(text, field, written), field, written, in_percent)
        multiply = written.rule.multiply
        if in_percent.any():
            numbers, wrong = _from_percentages(numbers, in_percent, field, written)
            faults |= wrong
        if written.rule.invert:
            faults |= dict.fromkeys(
                np.flatnonzero(numbers == 0).tolist(), "is 0, which cannot be inverted. Correct it"
            )
            numbers = 1 / np.where(numbers == 0, np.nan, numbers)
        factor = Decimal(repr(multiply if multiply is not None else 1))
        if units is None:
            numbers = self._converted(numbers, field, find_unit(written.unit or ""), factor)
        else:
            numbers, wrong = self._converted_each(numbers, field, units, factor)
            faults |= wrong
        numbers = numbers + 0.0  # adding 0 turns -0 into 0
        if field.name.endswith("_cm"):
            # Arithmetic elsewhere leaves 28.999999999999996, which would fall in the class below.
            numbers = np.where(np.abs(numbers) < 1e6, np.round(numbers.clip(-1e6, 1e6), 9), numbers)
        if field.hemispheres == "EW" and _counts_to_360(numbers[np.isfinite(numbers)]):
            numbers = np.where(numbers > 180, scaled(numbers, Decimal(1), Decimal(-360)), numbers)
            self.log.note(f"{field.name} converted from degrees east, 0 to 360")
        faults = _out_of_bounds(numbers, field) | faults
        numbers[list(faults)] = np.nan
        return pa.array(numbers, mask=np.isnan(numbers)).cast(field.type), faults

    def _respelt(self, text: pa.Array, field: Field, written: Written) -> pa.Array:
        """Return the text with the spellings that this column allows turned into plain numbers."""
        unit = find_unit(written.unit or "") or field.unit
        if field.unit and unit and written.rule.multiply is None and written.units is None:
            text = pc.replace_substring_regex(text, rf"(?i)^([0-9.,]+) ?{unit.name}$", r"\1")
        text = pc.replace_substring_regex(text, " ?%$", "")
        if spell := {"month": month_number, "quarter": quarter_number}.get(field.name):
            return pa.array([word and spell(word) for word in text.to_pylist()], pa.string())
        if field.name == "length_cm" and not isinstance(written.label, str):
            # A header that may not hold a point, as in ANE_10_5.
            return pc.replace_substring_regex(text, r"^([0-9]+)[_p](0|00|25|5|50|75)$", r"\1.\2")
        if field.name == "age" and field.rules.key:
            oldest = max(
                (int(age) for age in re.findall(r"\d+", " ".join(filter(None, text.to_pylist())))), default=0
            )
            if flags(pc.match_substring_regex(text, plus := rf"^{oldest} ?\+$")).any():
                self.log.note(f"the plus group {oldest}+ is stored as age {oldest}")
                return pc.replace_substring_regex(text, plus, str(oldest))
        if unit and unit.dimension == "time":
            return pa.array([word and _duration(word, unit) for word in text.to_pylist()], pa.string())
        return text

    def _plain(
        self, text: pa.Array, field: Field, written: Written, in_percent: NDArray[np.bool_]
    ) -> tuple[Numbers, Faults]:
        given = written.rule.decimal or (self.form.decimal if written.in_file else ".")
        untyped, typed = self._split_typed(text)
        if in_percent.any():  # nobody separates the thousands of a percentage
            typed = pc.if_else(pa.array(in_percent), text, typed if typed is not None else None)
            untyped = pc.if_else(pa.array(in_percent), None, untyped)
        numbers, faults = read_numbers(untyped, given, self.likely)
        grouped = flags(pc.match_substring_regex(untyped, TWO_READINGS)) & (np.abs(numbers) >= 1000)
        if grouped.any() and not given:
            place = int(grouped.argmax())
            self.log.note(f"{field.name}: {text[place].as_py()} read as {numbers[place]:.0f}, and the like")
        if typed is not None:
            exact, others = read_numbers(pc.replace_substring(typed, ",", "."), ".", {})
            numbers, faults = np.where(np.isnan(exact), numbers, exact), faults | others
        for place in faults if field.name in ("length_cm", "age") else ():
            if re.fullmatch(r"[0-9.,]+ ?(?:\+|[-–_] ?[0-9.,]+)|[<>≤≥]=? ?[0-9.,]+", text[place].as_py()):
                faults[place] = "is a range. Write the one number to store, or recode it in a profile"
        return numbers, faults

    def _angles(self, text: pa.Array, field: Field, written: Written) -> tuple[Numbers, Faults]:
        text, packed, sides = (
            pc.replace_substring(text, ",", "."),
            written.rule.packed,
            field.hemispheres or "",
        )
        numbers, faults = read_numbers(text, ".", {})
        # Spaces and apostrophes part degrees from minutes here; they do not group thousands.
        in_parts = flags(text.is_valid() if packed else pc.match_substring_regex(text, "[ '’]"))
        for place in {*faults, *np.flatnonzero(in_parts).tolist()}:
            try:
                angle = text[place].as_py()
                numbers[place] = read_packed(angle, packed, sides) if packed else read_angle(angle, sides)
                faults.pop(place, None)
            except BadValue as fault:
                faults[place] = str(fault)
        if side := written.rule.hemisphere:
            sign = -1 if side in "SW" else 1
            stated = flags(pc.match_substring_regex(text, "(?i)[-−+NSEW]"))
            for place in np.flatnonzero(stated & (numbers * sign < 0)).tolist():
                faults[place] = f'contradicts hemisphere = "{side}" in the profile. Correct one of them'
            numbers = np.abs(numbers) * sign
        return numbers, faults

    def _converted(self, numbers: Numbers, field: Field, unit: Unit | None, factor: Decimal) -> Numbers:
        if unit and field.unit and unit.size != field.unit.size:
            self.log.note(f"{field.name} converted from {unit.name}")
            factor *= unit.size / field.unit.size
        return scaled(numbers, factor)

    def _converted_each(
        self, numbers: Numbers, field: Field, units: list[str], factor: Decimal
    ) -> tuple[Numbers, Faults]:
        assert field.unit
        faults: Faults = {}
        for spelling in sorted(set(units)):
            these, unit = (np.array(units) == spelling) & ~np.isnan(numbers), find_unit(spelling)
            if unit and unit.dimension == field.unit.dimension:
                numbers[these] = self._converted(numbers[these], field, unit, factor)
            else:
                has = f"has the unit {spelling!r}" if spelling else "has no unit"
                message = f"{has} on its row. Write one of {listed(units_like(field.unit))}, or recode it"
                faults |= dict.fromkeys(np.flatnonzero(these).tolist(), message)
        return numbers, faults


def _duration(text: str, unit: Unit) -> str:
    """Return a time such as 0:30:00, which is how a workbook gives half an hour, as a number of the unit."""
    if not (match := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d)", text)):
        return text
    seconds = 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3])
    return f"{float(seconds / unit.size):.15e}"


def _from_percentages(
    numbers: Numbers, in_percent: NDArray[np.bool_], field: Field, written: Written
) -> tuple[Numbers, Faults]:
    """Return a cell such as 25% as 0.25, or as 25 where its whole column is converted from percent later."""
    is_share = bool(field.unit and field.unit.dimension == "share")
    if not (is_share or field.name in ("value", "sd") or written.rule.multiply is not None):
        message = f"is a percentage, but {field.name} is not a share. Correct the cell, or its format"
        return numbers, dict.fromkeys(np.flatnonzero(in_percent).tolist(), message)
    stated = find_unit(written.unit or ("" if is_share else split_header(written.header)[1] or ""))
    if written.rule.multiply == 0.01 or (stated == _PERCENT and written.rule.multiply is None):
        return numbers, {}
    return np.where(in_percent, scaled(numbers, _PERCENT.size), numbers), {}


def _counts_to_360(longitudes: Numbers) -> bool:
    """Return whether several longitudes lie beyond 180 and yet with the rest, so that they are not slips."""
    if (longitudes > 180).sum() < 2 or longitudes.min() < 0 or longitudes.max() > 360:
        return False
    return bool(min(np.ptp(longitudes), np.ptp((longitudes + 180) % 360)) <= 60)


def _out_of_bounds(numbers: Numbers, field: Field) -> Faults:
    rules, faults = field.rules, {}
    unit = f" {field.unit.name}" if field.unit and field.unit.dimension in ("length", "mass") else ""
    code = f"Correct it or, if it stands for a missing value, declare it with --missing {field.name}="
    tests: list[tuple[Any, str]] = [(np.isinf(numbers), "is too large. Correct it")]
    if field.type == pa.int64():
        whole = np.where(np.isfinite(numbers), numbers, 0)
        tests.append((whole % 1 != 0, f"is not a whole number, as {field.name} must be. Correct it"))
        tests.append((np.abs(whole) >= 2**31, "is too large. Correct it"))
    if rules.maximum is not None:
        hint = "Check its unit (--unit). " if field.unit else ""
        if field.hemispheres:
            hint = 'If degrees and minutes are run together, give packed = "DDMM" or the like in a profile. '
        tests.append(
            (numbers > rules.maximum, f"is above the most possible, {rules.maximum:g}{unit}. {hint}{code}")
        )
    if rules.minimum is not None:
        tests.append(
            (numbers < rules.minimum, f"is below the least possible, {rules.minimum:g}{unit}. {code}")
        )
    if rules.above is not None:
        tests.append((numbers <= rules.above, f"must be above {rules.above:g}. {code}"))
    for failed, message in tests:
        for place in np.flatnonzero(failed).tolist():
            faults[place] = message + (f"{numbers[place]:g}" if message.endswith("=") else "")
    return faults
