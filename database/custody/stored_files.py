"""The record of loads, and the files that they kept."""

import hashlib
import zlib
from typing import Any, BinaryIO

from ..driver import Connection
from ..errors import PilchardError
from ..statements import rows, scalar

Row = dict[str, Any]


def list_loads(connection: Connection) -> list[Row]:
    """Return each load, with what it did. The loads of one command share a revision."""
    return rows(
        connection,
        """SELECT load_id, l.revision, kind, file_name, added, changed, removed, rejected,
                  (SELECT count(*) FROM audit.load_warnings w WHERE w.load_id = l.load_id) AS warnings,
                  loaded_at, loaded_by, l.reason, is_simulated, undone_at
           FROM audit.loads l
           LEFT JOIN audit.undos USING (load_id)
           LEFT JOIN (SELECT load_id, sum(added) AS added, sum(changed) AS changed, sum(removed) AS removed,
                             sum(rejected) AS rejected
                      FROM audit.load_counts GROUP BY load_id) counts USING (load_id)
           ORDER BY load_id""",
    )


def find_load(connection: Connection, load_id: int) -> Row:
    query = """SELECT l.*, size_bytes, undone_at, undone_by, u.reason AS undone_because
               FROM audit.loads l JOIN audit.files USING (sha256) LEFT JOIN audit.undos u USING (load_id)
               WHERE load_id = %s"""
    for load in rows(connection, query, [load_id]):
        return load
    raise PilchardError(f"There is no load {load_id} that you may see. `pilchard loads` lists them.")


def load_details(connection: Connection, load_id: int) -> tuple[list[Row], list[Row]]:
    """Return what a load did to each table, and its warnings."""
    counts = """SELECT table_name, added, changed, removed, unchanged, rejected
                FROM audit.load_counts WHERE load_id = %s ORDER BY table_name"""
    warnings = """SELECT line, column_name, value, message AS warning
                  FROM audit.load_warnings WHERE load_id = %s ORDER BY line, warning_id"""
    return rows(connection, counts, [load_id]), rows(connection, warnings, [load_id])


def copy_file(connection: Connection, load_id: int, stream: BinaryIO) -> None:
    """Write the bytes of a load's file, and check them against the SHA-256 taken when it was loaded."""
    load = find_load(connection, load_id)
    digest, chunks = hashlib.sha256(), 0
    query = "SELECT content FROM audit.file_chunks WHERE sha256 = %s ORDER BY chunk"
    try:
        for (content,) in connection.cursor(binary=True).stream(query, [load["sha256"]]):
            block = zlib.decompress(content)
            digest.update(block)
            stream.write(block)
            chunks += 1
    except zlib.error:
        chunks += 1
    if load["size_bytes"] and not chunks:
        raise PilchardError(
            f"The file of load {load_id} may hold vessel-level data, which your role may not read."
        )
    if digest.hexdigest() != load["sha256"]:
        raise PilchardError(f"The stored copy of load {load_id}'s file is damaged. Restore it from a backup.")


def stored_receipt(connection: Connection, load_id: int) -> Row | None:
    """Return a load's receipt as JSON, or None for a load that was stored without one."""
    return scalar(connection, "SELECT receipt FROM audit.load_receipts WHERE load_id = %s", [load_id])
