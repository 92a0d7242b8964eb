"""A round of commands that writes in every way, for trials that interrupt them.

A round starts from a database that the released code made. It upgrades it, loads fish, calculates L50, corrects
every fish, refreshes, and restores the first state from a backup. Commands are forked from a process that has done
its imports, so that an interruption falls on real work.
"""

import itertools
import multiprocessing
import os
import random
import shutil
import sys
import time
from dataclasses import dataclass, field
from multiprocessing.process import BaseProcess
from pathlib import Path

import psycopg
from psycopg import sql

from pilchard.cli.main import main as pilchard
from pilchard.database.connection import Database
from pilchard.database.server.embedded import DATABASE, EmbeddedServer
from pilchard.database.statements import scalars, trusted

from .harness import CURRENT, released, timed

YEARS, FISH_PER_SAMPLE = range(2011, 2021), 100
State = dict[str, int]

_FORKS = multiprocessing.get_context("forkserver")
_PRELOADED = (
    "loaders.pipeline",
    "calculations.engine.runner",
    "calculations.maturity.l50",
    "database.admin.restore",
)
_FORKS.set_forkserver_preload(["__main__", __name__, *(f"pilchard.{name}" for name in _PRELOADED)])
_TABLES = """SELECT format('%I.%I', schemaname, tablename) FROM pg_tables
             WHERE schemaname IN ('ref', 'obs', 'audit', 'derived')"""
_OTHERS = "SELECT FROM pg_stat_activity WHERE application_name = 'pilchard' AND pid <> pg_backend_pid()"


def _command(arguments: list[str], log: Path) -> None:
    with log.open("w") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    sys.argv[1:] = arguments
    pilchard()


