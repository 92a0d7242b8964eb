"""Whole tables through COPY, and the digests that decide whether a group is reused."""

import datetime

import pandas as pd
import psycopg
import pyarrow as pa
import pytest
import sqlalchemy as sa
from psycopg.rows import dict_row

from pilchard.calculations.engine.evaluation import _digest
from pilchard.database.binary_copy import copy_in
from pilchard.database.bulk import arrow_type, columns_out, copy_out


def test_every_row_arrives_and_the_connection_is_usable_afterwards(db):
    table = copy_out(
        db, "SELECT n, nullif(repeat(E'é\"\\n', n % 3), '') AS text FROM generate_series(1, 90000) n"
    )
    assert table["n"].to_pylist() == list(range(1, 90001))
    assert table["text"].to_pylist()[:3] == ['é"\n', 'é"\né"\n', None]
    assert db.execute("SELECT 1").fetchone() == (1,)


def test_an_error_partway_through_is_raised_and_never_gives_a_short_table(db):
    with pytest.raises(psycopg.errors.DivisionByZero):
        copy_out(db, "SELECT 1 / (50000 - n) FROM generate_series(1, 90000) n")
    with pytest.raises(psycopg.OperationalError):
        copy_out(
            db, "SELECT n = 50000 AND pg_terminate_backend(pg_backend_pid()) FROM generate_series(1, 90000) n"
        )


def test_a_digest_follows_the_values_and_not_their_layout_in_memory():
    texts = [["ab", "c"], ["a", "bc"], ["abc", ""], ["abc", None], [None, "abc"], ["", ""], [None, None], []]
    frames = [pd.DataFrame({"x": pd.Series(values, dtype="str")}) for values in texts]
    frames += [pd.DataFrame({"x": values}) for values in ([1.0, 2.0], [2.0, 1.0], [1.0, None])]
    assert len({_digest(frame) for frame in frames}) == len(frames)
    for frame in frames:
        longer = pd.concat([frame, frame.iloc[:1], frame.iloc[1:]])
        assert _digest(longer.iloc[len(frame) :]) == _digest(frame)
        assert _digest(longer.copy().take(range(len(frame)))) == _digest(frame)


def test_each_type_is_stored_exactly_across_batches_and_with_nulls(db):
    moment = datetime.datetime(1951, 2, 3, 4, 5, 6, 7, datetime.UTC)
    values = {
        sa.Boolean(): [True, False],
        sa.Integer(): [-(2**31), 7],
        sa.BigInteger(): [2**63 - 1, -1],
        sa.Double(): [0.1 + 0.2, -1e-300],
        sa.Date(): [moment.date(), datetime.date(2024, 2, 29)],
        sa.DateTime(timezone=True): [moment, moment.replace(year=2030)],
        sa.Text(): ["", "Sète\t\\N\n"],
    }
    table = sa.Table("t", sa.MetaData(), *(sa.Column(f"c{n}", type_) for n, type_ in enumerate(values)))
    db.execute(
        "CREATE TABLE t (c0 bool, c1 int, c2 bigint, c3 float8, c4 date, c5 timestamptz, c6 text, n serial)"
    )
    columns = [[*pair, None] * 35_001 for pair in values.values()]
    arrays = {
        c.name: pa.array(column, arrow_type(c)) for c, column in zip(table.columns, columns, strict=True)
    }
    copy_in(db, table, pa.table(arrays))
    stored = db.execute("SELECT c0, c1, c2, c3, c4, c5, c6 FROM t ORDER BY n").fetchall()
    assert stored == list(zip(*columns, strict=True))


def test_packed_columns_give_the_same_rows_as_copy(db):
    query = """SELECT * FROM (VALUES ('a, "b"' || chr(1) || 'ÿ', 0.1::float8, 7, true, date '1969-12-31'),
                                     ('', -1e300, -2, false, date '2020-02-29'),
                                     (NULL, NULL, NULL, NULL, NULL)) rows (name, weight, number, flag, day)"""
    assert columns_out(db, query).to_pylist() == db.cursor(row_factory=dict_row).execute(query).fetchall()
    assert columns_out(db, f"{query} LIMIT 0").equals(copy_out(db, f"{query} LIMIT 0"))
