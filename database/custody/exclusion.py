"""Leaving observations out of calculations without deleting them."""

from collections.abc import Mapping

from ...models import Observation
from ...models.base import joins_up
from ..driver import Connection
from ..errors import PilchardError
from ..statements import scalar, trusted
from .history import changing, required
from .selection import select


def exclude(
    connection: Connection, kind: str, where: Mapping[str, str], reason: str, *, many: bool = False
) -> int:
    """Exclude the row that has these values, or with `many` all that do. Return the number changed."""
    return _mark(connection, kind, where, required(reason), reason.strip(), many)


def include(
    connection: Connection, kind: str, where: Mapping[str, str], reason: str, *, many: bool = False
) -> int:
    """Take back an exclusion."""
    return _mark(connection, kind, where, required(reason), None, many)


def excluded_above(connection: Connection, kind: str, where: Mapping[str, str]) -> dict[str, int]:
    """Return how many of the rows that have these values lie under an excluded row, by that row's table."""
    chosen, found = select(connection, kind, where), {}
    for chain in chosen.model.ancestors():
        if all(issubclass(ref.parent, Observation) for ref in chain):
            query = f"""SELECT count(*) FROM (SELECT * FROM {chosen.table} WHERE {chosen.condition}) t0
                        {joins_up(chain)} WHERE t{len(chain)}.excluded IS NOT NULL"""
            if count := scalar(connection, query):
                found[chain[-1].table] = count
    return found


def _mark(
    connection: Connection, kind: str, where: Mapping[str, str], reason: str, mark: str | None, many: bool
) -> int:
    chosen = select(connection, kind, where)
    if not issubclass(chosen.model, Observation):
        raise PilchardError(
            f"{chosen.table} holds reference data, which cannot be excluded. Correct it with `load --replace`."
        )
    keys = " ".join(f"{name}=…" for name in chosen.model.key_columns())
    with changing(connection, reason):
        [(matches,)] = connection.execute(
            trusted(f"SELECT count(*) FROM {chosen.table} WHERE {chosen.condition}")
        )
        if not matches:
            raise PilchardError(f"No row of {chosen.table} has those values. Its key is {keys}")
        if matches > 1 and not many:
            raise PilchardError(
                f"{matches:,} rows of {chosen.table} have those values, so nothing was changed. "
                f"Give the whole key ({keys}), or --all."
            )
        return connection.execute(
            trusted(f"""UPDATE {chosen.table} SET excluded = %(mark)s
                        WHERE excluded IS DISTINCT FROM %(mark)s AND {chosen.condition.replace("%", "%%")}"""),
            {"mark": mark},
        ).rowcount
