"""Writing the inputs of a stored assessment, as they were when it last ran."""

from dataclasses import dataclass
from pathlib import Path

from ....database.driver import Connection
from ....database.errors import PilchardError
from ....database.outputs import new_file, refuse_existing
from ....database.statements import snapshot
from ...engine.method import Group
from ...engine.parameters import stored_parameters
from ...engine.provenance import direct_sources, successful_run
from ...engine.source import Replay, Source
from ..data import CannotAssessError
from ..method import Params, problem_of, read_inputs
from .lowestoft import lowestoft_files
from .ss3 import data_file
from .text import plain


@dataclass(frozen=True)
class Exported:
    """The files that were written, and what their user should know."""

    paths: list[Path]
    notes: list[str]


def _write(files: dict[Path, str], overwrite: bool) -> None:
    for path in files:
        refuse_existing(path, overwrite)
    for path, text in files.items():
        with new_file(path, overwrite=overwrite) as stream:
            stream.write(text.encode("ascii"))


def export_inputs(
    connection: Connection, calculation: str, form: str, out: Path, *, overwrite: bool = False
) -> Exported:
    """Write a folder of Lowestoft files if `form` is lowestoft, and otherwise a Stock Synthesis data file."""
    run = successful_run(connection, calculation)
    if run["method"] != "assessment":
        raise PilchardError(
            f"The calculation {calculation!r} uses the method {run['method']}, not assessment."
        )
    p, group = stored_parameters(Params, run["parameters"], run["given"]), Group()
    replay = Replay(run["revision"], direct_sources(connection, run["run_id"]))
    with snapshot(connection):
        frames = read_inputs(Source(connection, replay), p)
    try:
        problem = problem_of(frames, p, Group())
    except CannotAssessError as reason:
        raise PilchardError(f"The calculation {calculation!r} has no inputs to write: {reason}.") from None

    if run["is_stale"]:
        group.warn("The calculation is stale, and these are the inputs that it read. Refresh it for today's.")
    if run["is_simulated"]:
        group.warn("The inputs include simulated data.")
    title = f"{plain(p.species)} {plain(run['calculation'])} run {run['run_id']}{' SIMULATED' * run['is_simulated']}"
    if form == "lowestoft":
        files = {out / name: text for name, text in lowestoft_files(problem, title, group.warn).items()}
        try:
            for path in files:
                path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise PilchardError(f"Could not make the folder {out}: {error.strerror or error}.") from error
    else:
        files = {out: data_file(problem, title, group.warn)}
    _write(files, overwrite)
    return Exported(list(files), group.warnings)
