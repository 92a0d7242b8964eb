"""Trying a change, to see which results it would make stale, and then taking it back."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..driver import Connection
from ..errors import PilchardError
from ..statements import scalars
from ..write_lock import take_turn

_STALE = "SELECT calculation FROM audit.run_states WHERE is_current AND is_stale ORDER BY 1"


def _refuse_to_wait(message: str) -> None:
    raise PilchardError(
        f"{message.replace('Waiting for', 'This must wait for', 1)} Try again when it has ended."
    )


@contextmanager
def rehearsal(connection: Connection) -> Iterator[list[str]]:
    """Roll back whatever the block does. Afterwards, the list names the calculations that it would make stale."""
    made_stale: list[str] = []
    with connection.transaction(force_rollback=True):
        take_turn(connection, "trial", _refuse_to_wait)
        before = scalars(connection, _STALE)
        yield made_stale
        made_stale += [name for name in scalars(connection, _STALE) if name not in before]
