"""Kills the client or the server at random moments of loads, corrections and runs: `python -m benchmarks.kills`.

After each kill the database must hold all of the command's work or none of it, and the next command must work.
Commands are forked from a process that has done its imports, so every kill falls on real work.
"""

import contextlib
import itertools
import multiprocessing
import os
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from pathlib import Path

import click
import psutil

from pilchard.cli.main import main as pilchard  # pyright: ignore[reportMissingImports]
from pilchard.database.connection import Database  # pyright: ignore[reportMissingImports]
from pilchard.database.server.embedded import EmbeddedServer  # pyright: ignore[reportMissingImports]
from pilchard.database.statements import trusted  # pyright: ignore[reportMissingImports]
from pilchard.models.base import Base  # pyright: ignore[reportMissingImports]

JOBS = ("load", "run", "correction", "refresh")
VICTIMS = ("client", "session", "postmaster", "whole server")
YEARS, FISH_A_YEAR = range(2011, 2021), 500

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["__main__", *(f"pilchard.{m}" for m in ("loaders", "calculations.runner", "calculations.methods.l50"))]
)


def _command(arguments: list[str], log: Path) -> None:
    with log.open("w") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    sys.argv[1:] = arguments
    pilchard()


def write_files(folder: Path, species: str, extra_cm: float) -> None:
    """Simulated surveys of one species. The fish are the same for every species, so the work is too."""
    rng, fish = random.Random(1), []
    for year, number in itertools.product(YEARS, range(FISH_A_YEAR)):
        length = rng.randint(12, 22)
        stage = 3 if length + rng.gauss(0, 2) > 17 else 1
        fish.append(f"{species} {year},1,{number},{species},{length + extra_cm},F,Davies 1956,{stage}")
    files = {
        "species": ["species", species],
        "surveys": ["survey,series,year", *(f"{species} {year},simulated,{year}" for year in YEARS)],
        "samples": ["survey,sample", *(f"{species} {year},1" for year in YEARS)],
        "fish": ["survey,sample,fish,species,length_cm,sex,maturity_scale,maturity_stage", *fish],
    }
    (folder / species).mkdir(exist_ok=True)
    for kind, lines in files.items():
        (folder / species / f"{kind} {species}.csv".replace(" ", "_")).write_text("\n".join(lines) + "\n")


@dataclass
class Trial:
    """An embedded database, and the commands run on it."""

    server: EmbeddedServer
    folder: Path

    def jobs(self, species: str) -> Iterator[tuple[str, list[str]]]:
        files = str(self.folder / species)
        write_files(self.folder, species, 0)
        yield "load", ["load", files]
        yield "run", ["calc", "l50", "--name", species, "-p", f"species={species}", "-p", "resamples=20"]
        write_files(self.folder, species, 0.5)
        yield "correction", ["load", files, "--replace", "--reason", "A trial"]
        yield "refresh", ["refresh"]

    def start(self, arguments: list[str]) -> BaseProcess:
        everything = ["--database", str(self.server.folder), *arguments]
        client = _FORKS.Process(target=_command, args=(everything, self.folder / "log"))
        client.start()
        return client

    def finish(self, client: BaseProcess, *allowed: int) -> None:
        client.join(120)
        said = (self.folder / "log").read_text() if (self.folder / "log").exists() else ""
        if client.exitcode not in allowed or "Traceback" in said or "fault of its own" in said:
            client.kill()
            raise SystemExit(f"A command ended with {client.exitcode}:\n{said}")

    def run(self, arguments: list[str]) -> float:
        began = time.perf_counter()
        self.finish(self.start(arguments), 0)
        return time.perf_counter() - began

    def state(self) -> Counter[str]:
        """The rows in each table and the fish's total length, once the killed command can do no more."""
        parts = [f"SELECT '{name}', count(*) FROM {name}" for name in Base.metadata.tables]
        parts.append("SELECT 'length_mm', coalesce(sum(length_cm * 10), 0)::bigint FROM obs.fish")
        others = (
            """SELECT FROM pg_stat_activity WHERE application_name = 'pilchard' AND pid <> pg_backend_pid()"""
        )
        with Database(self.server.folder).connect() as connection:
            while connection.execute(others).rowcount:
                time.sleep(0.01)
            return Counter(dict(connection.execute(trusted(" UNION ALL ".join(parts))).fetchall()))

    def gain(self, before: Counter[str]) -> dict[str, int]:
        return {name: now - before[name] for name, now in self.state().items() if now != before[name]}

    def targets(self, victim: str, client: BaseProcess) -> list[psutil.Process]:
        if victim == "client":
            return [psutil.Process(client.pid)]
        pid_file = self.server.data / "postmaster.pid"
        postmaster = psutil.Process(int(pid_file.read_text().split()[0]))
        if victim == "session":
            return [each for each in postmaster.children() if "[local]" in " ".join(each.cmdline())]
        return [postmaster, *(postmaster.children() if victim == "whole server" else ())]

    def kill(self, victim: str, client: BaseProcess) -> bool:
        """Sends SIGKILL, and says whether that was while the command was under way."""
        with contextlib.suppress(psutil.NoSuchProcess):
            if client.is_alive() and (found := self.targets(victim, client)):
                for process in found:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        process.kill()
                return True
        return False


