"""Appending new rows to their table as fast as the server can take them.

The server is the limit of a large load, so the client spares it what it can. Rows arrive in the order of their key,
so that the index grows only at its end. They come in binary, and in statements small enough that the triggers find
them in memory.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from ...database.binary_copy import HEADER, TRAILER, encode_rows, encode_values
from ...database.driver import Connection
from ...database.statements import trusted
from ..cells import Cells, Rows, pc
from ..kinds import Kind
from ..staging import quoted

ROWS_PER_STATEMENT = 50_000
_ROWS_PER_WRITE = 10_000


def append(
    connection: Connection,
    kind: Kind,
    columns: Mapping[str, Cells],
    lines: Rows,
    progress: Callable[[int], None],
) -> None:
    """Append the rows with their lines, where a negative line stands for none. Call it in a transaction."""
    types = kind.model.table().columns
    fields = [
        cells.with_values(encode_values(cells.values, type(types[name].type)))
        for name, cells in columns.items()
    ]
    # A small table keeps the order of its file, which is what a plain SELECT then shows.
    keys = [columns[name] for name in kind.keys if name in columns]
    order = _in_key_order(keys) if len(lines) > ROWS_PER_STATEMENT else np.arange(len(lines))

    def encoded(start: int) -> memoryview:
        rows = order[start : start + _ROWS_PER_WRITE]
        numbers = encode_values(pa.array(lines[rows], mask=lines[rows] < 0), sa.Integer)
        return encode_rows([*(cells.take(rows).array() for cells in fields), numbers])

    statement = trusted(f"COPY {kind.table} ({quoted([*columns, 'line'])}) FROM STDIN (FORMAT binary)")
    with ThreadPoolExecutor(1) as encoder:
        ahead = encoder.submit(encoded, 0)
        for first in range(0, len(lines), ROWS_PER_STATEMENT):
            last = min(first + ROWS_PER_STATEMENT, len(lines))
            with connection.cursor().copy(statement) as copy:
                copy.write(HEADER)
                for start in range(first + _ROWS_PER_WRITE, last + _ROWS_PER_WRITE, _ROWS_PER_WRITE):
                    rows = ahead.result()
                    if start < len(lines):
                        ahead = encoder.submit(encoded, start)
                    copy.write(rows)
                copy.write(TRAILER)
            progress(last)


def _in_key_order(keys: list[Cells]) -> Rows:
    """Return the rows' places, sorted by the keys. Each distinct value is compared only once."""
    ranks = []
    for cells in keys:
        rank = np.empty(len(cells.values), np.min_scalar_type(len(cells.values)))
        rank[pc.sort_indices(cells.values).to_numpy()] = np.arange(len(rank))
        if len(rank) > 1:
            ranks.append(rank[cells.codes])
    return np.lexsort(ranks[::-1]) if ranks else np.arange(len(keys[0]))
