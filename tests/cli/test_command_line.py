"""Everyday slips on the command line."""

import pytest
from click.testing import CliRunner

from pilchard.cli.main import pilchard as command


def run(*arguments):
    return CliRunner().invoke(command, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["exclude", "fish", "fish=7", "fish=8", "--reason", "x"], "fish is given twice"),
        (["export", "l50", "--where", "year=2019", "--where", "year=2020"], "year is given twice"),
        (["calc", "l50", "-p", "series=May", "-p", "series=November"], "series is given twice"),
        (["load", "fish", "fish.csv", "--set", "sex=F", "--set", "sex=M"], "sex is given twice"),
        (["history", "fish", "=7"], "is not NAME=VALUE"),
        (["--database", "", "status"], "--database is empty"),
        (["status", "--database", "mine"], "--database goes before the command"),
        (["db", "stop", "--database=mine"], "--database goes before the command"),
        (["undo", "fish.csv", "--reason", "x"], "not the number of a load"),
        (["file", "1", "--out", "-"], "not written to standard output"),
        (["db", "backup", "-"], "not written to standard output"),
    ],
)
def test_a_slip_is_refused_before_any_database_is_touched(arguments, message, tmp_path):
    result = run(*arguments)
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_folder_that_held_no_database_is_pointed_out(tmp_path):
    assert "no database in" in run("db", "stop").stderr
    first, second = (run("sql", "--format", "csv", "SELECT 1 AS n") for _ in range(2))
    assert (first.stdout, first.stderr) == (
        "n\n1\n",
        f"Made a new, empty database in {tmp_path / 'default'}.\n",
    )
    assert second.stderr == ""


@pytest.mark.parametrize("group", [[], ["db"]])
def test_help_cuts_no_summary_short(group):
    assert "..." not in run(*group, "--help").stdout.partition("Commands:")[2]
