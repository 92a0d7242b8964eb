"""Text to typed values, column by column, with each column's bounds and missing values."""

import datetime as dt
import re

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..cells import Cells, flags, groups, is_sheet_error, pc
from ..formats.form import Form
from ..kinds import Field
from ..layout.sheet import Sheet
from ..layout.tables import Table, Written
from ..spelling.codes import Faults, equal_to, sheet_errors
from ..spelling.dates import ORDERS, read_moments, stated_zone
from ..spelling.words import NOTHING, counted, listed
from .numbers import NumberReader
from .texts import read_text, without_point_zero

_LIKE_MISSING = sorted(NOTHING - {""})
# A mean weight of no fish is often written as 0.
_MEAN_OF = {"male_weight_g": "males", "female_weight_g": "females"}


def parse_table(table: Table, form: Form, sheet: Sheet | None, already_bad: NDArray[np.bool_]) -> None:
    """Fill `table.columns`. Times stay as text until their survey's zone is known.

    Rows that are `already_bad` may have been blanked by an earlier step, which has said why.
    """
    parser = _Parser(table, form, sheet)
    # Other columns draw on these, so they go first.
    for name in sorted(table.written, key=lambda name: name not in ("class_width_cm", *_MEAN_OF.values())):
        parser.column(table.kind.fields[name], already_bad)


