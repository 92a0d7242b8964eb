"""The order in which stored calculations run: after those that they read, and one run of each at a time."""

import graphlib
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import rows

AWAITED = "audit.calculations"
"""Among a run's inputs, a calculation that it looked for and did not find. The scope is "METHOD of SPECIES"."""

ARRIVALS = f"""SELECT i.run_id, i.table_name, i.scope, r.calculation
               FROM audit.current_runs JOIN audit.runs r USING (calculation, run_id)
               JOIN audit.calculations USING (calculation)
               JOIN audit.run_inputs i
                 ON i.table_name = '{AWAITED}' AND i.scope = method || ' of ' || (parameters ->> 'species')
               WHERE r.calculation IN (SELECT calculation FROM audit.latest_decisions WHERE decision = 'official')"""
"""The query for the official ones that have been stored since."""


def direct_sources(connection: Connection) -> dict[str, list[str]]:
    """Return each calculation in use, with those that its current run read."""
    query = """SELECT c.calculation, array_remove(array_agg(r.calculation ORDER BY r.calculation), NULL) AS sources
               FROM audit.current_runs c
               LEFT JOIN audit.run_sources s ON s.run_id = c.run_id AND s.is_direct
               LEFT JOIN audit.runs r ON r.run_id = s.source_run_id
               GROUP BY c.calculation ORDER BY c.calculation"""
    return {row["calculation"]: row["sources"] for row in rows(connection, query)}


def _sorted(sources: dict[str, list[str]]) -> list[str]:
    try:
        return list(graphlib.TopologicalSorter(sources).static_order())
    except graphlib.CycleError as error:
        cycle = " → ".join(error.args[1])
        raise PilchardError(f"A calculation cannot rest on itself, and this is a cycle: {cycle}.") from None


def in_order(connection: Connection, *, with_arrivals: bool = False) -> dict[str, list[str]]:
    """The calculations in use, each with its sources and after them; or also those that a rerun would find."""
    sources = direct_sources(connection)
    if with_arrivals:
        query = f"""SELECT c.calculation, a.calculation AS source
                    FROM audit.current_runs c JOIN ({ARRIVALS}) a USING (run_id)"""
        for row in rows(connection, query):
            sources.setdefault(row["calculation"], []).append(row["source"])
    return {name: sources[name] for name in _sorted(sources) if name in sources}


def refuse_cycle(connection: Connection, name: str, reads: list[str]) -> None:
    if reads:
        _sorted(direct_sources(connection) | {name: reads})


@contextmanager
def sole_runner(connection: Connection, name: str) -> Iterator[None]:
    """Waits until nobody else is running this calculation."""
    lock = "(hashtext('pilchard calculation'), hashtext(%s))"
    connection.execute(f"SELECT pg_advisory_lock{lock}", [name])
    try:
        yield
    finally:
        if connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE:
            connection.execute(f"SELECT pg_advisory_unlock{lock}", [name])
