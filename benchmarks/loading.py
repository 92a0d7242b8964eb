"""`load fish`, beside pandas and plain COPY; and ten million fish loaded, backed up, restored and upgraded."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psycopg

from .archive import write_archive
from .harness import PEERS, Figure, Scratch, Timing, released, scratch, spread, timed

_ROUNDS = 3
# Both peers write here. In obs.fish, whose triggers run once a statement, pandas would be many times slower.
_PLAIN_TABLE = """CREATE TABLE public.plain_fish (
    survey text, sample text, fish text, species text, length_cm float8, weight_g float8,
    gonad_g float8, sex text, maturity_scale text, maturity_stage text,
    PRIMARY KEY (survey, sample, fish), FOREIGN KEY (survey, sample) REFERENCES obs.samples)"""
_CHECKSUM = """SELECT count(*), sum(hashtext(
    (survey, sample, fish, species, length_cm, weight_g, gonad_g, sex, maturity_stage, load_id, line)::text))
    FROM obs.fish"""


def _load(parents: Path, fish: Path, peer: str | None = None) -> Timing:
    with scratch() as place:
        place.pilchard("load", parents)
        if peer:
            with psycopg.connect(place.url()) as connection:
                connection.execute(_PLAIN_TABLE)
            return timed(sys.executable, PEERS / peer, place.url(), fish)
        return place.pilchard("load", "fish", fish)


def beside_peers() -> Iterator[Figure]:
    """Each round times all three in turn, so that a ratio is of runs that met the same machine."""
    for shape, own_keys in {"numbered within samples": False, "each with its own key": True}.items():
        with tempfile.TemporaryDirectory() as folder:
            files = write_archive(Path(folder), 1_000_000, own_keys=own_keys)
            peers = (None, "load_with_copy.py", "load_with_pandas.py")
            rounds = [[_load(*files, peer) for peer in peers] for _ in range(_ROUNDS)]
        times = [(ours.seconds, float(copy.output), pandas.seconds) for ours, copy, pandas in rounds]
        yield spread(f"load 1,000,000 fish, {shape}", [ours for ours, _, _ in times], "s")
        yield Figure("  peak memory", max(each[0].peak_gb for each in rounds), "GB", at_most=1)
        yield spread(
            "  plain COPY with a primary key and one foreign key", [copy for _, copy, _ in times], "s"
        )
        yield spread("  ours over plain COPY", [ours / copy for ours, copy, _ in times], "×", at_most=1)
        yield spread(
            "  pandas read_csv and to_sql, into the same plain table", [pandas for *_, pandas in times], "s"
        )
        yield spread("  faster than pandas", [pandas / ours for ours, _, pandas in times], "×", at_least=3.5)


def _checksum(place: Scratch) -> tuple[int, int] | None:
    with psycopg.connect(place.url()) as connection:
        return connection.execute(_CHECKSUM).fetchone()


def at_scale() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        usual = _load(*write_archive(Path(folder), 1_000_000))
    with scratch() as place:
        parents, fish = write_archive(place.folder, 10_000_000)
        place.pilchard("load", parents)
        large = place.pilchard("load", "fish", fish)
        yield Figure("load 10,000,000 fish", large.seconds, "s")
        yield Figure("  growth from 1,000,000", large.seconds / usual.seconds, "×", at_most=13)
        yield Figure("  peak memory", large.peak_gb, "GB", at_most=2)
        backup = place.folder / "backup.pilchard"
        yield Figure("back them up", place.pilchard("db", "backup", backup).seconds, "s")
        yield Figure("  size of the backup", backup.stat().st_size / 1e9, "GB")
        with scratch() as other:
            yield Figure("restore them", other.pilchard("db", "restore", backup).seconds, "s")
            assert _checksum(other) == _checksum(place), "The restored fish differ."


def upgrade_from_the_release() -> Iterator[Figure]:
    with scratch(released()) as old:
        parents, fish = write_archive(old.folder, 10_000_000)
        old.pilchard("load", parents)
        old.pilchard("load", "fish", fish)
        before, new = _checksum(old), Scratch(old.folder)
        upgrade = new.pilchard("db", "upgrade")
        yield Figure("upgrade a released database of 10,000,000 fish, with its backup", upgrade.seconds, "s")
        yield Figure("  lines of progress that it showed", upgrade.messages.count("Upgrading:"), "")
        assert _checksum(new) == before, "The upgrade changed the fish."
