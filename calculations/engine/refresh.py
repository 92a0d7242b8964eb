"""Rerunning what is stale. With nothing to do, it imports none of the science."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from psycopg.errors import InsufficientPrivilege

from ...database.driver import Connection
from ...database.errors import PilchardError
from ...database.failures import explain
from ...database.statements import scalars
from . import chains

if TYPE_CHECKING:
    from .runner import Outcome


@dataclass(frozen=True)
class Failure:
    """A calculation that could not be refreshed. Its last good run still stands."""

    calculation: str
    reason: str


def refresh(
    connection: Connection,
    names: Sequence[str] = (),
    *,
    force: bool = False,
    progress: Callable[[str], None] = lambda message: None,
) -> Iterator["Outcome | Failure"]:
    """Rerun the stale calculations in dependency order, and then return an iterator over their outcomes.

    `names` limits it to those calculations and what they rest on. `force` reruns fresh ones too, in full.
    """
    outcomes: list[Outcome | Failure] = []
    order = chains.in_order(connection, with_arrivals=True)
    if unknown := [name for name in names if name not in order]:
        raise PilchardError(f"No stored calculation named {unknown[0]!r} has results. See `pilchard status`.")
    wanted = set(names or order)
    for name in reversed(order):
        if name in wanted:
            wanted.update(order[name])
    failed: set[str] = set()
    memo = None
    due = stale_calculations(connection)
    for name, sources in order.items():
        forced = force and (not names or name in names)
        if name not in wanted or not (forced or name in due):
            continue
        if blocked := failed.intersection(sources):
            failed.add(name)
            outcomes.append(
                Failure(name, f"The calculation {name!r} was not rerun, because {min(blocked)!r} failed.")
            )
            continue
        from .memo import Memo
        from .runner import rerun

        memo = memo or Memo()
        try:
            outcome = rerun(
                connection, name, force=forced, memo=memo, progress=lambda at, n=name: progress(f"{n} {at}")
            )
        except PilchardError as error:
            failed.add(name)
            outcome = Failure(name, str(error))
        except InsufficientPrivilege as error:
            failed.add(name)
            outcome = Failure(name, f"The calculation {name!r} was not rerun. {explain(error)}")
        if outcome:
            outcomes.append(outcome)
        due = stale_calculations(connection)
    return iter(outcomes)


def stale_calculations(connection: Connection) -> set[str]:
    return set(scalars(connection, "SELECT calculation FROM audit.run_states WHERE is_current AND is_stale"))
