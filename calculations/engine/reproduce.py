"""Computing a run again, from its parameters and the data as they were. Nothing is written."""

from dataclasses import dataclass

from ...database.driver import Connection
from ...database.statements import snapshot
from ...models import Result
from .compare import RELATIVE_TOLERANCE, Difference, Row, differences, result_rows
from .evaluation import evaluate
from .method import Progress, silent
from .parameters import stored_parameters, wants_invalid_hauls
from .provenance import direct_sources, successful_run
from .registry import code_version, find_method
from .source import Replay, Source


@dataclass(frozen=True)
class Reproduction:
    """A run, and for each of its tables the rows stored and how the new results differ from them."""

    run: Row
    code_version: str
    source_run_ids: list[int]
    rows: dict[type[Result], int]
    differences: dict[type[Result], list[Difference]]

    @property
    def matches(self) -> bool:
        return not any(self.differences.values())


def reproduce(
    connection: Connection, run: int | str, tolerance: float = RELATIVE_TOLERANCE, progress: Progress = silent
) -> Reproduction:
    """The results of other calculations that the run read are taken as stored."""
    found = successful_run(connection, run)
    method = find_method(found["method"])
    parameters = stored_parameters(method.parameters, found["parameters"], found["given"])
    sources = direct_sources(connection, found["run_id"])
    with snapshot(connection):
        replay = Replay(found["revision"], sources)
        source = Source(connection, replay, include_invalid_hauls=wants_invalid_hauls(parameters))
        frames = method.read(source, parameters)
        groups = evaluate(method, parameters, frames, progress=progress, source=source)
    counts, differing = {}, {}
    for model in method.writes:
        stored = result_rows(connection, model, found["run_id"])
        again = [row for done in groups if model in done.tables for row in done.tables[model].to_pylist()]
        counts[model] = len(stored)
        if found["code_version"] != code_version(found["method"]):
            # A column that was added after the run is NULL throughout it, and has nothing to be compared with.
            held = {name for row in stored for name, value in row.items() if value is not None}
            held.update(model.key_columns())
            stored = [{name: value for name, value in row.items() if name in held} for row in stored]
        differing[model] = list(differences(stored, again, model.key_columns(), tolerance))
    return Reproduction(found, code_version(found["method"]), sources, counts, differing)
