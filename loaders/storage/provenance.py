"""A load's provenance: its record, its counts, its warnings and the file's own bytes."""

import hashlib
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import astuple
from typing import Any

from psycopg.types.json import Jsonb

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import scalar
from ..formats.files import Content
from ..kinds import kinds
from ..options import FileReport, Options
from ..reading import Job

_CHUNK = 1 << 22
_MOST_BYTES_AHEAD = 1 << 28


def recorded_options(job: Job, options: Options) -> dict[str, Any]:
    sheets = [sheet.name for sheet, _ in job.sheets if sheet.name]
    found = {"sheets": sheets, "detected": [note for log in job.logs for note in log.notes]}
    return options.recorded() | {name: value for name, value in found.items() if value}


def begin_load(connection: Connection, job: Job, options: Options) -> tuple[int, bool]:
    """Record the load. Return its number, and whether the file's content is new to the database."""
    new = not scalar(connection, "SELECT count(*) FROM audit.files WHERE sha256 = %s", [job.sha256])
    if new:
        connection.execute(
            "INSERT INTO audit.files (sha256, size_bytes) VALUES (%s, %s)", [job.sha256, job.size]
        )
    load_id = scalar(
        connection,
        """INSERT INTO audit.loads (kind, file_name, sha256, profile, options, reason, is_simulated)
           VALUES (%s, %s, %s, %s, %s, %s, %s) RETURNING load_id""",
        [
            ", ".join(kind.name for kind in job.kinds()) or job.kind,
            job.name,
            job.sha256,
            job.profile_text,
            Jsonb(recorded_options(job, options)),
            options.reason,
            options.simulated,
        ],
    )
    connection.execute(
        "SELECT set_config('pilchard.load_id', %s, true), set_config('pilchard.reason', %s, true)",
        [str(load_id), options.reason or ""],
    )
    return load_id, new


def _compressed(job: Job) -> Iterator[bytes]:
    digest = hashlib.sha256()
    with Content(job.path).open() as stream:
        while block := stream.read(_CHUNK):
            digest.update(block)
            yield zlib.compress(block, 1)
    if digest.hexdigest() != job.sha256:
        raise PilchardError(f"Nothing was loaded: {job.name} changed while it was being read. Load it again.")


class FileKeeper:
    """Keeps the bytes of a command's new files. Some are compressed ahead, while the server takes their rows."""

    def __init__(self) -> None:
        self._files: list[tuple[Job, Future[list[bytes]] | None]] = []
        self._room = _MOST_BYTES_AHEAD

    def add(self, job: Job) -> None:
        ahead = None
        if _CHUNK < job.size <= self._room:
            self._room -= job.size
            compressor = ThreadPoolExecutor(1)
            ahead = compressor.submit(lambda: list(_compressed(job)))
            compressor.shutdown(wait=False)
        self._files.append((job, ahead))

    def forget(self, job: Job) -> None:
        self._files = [each for each in self._files if each[0] is not job]

    def store(self, connection: Connection, progress: Callable[[str], None]) -> None:
        # Not by COPY, which PostgreSQL denies a custodian on tables with row-level security.
        statement = "INSERT INTO audit.file_chunks (sha256, chunk, content) VALUES (%s, %s, %b)"
        for job, ahead in self._files:
            progress(f"Keeping a copy of {job.name}")
            for number, block in enumerate(ahead.result() if ahead else _compressed(job)):
                connection.execute(statement, [job.sha256, number, block])


def finish_load(connection: Connection, report: FileReport) -> None:
    cursor = connection.cursor()
    cursor.executemany(
        """INSERT INTO audit.load_counts (load_id, table_name, added, changed, removed, unchanged, rejected)
           VALUES (%s, %s, %s, %s, %s, %s, %s)""",
        [(report.load_id, kinds()[kind].table, *astuple(counts)) for kind, counts in report.counts.items()],
    )
    connection.execute(
        "INSERT INTO audit.load_receipts (load_id, receipt) VALUES (%s, %s)",
        [report.load_id, Jsonb(report.receipt.as_json())],
    )
    warnings = [(w.line, w.column, w.value, w.message) for w in report.warnings]
    if rest := sum(finding.count for finding in report._warnings) - len(warnings):
        warnings.append((None, None, None, f"and {rest:,} more warnings like these"))
    if warnings:
        connection.execute(
            """INSERT INTO audit.load_warnings (load_id, line, column_name, value, message)
               SELECT %s, * FROM unnest(%s::int[], %s::text[], %s::text[], %s::text[])""",
            [report.load_id, *map(list, zip(*warnings, strict=True))],
        )
