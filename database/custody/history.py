"""Writing to the inputs with a reason, and reading them as they once were."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..driver import Connection
from ..errors import PilchardError
from ..write_lock import take_turn


def required(text: str, option: str = "--reason") -> str:
    """Return a reason or citation for the audit trail. Refuse an empty one."""
    if not text.strip():
        raise PilchardError(f"{option} is empty. It is kept with the record, so say something in it.")
    return text.strip()


@contextmanager
def changing(connection: Connection, reason: str | None = None) -> Iterator[int]:
    """A transaction that changes inputs. It waits for any other writer, and gives the revision that it makes."""
    with connection.transaction():
        connection.execute("SELECT set_config('pilchard.reason', %s, true)", [reason or ""])
        yield take_turn(connection, "change")


def table_at(table: str, revision: int) -> str:
    """Return an SQL subquery that gives a table of inputs, such as `obs.fish`, as it was in a revision."""
    return f"""(
        SELECT * FROM {table} WHERE revision <= {revision:d}
        UNION ALL
        SELECT was.* FROM audit.row_versions, jsonb_populate_record(NULL::{table}, old_row) was
        WHERE table_name = '{table}' AND valid_from <= {revision:d} AND valid_to > {revision:d}
    )"""
