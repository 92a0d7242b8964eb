"""From a sheet's columns to each kind's: by the profile's rules first, and then by name."""

import re
from dataclasses import replace
from functools import cache

from ..formats.files import Unreadable
from ..formats.grid import Known
from ..kinds import Field, Kind, column_names, find_kind
from ..problems import Log
from ..spelling.codes import equal_to
from ..spelling.dates import spell_clock
from ..spelling.units import split_header
from ..spelling.words import NOTHING, UNKNOWN, listed, nearest, simplify
from .headers import LENGTH_TYPES, best_headers, closeness, names_a_column, places_of
from .kept_columns import keep_columns
from .profile import Layout, Rule
from .reshaping import Frame
from .sheet import Sheet
from .tables import Table, Written
from .units import settle_unit
from .unread_columns import check_unread_columns


def known_names(kinds: list[Kind], layout: Layout) -> Known:
    named = set(map(simplify, layout.mentions())) - {""}

    @cache
    def known(header: str) -> bool:
        if not 0 < len(header) < 100:
            return False
        return simplify(header) in named or any(names_a_column(header, kind) for kind in kinds)

    return known


def map_columns(
    sheet: Sheet, kinds: list[Kind], layout: Layout, constants: dict[str, str], log: Log
) -> list[Table]:
    frame = Frame.of(sheet, layout, log)
    for rules in (layout.columns, *layout.only.values()):
        for name, rule in rules.items():
            if rule.fill_down:
                frame.fill_down(frame.place(rule.source or name))
    frame.choose_rows()
    if wide := layout.unpivot:
        # Where a blank means "not counted", leaving its row out would make it a zero.
        field = _unpivoted_field(wide.values_to, kinds, layout)
        codes = layout.columns.get(field.name, Rule()).missing if field else []
        of_lengths = any(kind.is_frequency for kind in kinds)
        uncounted = field and field.nullable and field.required and not of_lengths
        # Among lengths an empty cell is a class with no fish, but a missing code is not.
        codes = (
            [*(NOTHING - UNKNOWN)]
            if of_lengths and not wide.blanks
            else [*NOTHING, *layout.file.missing, *codes]
        )
        frame.unpivot(wide, wide.blanks or ("keep" if uncounted else "skip"), codes)
    tables = []
    for kind in sorted(kinds, key=lambda kind: kind.rank):
        own = {name: rules for name, rules in layout.only.items() if find_kind(name) is kind}
        rules = layout.columns | {name: rule for each in own.values() for name, rule in each.items()}
        implied = any(kind.describes(other) for other in kinds)
        written = _columns(frame, kind, rules, constants)
        if written is not None:
            table = Table(kind, log, frame.lines, written, implied, layout.repeats)
            table.numbered = tuple(name for name in kind.keys if _from_row_number(name, rules, frame.headers))
            table.unknown_species = layout.unknown_species
            tables.append(table)
    if len(tables) == len(kinds):
        keep_columns(frame, tables)
        check_unread_columns(frame, tables)
    return tables


def _from_row_number(name: str, rules: dict[str, Rule], headers: list[str]) -> bool:
    rule, others = rules.get(name, Rule()), {key: rule for key, rule in rules.items() if key != name}
    drawn_on = (other for other in rule.mentions() if other in others and not places_of(other, headers))
    return rule.row_number or any(_from_row_number(other, others, headers) for other in drawn_on)


def _unpivoted_field(header: str, kinds: list[Kind], layout: Layout) -> Field | None:
    sources = {
        name: rule.source for rules in (layout.columns, *layout.only.values()) for name, rule in rules.items()
    }
    fields = ((field, kind) for kind in kinds for field in kind.fields.values())
    return next(
        (f for f, kind in fields if sources.get(f.name) == header or closeness(header, f, kind)), None
    )