def write_files(folder: Path, species: str, fish: int, extra_cm: float = 0) -> str:
    """Write simulated surveys of one species, and return their folder."""
    rng, rows, each_year = random.Random(1), [], fish // len(YEARS)
    for year, number in itertools.product(YEARS, range(each_year)):
        length = rng.randint(12, 22)
        stage = 3 if length + rng.gauss(0, 2) > 17 else 1
        rows.append(
            f"{species} {year},{number // FISH_PER_SAMPLE},{number},{species},{length + extra_cm},F,Davies 1956,{stage}"
        )
    samples = itertools.product(YEARS, range(-(-each_year // FISH_PER_SAMPLE)))
    files = {
        "species": ["species", species],
        "surveys": ["survey,series,year", *(f"{species} {year},simulated,{year}" for year in YEARS)],
        "samples": ["survey,sample", *(f"{species} {year},{sample}" for year, sample in samples)],
        "fish": ["survey,sample,fish,species,length_cm,sex,maturity_scale,maturity_stage", *rows],
    }
    folder.mkdir()
    for kind, lines in files.items():
        (folder / f"{kind}_{species}.csv").write_text("\n".join(lines) + "\n")
    return str(folder)


@dataclass(frozen=True)
class Job:
    """A command, how long it took undisturbed, and the database before and after it."""

    name: str
    arguments: list[str]
    seconds: float
    before: State
    after: State


@dataclass
class Trial:
    """An embedded database, and a folder elsewhere for the commands' files."""

    server: EmbeddedServer
    folder: Path
    jobs: list[Job] = field(default_factory=list)

    def prepare(self, fish: int, *, upgrade: bool = True) -> None:
        """Make the first state, and run one round undisturbed to learn what each command must leave."""
        first = [*(released() if upgrade else CURRENT), "--database", self.server.folder]
        l50 = ["calc", "l50", "-p", "resamples=20", "--name"]
        timed(*first, "load", write_files(self.folder / "old", "Old", fish))
        timed(*first, *l50, "old", "-p", "species=Old")
        timed(*first, "db", "backup", backup := self.folder / "first.pilchard")
        self._copy_database(DATABASE, "first_state")
        corrected = write_files(self.folder / "corrected", "New", fish, 0.5)
        commands = {"upgrade": ["db", "upgrade"]} if upgrade else {}
        commands |= {
            "load": ["load", write_files(self.folder / "new", "New", fish)],
            "run": [*l50, "new", "-p", "species=New"],
            "correction": ["load", corrected, "--replace", "--reason", "A trial"],
            "refresh": ["refresh"],
            "restore": ["db", "restore", str(backup), "--replace"],
        }
        self.run(["--help"])
        for name, arguments in commands.items():
            before, seconds = self.state(), self.run(arguments)
            self.jobs.append(Job(name, arguments, seconds, before, self.state()))
        after = {job.name: job.after for job in self.jobs}
        assert all(job.before != job.after for job in self.jobs)
        assert (after["load"]["obs.fish"], after["restore"]["obs.fish"]) == (2 * fish, fish)
        assert after["correction"]["audit.row_versions"] - after["run"]["audit.row_versions"] == fish
        assert after["restore"]["fish checksum"] == self.jobs[0].before["fish checksum"]

    def _copy_database(self, source: str, target: str) -> None:
        with psycopg.connect(self.server.url(), dbname="template1", autocommit=True) as connection:
            names = [sql.Identifier(target), sql.Identifier(source)]
            connection.execute(sql.SQL("DROP DATABASE IF EXISTS {} WITH (FORCE)").format(names[0]))
            connection.execute(sql.SQL("CREATE DATABASE {} TEMPLATE {} STRATEGY file_copy").format(*names))

    def begin_round(self) -> None:
        self._copy_database("first_state", DATABASE)
        shutil.rmtree(self.server.folder / "backups", ignore_errors=True)

    def start(self, arguments: list[str]) -> BaseProcess:
        everything = ["--database", str(self.server.folder), *arguments]
        (self.folder / "log").write_text("")
        client = _FORKS.Process(target=_command, args=(everything, self.folder / "log"))
        client.start()
        return client

    def finish(self, client: BaseProcess, *allowed: int) -> str:
        """Wait for the command, and return what it said. It must end with an allowed code and no traceback."""
        client.join(3600)
        said = (self.folder / "log").read_text()
        if client.exitcode not in allowed or "Traceback" in said or "fault of its own" in said:
            client.kill()
            raise SystemExit(f"A command ended with {client.exitcode}:\n{said}")
        return said

    def run(self, arguments: list[str]) -> float:
        began = time.perf_counter()
        self.finish(self.start(arguments), 0)
        return time.perf_counter() - began

    def state(self) -> State:
        """Return the schema's version, the rows in each table and a checksum of the fish, once all is quiet."""
        with Database(self.server.folder).open() as connection:
            while connection.execute(_OTHERS).rowcount:
                time.sleep(0.01)
            parts = [f"SELECT '{name}', count(*) FROM {name}" for name in scalars(connection, _TABLES)]
            parts += [
                "SELECT 'schema', version_num::bigint FROM public.alembic_version",
                "SELECT 'fish checksum', sum(hashtext((survey, sample, fish, length_cm)::text)) FROM obs.fish",
            ]
            return dict(connection.execute(trusted(" UNION ALL ".join(parts))).fetchall())

    def is_done(self, job: Job, client: BaseProcess, event: str) -> bool:
        """Return whether the database holds all of the job's work. Stop unless it holds all or none."""
        found = self.state()
        if found != job.after and (found != job.before or client.exitcode == 0):
            names = found.keys() | job.after.keys()
            odd = {
                n: (job.before.get(n), found.get(n), job.after.get(n))
                for n in names
                if found.get(n) != job.after.get(n)
            }
            raise SystemExit(f"{event} during the {job.name} left, as (before, found, expected): {odd}")
        return found == job.after

    def complete(self, job: Job) -> float:
        """Run the job undisturbed, check what it leaves, and return its time."""
        began = time.perf_counter()
        self.finish(client := self.start(job.arguments), 0)
        seconds = time.perf_counter() - began
        self.is_done(job, client, "Nothing")
        return seconds
