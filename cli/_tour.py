"""The steps of `pilchard demo`: write the raw files and a project file, apply it as a user would, compare."""

import hashlib
import importlib
import pkgutil
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click

from .. import api, demo
from ..database.admin import versions
from ..database.connection import Database, data_folder
from ..database.driver import Connection, open_url
from ..database.errors import PilchardError
from ..database.server.embedded import EmbeddedServer
from ..database.statements import scalar, scalars, trusted
from ..demo.chapter import Chapter
from ..project.file import FILE_NAME, CalculationEntry, LoadEntry, Project
from ..reports.page import write_report
from . import output
from .report import announce

_MARKER = "demo.txt"
_REPORT = "report.html"
_ABOUT = "`pilchard demo` made this folder, and replaces what is in it when it runs again.\n"


def run_demo(folder: Path | None, seed: int) -> None:
    folder = (folder or data_folder() / "demo").expanduser().resolve()
    _clear(folder)
    try:
        with api.connect(folder / "database", warn=False) as db, output.progress("Demo:") as progress:
            connection, chapters = db.connection, _write_files(folder / "files", seed)
            (folder / FILE_NAME).write_text(_project(chapters).text(), encoding="utf-8")
            db.apply(folder / FILE_NAME, progress=progress)
            for chapter in chapters.values():
                if chapter.calculations:
                    _compare(connection, chapter)
            progress("writing the report")
            faults = write_report(connection, folder / _REPORT)
    finally:
        EmbeddedServer(folder / "database").stop()
    for chapter in chapters.values():
        if not chapter.calculations:
            output.say(f"\nLeft out: {chapter.title}. {' '.join(chapter.notes)}")
    _suggest(folder)
    click.secho("\nThe report, to open in a browser", bold=True)
    announce(folder / _REPORT, faults)


def _clear(folder: Path) -> None:
    """Empties an earlier demo's folder. It refuses any other folder, and a demo that has been put to real use."""
    if folder.exists() and any(folder.iterdir()) and not (folder / _MARKER).exists():
        raise PilchardError(
            f"{folder} holds files that are not a demo's. Give --folder a new or empty folder."
        )
    server = EmbeddedServer(folder / "database")
    if server.exists():
        if own := _users_files(folder):
            raise PilchardError(
                f"Files of your own, such as {own[0]}, were loaded into the demo database in {folder}. "
                "Give --folder another folder, or delete that one yourself."
            )
        server.stop()
    for made in (server.private, folder / "files"):
        if made.exists():
            shutil.rmtree(made)
    for name in (_REPORT, FILE_NAME):
        (folder / name).unlink(missing_ok=True)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARKER).write_text(_ABOUT)


def _users_files(folder: Path) -> list[str]:
    """The files loaded into an earlier demo's database that the demo did not write."""
    written = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (folder / "files").glob("*/*.*")]
    with open_url(Database(folder / "database").url()) as connection:
        if versions.stored(connection) is None:
            return []
        return scalars(connection, "SELECT file_name FROM audit.loads WHERE sha256 <> ALL(%s)", [written])


def _write_files(folder: Path, seed: int) -> dict[Path, Chapter]:
    """Each chapter under the folder of its files: the published ones, then the simulated, each by name."""
    chapters = {}
    for found in pkgutil.iter_modules(demo.__path__):
        if write := getattr(importlib.import_module(f"{demo.__name__}.{found.name}"), "write", None):
            files = folder / found.name.replace("_", "-")
            files.mkdir(parents=True)
            chapters[files] = write(files, seed)
    return dict(sorted(chapters.items(), key=lambda item: item[1].simulated))


def _project(chapters: dict[Path, Chapter]) -> Project:
    # A chapter whose extra is not installed has no files, and only says what to install.
    return Project(
        load=[
            LoadEntry(path=[f"files/{files.name}"], simulated=chapter.simulated)
            for files, chapter in chapters.items()
            if chapter.calculations
        ],
        calculation=[
            CalculationEntry(**vars(calculation))
            for chapter in chapters.values()
            for calculation in chapter.calculations
        ],
    )


def _compare(connection: Connection, chapter: Chapter) -> None:
    click.secho(f"\n{'SIMULATED' if chapter.simulated else 'PUBLISHED'}: {chapter.title}", bold=True)
    for note in chapter.notes:
        click.echo(click.wrap_text(note, 110))
    click.echo()
    reference = "true" if chapter.simulated else "published"
    output.records(
        [
            {
                "quantity": c.quantity,
                reference: c.reference,
                "computed": scalar(connection, c.query),
                "95% interval": _interval(connection, c.interval) if c.interval else None,
                "note": c.note or None,
            }
            for c in chapter.comparisons
        ]
    )


def _interval(connection: Connection, query: str) -> str:
    return " to ".join(output.cell(end) for row in connection.execute(trusted(query)) for end in row)


def _suggest(folder: Path) -> None:
    words = [
        sys.argv[0] if shutil.which("pilchard") is None else "pilchard",
        "--database",
        str(folder / "database"),
    ]
    command = subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
    click.secho("\nWhat to try next", bold=True)
    click.echo(f"The raw files are in {folder / 'files'}, and {folder / FILE_NAME} lists the steps.\n")
    for rest in (
        "status",
        'sql "SELECT species, stock, year, l50_cm, is_stale FROM analysis.l50"',
        "suggest",
        "trace 1",
        "plot",
        "db stop",
    ):
        click.echo(f"  {command} {rest}")