def _columns(
    frame: Frame, kind: Kind, rules: dict[str, Rule], constants: dict[str, str]
) -> dict[str, Written] | None:
    """Return the text of each column that the file gives, or None if one that is needed cannot be had."""
    ignored = {place for name in frame.layout.ignore for place in places_of(name, frame.headers)}
    taken = {
        place
        for name, rule in rules.items()
        if name in kind.fields and rule.source and not (rule.part or rule.recode or rule.extract)
        for place in places_of(rule.source, frame.headers)
    }
    found, complete = {}, True
    for name, field in kind.fields.items():
        rule = rules.get(name, Rule())
        try:
            if (
                name == "time"
                and not rule.has_origin
                and (joined := _date_and_time(frame, kind, rule, ignored))
            ):
                found[name] = joined
                continue
            if rule.has_origin and name not in constants:
                found[name] = _with_unit(frame, frame.apply(name, rule, rules), field, named=True)
                continue
            free = {n: h for n, h in enumerate(frame.headers) if n not in ignored}
            free = {
                n: h for n, h in free.items() if n not in taken or (field.required and simplify(h) == name)
            }
            column = _by_name(frame, free, field, kind)
            if column:
                found[name] = _with_unit(
                    frame, frame.transform(column, rule, rules, (name,)), field, named=False
                )
            if name in constants:
                found[name] = _constant(frame, field, constants[name], found.get(name), rule)
            elif not column and (
                field.required
                or rule.model_fields_set - {"missing", "unit", "decimal", "date_order", "unit_from"}
            ):
                raise Unreadable(_absent(field, kind, frame.headers))
        except Unreadable as problem:
            frame.log.refuse(str(problem))
            complete = False
    if "length_cm" in found and "length_type" in kind.fields and "length_type" not in found:
        found |= _length_type(frame, found["length_cm"].header)
    return found if complete else None


def _length_type(frame: Frame, header: str) -> dict[str, Written]:
    """A header such as `Fork length (mm)` gives the type of length too."""
    stem = split_header(header)[0].replace("_", "")
    for name, type in LENGTH_TYPES.items():
        if stem == name.replace("_", ""):
            frame.log.note(f"length_type is {type}, from {header!r}")
            return {"length_type": frame.apply("length_type", Rule(value=type), {})}
    return {}


def _by_name(frame: Frame, free: dict[int, str], field: Field, kind: Kind) -> Written | None:
    places = best_headers(free, field, kind)
    frame.used.update(places)
    if len(places) > 1:
        rivals = listed(repr(free[place]) for place in places)
        raise Unreadable(f"{field.name} could be any of the columns {rivals}. Choose with --map or --range")
    if places and closeness(free[places[0]], field, kind) < 3:
        frame.log.note(f"{field.name} from {free[places[0]]!r}")
    return frame.columns[places[0]] if places else None


def _absent(field: Field, kind: Kind, headers: list[str]) -> str:
    # A header that is the name of another column, as country is, is no misspelling of this one.
    unknown = [header for header in headers if simplify(header) not in column_names()]
    return (
        f"{kind.name} needs a column {field.name}, and the headers are {listed(headers, 25)}."
        f"{nearest(field.name, unknown)} Name it with --map {field.name}=HEADER, "
        f"give one value for all rows with --set {field.name}=VALUE, or give it a rule in a profile"
    )


def _constant(frame: Frame, field: Field, value: str, column: Written | None, rule: Rule) -> Written:
    """A value from --set. It fills a column's blanks, but never overrules what the file says."""
    if column is None:
        return _with_unit(
            frame, frame.apply(field.name, Rule(value=value, unit=rule.unit), {}), field, named=True
        )
    cells = column.cells
    differs = ~cells.blank() & ~cells.where(equal_to(cells.values, [value]))
    message = f"contradicts --set {field.name}={value}. Leave out --set, or overrule the column with --ignore"
    frame.log.flag(frame.lines, differs, message, column.label, cells, fatal=True)
    return replace(column, cells=cells.put(~differs, value))


def _with_unit(frame: Frame, written: Written, field: Field, *, named: bool) -> Written:
    return replace(written, unit=settle_unit(written, field, frame.titles, named=named))


def _date_and_time(frame: Frame, kind: Kind, rule: Rule, ignored: set[int]) -> Written | None:
    """Where the kind has a `time` and no `date`, a file's two columns of those names make one."""
    stems = {
        n: re.sub("_(?:utc|gmt|tu|local|locale)$", "", split_header(h)[0])
        for n, h in enumerate(frame.headers)
        if n not in ignored
    }
    date, time = (
        [n for n, stem in stems.items() if stem in names]
        for names in (("date", "fecha", "data"), ("time", "hora", "heure"))
    )
    if "date" in kind.fields or len(date) != 1 or len(time) != 1:
        return None
    day, clock = frame.columns[date[0]], frame.columns[time[0]]
    texts = clock.cells.used().values[:50].to_pylist()
    if not all(re.match(r"$|\d\d?[:h]|\d{1,4}$|0[.,]\d+$", text) for text in texts):
        return None
    frame.columns[time[0]] = replace(clock, cells=clock.cells.apply(spell_clock))
    frame.log.note(f"time from the columns {day.header} and {clock.header}")
    joined = frame.apply("time", Rule(template=f"{{{day.header}:date}} {{{clock.header}}}").over(rule), {})
    return replace(joined, header=f"{day.header} {clock.header}", unit=clock.unit)
