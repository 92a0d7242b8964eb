"""`pilchard doctor`, and the command line as Windows gives it."""

import importlib.metadata
import sys
from types import SimpleNamespace

import click
import pytest
from click.testing import CliRunner

from pilchard.cli import _checkup, context, main


@pytest.fixture(autouse=True)
def without_jax(monkeypatch):
    real = importlib.metadata.distributions
    monkeypatch.setattr(
        importlib.metadata,
        "distributions",
        lambda **wanted: [] if wanted.get("name") == "jax" else real(**wanted),
    )


def doctor(location):
    return CliRunner().invoke(main.pilchard, ["--database", str(location), "doctor"])


def test_a_sound_database_passes_and_a_missing_extra_is_only_a_note(pilchard):
    said = pilchard("doctor").stdout
    assert "its schema is the current one" in said and "everything works but the assessment" in said


def test_an_old_schema_is_to_be_mended(pilchard, db):
    db.execute("UPDATE alembic_version SET version_num = '0005'")
    assert "pilchard db upgrade" in pilchard("doctor", exit_code=1).stdout


def test_with_no_database_it_tries_a_server_and_makes_nothing(tmp_path):
    done = doctor(folder := tmp_path / "OneDrive" / "fish")
    assert done.exit_code == 0 and "a trial server started" in done.stdout and "synchronised" in done.stdout
    assert not folder.parent.exists()


def test_every_fault_is_listed_in_one_run(monkeypatch):
    monkeypatch.setattr(_checkup, "_COMPILED", "no_such_library")
    done = doctor("service=fish")
    assert done.exit_code == 1 and done.stdout.count("MEND") == 2
    assert "no_such_library does not load" in done.stdout and "postgresql:///?service=NAME" in done.stdout


def test_on_windows_wildcards_are_expanded_in_the_files_of_a_load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b[1].csv", "a.csv", "b1.csv"):
        (tmp_path / name).touch()
    monkeypatch.setattr(context, "sys", SimpleNamespace(platform="win32"))
    parsed = main.pilchard.commands["load"].make_context("load", ["fish", "?.csv", "b[1]*", "none*"])
    assert parsed.params["arguments"] == ("fish", "a.csv", "b[1].csv", "none*")


def test_on_windows_a_star_in_sql_stays_a_star(url, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "SELECT 2+3 AS n").touch()
    windows = SimpleNamespace(**vars(click.core.os) | {"name": "nt"})
    monkeypatch.setattr(click.core, "os", windows)
    monkeypatch.setattr(main, "hide_from_other_users", lambda: None)
    monkeypatch.setattr(main, "gc", SimpleNamespace(set_threshold=int, freeze=int))
    monkeypatch.setenv("PILCHARD_DATABASE", url)
    monkeypatch.setattr(sys, "argv", ["pilchard", "sql", "--format", "csv", "SELECT 2*3 AS n"])
    with pytest.raises(SystemExit):
        main.main()
    assert capsys.readouterr().out.split() == ["n", "6"]
