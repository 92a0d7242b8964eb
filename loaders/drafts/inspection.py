"""How a file would be read, shown without a database."""

import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...database.errors import PilchardError
from ..checks.repeats import merge_repeats
from ..formats.files import Unreadable, unpack
from ..formats.form import column_letters
from ..formats.workbooks import Workbook
from ..kinds import READERS, kind_named_by, kinds
from ..layout.mapping import known_names
from ..layout.profile import Profile, validated
from ..layout.sheet import Sheet
from ..layout.tables import Table
from ..options import Options
from ..planning import plan
from ..problems import Log, describe
from ..reading import SheetReader, read_job
from ..spelling.words import counted, listed
from ..standards.readers import format_of
from .drafting import draft, likeliest_kinds

Preview = tuple[str, list[str], list[list[Any]]]
_ROWS = 5


@dataclass
class Inspection:
    summary: list[str] = field(default_factory=list)
    previews: list[Preview] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    draft: str = ""


def inspect(path: Path, kind: str | None, options: Options) -> Inspection:
    found = Inspection()
    if not options.profile and not path.with_name(f"{path.stem}.profile.toml").is_file():
        if (special := kind or format_of(path) or kind_named_by(path.name)) in READERS:
            found.summary.append(
                f"{path.name} is a {special} file, which takes no profile. "
                f"Check it with `pilchard load {special} FILE --dry-run`."
            )
            return found
        try:
            sheet, options = _first_look(path, kind, options, found)
        except Unreadable as problem:
            raise PilchardError(
                f"{path.name}{f', line {problem.line}' * bool(problem.line)}: {problem}."
            ) from None
        named = kind or kind_named_by(path.name)
        best, *rivals = [named] if named else likeliest_kinds(path, sheet)
        chosen = kinds()[best]
        found.summary.append(f"Read as {chosen.name}" + ("." if kind else "; --kind chooses another kind."))
        if rivals:
            found.summary.append(f"Its headers also fit {listed(rivals)}.")
        found.previews.append(_columns(sheet))
        kind, found.draft = chosen.name, draft(path, sheet, chosen, options)
    (job,), _ = plan([path], kind, options)
    drafted = validated(Profile, tomllib.loads(found.draft), "The draft")
    if drafted.unpivot:  # without its draft, a wide table would seem to lack every column
        job = replace(job, profile=drafted)
    read_job(job, options, None)
    for table in job.tables:
        found.previews.append(_rows(merge_repeats(table.take(~table.unread(table.kind.keys)))))
    for log in job.logs:
        found.summary += [f"{log.file}: {note}" for note in log.notes]
        found.problems += describe([*log.errors, *log.warnings], 3)
    return found


def _first_look(path: Path, kind: str | None, options: Options, found: Inspection) -> tuple[Sheet, Options]:
    layout = options.layout()
    content = unpack(path, layout.file.member)
    if content.format() == "workbook" and len((book := Workbook(content)).names) > 1:
        found.summary.append(f"Sheets: {listed(book.names, 100)}. --sheet chooses one.")
        if not layout.file.sheet:
            options = replace(options, form={**options.form, "sheet": (book.visible or book.names)[0]})
    wanted = [kinds()[kind]] if kind else list(kinds().values())
    sheet = SheetReader(path).read(options.layout(), [], known_names(wanted, layout), Log(path.name))
    found.summary.append(
        f"{path.name}: {counted(len(sheet.lines), 'row')}, {counted(len(sheet.headers), 'column')}."
    )
    return sheet, options


def _columns(sheet: Sheet) -> Preview:
    rows = []
    for place, (header, cells) in enumerate(zip(sheet.headers, sheet.columns, strict=True)):
        values = [value[:24] for value in cells.compact().values[:6].to_pylist() if value][:5]
        rows.append(
            [
                header or column_letters(place),
                sheet.units.get(place),
                int(cells.blank().sum()),
                " | ".join(values),
            ]
        )
    return "The file's columns:", ["header", "unit", "blank", "first values"], rows


def _rows(table: Table) -> Preview:
    names = [name for name in table.kind.fields if name in table and name != "geometry"]
    rows = [[int(table.lines[n]), *(table[name][n] for name in names)] for n in range(min(_ROWS, len(table)))]
    return f"{table.kind.name}, {counted(len(table), 'row')}:", ["line", *names], rows
