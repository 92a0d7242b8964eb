"""Official and trial calculations. The views in `analysis` show only the official ones.

The database decides, in alembic/sql/0015_2_official.sql. This module asks it to, and says what it decided.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.statements import rows, scalar, scalars

READ_COMMITTED = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED"
"""The first statement of a transaction that decides, so that it sees the decision before it."""


def is_official(connection: Connection, name: str) -> bool:
    query = "SELECT EXISTS (SELECT FROM audit.run_states WHERE calculation = %s AND is_official)"
    return scalar(connection, query, [name])


def is_chosen_trial(connection: Connection, name: str) -> bool:
    """Return whether a calculation is a trial by someone's choice, and not merely while it overlaps another."""
    return _decision(connection, name) == "trial"


def judge_run(connection: Connection, run_id: int, main_view: str, trial: bool | None) -> None:
    """Decide which of a method's calculations are official, in the transaction that stores a new run.

    In a refresh `trial` is None, which keeps the choice that was made before.
    """
    connection.execute("SELECT audit.judge_run(%s, %s, %s)", [run_id, main_view, trial])


def make_official(connection: Connection, name: str) -> list[str]:
    """Make a calculation official, and the official ones that it overlaps trials. Return what to tell the user."""
    if scalar(connection, "SELECT run_id FROM audit.current_runs WHERE calculation = %s", [name]) is None:
        raise PilchardError(f"No stored calculation named {name!r} has results. See `pilchard status`.")
    with watching(connection) as messages, connection.transaction():
        connection.execute(READ_COMMITTED)
        connection.execute("SELECT audit.make_official(%s)", [name])
    return messages or [f"{name!r} is official already."]


@contextmanager
def watching(connection: Connection) -> Iterator[list[str]]:
    """Give a list that afterwards says which calculations became official, or trials, in the meantime."""
    messages: list[str] = []
    last = scalar(connection, "SELECT coalesce(max(decision_id), 0) FROM audit.official_decisions")
    yield messages
    query = """SELECT calculation FROM audit.latest_decisions
               WHERE decision_id > %s AND decision <> 'retired' ORDER BY decision, decision_id"""
    messages += _describe_changes(connection, scalars(connection, query, [last]))


def refuse_trial_under_officials(connection: Connection, name: str) -> None:
    """Refuse to store a trial under a name that official calculations rest on, since they would turn stale."""
    users = scalars(
        connection,
        """SELECT DISTINCT ours.calculation
           FROM audit.run_states ours JOIN audit.run_sources s USING (run_id)
           JOIN audit.runs source ON source.run_id = s.source_run_id
           WHERE ours.is_official AND source.calculation = %s ORDER BY 1""",
        [name],
    )
    if users:
        raise PilchardError(
            f"A trial cannot take the place of {name!r}, because official calculations rest on it: "
            f"{', '.join(users)}. Give the trial another --name."
        )


def messages_after_run(connection: Connection, run_id: int, *, refreshed: bool = False) -> list[str]:
    """Say whether a new run's calculation is official, and name any other that it made official or a trial.

    After a refresh, say nothing unless that has changed.
    """
    name = scalar(connection, "SELECT calculation FROM audit.runs WHERE run_id = %s", [run_id])
    query = "SELECT DISTINCT calculation FROM audit.official_decisions WHERE run_id = %s ORDER BY 1"
    changed = scalars(connection, query, [run_id])
    if refreshed:
        return _describe_changes(connection, changed)
    query = """SELECT decision = 'official' FROM audit.official_decisions
               WHERE calculation = %s AND run_id IS DISTINCT FROM %s ORDER BY decision_id DESC LIMIT 1"""
    was_official = bool(scalar(connection, query, [name, run_id]))
    is_demoted = was_official and not is_official(connection, name)
    own = _describe_changes(connection, [name]) if is_demoted else [_describe(connection, name, "is")]
    others = _describe_changes(connection, [other for other in changed if other != name])
    return list(dict.fromkeys([*own, *others, *_resting_on_trials(connection, [name])]))


def _decision(connection: Connection, name: str) -> str | None:
    return scalar(connection, "SELECT decision FROM audit.latest_decisions WHERE calculation = %s", [name])


def _describe_changes(connection: Connection, names: list[str]) -> list[str]:
    changes = [_describe(connection, name, "is now") for name in names]
    return changes + _resting_on_trials(connection, names) if names else []


def _describe(connection: Connection, name: str, verb: str) -> str:
    decision = _decision(connection, name)
    if decision == "official":
        return f"{name!r} {verb} official."
    rivals = scalars(
        connection,
        """SELECT theirs.calculation FROM audit.run_states ours JOIN audit.run_states theirs USING (method)
           WHERE ours.calculation = %s AND ours.is_current AND theirs.is_official
             AND audit.runs_overlap(ours.run_id, theirs.run_id) ORDER BY 1""",
        [name],
    )
    trials = scalars(
        connection,
        """SELECT source.calculation FROM audit.current_runs ours JOIN audit.run_sources s USING (run_id)
           JOIN audit.runs source ON source.run_id = s.source_run_id
           JOIN audit.latest_decisions d ON d.calculation = source.calculation
           WHERE ours.calculation = %s AND s.is_direct AND d.decision = 'trial' ORDER BY 1""",
        [name],
    )
    if rivals:
        reason = f", and overlaps the official {', '.join(map(repr, rivals))}"
    else:
        reason = f", and rests on the trial {', '.join(map(repr, trials))}" * bool(trials)
    return (
        f"{name!r} {verb} a trial{reason}. The views in analysis leave it out. "
        "`pilchard official NAME` would make it official."
    )


def _resting_on_trials(connection: Connection, names: list[str]) -> list[str]:
    """Warn of each official calculation that rests on a trial, if either of the two is named."""
    found = rows(
        connection,
        """SELECT ours.calculation, source.calculation AS trial
           FROM audit.run_states ours JOIN audit.run_sources s USING (run_id)
           JOIN audit.runs source ON source.run_id = s.source_run_id
           JOIN audit.latest_decisions d ON d.calculation = source.calculation
           WHERE ours.is_official AND s.is_direct AND d.decision IN ('trial', 'overlap')
             AND ARRAY[ours.calculation, source.calculation] && %s::text[] ORDER BY 1, 2""",
        [names],
    )
    return [
        f"Warning: the official {row['calculation']!r} rests on the trial {row['trial']!r}." for row in found
    ]
