"""Timing whole commands, in scratch databases."""

import atexit
import compileall
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PEERS = Path(__file__).parent / "peers"
SHARED = Path(__file__).parents[2] / "shared"
RELEASE = "ec4a6af8f1b3b14852c8abd083dee10f5ffb013d"

Command = tuple[str | Path, ...]
CURRENT: Command = (Path(sys.executable).with_name("pilchard"),)

# A child's peak memory starts at its parent's, so a small process stands between us and the command.
_STOPWATCH = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Unavailable(Exception):
    """A measurement needs something that this machine or checkout lacks. The others go on without it."""


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_gb: float
    output: str
    messages: str = ""


@dataclass(frozen=True)
class Figure:
    """A line of the results, with its target if it has one."""

    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    runs: tuple[
        float, ...
    ] = ()  # each measurement, where `value` is their median. The worst must meet the target

    def __str__(self) -> str:
        line = f"{self.what:<68}{self.value:>9.3g} {self.unit:<3}"
        least, most = min(self.runs or [self.value]), max(self.runs or [self.value])
        line += f" ({least:.3g} to {most:.3g})" * bool(self.runs)
        if self.at_least is not None:
            return f"{line} target ≥ {self.at_least:g}: {'met' if least >= self.at_least else 'MISSED'}"
        if self.at_most is not None:
            return f"{line} target ≤ {self.at_most:g}: {'met' if most <= self.at_most else 'MISSED'}"
        return line


def spread(what: str, values: list[float], unit: str, **target: float) -> Figure:
    """Return the median of several measurements, which is shown with their range."""
    return Figure(what, statistics.median(values), unit, runs=tuple(values), **target)


def timed(*command: str | Path) -> Timing:
    if not shutil.which(command[0]):
        raise Unavailable(f"it needs the program {command[0]}")
    done = subprocess.run([sys.executable, "-S", "-c", _STOPWATCH, *command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    output, _, last = done.stdout.rstrip().rpartition("\n")
    seconds, peak = last.split()
    return Timing(
        float(seconds),
        int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9,
        output.strip(),
        done.stderr,
    )


def median(timings: list[Timing]) -> Timing:
    middle = statistics.median_low(timing.seconds for timing in timings)
    return next(timing for timing in timings if timing.seconds == middle)


@cache
def _compile_ours() -> None:
    """Compile our code as an installation does. A checkout that may not write bytecode would do it in every command."""
    root = Path(__file__).parents[1]
    compileall.compile_dir(root, maxlevels=0, quiet=1)
    for package in root.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)


@cache
def released() -> Command:
    """Install the released commit in a scratch folder, and return the command that runs its `pilchard`.

    It uses this environment's libraries, so a comparison is of Pilchard's own code alone.
    """
    folder = Path(tempfile.mkdtemp(prefix="pilchard-release-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    export = ["git", "archive", "--prefix=pilchard/", f"--output={folder / 'release.zip'}", RELEASE]
    try:
        subprocess.run(export, cwd=Path(__file__).parents[1], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        raise Unavailable(f"it needs git, and the commit {RELEASE[:7]} in this clone's history") from None
    shutil.unpack_archive(folder / "release.zip", folder)
    # The release is a namespace package, to which Python would prefer the installed code.
    (folder / "pilchard" / "__init__.py").touch()
    compileall.compile_dir(folder / "pilchard", quiet=1)
    (folder / "run.py").write_text(
        "from pilchard.cli.main import main\n\nif __name__ == '__main__':\n    main()\n"
    )
    return sys.executable, folder / "run.py"


@dataclass(frozen=True)
class Scratch:
    """A folder with an embedded database in it, and the command that works on it."""

    folder: Path
    command: Command = CURRENT

    def pilchard(self, *arguments: str | Path) -> Timing:
        return timed(*self.command, "--database", self.folder / "database", *arguments)

    def url(self) -> str:
        return self.pilchard("db", "url").output


@contextmanager
def scratch(command: Command = CURRENT) -> Iterator[Scratch]:
    """Start an empty database. With `scratch(released())`, the released code makes it and works on it."""
    _compile_ours()
    with tempfile.TemporaryDirectory() as folder:
        made = Scratch(Path(folder), command)
        made.pilchard("db", "start")
        try:
            yield made
        finally:
            made.pilchard("db", "stop")
