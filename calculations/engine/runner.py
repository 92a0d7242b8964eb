"""Running a stored calculation: read one snapshot, compute, write in one transaction."""

import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from typing import Any

import psycopg

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.species import SpeciesNames
from ...database.statements import rows, scalar, snapshot
from . import chains, official
from .evaluation import Evaluated, compute_groups, plan, read_groups
from .memo import Memo
from .method import Frames, Method, Progress, silent
from .parameters import Parameters, check_parameters, stored_parameters, wants_invalid_hauls
from .recording import Attempt, record_failure, record_success
from .registry import code_version, find_method
from .source import Source

_GROUPS_ON_ONE_CONNECTION = 3


@dataclass(frozen=True)
class Outcome:
    """A successful run."""

    calculation: str
    method: str
    run_id: int
    previous_run_id: int | None
    groups: int
    reused_groups: int
    is_official: bool = True
    """Whether the views in `analysis` show its results."""
    decisions: tuple[str, ...] = ()
    """Sentences that say whether it is official, and name any other calculation that it made official or a trial."""


def calculate(
    connection: Connection,
    method: str,
    parameters: Mapping[str, Any],
    name: str | None = None,
    progress: Progress = silent,
    *,
    trial: bool = False,
) -> Outcome:
    """Store a calculation and run it. Under a name that is in use, it takes the old one's place.

    It is a trial if `trial` is set, if it rests on such a trial, or while it overlaps an official calculation.
    """
    checked = check_parameters(find_method(method).parameters, parameters, SpeciesNames(connection))
    name = _default_name(connection, method, checked, trial) if name is None else name.strip()
    if not name or not name.isprintable() or len(name) > 200:
        raise PilchardError("A calculation's name must be printable text, of 1 to 200 characters.")
    with chains.sole_runner(connection, name):
        taken = scalar(connection, "SELECT method FROM audit.calculations WHERE calculation = %s", [name])
        if taken not in (None, method):
            raise PilchardError(f"The name {name!r} belongs to a {taken} calculation. Choose another --name.")
        if trial:
            official.refuse_trial_under_officials(connection, name)
        return _run(connection, name, method, checked, progress, reuse=False, rested_on=None, trial=trial)


def rerun(
    connection: Connection,
    name: str,
    *,
    force: bool = False,
    progress: Progress = silent,
    memo: Memo | None = None,
) -> Outcome | None:
    """Runs a stored calculation again if it is stale, reusing unchanged groups; with `force`, in full anyway."""
    with chains.sole_runner(connection, name):
        query = "SELECT * FROM audit.run_states WHERE calculation = %s AND is_current AND (is_stale OR %s)"
        for run in rows(connection, query, [name, force]):
            parameters = stored_parameters(
                find_method(run["method"]).parameters, run["parameters"], run["given"]
            )
            rested_on = chains.direct_sources(connection)[name]
            return _run(
                connection,
                name,
                run["method"],
                parameters,
                progress,
                reuse=not force,
                rested_on=rested_on,
                memo=memo,
            )
    return None


def _default_name(connection: Connection, method: str, parameters: Parameters, trial: bool) -> str:
    """Return the method's name, with the species too if that name is another species' calculation.

    A trial gets an ending where it would otherwise replace a calculation that was not stored as a trial.
    """
    name, species = method, getattr(parameters, "species", None)
    query = "SELECT parameters ->> 'species' FROM audit.run_states WHERE calculation = %s AND is_current"
    if isinstance(species, str) and scalar(connection, query, [method]) not in (None, species):
        name = "-".join([method, *re.findall(r"\w+", species.lower())])
    query = "SELECT EXISTS (SELECT FROM audit.current_runs WHERE calculation = %s)"
    while trial and scalar(connection, query, [name]) and not official.is_chosen_trial(connection, name):
        name += "-trial"
    return name


