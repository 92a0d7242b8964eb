"""Queries of the schema analysis for one species and year, on a million fish."""

import statistics
import time
from collections.abc import Iterator

import psycopg

from .archive import SPECIES, write_archive
from .harness import Figure, scratch

_ONE = f"species = '{SPECIES}' AND year = 2000"
_QUERIES = {
    "mean length and share mature, from analysis.fish": f"""
        SELECT sum(mid_length_cm * count) / sum(count), sum(count) FILTER (WHERE mature)::float / sum(count)
        FROM analysis.fish WHERE {_ONE}""",
    "fetching the key, length and weight of all 14,300 of its fish": f"""
        SELECT survey, sample, fish, length_cm, weight_g FROM analysis.fish WHERE {_ONE}""",
}


def _median_ms(connection: psycopg.Connection, query: str) -> float:
    """Time a query from sending it to holding its rows, with planning each time."""
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        connection.execute(query.encode(), prepare=False).fetchall()
        seconds.append(time.perf_counter() - start)
    return 1000 * statistics.median(seconds)


def one_species_and_year() -> Iterator[Figure]:
    with scratch() as place:
        parents, fish = write_archive(place.folder, 1_000_000)
        place.pilchard("load", parents)
        place.pilchard("load", "fish", fish)
        for method, *more in (["l50"], ["length-weight"], ["l50", "--trial"]):
            place.pilchard("calc", method, "-p", f"species={SPECIES}", *more)
        place.pilchard("publish", "l50", "--citation", "A benchmark")
        with psycopg.connect(place.url(), autocommit=True) as connection:
            for what, query in _QUERIES.items():
                yield Figure(what, _median_ms(connection, query), "ms", at_most=100)
            views = connection.execute(
                """SELECT table_name FROM information_schema.columns
                   WHERE table_schema = 'analysis' AND column_name = 'species' AND table_name <> 'fish'"""
            ).fetchall()
            times = {
                view: _median_ms(connection, f"SELECT * FROM analysis.{view} WHERE {_ONE}")
                for (view,) in views
            }
    for view in sorted(times, key=times.__getitem__, reverse=True)[:3]:
        yield Figure(
            f"all columns of analysis.{view}, among the slowest three views", times[view], "ms", at_most=100
        )
