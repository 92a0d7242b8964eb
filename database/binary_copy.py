"""Rows into PostgreSQL in COPY's binary format, which spares both ends the spelling of millions of numbers."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from .driver import Connection
from .statements import scalar, trusted

_ROWS_PER_WRITE = 20_000
# A statement's triggers see a copy of its rows, which goes to disk if it is large.
_ROWS_PER_STATEMENT = 100_000
HEADER, TRAILER, _NULL = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff" * 2, b"\xff" * 4
# PostgreSQL counts time from 2000, and Arrow from 1970.
_EPOCH_DAYS = 10_957
# For each type: the Arrow type that holds it as a number, that number's big-endian form, and its zero.
_FIXED_WIDTH: dict[type, tuple[pa.DataType, str, int]] = {
    sa.Boolean: (pa.int8(), "i1", 0),
    sa.BigInteger: (pa.int64(), ">i8", 0),
    sa.Integer: (pa.int32(), ">i4", 0),
    sa.Double: (pa.float64(), ">f8", 0),
    sa.Date: (pa.int32(), ">i4", _EPOCH_DAYS),
    sa.DateTime: (pa.int64(), ">i8", _EPOCH_DAYS * 86_400_000_000),
}


def copy_in(connection: Connection, table: sa.Table, rows: pa.Table) -> None:
    """Appends rows whose columns are in the types that `arrow_type` gives. Call it in a transaction."""
    types = [type(table.columns[name].type) for name in rows.column_names]
    names = ", ".join(f'"{name}"' for name in rows.column_names)
    if not scalar(connection, "SELECT row_security_active(%s::text)", [table.fullname]):
        _copy(connection, f"{table.fullname} ({names})", rows, types)
        return
    # PostgreSQL denies a custodian COPY into a table with row-level security.
    connection.execute(
        trusted(f"CREATE TEMP TABLE copied AS SELECT {names} FROM {table.fullname} WITH NO DATA")
    )
    _copy(connection, "pg_temp.copied", rows, types)
    connection.execute(trusted(f"INSERT INTO {table.fullname} ({names}) TABLE pg_temp.copied"))
    connection.execute("DROP TABLE pg_temp.copied")


def _copy(connection: Connection, target: str, rows: pa.Table, types: list[type]) -> None:
    statement = trusted(f"COPY {target} FROM STDIN (FORMAT binary)")
    with ThreadPoolExecutor(1) as encoder:
        for start in range(0, len(rows), _ROWS_PER_STATEMENT):
            batches = rows.slice(start, _ROWS_PER_STATEMENT).combine_chunks().to_batches(_ROWS_PER_WRITE)
            with connection.cursor().copy(statement) as copy:
                copy.write(HEADER)
                # Later batches are encoded while the server takes the first.
                for encoded in encoder.map(lambda batch: _encode(batch, types), batches):
                    copy.write(encoded)
                copy.write(TRAILER)


def _encode(batch: pa.RecordBatch, types: list[type]) -> memoryview:
    return encode_rows(
        [encode_values(column, type_) for column, type_ in zip(batch.columns, types, strict=True)]
    )


def encode_values(column: pa.Array, type_: type) -> pa.Array:
    """Return each value as a field: its size and its bytes. NULL has the size -1."""
    return _field(column, type_).fill_null(_NULL)


def encode_rows(fields: list[pa.Array]) -> memoryview:
    """Return columns of fields as rows. A row begins with its number of fields."""
    joined = _join(len(fields).to_bytes(2), *fields)
    _, offsets, content = joined.buffers()
    return memoryview(content).cast("B")[: np.frombuffer(offsets, np.int32)[len(joined)]]


def _field(column: pa.Array, type_: type) -> pa.Array:
    if issubclass(type_, sa.JSON):  # jsonb is its text, after the number of its version
        return _field(_join(b"\1", column.cast(pa.binary())), sa.Text)
    if type_ is sa.Text:
        text = column.cast(pa.binary())
        return _join(
            _records(pc.call_function("binary_length", [text]).fill_null(0).to_numpy().astype(">i4")), text
        )
    number, form, zero = _FIXED_WIDTH[type_]
    records = np.empty(len(column), [("size", ">i4"), ("value", form)])
    records["size"] = np.dtype(form).itemsize
    records["value"] = column.cast(number).fill_null(0).to_numpy() - zero
    return _records(records, column.is_valid().buffers()[1] if column.null_count else None)


def _records(values: np.ndarray, valid: pa.Buffer | None = None) -> pa.Array:
    """The bytes of each element."""
    offsets = np.arange(len(values) + 1, dtype=np.int32) * np.int32(values.itemsize)
    return pa.Array.from_buffers(
        pa.binary(), len(values), [valid, pa.py_buffer(offsets), pa.py_buffer(values.tobytes())]
    )


def _join(*pieces: Any) -> pa.Array:
    return pc.call_function("binary_join_element_wise", [*pieces, b""])
