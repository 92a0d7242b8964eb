"""Kills the client or the server at random moments of upgrades, loads, runs, corrections, refreshes and restores.

After each kill the database must hold all of the command's work or none of it, and the next command must work.
"""

import contextlib
import random
import tempfile
import time
from collections import Counter
from multiprocessing.process import BaseProcess
from pathlib import Path

import click
import psutil

from pilchard.database.server.embedded import EmbeddedServer

from .trials import Job, Trial

VICTIMS = ("client", "session", "postmaster", "whole server")
# The job, the victim, and whether all of the job's work was left.
Outcomes = Counter[tuple[str, str, bool]]


def _processes(trial: Trial, victim: str, client: BaseProcess) -> list[psutil.Process]:
    if victim == "client":
        return [psutil.Process(client.pid)]
    postmaster = psutil.Process(int((trial.server.data / "postmaster.pid").read_text().split()[0]))
    if victim == "session":
        return [each for each in postmaster.children() if "[local]" in " ".join(each.cmdline())]
    return [postmaster, *(postmaster.children() if victim == "whole server" else ())]


def _kill(trial: Trial, victim: str, client: BaseProcess) -> bool:
    """Send SIGKILL, and return whether that was while the command was under way."""
    with contextlib.suppress(psutil.NoSuchProcess):
        if client.is_alive() and (found := _processes(trial, victim, client)):
            for process in found:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()
            return True
    return False


def _interrupt(trial: Trial, job: Job, victim: str, seconds: float, outcomes: Outcomes) -> bool:
    """Start the job, kill after so long, and return whether the job is done. A kill that misses is not counted."""
    client = trial.start(job.arguments)
    client.join(seconds)
    hit = _kill(trial, victim, client)
    trial.finish(client, 0, *([-9 if victim == "client" else 1] if hit else []))
    # Until it is upgraded, the database is rightly refused.
    trial.finish(trial.start(["status"]), 0, *[1] * (job.name == "upgrade"))
    done = trial.is_done(job, client, f"Killing the {victim}")
    outcomes[job.name, victim, done] += hit
    return done


def try_kills(trial: Trial, outcomes: Outcomes, kills: int, deadline: float, rng: random.Random) -> None:
    """Kill each job once for each victim, or until it gets through. Then let it finish, and go on to the next."""
    seconds = {job.name: job.seconds for job in trial.jobs}
    tries = min(len(VICTIMS), -(-kills // len(trial.jobs)))
    while True:
        trial.begin_round()
        for job in trial.jobs:
            for victim in rng.sample(VICTIMS, tries):
                if outcomes.total() == kills or time.monotonic() > deadline:
                    trial.complete(job)
                    return
                if _interrupt(trial, job, victim, rng.uniform(0, seconds[job.name]), outcomes):
                    break
            else:
                seconds[job.name] = trial.complete(job)
            click.echo(f"{outcomes.total()} kills so far, up to the {job.name}", err=True)


def _table(outcomes: Outcomes, title: str, names: list[str]) -> None:
    print(f"{title:<14}{'left nothing':>14}{'left all':>10}")
    for name in names:
        nothing, everything = (
            sum(count for key, count in outcomes.items() if name in key and key[2] == done)
            for done in (False, True)
        )
        print(f"{name:<14}{nothing:>14}{everything:>10}")


@click.command(help=__doc__)
@click.option("--kills", default=1000, show_default=True)
@click.option("--fish", default=5000, show_default=True, help="Fish in each load: a multiple of ten.")
@click.option("--minutes", default=float("inf"), help="Stop after this long, with the kills made so far.")
@click.option("--seed", default=1, show_default=True)
@click.option(
    "--upgrade/--no-upgrade", default=True, help="Start from the released code's database, which needs git."
)
def main(kills: int, fish: int, minutes: float, seed: int, upgrade: bool) -> None:
    outcomes: Outcomes = Counter()
    deadline = time.monotonic() + 60 * minutes
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(EmbeddedServer(Path(folder, "database")), Path(folder))
        try:
            trial.prepare(fish, upgrade=upgrade)
            try_kills(trial, outcomes, kills, deadline, random.Random(seed))
        finally:
            trial.server.stop()
            _table(outcomes, "killed", list(VICTIMS))
            _table(outcomes, "during", [job.name for job in trial.jobs])
    print(f"{outcomes.total()} kills: none left part of a command, and every next command worked.")


if __name__ == "__main__":
    main()
