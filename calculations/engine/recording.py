"""Writing a run, with its provenance and results, in one transaction."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa
from psycopg.types.json import Jsonb

from ...database.binary_copy import copy_in
from ...database.driver import Connection
from ...database.statements import scalar, trusted
from ...models import Result
from . import official
from .evaluation import Evaluated
from .parameters import Parameters
from .registry import code_version
from .source import Reading

_ROWS_PER_BATCH = 50_000


@dataclass(frozen=True)
class Attempt:
    """A run that has begun."""

    calculation: str
    method: str
    parameters: Parameters
    started_at: datetime.datetime
    previous_run_id: int | None
    trial: bool | None = None
    """Whether it is to be stored as a trial. None, in a rerun, keeps the choice that was made before."""


def record_failure(connection: Connection, attempt: Attempt, revision: int, error: str) -> int:
    with connection.transaction():
        return _insert_run(connection, attempt, Reading(revision), error)


def record_success(
    connection: Connection,
    attempt: Attempt,
    reading: Reading,
    writes: Sequence[type[Result]],
    groups: Iterable[Evaluated],
) -> tuple[int, list[Evaluated]]:
    """Store a run as its groups are computed. Return its number, and the groups without their results."""
    batches = _batches(groups)
    first = next(batches)
    done: list[Evaluated] = []
    with connection.transaction():
        connection.execute(official.READ_COMMITTED)
        run_id = _insert_run(connection, attempt, reading, None)
        # The server stores one batch while the next is computed.
        with ThreadPoolExecutor(1) as writer:
            writing = writer.submit(_insert_results, connection, run_id, writes, first)
            done += [replace(one, tables={}) for one in first]
            for batch in batches:
                writing.result()
                writing = writer.submit(_insert_results, connection, run_id, writes, batch)
                done += [replace(one, tables={}) for one in batch]
            writing.result()
        connection.execute(
            "UPDATE audit.calculations SET retired_at = NULL WHERE calculation = %s AND retired_at IS NOT NULL",
            [attempt.calculation],
        )
        if not done:
            reading.notes.append("there were no data to calculate from")
        _insert_provenance(connection, run_id, reading)
        _insert_groups(connection, run_id, attempt.previous_run_id, reading, done)
        if reused := [one.group.id for one in done if one.is_reused]:
            values = {"run": run_id, "previous": attempt.previous_run_id, "groups": reused}
            _copy_forward(connection, "audit.run_notes", ["message"], values)
            for model in (model for model in writes if not model.__shares_rows__):
                _copy_forward(
                    connection, model.table().fullname, [c.name for c in model.data_columns()], values
                )
        connection.execute("SELECT audit.finish_run(%s)", [run_id])
        official.judge_run(connection, run_id, writes[0].view_name(), attempt.trial)
    return run_id, done


def _batches(groups: Iterable[Evaluated]) -> Iterator[list[Evaluated]]:
    """Gather the groups into batches that are worth a statement. There is always a last one, perhaps empty."""
    batch, rows = [], 0
    for one in groups:
        batch.append(one)
        rows += sum(map(len, one.tables.values()))
        if rows >= _ROWS_PER_BATCH:
            yield batch
            batch, rows = [], 0
    yield batch


def _insert_run(connection: Connection, attempt: Attempt, reading: Reading, error: str | None) -> int:
    connection.execute(
        "INSERT INTO audit.calculations (calculation, method) VALUES (%s, %s) ON CONFLICT DO NOTHING",
        [attempt.calculation, attempt.method],
    )
    return scalar(
        connection,
        """INSERT INTO audit.runs (calculation, parameters, given, code_version, revision, status, error,
                                   started_at, is_simulated)
           VALUES (%s, %s, %s, %s, %s, %s, %s, %s,
                   EXISTS (SELECT FROM audit.loads WHERE is_simulated AND load_id = ANY(%s))
                   OR EXISTS (SELECT FROM audit.runs WHERE is_simulated AND run_id = ANY(%s)))
           RETURNING run_id""",
        [
            attempt.calculation,
            Jsonb(attempt.parameters.model_dump(mode="json")),
            sorted(attempt.parameters.model_fields_set),
            code_version(attempt.method),
            reading.revision,
            "ok" if error is None else "failed",
            error,
            attempt.started_at,
            list(reading.loads),
            [source.run_id for source in reading.upstream.values()],
        ],
    )


def _insert_provenance(connection: Connection, run_id: int, reading: Reading) -> None:
    """The run inherits the inputs and sources of the runs that it read, so staleness passes down a chain."""
    values = {
        "run": run_id,
        "revision": reading.revision,
        "tables": [table for table, _ in reading.inputs],
        "scopes": [scope for _, scope in reading.inputs],
        "sources": [source.run_id for source in reading.upstream.values()],
        "loads": list(reading.loads),
    }
    connection.execute(
        """INSERT INTO audit.run_inputs (run_id, table_name, scope, revision)
           SELECT %(run)s, table_name, scope, min(revision) FROM (
               SELECT *, %(revision)s FROM unnest(%(tables)s::text[], %(scopes)s::text[])
               UNION ALL
               SELECT table_name, scope, revision FROM audit.run_inputs WHERE run_id = ANY(%(sources)s::int[])
           ) AS inputs (table_name, scope, revision) GROUP BY table_name, scope""",
        values,
    )
    connection.execute(
        """INSERT INTO audit.run_sources (run_id, source_run_id, is_direct)
           SELECT %(run)s, source, source = ANY(%(sources)s::int[]) FROM (
               SELECT unnest(%(sources)s::int[])
               UNION
               SELECT source_run_id FROM audit.run_sources WHERE run_id = ANY(%(sources)s::int[])
           ) AS sources (source)""",
        values,
    )
    connection.execute(
        "INSERT INTO audit.run_loads (run_id, load_id) SELECT %(run)s, unnest(%(loads)s::int[])", values
    )


def _insert_groups(
    connection: Connection, run_id: int, previous: int | None, reading: Reading, groups: Sequence[Evaluated]
) -> None:
    """Not by COPY, which PostgreSQL denies a custodian on tables with row-level security."""
    query = "SELECT group_id, coalesce(stored_run_id, run_id) FROM audit.run_groups WHERE run_id = %s"
    stored_by = dict(connection.execute(query, [previous]).fetchall())
    cursor = connection.cursor()
    cursor.executemany(
        """INSERT INTO audit.run_groups (run_id, group_id, label, digest, is_reused, stored_run_id)
           VALUES (%s, %s, %s, %s, %s, %s)""",
        [
            (
                run_id,
                g.group.id,
                g.group.label,
                g.digest,
                g.is_reused,
                stored_by[g.group.id] if g.is_reused else None,
            )
            for g in groups
        ],
    )
    notes: list[tuple[int, int | None, str]] = [(run_id, None, note) for note in reading.notes]
    notes += [(run_id, done.group.id, note) for done in groups for note in done.group.warnings]
    cursor.executemany("INSERT INTO audit.run_notes (run_id, group_id, message) VALUES (%s, %s, %s)", notes)


def _insert_results(
    connection: Connection, run_id: int, writes: Sequence[type[Result]], groups: Sequence[Evaluated]
) -> None:
    for model in writes:
        parts = [
            table.append_column("run_id", pa.repeat(run_id, len(table))).append_column(
                "group_id", pa.repeat(done.group.id, len(table))
            )
            for done in groups
            if (table := done.tables.get(model)) is not None
        ]
        if parts:
            copy_in(connection, model.storage(), pa.concat_tables(parts))


def _copy_forward(connection: Connection, table: str, columns: list[str], reused: dict[str, Any]) -> None:
    names = ", ".join(f'"{name}"' for name in ["group_id", *columns])
    statement = f"""INSERT INTO {table} (run_id, {names}) SELECT %(run)s, {names} FROM {table}
                    WHERE run_id = %(previous)s AND group_id = ANY(%(groups)s::bigint[])"""
    connection.execute(trusted(statement), reused)
