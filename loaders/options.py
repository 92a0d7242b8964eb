"""What a load is asked to do, and what it reports."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

from ..database.errors import PilchardError
from .formats.form import Form
from .layout.profile import Layout, validated
from .layout.tables import Table
from .problems import Finding, Problem
from .receipt import Counts, Receipt

FilePath = str | PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `pilchard load`. They take precedence over a profile."""

    profile: FilePath | None = None
    constants: Mapping[str, str] = field(default_factory=dict)  # --set
    headers: Mapping[str, str] = field(default_factory=dict)  # --map
    units: Mapping[str, str] = field(default_factory=dict)  # --unit
    missing: Sequence[str] = ()  # CODE, or COLUMN=CODE
    ignore: Sequence[str] = ()
    repeats: str | None = None
    form: Mapping[str, Any] = field(default_factory=dict)  # the settings of a profile's [file] table
    dry_run: bool = False
    simulated: bool = False
    rejects: FilePath | None = None
    replace: bool = False
    reason: str | None = None
    replaces: Sequence[int] = ()
    keep_absent: bool = False
    keep_unread: bool = False
    progress: Callable[[str], None] = lambda _: None
    waiting: Callable[[str], None] = lambda _: None  # told who is writing, if the load must wait its turn
    checked: Callable[[Table], None] = lambda _: None  # given the good rows of each table

    def check(self) -> None:
        refusals = {
            "--replace needs --reason, which is kept with the old values.": self.replace
            and not (self.reason or "").strip(),
            "--reason, --replaces and --keep-absent go with --replace.": not self.replace
            and (self.reason or self.replaces or self.keep_absent),
            "Give --replaces or --keep-absent, not both.": self.replaces and self.keep_absent,
            "A correction must be whole, so --replace cannot go with --rejects.": self.replace
            and self.rejects,
            "An option holds bytes that are not text.": any(
                0xD800 <= ord(character) <= 0xDFFF or character == "\0"
                for character in "".join(_texts([self.recorded(), self.reason]))
            ),
        }
        for message, broken in refusals.items():
            if broken:
                raise PilchardError(message)

    def layout(self) -> Layout:
        """Return the options as the profile that they stand for."""
        columns: dict[str, dict[str, Any]] = {}
        shared = []
        for name, header in self.headers.items():
            columns.setdefault(name, {})["from"] = header
        for name, unit in self.units.items():
            columns.setdefault(name, {})["unit"] = unit
        for code in self.missing:
            name, equals, own = code.partition("=")
            if equals and name:
                columns.setdefault(name, {}).setdefault("missing", []).append(own)
            else:
                shared.append(code)
        form = {name: value for name, value in self.form.items() if value is not None and value is not False}
        file = validated(Form, form | {"missing": [*form.get("missing", []), *shared]}, "The options")
        settings = {"file": file, "columns": columns, "ignore": list(self.ignore)}
        given = {"repeats": self.repeats, "keep_unread": self.keep_unread}
        return validated(
            Layout, settings | {name: value for name, value in given.items() if value}, "The options"
        )

    def recorded(self) -> dict[str, Any]:
        """Return the options that decide which rows a file gives, as they are stored with the load."""
        given = {
            "set": dict(self.constants),
            "map": dict(self.headers),
            "unit": dict(self.units),
            "missing": list(self.missing),
            "ignore": list(self.ignore),
            "repeats": self.repeats,
            "replaces": list(self.replaces),
            "keep_absent": self.keep_absent,
            "keep_unread": self.keep_unread,
            **self.form,
        }
        return {name: value for name, value in given.items() if value or value == ""}


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict):
        return _texts([*value, *value.values()])
    return [text for item in value for text in _texts(item)] if isinstance(value, list) else [str(value)]


@dataclass
class FileReport:
    """What the load did with one file."""

    file: str
    load_id: int | None = None
    """None if nothing was recorded: in a dry run, or when every row was stored already."""
    counts: dict[str, Counts] = field(default_factory=dict)
    """By kind."""
    notes: list[str] = field(default_factory=list)
    """What was detected, converted, skipped and ignored."""
    differences: list[str] = field(default_factory=list)
    """In a correction, the first rows added, changed and removed."""
    _warnings: list[Finding] = field(default_factory=list)
    receipt: Receipt = field(default_factory=Receipt)

    @property
    def warnings(self) -> list[Problem]:
        """Return the first thousand of each sort, as they are stored."""
        return [problem for finding in self._warnings for problem in finding.problems(1000)]

    def as_json(self) -> dict[str, Any]:
        """Return the report as dictionaries, lists, numbers and text."""
        return {
            "file": self.file,
            "load_id": self.load_id,
            "receipt": self.receipt.as_json(),
            "notes": self.notes,
            "warnings": [asdict(warning) for warning in self.warnings],
            "differences": self.differences,
        }


@dataclass
class Report:
    """What the load did with all its files."""

    files: list[FileReport] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """Data files in a folder that are named after no kind."""
    rejected_lines: int = 0
    dry_run: bool = False

    def as_json(self) -> dict[str, Any]:
        """Return the report as `pilchard load --format json` prints it."""
        return {
            "dry_run": self.dry_run,
            "files": [file.as_json() for file in self.files],
            "skipped": self.skipped,
            "rejected_lines": self.rejected_lines,
        }

    def counts(self, kind: str) -> Counts:
        """Return the total over all the files for one kind."""
        each = [vars(file.counts[kind]).values() for file in self.files if kind in file.counts]
        return Counts(*map(sum, zip(*each, strict=True)))