def _read(
    connection: Connection,
    method: Method[Any],
    parameters: Parameters,
    rested_on: list[str] | None,
    **settings: Any,
) -> tuple[Source, Frames]:
    """Read a run's inputs. A rerun that cannot use a newer calculation keeps to what it rested on."""
    settings |= {"include_invalid_hauls": wants_invalid_hauls(parameters), "rested_on": rested_on}
    source = Source(connection, **settings)
    try:
        return source, method.read(source, parameters)
    except PilchardError as error:
        if rested_on is None:
            raise
        source = Source(connection, **settings, with_arrivals=False)
        try:
            frames = method.read(source, parameters)
        except PilchardError:
            raise error from None
        source.warn(
            f"it kept to the inputs of its last run, because a newer calculation does not fit: {error}"
        )
        return source, frames


def _groups(
    method: Method[Any],
    attempt: Attempt,
    source: Source,
    frames: Frames,
    known: dict[int, str],
    progress: Progress,
    stack: ExitStack,
) -> Iterable[Evaluated]:
    """Return a run's groups, to be gone through after the snapshot has ended. Call it while that is open."""
    parameters, options = attempt.parameters, {"version": code_version(attempt.method), "progress": progress}
    if method.by_group is None:
        return compute_groups(method, parameters, plan(method, parameters, frames, known, **options), known)
    if known:
        options["is_changed"] = method.by_group.changed(source, frames, parameters)
    planned = list(plan(method, parameters, frames, known, **options))
    is_long = sum(one.is_unread for one in planned) > _GROUPS_ON_ONE_CONNECTION
    twin = stack.enter_context(source.twin()) if is_long else None
    read = stack.enter_context(closing(read_groups(method, parameters, planned, twin or source)))
    groups = compute_groups(method, parameters, read, known)
    return groups if twin else list(groups)


def _run(
    connection: Connection,
    name: str,
    method_name: str,
    parameters: Parameters,
    progress: Progress,
    *,
    reuse: bool,
    rested_on: list[str] | None,
    trial: bool | None = None,
    memo: Memo | None = None,
) -> Outcome:
    method = find_method(method_name)
    previous = scalar(connection, "SELECT run_id FROM audit.current_runs WHERE calculation = %s", [name])
    started_at = scalar(connection, "SELECT clock_timestamp()")
    attempt = Attempt(name, method_name, parameters, started_at, previous, trial)
    digests = "SELECT group_id, digest FROM audit.run_groups WHERE run_id = %s"
    known = dict(connection.execute(digests, [previous]).fetchall()) if reuse else {}
    since = scalar(connection, "SELECT revision FROM audit.runs WHERE run_id = %s", [previous])
    try:
        with ExitStack() as stack:
            with snapshot(connection):
                source, frames = _read(connection, method, parameters, rested_on, since=since, memo=memo)
                chains.refuse_cycle(connection, name, list(source.reading.upstream))
                groups = _groups(method, attempt, source, frames, known, progress, stack)
            for upstream in source.reading.upstream.values():
                if upstream.is_stale:
                    source.warn(
                        f"it rests on {upstream.calculation!r}, which was stale: run `pilchard refresh`"
                    )
                if trial is False and official.is_chosen_trial(connection, upstream.calculation):
                    official.refuse_trial_under_officials(connection, name)
                    attempt = replace(attempt, trial=True)
            run_id, groups = record_success(connection, attempt, source.reading, method.writes, groups)
    except (
        psycopg.OperationalError,
        psycopg.errors.InsufficientPrivilege,
        psycopg.errors.ReadOnlySqlTransaction,
    ):
        raise
    except Exception as error:
        reason = str(error) if isinstance(error, PilchardError) else f"{type(error).__name__}: {error}"
        record_failure(connection, attempt, scalar(connection, "SELECT revision FROM audit.clock"), reason)
        standing = f"\nThe results of run {previous} still stand." if previous else ""
        raise PilchardError(f"The calculation {name!r} failed: {reason}{standing}") from error
    reused = sum(done.is_reused for done in groups)
    decisions = tuple(official.messages_after_run(connection, run_id, refreshed=trial is None))
    is_official = official.is_official(connection, name)
    return Outcome(name, method_name, run_id, previous, len(groups), reused, is_official, decisions)
