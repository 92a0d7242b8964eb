"""A load that is large enough to be sorted, and sent in several statements."""

import datetime as dt

import pytest

from pilchard.database.custody.row_history import recent_changes
from pilchard.loaders import Refused, load
from pilchard.loaders.storage import appending
from tests.support import fetch


@pytest.fixture(autouse=True)
def small_statements(monkeypatch):
    monkeypatch.setattr(appending, "ROWS_PER_STATEMENT", 4)
    monkeypatch.setattr(appending, "_ROWS_PER_WRITE", 2)


def write(tmp_path, last_end):
    rows = [
        f"é{n},Big,{2000 + n},1999-12-{n + 1},{last_end if n == 9 else ''},{n % 2},x{n}"
        for n in range(10, -1, -1)
    ]
    (path := tmp_path / "surveys.csv").write_text(
        "\n".join(["survey,series,year,start_date,end_date,commercial,note", *rows]), "utf-8"
    )
    return path


def test_each_row_keeps_its_values_and_its_line_and_history_shows_one_change(db, tmp_path):
    load(db, write(tmp_path, ""), keep_unread=True)
    query = "SELECT survey, year, start_date, end_date, commercial, extra, line FROM obs.surveys WHERE series = 'Big'"
    assert fetch(db, query + " ORDER BY year") == [
        (f"é{n}", 2000 + n, dt.date(1999, 12, n + 1), None, bool(n % 2), {"note": f"x{n}"}, 12 - n)
        for n in range(11)
    ]
    assert [(change["table_name"], change["row_count"]) for change in recent_changes(db, 1)] == [
        ("obs.surveys", 11)
    ]


def test_a_bad_row_in_the_last_statement_leaves_nothing(db, tmp_path):
    with pytest.raises(Refused, match="line 3"):
        load(db, write(tmp_path, "1990-01-01"))
    assert fetch(db, "SELECT count(*) FROM obs.surveys WHERE series = 'Big'") == [(0,)]
