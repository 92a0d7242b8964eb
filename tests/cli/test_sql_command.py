import json

import pytest
from click.testing import CliRunner

from pilchard.cli.main import pilchard as command


def test_csv_has_a_header_full_precision_and_empty_nulls(pilchard):
    query = """SELECT 0.1::float8 + 0.2 AS x, NULL AS nothing, 'Sète, "A"' AS port, true AS yes,
                      1.50 AS exact, DATE '2017-02-26' AS day, '5%' AS share"""
    assert pilchard("sql", "--format", "csv", query).stdout == (
        'x,nothing,port,yes,exact,day,share\n0.30000000000000004,,"Sète, ""A""",true,1.50,2017-02-26,5%\n'
    )


def test_json_keeps_types(pilchard):
    query = "SELECT 1 AS n, 2.5 AS x, NULL AS nothing, false AS no, 'NaN'::float8 AS nan, ARRAY[1, 2] AS list"
    assert json.loads(pilchard("sql", "--format", "json", query).stdout) == [
        {"n": 1, "x": 2.5, "nothing": None, "no": False, "nan": "NaN", "list": [1, 2]}
    ]


def test_a_table_shows_control_characters_and_markup_as_text(pilchard):
    shown = pilchard("sql", r"SELECT E'\x1b[31m' || '[bold]' AS text").stdout
    assert shown.splitlines()[2] == r"\x1b[31m[bold]"


def test_a_mistake_in_a_query_is_a_message(pilchard):
    assert '"nowhere" does not exist' in pilchard("sql", "SELECT * FROM nowhere", exit_code=1).stderr


@pytest.mark.parametrize("arguments", [["sql"], ["calc", "nothing"], ["sql", "--format", "xml", "SELECT 1"]])
def test_wrong_usage_exits_2(pilchard, arguments):
    assert "Usage:" in pilchard(*arguments, exit_code=2).stderr


def test_a_saved_query_may_open_with_a_comment_or_a_byte_order_mark(pilchard, url):
    saved = "-- Sète, year=2020\nSELECT 'Sète' AS port"
    assert pilchard("sql", saved, "--format", "csv").stdout == "port\nSète\n"
    arguments = ["--database", url, "sql", "--format", "csv", "-"]
    assert CliRunner().invoke(command, arguments, input=saved.encode("utf-8-sig")).stdout == "port\nSète\n"


def test_months_stay_months_and_decimals_have_no_exponent(pilchard):
    query = "SELECT age(DATE '2020-03-01', DATE '2019-01-01') AS age, 0::numeric(9, 8) AS zero"
    assert pilchard("sql", "--format", "csv", query).stdout == "age,zero\n1 year 2 mons,0.00000000\n"
    assert pilchard("sql", query).stdout.splitlines()[2] == "1 year 2 mons  0.00000000"


def test_two_statements_are_refused_in_plain_words(pilchard):
    assert "one query at a time" in pilchard("sql", "SELECT 1; SELECT 2", exit_code=1).stderr


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("SELECT * FROM indicator", "Did you mean analysis.indicators?"),
        ("SELECT * FROM derived.indicators", "Did you mean analysis.indicators?"),
        ("SELECT length FROM analysis.fish", "Did you mean length_cm"),
        ("SELECT d.biomass FROM analysis.depm d", "Did you mean biomass_t"),
        ("SELECT 'é', year FROM fish", "obs.fish has no such column. Did you mean the view analysis.fish"),
        ("SELECT xyzzy FROM analysis.landings", "The columns of analysis.landings are landing, species,"),
    ],
)
def test_a_wrong_name_gets_a_suggestion(pilchard, query, hint):
    assert hint in pilchard("sql", query, exit_code=1).stderr


def test_the_expanded_form_gives_each_value_a_line(pilchard):
    shown = pilchard("sql", "-x", "SELECT n, NULL AS nothing FROM generate_series(7, 8) n").stdout
    assert [line.rstrip("- ") for line in shown.splitlines()] == [
        "-- row 1", "n        7", "nothing", "-- row 2", "n        8", "nothing",
    ]  # fmt: skip
