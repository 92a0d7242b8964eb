"""The example plug-in, installed as pip would leave it, and plug-ins that are broken or gone."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from manual.excerpts import EXCERPT
from pilchard import extend
from pilchard.database.driver import open_url
from tests.support import fetch, insert

EXAMPLE = Path(__file__).parents[1] / "examples" / "plugin" / "pilchard_lab"
RUN_EACH = """
import sys
from pilchard.cli.main import pilchard
import click
for line in sys.stdin:
    try:
        pilchard(line.rstrip().split("|"), standalone_mode=False)
    except click.ClickException as error:
        print("REFUSED", error.message)
"""


def install(site, name, files=None):
    """Put the example package, with some files replaced, in a folder with its record of installation."""
    package = site / f"pilchard_{name}"
    shutil.copytree(EXAMPLE, package) if files is None else package.mkdir(parents=True)
    for file, text in (files or {}).items():
        (package / file).parent.mkdir(exist_ok=True)
        (package / file).write_text(text, encoding="utf-8")
    record = site / f"pilchard_{name}-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: pilchard-{name}\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[pilchard.plugins]\n{name} = pilchard_{name}:PLUGIN\n")


def commands(site, url, *lines):
    """Run commands in one new process that sees the folder's packages, and return all that they said."""
    done = subprocess.run(
        [sys.executable, "-Pc", RUN_EACH],
        input="".join(f"--database|{url}|{line}\n" for line in lines),
        env=os.environ | {"PYTHONPATH": str(site), "COLUMNS": "500"},
        cwd=site,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_the_example_works_and_its_database_outlives_it(tmp_path, url, db, new_database, pilchard):
    install(tmp_path, "lab")
    insert(db, "obs.surveys", survey="S", series="x", year=2020)
    insert(db, "obs.samples", survey="S", sample=["1", "2", "3"])
    (tmp_path / "meter.txt").write_text("FATMETER\nS/1 PIL 10%\nS/2 PIL 14%\n")
    (tmp_path / "lab-fat.csv").write_text("survey,sample,species,fat\nS,3,PIL,0.18\n")
    said = commands(
        tmp_path, url, "status", "db|upgrade", "load|lab-meter|meter.txt", "calc|lab-mean-fat|-p|species=PIL",
        "load|lab-fat.csv", "db|draft-migration|lab",
    )  # fmt: skip
    assert said.count("pilchard db upgrade") == 1
    assert said.count("REFUSED") == 1 and "already has the tables" in said
    mean = "SELECT fat, is_stale FROM derived.lab_mean_fat"
    assert fetch(db, mean) == [(pytest.approx(0.12), True)]

    with (tmp_path / "pilchard_lab" / "mean_fat.py").open("a") as code:
        code.write("# Another build.\n")
    said = commands(tmp_path, url, "refresh", "report|--out|report.html")
    assert "REFUSED" not in said and "Warning" not in said
    assert fetch(db, mean) == [(pytest.approx(0.14), False)]
    assert fetch(db, "SELECT count(DISTINCT code_version) FROM audit.runs") == [(2,)]
    assert "The mean fat content of each year" in (tmp_path / "report.html").read_text(encoding="utf-8")

    # This process does not have the plug-in.
    assert "lab-mean-fat" in pilchard("status").stdout
    assert "plug-in" in pilchard("undo", 2, "--reason", "A slip", exit_code=1).stderr
    pilchard("report", "--out", tmp_path / "without.html")
    assert "0.14" in (tmp_path / "without.html").read_text(encoding="utf-8")
    pilchard("db", "backup", tmp_path / "backup")
    copy = new_database()
    (tmp_path / "bare").mkdir()
    assert "Your own" not in commands(tmp_path / "bare", copy, f"db|restore|{tmp_path / 'backup'}")
    with open_url(copy) as restored:
        assert fetch(restored, mean) == [(pytest.approx(0.14), False)]
        restored.execute("UPDATE obs.lab_fat SET fat = 0.2")
        assert fetch(restored, mean) == [(pytest.approx(0.14), True)]
        assert "If a plug-in adds it" in commands(tmp_path / "bare", copy, "refresh")
        commands(tmp_path, copy, "refresh")
        assert fetch(restored, mean) == [(pytest.approx(0.2), False)]


def test_each_broken_plugin_gives_one_message_and_the_rest_works(tmp_path, url):
    declare = "from pilchard.extend import Plugin\nPLUGIN = Plugin({})".format
    table = (EXAMPLE / "tables.py").read_text()
    broken = {
        "crash": ({"__init__.py": "1 / 0"}, "ZeroDivisionError"),
        "other": ({"__init__.py": "PLUGIN = 3"}, "is not a pilchard.extend.Plugin"),
        "clash": ({"__init__.py": declare("methods={'l50': 'x'}")}, "must begin with clash-"),
        "lost": ({"__init__.py": declare("methods={'lost-it': 'nowhere'}")}, "No module named 'nowhere'"),
        "names": (
            {"__init__.py": declare("models='pilchard_names.t'"), "t.py": table},
            "must begin with names-",
        ),
        "script": ({"__init__.py": declare(""), "migrations/1_a.sql": "CREATE TABLE t (); oops"}, "oops"),
    }
    for name, (files, _) in broken.items():
        install(tmp_path, name, files)
    install(tmp_path, "lab")
    said = commands(tmp_path, url, "db|upgrade", "calc|--help", "template", "status")
    for name, (_, cause) in broken.items():
        [message] = [line for line in said.splitlines() if f"the plug-in {name!r}" in line]
        assert cause in message
    assert "REFUSED" not in said and "lab-mean-fat" in said and "lab-fat" in said
    with open_url(url) as db:
        assert fetch(db, "SELECT plugin, to_regclass('t') FROM audit.plugin_migrations") == [("lab", None)]


def test_every_name_for_plugins_exists():
    assert all(getattr(extend, name) for name in extend.__all__)


def test_the_manual_can_be_followed_as_it_is_written(tmp_path, url):
    """The package is made from the page alone, and its migration is drafted as the page says."""
    page = (EXAMPLE.parents[2] / "docs" / "extending.md").read_text(encoding="utf-8")
    modules = {Path(path).name: code for _, path, code in EXCERPT.findall(page) if path.endswith(".py")}
    install(tmp_path, "lab", modules)
    (tmp_path / "pilchard_lab" / "migrations").mkdir()
    draft = commands(tmp_path, url, "db|draft-migration|lab")
    (tmp_path / "pilchard_lab" / "migrations" / "0001_fat.sql").write_text(draft, encoding="utf-8")
    for name, text in re.findall(
        r"^`([\w/.-]+)`\n\n```(?:csv|text)\n(.*?)```", page, re.MULTILINE | re.DOTALL
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    steps = re.findall(r"^\$ pilchard (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE)
    said = commands(tmp_path, url, *("|".join(shlex.split(line)) for line, _ in steps))
    assert "REFUSED" not in said
    assert [printed in said for _, printed in steps if printed] == [True, True]
    assert "Fat content" in (tmp_path / "report.html").read_text(encoding="utf-8")
