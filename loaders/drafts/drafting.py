"""A profile for a file, from its headers, its values and the user's answers so far."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...database.errors import PilchardError
from ..cells import flags, pc
from ..formats.files import Unreadable, unpack
from ..formats.form import Form, column_letters
from ..formats.grid import Grid
from ..kinds import kind_named_by, kinds
from ..layout.mapping import known_names
from ..layout.profile import Layout
from ..layout.sheet import Sheet, find_table
from ..options import Options
from ..problems import Log
from ..reading import SheetReader
from ..spelling.numbers import TWO_READINGS, is_number, marks_shown
from ..spelling.words import simplify
from .columns import Column
from .draft import ColumnGuess, Draft, KindGuess, SheetRow
from .interview import NONE, Interview, Plan
from .kind_guess import guess_kinds, named_columns
from .roles import Roles, find_roles
from .rules import draft_rules
from .shapes import MEANINGS, Across, find_across
from .writing import profile_text

_FIRST_ROWS, _LAST_ROWS = 14, 4


def draft_profile(
    path: Path,
    answers: Mapping[str, str] | None = None,
    options: Options | None = None,
    reader: SheetReader | None = None,
) -> Draft:
    """Return a draft for a file. `answers` are by question, and the options of a load count as answers too."""
    options = options or Options()
    given = {
        **options.headers,
        **options.constants,
        **{f"{name}.unit": unit for name, unit in options.units.items()},
    }
    interview, layout = Interview(given | dict(answers or {})), options.layout()
    try:
        grid, sheet, form = _read(path, reader or SheetReader(path), layout, interview)
    except Unreadable as problem:
        raise PilchardError(
            f"{path.name}{f', line {problem.line}' * bool(problem.line)}: {problem}."
        ) from None
    columns = [
        Column(header, cells, sheet.units.get(place))
        for place, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True))
        if header not in layout.ignore and sheet.headers.count(header) == 1
    ]
    roles = find_roles(columns)
    context = f"{simplify(path.stem)}__{simplify(sheet.titles)}"
    runs = find_across(columns, roles)
    guesses = guess_kinds(columns, roles, next(iter(runs), None), context)
    settled = (guesses[0].kind, guesses[0].reason) if len(guesses) == 1 else None
    if (named := kind_named_by(path.name)) in kinds() and (
        path.stem == named or named in [g.kind for g in guesses]
    ):
        settled = named, "the file is named after it"
    names = dict.fromkeys([*(guess.kind for guess in guesses), *sorted(kinds())])
    kind = kinds()[
        interview.ask("kind", "What kind of table is this?", list(names), settled, guess=guesses[0].kind)
    ]
    across = (
        _choose_across(runs, roles, interview) if "fish" not in kind.keys and not kind.is_parent else None
    )
    plan = Plan(sheet, columns, roles, across, kind, context, interview)
    found = {*named_columns(columns, kind), *options.constants, *options.headers}
    plan.is_complete = not across and {name for name, field in kind.fields.items() if field.required} <= found
    plan.settings = {"ignore": list(layout.ignore), "file": form, "rows": {}}
    plan.settings |= {"repeats": layout.repeats} if layout.repeats else {}
    draft_rules(plan, set(options.constants))
    for name, rule in layout.columns.items():
        if rule.missing and name in plan.rules:
            plan.rules[name]["missing"] = [*plan.rules[name].get("missing", []), *rule.missing]
    _decimal_mark(plan)
    _missing_codes(plan)
    _ignore_the_rest(plan)
    keeping = {"no": "leave them out", "yes": "keep them as text beside each row"}
    default = "yes" if options.keep_unread else "no", "the file itself is kept with the load"
    if (
        interview.ask("keep_unread", "Should the columns that are not read be stored too?", keeping, default)
        == "yes"
    ):
        plan.settings["keep_unread"] = True
    return _finished(plan, path, grid, tuple(guesses))


def _read(
    path: Path, reader: SheetReader, layout: Layout, interview: Interview
) -> tuple[Grid | None, Sheet, dict[str, Any]]:
    """Return the file's cells, the table in them, and the settings that find it again."""
    form, known = layout.file, known_names(list(kinds().values()), layout)
    content = unpack(path, form.member)
    if content.format() == "workbook" and len((book := reader.workbook(content)).names) > 1:
        first = book.choose(form.sheet, [], known, Log("")) if form.sheet else (book.visible or book.names)[0]
        chosen = interview.ask(
            "sheet", "Which sheet holds the table?", book.names, (first, "it is the first, or the one given")
        )
        form = form.model_copy(update={"sheet": chosen})
    cells = interview.ask(
        "range",
        "Which cells hold the table?",
        {NONE: "find the table"},
        (form.range or NONE, "the table was found"),
        typed="a range such as B5:T34",
        valid=lambda text: bool(
            re.fullmatch(r"[A-Z]{0,3}([1-9]\d{0,8})?:[A-Z]{0,3}([1-9]\d{0,8})?", text.upper())
        ),
    )
    form = form.model_copy(update={"range": None if cells == NONE else cells.upper()})
    if (line := interview.answers.get("header_row", "")).isdecimal() and int(line):
        form = form.model_copy(update={"header_row": int(line)})
    grid = reader.grid(form, [], known, Log(path.name))
    if isinstance(grid, Sheet):
        return None, grid, form.model_dump(exclude_defaults=True)

    def table(form: Form) -> Sheet:
        return find_table(
            replace(grid), layout.model_copy(update={"file": form}), known, Log(path.name), drafting=True
        )

    sheet = table(form)
    is_data = bool(_is_data(sheet)) and not form.header_row
    found = str(sheet.header_line or NONE)
    line = interview.ask(
        "header_row",
        "Which line names the columns?" + " The first one looks like data." * is_data,
        {NONE: "no line does", found: f"line {found}"},
        None if is_data else (found, "it stands above the data"),
        typed="the number of a line",
        guess=NONE if is_data else None,
        valid=str.isdecimal,
    )
    if line == NONE and not form.names:
        span = range(len(grid.columns))[form.bounds()[0]]
        sheet = table(
            form := form.model_copy(
                update={"names": [column_letters(place) for place in span], "header_row": None}
            )
        )
    elif sheet.header_line not in (None, 1):
        form = form.model_copy(update={"header_row": sheet.header_line})
    return grid, sheet, form.model_dump(exclude_defaults=True)


