"""Exports, read back by other libraries."""

import csv
import datetime
from pathlib import Path

import openpyxl
import pyarrow.parquet
import pytest

from tests.support import fetch, insert

TEXTS = [
    "=1+1",
    "+A1",
    "-2+3",
    "@SUM(1)",
    " =1",
    "007",
    "-5",
    "Sète",
    "http://a.example",
    "<r>x</r>",
    "{=1}",
    "_x0041_",
]


def read_csv(name):
    with Path(name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def awkward(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [f"{n:02}" for n in range(len(TEXTS))]
    insert(
        db,
        "obs.surveys",
        survey=names[::-1],
        series="x",
        year=2020,
        vessel=TEXTS[::-1],
        start_date="2020-11-03",
    )


def test_text_stays_text_in_a_workbook(pilchard, awkward):
    pilchard("export", "surveys", "--out", "s.xlsx")
    book = openpyxl.load_workbook("s.xlsx")
    columns = {column[0].value: column[1:] for column in book["data"].columns}
    # openpyxl leaves in the file format's escape for an underscore.
    assert [cell.value.replace("_x005F", "") for cell in columns["vessel"]] == TEXTS
    assert {(cell.data_type, cell.hyperlink) for cell in columns["vessel"]} == {("s", None)}
    assert (columns["year"][0].value, columns["start_date"][0].value) == (
        2020,
        datetime.datetime(2020, 11, 3),
    )
    assert columns["end_date"][0].value is None
    assert [row[0].value for row in book["dictionary"].rows][2:] == list(columns)


def test_formulas_are_guarded_in_csv_and_the_user_is_told(pilchard, awkward):
    assert "5 cell(s)" in pilchard("export", "obs.surveys").stderr
    assert [row["vessel"] for row in read_csv("surveys.csv")] == ["'" + t for t in TEXTS[:5]] + TEXTS[5:]
    assert all(row["meaning"] for row in read_csv("surveys.dictionary.csv"))
    assert "exists already" in pilchard("export", "obs.surveys", exit_code=1).stderr


def test_parquet_is_exact_and_describes_its_columns(pilchard, awkward):
    pilchard("export", "surveys", "--format", "parquet")
    table = pyarrow.parquet.read_table("surveys.parquet")
    assert table["vessel"].to_pylist() == TEXTS
    assert b"ear" in table.schema.field("year").metadata[b"description"]


def test_a_view_is_filtered_keeps_full_precision_and_warns_when_stale(db, pilchard, l50):
    l50(name="other")
    db.execute("UPDATE obs.fish SET weight_g = 30")
    assert "1 of them are stale" in pilchard("export", "l50", "--where", "calculation=other").stderr
    [row] = read_csv("l50.csv")
    assert [(float(row["delta_cm"]),)] == fetch(
        db, "SELECT delta_cm FROM derived.l50 WHERE calculation = 'other'"
    )


def test_wrong_names_are_refused(pilchard, awkward):
    assert "Did you mean surveys?" in pilchard("export", "survey", exit_code=1).stderr
    assert "no view or table" in pilchard("export", "l50; DROP TABLE obs.fish", exit_code=1).stderr
    pilchard("export", "l50", "--out", "l50.docx", exit_code=2)
    assert "Could not write" in pilchard("export", "l50", "--out", "absent/l50.csv", exit_code=1).stderr
    assert not list(Path().glob("l50*"))