def try_kills(trial: Trial, kills: int, rng: random.Random) -> Counter[tuple[str, str]]:
    """Counts, for each victim, the kills that left nothing and those that left everything."""
    whole, seconds = {}, {}
    # The first round also starts things that later rounds find there, so the second sets the standard.
    for species in ("Warm up", "Standard"):
        for job, arguments in trial.jobs(species):
            before = trial.state()
            seconds[job] = trial.run(arguments)
            whole[job] = trial.gain(before)
    fish = len(YEARS) * FISH_A_YEAR
    assert whole["load"]["obs.fish"] == whole["correction"]["audit.row_versions"] == fish, whole
    assert whole["run"]["derived.l50_history"] == whole["refresh"]["derived.l50_history"] == len(YEARS), whole

    outcomes: Counter[tuple[str, str]] = Counter()
    for round_ in itertools.count():
        for job, arguments in trial.jobs(f"Species {round_}"):
            if (done := outcomes.total()) == kills:
                return outcomes
            victim = VICTIMS[(done + done // len(JOBS)) % len(VICTIMS)]
            before, client = trial.state(), trial.start(arguments)
            time.sleep(rng.uniform(0, seconds[job]))
            hit = trial.kill(victim, client)
            trial.finish(client, 0, *([-9 if victim == "client" else 1] if hit else []))
            trial.run(["status"])
            left = trial.gain(before)
            if left != whole[job] and (left or client.exitcode == 0):
                raise SystemExit(f"Killing the {victim} during a {job} left {left}, of {whole[job]}.")
            if not left:
                seconds[job] = trial.run(arguments)
                if (redone := trial.gain(before)) != whole[job]:
                    raise SystemExit(f"The {job} after killing the {victim} gave {redone}, not {whole[job]}.")
            outcomes[victim, "all" if left else "nothing"] += hit
    raise AssertionError


@click.command(help=__doc__)
@click.option("--kills", default=200, show_default=True)
@click.option("--seed", default=1, show_default=True)
@click.option("--database", type=Path, help="An embedded database to spare. The default is a temporary one.")
def main(kills: int, seed: int, database: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(EmbeddedServer(database or Path(folder, "database")), Path(folder))
        try:
            trial.run(["db", "start"])
            outcomes = try_kills(trial, kills, random.Random(seed))
        finally:
            trial.server.stop()
    print(f"{'killed':<14}{'left nothing':>14}{'left all':>10}")
    for victim in VICTIMS:
        print(f"{victim:<14}{outcomes[victim, 'nothing']:>14}{outcomes[victim, 'all']:>10}")
    print(f"{outcomes.total()} kills: none left part of a command, and every next command worked.")


if __name__ == "__main__":
    main()