def _is_data(sheet: Sheet) -> bool:
    """Return whether the header is like the rows below it: a number over each column of numbers, in no series."""
    columns = [Column(header, cells) for header, cells in zip(sheet.headers, sheet.columns, strict=True)]
    numeric = [column.header for column in columns if column.is_numeric and not column.prefix]
    if not numeric or not all(map(is_number, numeric)):
        return False
    steps = np.diff([float(re.sub(r"[^\d.-]", "", header.replace(",", ".", 1)) or 0) for header in numeric])
    recurs = any(column.header in column.texts for column in columns if not column.is_numeric)
    return recurs or len(steps) < 2 or not (steps > 0).all() or np.mean(steps == steps.min()) < 0.5


def _choose_across(runs: list[Across], roles: Roles, interview: Interview) -> Across | None:
    if not runs:
        return None
    by_name = {run.name: run for run in runs}
    settled = (runs[0].name, "their headers run in a series") if len(runs) == 1 else None
    text = "Which columns hold one kind of value side by side?"
    if (name := interview.ask("across", text, [*by_name, NONE], settled, guess=runs[0].name)) == NONE:
        return None
    run = by_name[name]
    for found in (roles.sure, roles.maybe):
        for role, columns in found.items():
            found[role] = [column for column in columns if all(column not in each.columns for each in runs)]
    choices = dict.fromkeys([run.meaning, *MEANINGS])
    settled = (run.meaning, "the headers show it") if run.is_sure else None
    text = f"What does each of the headers {run.name} stand for?"
    return replace(
        run, meaning=interview.ask("across.meaning", text, list(choices), settled, guess=run.meaning)
    )


def _read_columns(plan: Plan) -> dict[Column, list[str]]:
    """Return the file's columns that the draft reads, each with our columns that are made from it."""
    found: dict[Column, list[str]] = {}
    for name, columns in plan.sources.items():
        units = [
            column for column in plan.columns if column.header == plan.rules.get(name, {}).get("unit_from")
        ]
        for column in (*columns, *units):
            found.setdefault(column, []).append(name)
    if plan.across:
        labels = [plan.settings["unpivot"][setting] for setting in ("names_to", "values_to")]
        made = [name for name, rule in plan.rules.items() if rule.get("from") in labels]
        found |= {
            column: made for column in plan.across.columns if column.header not in plan.settings["ignore"]
        }
    return found


