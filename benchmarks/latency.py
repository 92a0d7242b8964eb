"""How long the everyday commands and queries take, in the demo's database with 1,000 runs stored."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from pilchard.database.connection import Database
from pilchard.database.driver import Connection
from pilchard.database.statements import scalar, scalars, trusted
from pilchard.models import result_models
from pilchard.models.audit.runs import RunGroup, RunInput, RunLoad, RunNote, RunSource

from .harness import Figure, Scratch, median

_RUNS = 1000


def _add_earlier_runs(connection: Connection) -> None:
    """Copies the runs and their results until there are enough. The copies are numbered before the originals."""
    stored = scalar(connection, "SELECT count(*) FROM audit.runs")
    copies = f"generate_series(1, {-(-_RUNS // stored) - 1}) AS copy"
    connection.execute(
        trusted(f"""INSERT INTO audit.runs (run_id, calculation, parameters, given, code_version, revision, status,
                                            started_at)
                    OVERRIDING SYSTEM VALUE
                    SELECT run_id - copy * {stored}, calculation, parameters, given, code_version, revision, status,
                           started_at FROM audit.runs, {copies}""")
    )
    records = [model.table() for model in (RunGroup, RunInput, RunLoad, RunNote, RunSource)]
    for table in [*records, *(model.storage() for model in result_models())]:
        names = ", ".join(f'"{c.name}"' for c in table.columns if c.name not in ("run_id", "note_id"))
        connection.execute(
            trusted(f"""INSERT INTO {table.fullname} (run_id, {names})
                        SELECT run_id - copy * {stored}, {names} FROM {copies}, {table.fullname} ORDER BY 1""")
        )
    connection.execute("ANALYZE")


def _query_ms(connection: Connection, view: str, columns: list[str]) -> float:
    """The median time to fetch the rows of the view's largest species and year."""
    names = ", ".join(columns)
    largest = f"SELECT {names} FROM {view} GROUP BY {names} ORDER BY count(*) DESC LIMIT 1"
    values = (connection.execute(trusted(largest)).fetchone() if columns else ()) or [None] * len(columns)
    query = f"SELECT * FROM {view} WHERE " + " AND ".join(["true", *(f"{name} = %s" for name in columns)])
    times = []
    for _ in range(5):
        start = time.perf_counter()
        connection.execute(trusted(query), values, prepare=False).fetchall()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def everyday() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        place = Scratch(Path(folder))
        yield Figure("demo", place.pilchard("demo", "--folder", folder).seconds, "s", at_most=60)
        try:
            place.pilchard("db", "start")
            report = place.pilchard("report", "--out", place.folder / "again.html")
            yield Figure("report, of the demo", report.seconds, "s", at_most=20)
            with Database(place.url()).connect() as connection:
                _add_earlier_runs(connection)
                times = {}
                for model in result_models():
                    columns = [name for name in ("species", "year") if name in model.table().columns]
                    times[model.view_name()] = _query_ms(connection, f"derived.{model.view_name()}", columns)
                [runs] = scalars(connection, "SELECT count(*) FROM audit.runs")
            slowest = max(times, key=lambda view: times[view])
            yield Figure(
                f"one species and year, {runs:,} runs: median view", statistics.median(times.values()), "ms"
            )
            yield Figure(f"  slowest of {len(times)} views, {slowest}", times[slowest], "ms", at_most=50)
            commands = [["--help"], ["status"], ["sql", "SELECT * FROM derived.l50"], ["refresh"]]
            for command in commands:
                seconds = median([place.pilchard(*command) for _ in range(5)]).seconds
                yield Figure(
                    f"pilchard {command[0]}", seconds, "s", at_most=0.2 if command == ["--help"] else 1
                )
        finally:
            place.pilchard("db", "stop")