class _Parser:
    def __init__(self, table: Table, form: Form, sheet: Sheet | None) -> None:
        self.table, self.form, self.log = table, form, table.log
        self.delimiter = sheet.delimiter if sheet else ","
        self.days_from = sheet.days_from if sheet else 1900
        self.merged = sheet.merged if sheet else {}
        self.numbers = NumberReader(table, form, self.delimiter, sheet.typed if sheet else None)

    def column(self, field: Field, already_bad: NDArray[np.bool_]) -> None:
        table, name = self.table, field.name
        written = table.written[name]
        cells, units = self._cells(field, written).used(), None
        if written.units is not None:
            # The same text in two units is two values.
            first, group = groups([cells, written.units], len(cells))
            cells, units = (
                Cells(cells.take(first).array(), group),
                written.units.take(first).array().to_pylist(),
            )
        empty = flags(pc.equal(cells.values, ""))
        if field.rules.default is not None:
            empty = empty | equal_to(
                cells.values, ["NA", "NaN", "null"]
            )  # how R, pandas and SQL write a blank
        coded = self._coded_missing(cells.values, field, written) & ~empty
        broken = is_sheet_error(cells.values) & ~coded
        text = pc.if_else(pa.array(empty | coded | broken), None, cells.values)
        if field.is_number:
            values, faults = self.numbers.read(text, field, written, units)
        else:
            values, faults = self._values(text, field, written)
        faults |= sheet_errors(cells.values, broken)
        if written.rule.value is not None and 0 in faults and len(cells.values) == 1:
            self.log.refuse(f"the value given for {name}, {cells[0]!r}, {faults[0]}")
            faulty = np.ones(len(table), bool)
        else:
            faulty = self.log.flag_values(table.lines, cells, faults, written.label)
        table.columns[name] = cells.with_values(values)
        blank, unknown = cells.where(empty), cells.where(coded)
        if field.rules.default is not None and blank.any():
            table.columns[name] = table[name].put(blank, field.rules.default)
            self.log.note(
                f"{name} is blank in {counted(int(blank.sum()), 'row')}, and taken as {field.rules.default}"
            )
        elif not field.nullable:
            self.table.flag(blank & ~already_bad, name, f"is blank, but {name} is needed. Fill it in")
            faulty |= blank
        if not field.nullable:
            remedy = f", as {field.rules.default} if that is right" * (field.rules.default is not None)
            if isinstance(written.label, Cells):
                remedy += ', or leave such cells out with blanks = "skip" under [unpivot]'
            table.flag(unknown, name, f"means missing, but {name} is needed. Fill it in{remedy}")
            faulty |= unknown
        elif unknown.any():
            codes = listed(map(repr, cells.values.filter(coded).to_pylist()), 5)
            self.log.note(f"{name}: {codes} read as missing in {counted(int(unknown.sum()), 'row')}")
        table.spoil(faulty, name)
        if written.rule.midpoint:
            self._from_midpoints(field)
        if field.is_amount or (field.unit and field.unit.dimension in ("mass", "count", "area")):
            self._refuse_merged(name, written.label)

    def _cells(self, field: Field, written: Written) -> Cells:
        cells = written.cells
        if (count := _MEAN_OF.get(field.name)) and count in self.table:
            return cells.put(self.table[count].isin([0]) & cells.where(equal_to(cells.values, ["0"])), "")
        return cells

    def _refuse_merged(self, name: str, label: str | Cells) -> None:
        message = "is in a cell merged with the row above, and would count twice. Give each row its own"
        for header, lines in self.merged.items():
            under = label.isin([header]) if isinstance(label, Cells) else label == header
            self.table.flag(np.isin(self.table.lines, lines) & under, name, message)

    def _coded_missing(self, values: pa.Array, field: Field, written: Written) -> NDArray[np.bool_]:
        """A code given for the whole file spares names in keys, and positions that could be real."""
        free_text = field.type == pa.string() and not field.rules.choices
        shared = [] if free_text and field.rules.key and not field.nullable else self.form.missing
        if field.hemispheres:
            limit = field.rules.maximum or 180
            shared = [c for c in shared if not re.fullmatch(r"-?\d+(\.\d*)?", c) or abs(float(c)) > limit]
        codes = [*written.rule.missing, *shared, *(() if free_text else NOTHING)]
        return equal_to(values, codes) if codes else np.zeros(len(values), bool)

    def _values(self, text: pa.Array, field: Field, written: Written) -> tuple[pa.Array, Faults]:
        if pa.types.is_temporal(field.type):
            return self._moments(text, field, written)
        if field.is_plain_text and written.in_file:
            if field.is_name and (whole := without_point_zero(text)) is not None:
                text = whole
                self.log.note(f"{field.name}: whole numbers such as 1.0 read as 1")
            kept = (
                text.filter(equal_to(text.fill_null("x"), _LIKE_MISSING)).to_pylist()
                if field.nullable
                else []
            )
            if kept and not field.refers:
                spellings = listed(map(repr, sorted(set(kept))))
                self.log.note(f"{field.name}: {spellings} kept as text; --missing reads it as missing")
        return read_text(text, field)

    def _moments(self, text: pa.Array, field: Field, written: Written) -> tuple[pa.Array, Faults]:
        moments, faults, order = read_moments(
            text.to_pylist(), written.rule.date_order or self.form.date_order, self.days_from
        )
        if order:
            self.log.note(f"{field.name} has the {ORDERS[order]}")
        if flags(pc.match_substring_regex(text, r"^[1-6][0-9]{4}([.,][0-9]+)?$")).any():
            self.log.note(f"{field.name} holds Excel day numbers, counted from {self.days_from}")
        if field.type == pa.date32():
            return pa.array([moment and moment.date for moment in moments], field.type), faults
        # A workbook gives a time at midnight as a bare date.
        midnight = dt.time() if self.delimiter is None and any(m and m.clock for m in moments) else None
        times: list[str | None] = [None] * len(moments)
        zone = stated_zone(f"{written.header} {written.unit or ''}")
        for place, moment in enumerate(moments):
            if moment and (clock := moment.clock or midnight):
                times[place] = dt.datetime.combine(moment.date, clock, clock.tzinfo or zone).isoformat()
            elif moment:
                faults[place] = "has no time of day. Add it, or join two columns with a template in a profile"
        return pa.array(times, pa.string()), faults

    def _from_midpoints(self, field: Field) -> None:
        table = self.table
        if field.name != "length_cm" or "class_width_cm" not in table:
            self.log.refuse(f"midpoint is for length_cm in a kind with class_width_cm, not for {field.name}")
            return
        lower = np.round(table[field.name].numbers() - table["class_width_cm"].numbers() / 2, 9)
        table.flag(
            lower < 0, field.name, "is less than half the class width, so it is no midpoint. Check the width"
        )
        table.columns[field.name] = Cells.of(pa.array(lower, mask=np.isnan(lower)))
        table.spoil(~(lower >= 0), field.name)
        self.log.note("class midpoints turned into lower bounds")