def _decimal_mark(plan: Plan) -> None:
    if plan.sheet.delimiter in (",", None) or "decimal" in plan.settings["file"]:
        return
    read = [
        c.cells.values
        for c, names in _read_columns(plan).items()
        if any(plan.fields[n].is_number for n in names)
    ]
    unclear = [
        text
        for values in read
        for text in values.filter(flags(pc.match_substring_regex(values, TWO_READINGS)))[:1]
    ]
    if unclear and not any(map(marks_shown, read)):
        text = f"Which is the decimal mark? {unclear[0]} can be read in two ways."
        plan.settings["file"]["decimal"] = plan.interview.ask(
            "decimal", text, {".": "a point", ",": "a comma"}
        )


def _missing_codes(plan: Plan) -> None:
    text = "Which other codes stand for a missing value? Write length_cm=99 for a code of one column."
    usual = NONE, "the usual ones are found"
    codes = plan.interview.ask("missing", text, {NONE: "none"}, usual, typed="codes, parted by semicolons")
    for code in (code.strip() for code in codes.split(";") if codes != NONE):
        name, _, own = code.partition("=")
        settings = plan.rules[name] if own and name in plan.rules else plan.settings["file"]
        settings["missing"] = [*settings.get("missing", []), own if own and name in plan.rules else code]


def _ignore_the_rest(plan: Plan) -> None:
    """Stop a load from reading, by their names, columns that the draft has left out."""
    read = _read_columns(plan)
    by_name = [
        column
        for kind in plan.kinds
        for name, column in named_columns(plan.columns, kind).items()
        if name not in plan.rules
    ]
    is_ours = [c for c in by_name if plan.is_complete and not c.texts]
    unwanted = [c for c in by_name if c not in is_ours and not _implies_itself(plan, c)] + [
        c for c in plan.declined if c not in read
    ]
    plan.settings["ignore"] = list(
        dict.fromkeys([*plan.settings["ignore"], *(column.header for column in unwanted)])
    )


def _implies_itself(plan: Plan, column: Column) -> bool:
    """Return whether a column has our own name for a detail of a survey or sample that the draft did not ask about."""
    return column.header in plan.fields and column.header not in plan.sources


def _finished(plan: Plan, path: Path, grid: Grid | None, guesses: tuple[KindGuess, ...]) -> Draft:
    sheet, read = plan.sheet, _read_columns(plan)
    reasons = {question.id: question.reason for question in plan.interview.questions}
    columns = tuple(
        ColumnGuess(
            column.header,
            tuple(text[:24] for text in column.texts[:5]),
            int((~column.known).sum()),
            tuple(read.get(column, ())),
            next((reasons.get(name, "") for name in read.get(column, ())), ""),
        )
        for column in plan.columns
    )
    headers = dict(zip(sheet.places, sheet.headers, strict=False))
    in_use = {place for place, header in headers.items() if any(column.header == header for column in read)}
    return Draft(
        plan.kind.name,
        guesses,
        columns,
        tuple(plan.interview.questions),
        profile_text(plan, path.name),
        len(sheet.lines),
        lambda lines: _sheet_rows(grid, sheet, in_use, lines) if grid else (),
        headers,
    )


def _sheet_rows(grid: Grid, sheet: Sheet, in_use: set[int], lines: Sequence[int]) -> tuple[SheetRow, ...]:
    filled = np.flatnonzero(grid.filled() > 0)
    rows = []
    for place in np.unique(
        [*filled[:_FIRST_ROWS], *filled[-_LAST_ROWS:], *np.flatnonzero(np.isin(grid.lines, lines))]
    ).tolist():
        line, cells = int(grid.lines[place]), grid.row(place)
        role = "header" if line == sheet.header_line else "data" if line in sheet.lines else "ignored"
        rows.append(
            SheetRow(line, tuple(cells), tuple(role if n in in_use else "ignored" for n in range(len(cells))))
        )
    return tuple(rows)
