"""Finding which of a project's files the database has not had yet."""

import glob
import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import rows
from ..loaders import Options
from ..loaders.planning import plan
from .file import LoadEntry

# A load records what it found in the file beside the options that it was given.
_FOUND = ("sheets", "detected")


@dataclass(frozen=True)
class ListedFile:
    path: Path
    name: str
    sha256: str
    profile: str | None
    kinds: str


@dataclass(frozen=True)
class PlannedLoad:
    """An entry with its files found, and its settings as the keywords of `load`."""

    entry: LoadEntry
    options: dict[str, Any]
    files: list[ListedFile]
    skipped: list[str]
    """Data files in its folders that are named after no kind."""


def plan_load(entry: LoadEntry, folder: Path) -> PlannedLoad:
    """Check an entry and find its files, without touching the database."""
    profile = entry.profile
    if profile and ((folder / profile).is_file() or Path(profile).suffix):
        profile = folder / profile
    options = entry.model_dump(exclude={"path", "kind", "set", "map", "unit", "file"})
    options |= {"constants": entry.set, "headers": entry.map, "units": entry.unit, "form": entry.file}
    options["profile"] = profile
    settings = Options(**options)
    settings.check()
    paths = [path for pattern in entry.path for path in _matches(pattern, folder)]
    jobs, skipped = plan(paths, entry.kind, settings)
    files = [
        ListedFile(
            job.path,
            job.name,
            _sha256(job.path),
            job.profile_text,
            ", ".join(kind.name for kind in job.kinds()) or str(job.kind),
        )
        for job in jobs
    ]
    return PlannedLoad(entry, options, files, skipped)


def _matches(pattern: str, folder: Path) -> list[Path]:
    if (path := folder / Path(pattern).expanduser()).exists():
        return [path]
    if not (found := sorted(glob.glob(pattern, root_dir=folder, recursive=True))):  # noqa: PTH207
        # Path.glob would refuse a pattern that starts at the root.
        raise PilchardError(f"No file or folder matches {pattern!r} in {folder}.")
    return [folder / name for name in found]


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise PilchardError(f"Cannot read {path}: {error.strerror}.") from None


def earlier_loads(connection: Connection, file: ListedFile) -> list[dict[str, Any]]:
    """Return the loads of files of this name or content that have not been undone, oldest first."""
    query = """SELECT file_name, sha256, kind, profile, options, reason FROM audit.loads
               WHERE (file_name = %s OR sha256 = %s) AND load_id NOT IN (SELECT load_id FROM audit.undos)
               ORDER BY load_id"""
    return rows(connection, query, [file.name, file.sha256])


def pending_files(connection: Connection, planned: PlannedLoad, listed: Collection[str]) -> list[ListedFile]:
    """Return the files that were never loaded as they now are, with this kind, profile and options.

    A file that a correction has replaced is pending again, unless the digest of that correction is `listed` too.
    """
    wanted = Options(**planned.options).recorded()

    def is_loaded(file: ListedFile) -> bool:
        loaded = False
        for load in earlier_loads(connection, file):
            given = {name: value for name, value in load["options"].items() if name not in _FOUND}
            if (load["sha256"], load["kind"], load["profile"], given) == (
                file.sha256,
                file.kinds,
                file.profile,
                wanted,
            ):
                loaded = True
            elif load["reason"] and load["sha256"] not in listed:
                loaded = False
        return loaded

    return [file for file in planned.files if not is_loaded(file)]
