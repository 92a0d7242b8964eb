"""Sending columns to PostgreSQL with COPY, a slice at a time."""

import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pyarrow as pa

from ..database.driver import Connection
from ..database.statements import trusted
from .cells import Cells, Rows, pc
from .kinds import Kind

_SLICE = 50_000
_ESCAPES = {"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"}


def quoted(names: Iterable[str], alias: str = "") -> str:
    """A list of our own column names, for SQL."""
    return ", ".join(f'{alias}{"." * bool(alias)}"{name}"' for name in names)


def _spelt(values: pa.Array) -> pa.Array:
    """Values as the text format of COPY writes them."""
    text = values.cast(pa.string())
    if pa.types.is_string(values.type) and pc.any(pc.match_substring_regex(text, r"[\\\t\n\r]")).as_py():
        for character, escape in _ESCAPES.items():
            text = pc.replace_substring(text, character, escape)
    return text.fill_null("\\N")


def copy_cells(
    connection: Connection,
    target: str,
    columns: Mapping[str, Cells],
    numbers: Mapping[str, Rows],
    progress: Callable[[int], None] = lambda _: None,
) -> None:
    """Append rows in one statement. Each distinct value is spelt once; `numbers` are plain integer columns."""
    spelt = [column.with_values(_spelt(column.values)) for column in columns.values()]
    with connection.cursor().copy(
        trusted(f"COPY {target} ({quoted([*columns, *numbers])}) FROM STDIN")
    ) as copy:
        for start in range(0, len(spelt[0]), _SLICE):
            rows = slice(start, start + _SLICE)
            fields = [column.take(rows).array() for column in spelt]
            fields += [_spelt(pa.array(column[rows], mask=column[rows] < 0)) for column in numbers.values()]
            fields[-1] = pc.binary_join_element_wise(fields[-1], "", "\n")
            text = pc.binary_join_element_wise(*fields, "\t")
            size = np.frombuffer(text.buffers()[1], np.int32)[len(text)]
            copy.write(memoryview(text.buffers()[2]).cast("B")[:size])
            progress(start + len(text))


def stage(
    connection: Connection,
    kind: Kind,
    columns: Mapping[str, Cells],
    numbers: Mapping[str, Rows],
    progress: Callable[[int], None] = lambda _: None,
) -> str:
    """Copy rows to a new table that has no constraints and ends with the transaction. Return its name."""
    name = f"pg_temp.staged_{uuid.uuid4().hex}"
    extra = "".join(f", 0 AS {column}" for column in numbers)
    connection.execute(
        trusted(
            f"CREATE TEMP TABLE {name} ON COMMIT DROP AS SELECT {quoted(columns)}{extra} FROM {kind.table} WITH NO DATA"
        )
    )
    copy_cells(connection, name, columns, numbers, progress)
    connection.execute(trusted(f"ANALYZE {name}"))
    return name


@contextmanager
def temporary_copy(
    connection: Connection, kind: Kind, columns: Mapping[str, Cells], places: Rows
) -> Iterator[str]:
    name = stage(connection, kind, columns, {"place": places})
    yield name
    connection.execute(trusted(f"DROP TABLE {name}"))
