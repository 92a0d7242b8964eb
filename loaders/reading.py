"""The first half of a load: from files to typed tables, with the faults that a file shows by itself."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..database.driver import Connection
from ..database.errors import PilchardError
from .formats.delimited import read_delimited
from .formats.files import Content, Unreadable, members, unpack
from .formats.form import Form
from .formats.geojson import read_geojson
from .formats.grid import Grid, Known
from .formats.web_page import read_web_page
from .formats.workbooks import Workbook, read_parquet
from .kinds import READERS, Kind, find_kind, kind_named_by
from .layout.mapping import known_names, map_columns
from .layout.profile import Layout, Profile
from .layout.sheet import Sheet, find_table
from .layout.tables import Table
from .options import Options
from .problems import Log
from .standards.readers import Batch, Reading, reader_of
from .values.parsing import parse_table


@dataclass
class Job:
    """One file to load, and then what was read from it."""

    path: Path
    kind: str | None  # None if the profile names the kinds
    profile: Profile
    profile_text: str | None = None
    sha256: str = ""
    size: int = 0
    logs: list[Log] = field(default_factory=list)
    sheets: list[tuple[Sheet, Log]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    rejected: dict[str, int] = field(default_factory=dict)  # lines that a special reader set aside

    @property
    def name(self) -> str:
        return self.path.name.encode(errors="replace").decode()

    def kinds_of(self, layout: Layout) -> list[Kind]:
        return (
            []
            if self.kind in READERS
            else list(dict.fromkeys(map(find_kind, layout.kinds or [str(self.kind)])))
        )

    def kinds(self) -> list[Kind]:
        return list(
            dict.fromkeys(kind for layout in self.profile.layouts() for kind in self.kinds_of(layout))
        )

    def new_log(self, label: str) -> Log:
        self.logs.append(Log(label))
        return self.logs[-1]


class SheetReader:
    """Reads the tables of one file, opening a workbook only once."""

    def __init__(self, path: Path, progress: Callable[[str], None] = lambda _: None) -> None:
        self._path, self._progress = path, progress
        self._workbooks: dict[Content, Workbook] = {}
        self._grids: dict[tuple[Content, str, str | None], Grid] = {}

    def read(self, layout: Layout, kinds: list[str], known: Known, log: Log) -> Sheet:
        """Return the table that a layout describes."""
        grid = self.grid(layout.file, kinds, known, log)
        return grid if isinstance(grid, Sheet) else find_table(grid, layout, known, log)

    def workbook(self, content: Content) -> Workbook:
        if content not in self._workbooks:
            self._workbooks[content] = Workbook(content)
        return self._workbooks[content]

    def grid(self, form: Form, kinds: list[str], known: Known, log: Log) -> Grid | Sheet:
        """Return every cell of the file or sheet. GeoJSON is a table already."""
        content = unpack(self._path, form.member, lambda name: kind_named_by(name) in kinds)
        format = content.format()
        if content.member:
            log.note(f"read {content.member} in the archive")
        if form.sheet and format not in ("workbook", "web page"):
            raise Unreadable("it is not a workbook, so it has no sheets. Leave out --sheet")
        if format == "geojson":
            sheet = Sheet(*read_geojson(content, form))
            log.lines = sheet.lines
            return sheet
        if format == "workbook":
            book = self.workbook(content)
            name = book.choose(form.sheet, kinds, known, log)
            log.file += f" [{name}]" * (len(book.names) > 1)
            if (key := (content, name, form.decimal)) not in self._grids:
                self._grids = {key: book.grid(name, form)}
            grid = self._grids[key]
        elif format == "web page":
            grid = read_web_page(content, form, known)
        elif format == "parquet":
            grid = read_parquet(content, form)
        else:
            grid = read_delimited(
                content, form, known, lambda n: self._progress(f"Reading {log.file}: {n:,} lines")
            )
        return grid


def read_job(job: Job, options: Options, connection: Connection | None) -> None:
    """Fill in the job. Whatever is wrong goes to its logs. Only special readers need the connection."""
    reader = SheetReader(job.path, options.progress)
    for layout in job.profile.layouts():
        log, layout = job.new_log(job.name), options.layout().over(layout)
        options.progress(f"Reading {job.name}")
        try:
            if not job.sha256:
                job.sha256, job.size = _fingerprint(job.path)
            if job.kind in READERS:
                assert connection
                _read_special(job, Reading(job.path, options, layout.file, log, connection))
            else:
                _read_table(job, reader, layout, options, log)
        except Unreadable as problem:
            log.refuse(str(problem), problem.line)
    for kind, rows in job.profile.rows.items() if job.sha256 else []:
        _read_profile_rows(job, find_kind(kind), rows)
    job.tables.sort(key=lambda table: table.kind.rank)


def _fingerprint(path: Path) -> tuple[str, int]:
    members(path)  # refuses what is missing or too large, before any of it is read
    with Content(path).open() as stream:
        digest = hashlib.sha256()
        while block := stream.read(1 << 22):
            digest.update(block)
        return digest.hexdigest(), stream.tell()


def _read_table(job: Job, reader: SheetReader, layout: Layout, options: Options, log: Log) -> None:
    kinds = job.kinds_of(layout)
    sheet = reader.read(layout, [kind.name for kind in kinds], known_names(kinds, layout), log)
    job.sheets.append((sheet, log))
    absence_is_zero = any(kind.rules.absent_is_zero or kind.is_frequency for kind in kinds)
    if sheet.ragged is not None and absence_is_zero and options.rejects:
        log.refuse("rows of counts with too many or too few cells cannot be set aside. Correct them")
    if layout.repeats == "sum" and options.rejects:
        log.refuse(
            "a sum would be short of its rejected rows. Leave out --rejects, or the summing of repeats"
        )
    tables = map_columns(sheet, kinds, layout, dict(options.constants), log)
    if tables and not len(tables[0]):
        log.note("it has a header, but no rows of data")
    options.progress(f"Checking {log.file}")
    _parse(job, tables, layout.file, sheet)


def _parse(job: Job, tables: list[Table], form: Form, sheet: Sheet | None = None) -> None:
    already_bad = [table.log.bad(table.lines) for table in tables]
    for table, bad in zip(tables, already_bad, strict=True):
        parse_table(table, form, sheet, bad)
    job.tables += tables


def _read_special(job: Job, reading: Reading) -> None:
    try:
        batches = list(reader_of(str(job.kind)).read(reading))
    except Unreadable:
        raise
    except PilchardError as problem:
        raise Unreadable(str(problem)) from None
    job.rejected = reading.rejected
    if not len(reading.log.lines):
        given = np.concatenate(
            [np.zeros(0, np.int32), *(np.asarray(batch.lines, np.int32) for batch in batches)]
        )
        reading.log.lines = np.union1d(given[given > 0], reading.log.bad_lines())
    job.sheets += [(sheet, reading.log) for sheet in reading._sheets[-1:]]
    _parse(job, [batch._table(reading.log) for batch in batches], Form())


def _read_profile_rows(job: Job, kind: Kind, rows: list[dict[str, str]]) -> None:
    log = job.new_log(f"the profile's rows of {kind.name}")
    names = list(dict.fromkeys(name for row in rows for name in row))
    absent = [name for name, field in kind.fields.items() if field.required and name not in names]
    for name in absent + [name for name in names if name not in kind.fields]:
        log.refuse(f"{name} is needed" if name in absent else f"{kind.name} has no column {name}")
    if not log.errors:
        columns = {name: [row.get(name) for row in rows] for name in names}
        _parse(job, [Batch(kind.name, np.zeros(len(rows)), columns)._table(log)], Form())
