"""What a profile does to a sheet before its columns are read: choosing rows, unpivoting, joining text."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from ..cells import Cells, Mask, Rows, groups, is_sheet_error, pc
from ..formats.files import Unreadable
from ..problems import Log
from ..spelling.codes import Faults, equal_to, sheet_errors
from ..spelling.dates import read_moments
from ..spelling.units import find_unit
from ..spelling.words import NIL, NOTHING, counted, listed
from .headers import place_of, places_of
from .profile import PLACEHOLDER, Layout, Rule, Unpivot, pattern_of
from .sheet import Sheet
from .tables import Written
from .wide import wide_columns

_INHERITED = ("unit", "invert", "multiply", "decimal", "date_order", "midpoint", "packed", "hemisphere")


@dataclass
class Frame:
    """A sheet's columns, from which rules draw text."""

    headers: list[str]
    columns: list[Written]
    lines: Rows
    numbers: Rows  # each row's place among the sheet's rows of data, from 1
    layout: Layout
    log: Log
    used: set[int]
    titles: str  # the titles and notes round the table
    days_from: int

    @staticmethod
    def of(sheet: Sheet, layout: Layout, log: Log) -> "Frame":
        plain = Rule()
        columns = [
            Written(cells, header, plain, header, sheet.units.get(place))
            for place, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True))
        ]
        numbers = np.arange(1, len(sheet.lines) + 1, dtype=np.int32)
        return Frame(
            list(sheet.headers),
            columns,
            sheet.lines,
            numbers,
            layout,
            log,
            set(),
            sheet.titles,
            sheet.days_from,
        )

    def take(self, rows: Rows | Mask) -> None:
        self.columns = [column.take(rows) for column in self.columns]
        self.lines, self.numbers = self.lines[rows], self.numbers[rows]

    def place(self, header: str) -> int:
        self.used.add(place := place_of(header, self.headers))
        return place

    def fill_down(self, place: int) -> None:
        """Give blank cells the value above them, as merged cells mean."""
        column = self.columns[place]
        above = np.maximum.accumulate(np.where(column.cells.blank(), 0, np.arange(len(self.lines))))
        self.columns[place] = replace(column, cells=column.cells.take(above))

    def choose_rows(self) -> None:
        wanted = np.ones(len(self.lines), bool)
        tests = [
            (self.place(name), codes, sense)
            for conditions, sense in ((self.layout.keep, True), (self.layout.skip, False))
            for name, codes in conditions.items()
        ]
        for place, codes, sense in tests:
            cells = self.columns[place].cells
            undecided = list(self._errors(cells, codes))
            wanted &= (cells.where(equal_to(cells.values, codes)) == sense) | np.isin(cells.codes, undecided)
        if not wanted.all():
            self.log.note(f"{counted(int((~wanted).sum()), 'row')} left out by the profile's keep and skip")
            self.log.skip(self.lines[~wanted], "left out by the profile's keep and skip")
            self.take(wanted)
        for place, codes, _ in tests:
            self._without_errors(self.columns[place], codes)

    def _errors(self, cells: Cells, expected: list[str]) -> Faults:
        declared = equal_to(cells.values, [*expected, *self.layout.file.missing])
        return sheet_errors(cells.values, is_sheet_error(cells.values) & ~declared)

    def _without_errors(self, written: Written, expected: list[str]) -> Cells:
        """Blank a column's spreadsheet errors before a rule hides them, and refuse the unexpected ones."""
        cells = written.cells
        if not (failed := cells.where(is_sheet_error(cells.values))).any():
            return cells
        self.log.flag_values(self.lines, cells, self._errors(cells, expected), written.label)
        return cells.put(failed, "")

    def unpivot(self, wide: Unpivot, blanks: str, missing: list[str]) -> None:
        """Where blanks are skipped, so are the `missing` codes."""
        names = wide_columns(self.headers, self.layout)
        self.log.read_columns.update(self.headers[place] for place in names)
        places, rows = list(names), len(self.lines)
        units = {self.columns[place].unit for place in places} - {None}
        if len({find_unit(unit or "") for unit in units}) > 1:
            raise Unreadable(
                f"the columns to unpivot have different units ({listed(units)}). Load them apart"
            )
        across = np.tile(np.arange(len(places), dtype=np.int16), rows)
        down = np.repeat(np.arange(rows, dtype=np.int32), len(places))
        values = Cells.concat([self.columns[place].cells for place in places])
        values = values.take(across.astype(np.int64) * rows + down)
        labels = Cells.text(self.headers[place] for place in places).take(across)
        kept = [place for place in range(len(self.headers)) if place not in names]
        self.used = {kept.index(place) for place in self.used if place in kept} | {len(kept), len(kept) + 1}
        self.headers = [*(self.headers[place] for place in kept), wide.names_to, wide.values_to]
        self.columns = [self.columns[place] for place in kept]
        self.take(down)
        blank = values.blank()
        if blanks == "skip":
            blank |= values.where(equal_to(values.values, missing))
        values = values.put(blank, "0") if blanks == "zero" else values
        self.columns.append(Written(Cells.text(names.values()).take(across), labels, Rule(), wide.names_to))
        self.columns.append(Written(values, labels, Rule(), wide.values_to, next(iter(units), None)))
        self.log.note(
            f"unpivoted {counted(len(places), 'column')}, {labels.values[0]} to {labels.values[-1]}"
        )
        if blank.any():
            done = {"skip": "left out", "keep": "kept as unknown", "zero": "read as 0"}[blanks]
            self.log.note(f"{counted(int(blank.sum()), 'empty cell')} {done}")
        if blanks == "skip":
            self.log.skip(np.setdiff1d(self.lines, self.lines[~blank]), "empty in every unpivoted column")
            self.take(~blank)

    def source(self, name: str, rules: dict[str, Rule], within: tuple[str, ...]) -> Written:
        """Return the column with this header, or else the text of the rule with this name."""
        if name in rules and name not in within and not places_of(name, self.headers):
            return self.apply(name, rules[name], rules, within)
        return self.columns[self.place(name)]

    def apply(self, name: str, rule: Rule, rules: dict[str, Rule], within: tuple[str, ...] = ()) -> Written:
        """Return the text that a rule gives."""
        within = (*within, name)
        if rule.value is not None:
            written = Written(Cells.constant(rule.value.strip(), len(self.lines)), name, rule, in_file=False)
        elif rule.row_number:
            numbers = pa.array(np.arange(self.numbers.max(initial=0) + 1)).cast(pa.string())
            written = Written(Cells(numbers, self.numbers), name, rule, in_file=False)
        elif rule.template is not None:
            written = Written(self._fill(rule, rules, within), name, rule)
        else:
            written = self.source(rule.source or name, rules, within)
        return self.transform(written, rule, rules, within)

    def transform(
        self, written: Written, rule: Rule, rules: dict[str, Rule], within: tuple[str, ...]
    ) -> Written:
        cells = written.cells
        if rule.missing and (rule.extract or rule.part or rule.recode or rule.otherwise or len(within) > 1):
            cells = cells.put(cells.where(equal_to(cells.values, rule.missing)), "")
        if rule.extract:
            cells = self._without_errors(replace(written, cells=cells), [])
            cells = self._extract(cells.used(), rule.extract, written.label)
        if rule.first_characters:
            cells = cells.with_values(pc.utf8_slice_codeunits(cells.values, 0, rule.first_characters))
        if rule.part:
            cells = self._part(replace(written, cells=cells), rule.part, rule)
        if rule.recode or rule.otherwise is not None:
            cells = _recode(cells, rule, self.layout.file.missing)
        for name, codes in rule.when.items():
            other = self.source(name, rules, within)
            self._without_errors(other, codes)
            cells = cells.put(~other.cells.where(equal_to(other.cells.values, codes)), "")
        # A rule that draws on another keeps that rule's unit, decimal mark and the like.
        inherited = {name: getattr(written.rule, name) for name in _INHERITED if not getattr(rule, name)}
        units = self.source(rule.unit_from, rules, within).cells if rule.unit_from else written.units
        return replace(written, cells=cells, rule=rule.model_copy(update=inherited), units=units)

    def _extract(self, cells: Cells, pattern: str, label: str | Cells) -> Cells:
        texts = cells.values.to_pylist()
        matches = [pattern_of(pattern).fullmatch(text) for text in texts]
        fault = f"does not fit the pattern {pattern!r}. Correct it, or the profile"
        faults = {place: fault for place, match in enumerate(matches) if not match and texts[place]}
        self.log.flag_values(self.lines, cells, faults, label)
        return cells.with_values(
            pa.array([match[1].strip() if match else "" for match in matches], pa.string())
        )

    def _part(self, written: Written, part: str, rule: Rule) -> Cells:
        cells, absent = written.cells.used(), NOTHING | {code.lower() for code in self.layout.file.missing}
        texts = [None if text.lower() in absent else text for text in cells.values.to_pylist()]
        moments, faults, _ = read_moments(
            texts, rule.date_order or written.rule.date_order or self.layout.file.date_order, self.days_from
        )
        self.log.flag_values(self.lines, cells, faults, written.label)
        parts = [moment.part(part) if moment else "" for moment in moments]
        return cells.with_values(pa.array(parts, pa.string()))

    def _fill(self, rule: Rule, rules: dict[str, Rule], within: tuple[str, ...]) -> Cells:
        """Return a template's text. It is blank if all its pieces are, and an error if only some are."""
        template = rule.template or ""
        slots = list(PLACEHOLDER.finditer(template))
        sources = [self.source(slot[1], rules, within) for slot in slots]
        sources = [replace(each, cells=self._without_errors(each, rule.missing)) for each in sources]
        pieces = [
            self._part(w, slot[2], rule) if slot[2] else w.cells
            for slot, w in zip(slots, sources, strict=True)
        ]
        pieces = [piece.put(piece.where(equal_to(piece.values, rule.missing)), "") for piece in pieces]
        empty = np.logical_and.reduce([piece.blank() for piece in pieces]) & bool(pieces)
        blank = np.zeros(len(self.lines), bool) | empty
        for slot, piece, written in zip(slots, pieces, sources, strict=True):
            if not slot[3]:
                gap = piece.blank() & ~empty
                message = (
                    f"is blank, but {within[-1]} is made from it. Fill it in, or allow it with {{{slot[1]}?}}"
                )
                self.log.flag(self.lines, gap & ~self.log.bad(self.lines), message, written.label)
                blank |= gap
        first, group = groups(pieces, len(self.lines))
        between = PLACEHOLDER.split(template)[::4]
        joined = [pa.repeat(between[0], len(first))]
        for piece, text in zip(pieces, between[1:], strict=True):
            joined += [piece.take(first).array(), text]
        texts = pc.utf8_trim_whitespace(pc.binary_join_element_wise(*joined, ""))
        return Cells(texts, group).put(blank, "")


def _recode(cells: Cells, rule: Rule, missing: list[str]) -> Cells:
    """What is blank, missing or an error stays so, unless it is named. An exact spelling wins over a loose one."""
    cells = cells.used()
    old = cells.values.to_pylist()
    new = list(old)
    if rule.otherwise is not None:
        # "None" and a dash are often an answer: no follicles, no parasites.
        unknown = equal_to(cells.values, [*(NOTHING - NIL), *missing]) | is_sheet_error(cells.values)
        new = [text if spared else rule.otherwise for text, spared in zip(old, unknown, strict=True)]
    for code, replacement in rule.recode.items():
        for place in np.flatnonzero(equal_to(cells.values, [code])):
            new[place] = rule.recode.get(old[place], replacement)
    return cells.with_values(pa.array(new, pa.string()))
