"""The examples in the pages on loading run, and say what really happens."""

import re
import shlex
from pathlib import Path

import pytest

from pilchard.loaders import limits
from tests.loaders.sheets import workbook, write
from tests.support import fetch

DOCS = Path(__file__).parents[2] / "docs"
BLOCK = re.compile(r"(?:`([\w.]+)`:?\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def blocks(page):
    return BLOCK.findall((DOCS / page).read_text(encoding="utf-8"))


def test_from_a_spreadsheet_to_a_result(pilchard, db):
    for name, _, text in blocks("how-to/spreadsheets.md"):
        if name:
            write(name, text)
        for step in re.split(r"^\$ pilchard ", text, flags=re.MULTILINE)[1:]:
            line, _, expected = step.partition("\n")
            assert (
                expected.strip()
                in pilchard(*shlex.split(line, comments=True), exit_code="# exits 1" in line).output
            )

    def eggs(fish, length, spawnings):
        return fish * 0.5 * 0.011639 * length**3 * (33.38 * length - 257.16) * spawnings

    found = dict(fetch(db, "SELECT year, eggs FROM derived.aep WHERE NOT is_stale"))
    assert sorted(found) == [2019, 2020, 2021, 2022]
    assert found[2021] == pytest.approx(eggs(41e6, 16.5, 5) + eggs(25e6, 17.5, 7.5))


def test_the_example_profiles(pilchard, db):
    bio, flat, tows, wide, sheets = blocks("reference/profiles.md")
    header = "Year,Tonnes"
    book = workbook(West=[header, [2017, 5]], South=["Year,Catch", [2017, 2500]])
    for name, content, profile in [
        (bio[0], bio[2], flat),
        (tows[0], tows[2], wide),
        ("catch.xlsx", book, sheets),
    ]:
        pilchard("load", write(name, content), "--profile", write("profile.toml", profile[2]))
    query = """SELECT survey, sample, date::text, fish, length_cm, sex
               FROM obs.fish JOIN obs.samples USING (survey, sample) ORDER BY fish"""
    assert fetch(db, query) == [
        ("SPRING-2017", "1", "2017-04-03", "1", 14.2, "F"),
        ("SPRING-2017", "1", "2017-04-03", "2", 11.8, "M"),
        ("SPRING-2017", "2", "2017-04-04", "3", None, "F"),
    ]
    counts = fetch(db, "SELECT tow, stage, count FROM obs.eggs ORDER BY 1, 2")
    assert counts == [("1", "1", 12), ("1", "2", 3), ("2", "1", 0), ("2", "2", None)]
    assert fetch(db, "SELECT stock, tonnes FROM obs.annual_catch ORDER BY 1") == [("south", 2.5), ("west", 5)]


def test_the_page_states_every_limit():
    stated = (DOCS / "how-to/loading.md").read_text(encoding="utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if ("_" in name and name.isupper()) or name == "COLUMNS":
            assert (f" {limit // 10**6:,} MB" if name.endswith("BYTES") else f" {limit:,}") in stated, name
