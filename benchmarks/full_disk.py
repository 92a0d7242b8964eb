"""Fills the disk of an embedded database during upgrades, loads, runs, corrections, refreshes and restores.

FOLDER must be empty, and on a file system of its own, of 1 to 4 GB. Each command is tried with more and more room,
until it succeeds. It must explain a failure and leave all of its work or none, and work once there is room again.
"""

import contextlib
import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from pilchard.database.server.embedded import EmbeddedServer

from .trials import Trial

_LARGEST_DISK_BYTES = 4 << 30
_ROOM_MB = (0, 0.1, 0.5, 2, 8, 16, 32, 64)


@contextlib.contextmanager
def _room_for_only(folder: Path, megabytes: float) -> Iterator[None]:
    ballast = folder / "ballast"
    with ballast.open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, max(1, shutil.disk_usage(folder).free - int(megabytes * 1e6)))
    try:
        yield
    finally:
        ballast.unlink()


def try_full_disks(trial: Trial, disk: Path) -> None:
    trial.begin_round()
    for job in trial.jobs:
        messages: Counter[str] = Counter()
        for megabytes in _ROOM_MB:
            with _room_for_only(disk, megabytes):
                said = trial.finish(client := trial.start(job.arguments), 0, 1)
            if client.exitcode:
                if "disk" not in said and "No space left" not in said:
                    raise SystemExit(f"The {job.name} did not say that the disk is full:\n{said}")
                messages[said.rpartition("Error: ")[2].partition(".")[0].partition("/")[0][:70]] += 1
            if trial.is_done(job, client, f"A disk with {megabytes} MB free"):
                break
        else:
            trial.complete(job)
        print(f"{job.name}: refused {messages.total()} times, and left nothing. {dict(messages)}", flush=True)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--fish", default=50_000, show_default=True, help="Fish in each load: a multiple of ten.")
def main(folder: Path, fish: int) -> None:
    if (
        not folder.is_mount()
        or shutil.disk_usage(folder).total > _LARGEST_DISK_BYTES
        or any(folder.iterdir())
    ):
        raise click.UsageError(
            "FOLDER must be an empty file system of at most 4 GB, since it will be filled."
        )
    with tempfile.TemporaryDirectory() as files:
        trial = Trial(EmbeddedServer(folder.resolve() / "database"), Path(files))
        try:
            trial.prepare(fish)
            try_full_disks(trial, folder)
        finally:
            trial.server.stop()
            shutil.rmtree(folder / "database", ignore_errors=True)
    print("No full disk left part of a command, and each command worked once there was room.")


if __name__ == "__main__":
    main()
