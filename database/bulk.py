"""Whole tables out of PostgreSQL, through COPY and Arrow."""

import io
import selectors
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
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


def _describe(connection: Connection, query: str) -> tuple[pa.Schema, bool]:
    """Return the Arrow types of a query's columns, and whether one of them is JSON."""
    described = connection.execute(trusted(f"SELECT * FROM ({query}\n) q LIMIT 0")).description or []
    types = connection.adapters.types
    schema = pa.schema(
        (c.name, _BY_NAME.get(known.name if (known := types.get(c.type_code)) else "", pa.string()))
        for c in described
    )
    return schema, any(c.type_code == types["jsonb"].oid for c in described)


def columns_out(connection: Connection, query: str) -> pa.Table:
    """Return the rows of one of our own queries, which PostgreSQL packs into one binary value for each column.

    That spares Python a step for each row. It takes text, numbers, dates and booleans, up to 1 GB in all.
    """
    schema, _ = _describe(connection, query)
    packed = []
    for name, type_ in zip(schema.names, schema.types, strict=True):
        if type_ == pa.string():
            # Text never holds a zero byte, and UTF-8 never the byte FF.
            packed.append(rf"""string_agg(coalesce(textsend("{name}"::text), '\xff'), '\x00')""")
        else:
            number = {pa.date32(): " - date '1970-01-01'", pa.bool_(): "::int"}.get(type_, "")
            packed.append(f"""string_agg(float8send(coalesce(("{name}"{number})::float8, 'NaN')), '')""")
    statement = trusted(f"SELECT {', '.join(packed)} FROM ({query}\n) q")
    (row,) = connection.execute(statement, binary=True).fetchall()
    if row[0] is None:
        return schema.empty_table()
    return pa.table([_unpack(*column) for column in zip(row, schema.types, strict=True)], schema=schema)


def _unpack(packed: bytes, type_: pa.DataType) -> pa.Array:
    if type_ == pa.string():
        texts = pc.call_function(
            "split_pattern", [pa.array([packed])], pc.SplitPatternOptions(b"\0")
        ).flatten()
        if b"\xff" in packed:
            texts = pc.call_function("if_else", [pc.call_function("equal", [texts, b"\xff"]), None, texts])
        return texts.cast(type_)
    numbers = pa.array(np.frombuffer(packed, ">f8").astype(float), from_pandas=True)
    return (numbers.cast(pa.int32()) if type_ == pa.date32() else numbers).cast(type_)


def copy_out(connection: Connection, query: str, values: Mapping[str, Any] | None = None) -> pa.Table:
    """The rows of one of our own queries. Values are bound as `%(name)s`."""
    bound = ClientCursor(connection).mogrify(trusted(query), values or None)
    schema, has_json = _describe(connection, bound)
    text = io.BytesIO()
    with connection.cursor().copy(trusted(f"COPY ({bound}\n) TO STDOUT (FORMAT csv)")):
        _receive(connection.pgconn, text.write)
    if not text.tell():
        return schema.empty_table()
    # Blocks are parsed in parallel, and must be longer than any row. Only a geometry can be very long.
    block_size = 1 << (28 if has_json else 23)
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
