"""Choosing stored rows by their kind and the values of their columns, as a user names them."""

from collections.abc import Mapping
from dataclasses import dataclass

import psycopg
from psycopg import sql

from ...models import Tracked, tracked_models
from ..driver import Connection
from ..errors import PilchardError
from ..species import SpeciesNames
from ..statements import scalars, trusted


@dataclass(frozen=True)
class Selection:
    """Some rows of a table of inputs. The condition is SQL that holds the user's values as literals."""

    model: type[Tracked]
    condition: str

    @property
    def table(self) -> str:
        return self.model.table().fullname


def select(connection: Connection, kind: str, where: Mapping[str, str]) -> Selection:
    """Return the rows of a kind of file, or of a table, that have these values."""
    for model in tracked_models():
        if kind.lower() in (getattr(model, "__kind__", None), model.table().name, model.table().fullname):
            return Selection(model, condition(connection, model.table().fullname, where))
    known = sorted(model.__kind__ for model in tracked_models() if hasattr(model, "__kind__"))
    raise PilchardError(f"There is no kind {kind!r}. The kinds are {', '.join(known)}.")


def condition(connection: Connection, relation: str, where: Mapping[str, str]) -> str:
    """Return the SQL for these values of a table's or view's columns. An empty value means NULL."""
    query = (
        "SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass AND attnum > 0 AND NOT attisdropped"
    )
    columns = scalars(connection, query + " ORDER BY attnum", [relation])
    terms = ["true"]
    for name, value in where.items():
        if name not in columns:
            raise PilchardError(f"{relation} has no column {name!r}. It has {', '.join(columns)}.")
        if name == "species" and value:
            value = _scientific_name(connection, value)
        test = sql.SQL("{} = {}" if value else "{} IS NULL").format(sql.Identifier(name), value)
        terms.append(test.as_string(connection))
        try:
            connection.execute(trusted(f"SELECT FROM {relation} WHERE {terms[-1]} LIMIT 0"))
        except psycopg.DataError as error:
            raise PilchardError(f"{name}={value} is refused: {error.diag.message_primary}.") from None
    return " AND ".join(terms)


def _scientific_name(connection: Connection, name: str) -> str:
    """Return the species' scientific name. An unknown name is left as it is, since it may once have been stored."""
    try:
        return SpeciesNames(connection).resolve(name)
    except PilchardError:
        return name


def same_key(model: type[Tracked], one: str, other: str) -> str:
    """Return the SQL condition that two aliases hold the same key, of which a part may be NULL."""
    columns = model.table().columns
    return " AND ".join(
        f'{one}."{name}" {"IS NOT DISTINCT FROM" if columns[name].nullable else "="} {other}."{name}"'
        for name in model.key_columns()
    )
