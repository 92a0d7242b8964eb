"""Whole tables out of PostgreSQL, through COPY and Arrow."""

import io
import selectors
from collections.abc import Callable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.csv as arrow_csv
import sqlalchemy as sa
from psycopg import ClientCursor, errors, pq
from psycopg.pq.abc import PGconn

from .driver import Connection
from .statements import trusted

_TIMESTAMP = pa.timestamp("us", "UTC")
_BY_NAME = {
    "bool": pa.bool_(),
    **dict.fromkeys(("int2", "int4", "int8"), pa.int64()),
    **dict.fromkeys(("float4", "float8", "numeric"), pa.float64()),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
    "timestamptz": _TIMESTAMP,
}
_BY_CLASS = {
    sa.Boolean: pa.bool_(),
    sa.Integer: pa.int64(),
    sa.Double: pa.float64(),
    sa.Date: pa.date32(),
    sa.DateTime: _TIMESTAMP,
}


def arrow_type(column: sa.Column[Any]) -> pa.DataType:
    """The Arrow type of a model's column. JSON travels as text."""
    return next((arrow for ours, arrow in _BY_CLASS.items() if isinstance(column.type, ours)), pa.string())


def copy_out(connection: Connection, query: str, values: Mapping[str, Any] | None = None) -> pa.Table:
    """The rows of one of our own queries. Values are bound as `%(name)s`."""
    bound = ClientCursor(connection).mogrify(trusted(query), values or None)
    described = connection.execute(trusted(f"SELECT * FROM ({bound}\n) q LIMIT 0")).description or []
    types = connection.adapters.types
    schema = pa.schema(
        (c.name, _BY_NAME.get(known.name if (known := types.get(c.type_code)) else "", pa.string()))
        for c in described
    )
    text = io.BytesIO()
    with connection.cursor().copy(trusted(f"COPY ({bound}\n) TO STDOUT (FORMAT csv)")):
        _receive(connection.pgconn, text.write)
    if not text.tell():
        return schema.empty_table()
    # Blocks are parsed in parallel, and must be longer than any row. Only a geometry can be very long.
    block_size = 1 << (28 if any(c.type_code == types["jsonb"].oid for c in described) else 23)
    return arrow_csv.read_csv(
        pa.BufferReader(text.getbuffer()),
        arrow_csv.ReadOptions(column_names=schema.names, block_size=block_size),
        arrow_csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        arrow_csv.ConvertOptions(
            column_types=schema,
            null_values=[""],
            true_values=["t"],
            false_values=["f"],
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )


def _receive(pgconn: PGconn, write: Callable[[memoryview], object]) -> None:
    """Takes COPY's rows straight from libpq. Iterating over psycopg's Copy adds several Python calls a row."""
    next_row = pgconn.get_copy_data
    with selectors.DefaultSelector() as selector:
        selector.register(pgconn.socket, selectors.EVENT_READ)
        while True:
            size, row = next_row(1)
            if size > 0:
                write(row)
            elif size == 0:
                selector.select(timeout=1)
                pgconn.consume_input()
            else:
                break
    for result in list(iter(pgconn.get_result, None)):
        if result.status != pq.ExecStatus.COMMAND_OK:
            raise errors.error_from_result(result)
