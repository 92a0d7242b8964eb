"""The demo: what it prints and leaves, and the folders that it refuses."""

import pkgutil
import re
import sys
from types import SimpleNamespace

import pyarrow.parquet
from click.testing import CliRunner

from pilchard.cli import _tour
from pilchard.cli.main import pilchard as command
from pilchard.database.connection import Database
from pilchard.database.export import extract
from pilchard.database.export.formats import write
from pilchard.database.server.embedded import EmbeddedServer
from pilchard.loaders import load
from pilchard.models import result_models
from tests.support import fetch


def run_demo(folder):
    return CliRunner().invoke(command, ["demo", "--folder", str(folder)])


def test_it_prints_published_and_true_values_beside_its_own(demo):
    assert re.search(r"Spawning biomass, t +305086 +30\d{4}", demo.printed)
    assert "\nPUBLISHED: " in demo.printed and "\nSIMULATED: " in demo.printed


def test_its_results_are_fresh_and_only_the_simulated_are_marked_so(demo):
    with Database(demo.url).connect() as connection:
        states = fetch(connection, "SELECT calculation, state, is_simulated FROM audit.calculation_states")
    assert {state for _, state, _ in states} == {"fresh"}
    for name, _, is_simulated in states:
        assert is_simulated != name.startswith(("ward-", "coetzee-", "fairweather-")), name


def test_every_view_of_results_exports_whole(demo, tmp_path):
    with Database(demo.url).connect() as connection:
        for view in (model.view_name() for model in result_models()):
            write(extract(connection, view), tmp_path / f"{view}.parquet", "parquet")
            exported = pyarrow.parquet.read_metadata(tmp_path / f"{view}.parquet").num_rows
            assert [(exported,)] == fetch(connection, f"SELECT count(*) FROM derived.{view}")


def test_it_refuses_a_folder_that_holds_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    result = run_demo(tmp_path)
    assert result.exit_code == 1 and "not a demo's" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


def test_it_refuses_to_replace_a_demo_that_holds_the_users_own_data(tmp_path):
    (tmp_path / "demo.txt").touch()
    (tmp_path / "surveys.csv").write_text("survey,series,year\nMINE,x,2020\n")
    try:
        with Database(tmp_path / "database").connect() as connection:
            load(connection, tmp_path / "surveys.csv", "surveys")
            result = run_demo(tmp_path)
            assert result.exit_code == 1 and "such as surveys.csv" in result.stderr
            assert fetch(connection, "SELECT survey FROM obs.surveys") == [("MINE",)]
    finally:
        EmbeddedServer(tmp_path / "database").stop()


def test_without_jax_it_leaves_out_the_assessments_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    chapters = [
        found for found in pkgutil.iter_modules(_tour.demo.__path__) if found.name in ("ward", "two_stocks")
    ]
    monkeypatch.setattr(_tour, "pkgutil", SimpleNamespace(iter_modules=lambda path: chapters))
    result = run_demo(tmp_path)
    assert result.exit_code == 0, result.output
    assert "Left out: Assessment of two mixing stocks." in result.stderr and "needs JAX" in result.stderr
    assert (
        "Spawning biomass" in result.stdout and "assessment" not in (tmp_path / "pilchard.toml").read_text()
    )
