"""The manual is true: its examples run, its links lead somewhere, and it covers every command."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from markdown.extensions.toc import slugify

from manual import excerpts
from manual.pages import REFERENCE, generated
from pilchard.calculations.engine.registry import method_names
from pilchard.cli.main import pilchard as command
from pilchard.database.connection import Database
from tests.support import fetch

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
MANUAL = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
}
FILE_OR_SESSION = re.compile(
    r"^`([\w/.-]+)`[^\n]*\n\n```(?:csv|toml)\n(.*?)```|^```console\n(.*?)```", re.MULTILINE | re.DOTALL
)
# Every page with a session in it is run, from an empty database. These go on from the page before.
CONTINUED_IN = {"tutorials/custodian.md": ["how-to/custody.md"]}
# These need more than the page gives: a workbook, or an installed plug-in. Their own tests run them.
RUN_ELSEWHERE = ["how-to/spreadsheets.md", "extending.md"]
WORKED = [
    name
    for path in sorted(DOCS.rglob("*.md"))
    if "\n$ pilchard " in MANUAL[path]
    and (name := path.relative_to(DOCS).as_posix()) not in sum(CONTINUED_IN.values(), RUN_ELSEWHERE)
]
# The numbered questions before these have their answers checked in tests/analysis.
RECIPES = re.findall(r"```sql\n(.*?)```", MANUAL[DOCS / "sql.md"].partition("## Beyond")[2], re.DOTALL)


@pytest.mark.parametrize("pages", [" ".join([page, *CONTINUED_IN.get(page, [])]) for page in WORKED])
def test_worked_examples_run_and_print_what_they_say(pages, pilchard, tmp_path, monkeypatch):
    text = "".join(MANUAL[DOCS / page] for page in pages.split())
    monkeypatch.chdir(tmp_path)
    commands = 0
    for name, content, session in FILE_OR_SESSION.findall(text):
        if name:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(content, encoding="utf-8")
        for step in re.split(r"^\$ pilchard ", session, flags=re.MULTILINE)[1:]:
            line, _, expected = step.partition("\n")
            assert (
                expected
                in pilchard(*shlex.split(line, comments=True), exit_code=int("# exits 1" in line)).output
            )
            commands += 1
    assert commands == text.count("$ pilchard")


@pytest.mark.parametrize("recipe", RECIPES, ids=range(len(RECIPES)))
def test_each_recipe_gives_rows_in_the_demo(demo, recipe):
    with Database(demo.url).connect() as connection:
        assert fetch(connection, recipe)


@pytest.mark.parametrize("path", generated(), ids=lambda path: path.name)
def test_generated_pages_are_up_to_date(path):
    assert MANUAL[path] == generated()[path](), "run `make docs`"


def test_the_page_on_extending_shows_every_module_of_the_example():
    shown = {found[2] for found in excerpts.EXCERPT.finditer(MANUAL[DOCS / "extending.md"])}
    assert shown >= {
        path.relative_to(ROOT).as_posix() for path in ROOT.glob("examples/plugin/pilchard_lab/*.py")
    }


def build_site(root, out):
    arguments = ["-Pm", "mkdocs", "build", "--config-file", root / "mkdocs.yml", "--site-dir", out]
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def test_the_site_builds_with_every_page_in_its_menu_and_its_search(tmp_path):
    built = build_site(ROOT, tmp_path)
    assert built.returncode == 0, built.stderr
    menu, search = (
        (tmp_path / name).read_text(encoding="utf-8") for name in ("index.html", "search/search_index.json")
    )
    for page in set(DOCS.rglob("*.md")) - {DOCS / "index.md"}:
        address = page.relative_to(DOCS).with_suffix(".html").as_posix()
        assert f'"{address}"' in menu and f'"{address}"' in search


def test_a_broken_link_or_anchor_fails_the_build(tmp_path):
    shutil.copy(ROOT / "mkdocs.yml", tmp_path)
    shutil.copytree(ROOT / "manual", tmp_path / "manual")
    (tmp_path / "docs").mkdir()
    broken = ["absent.md", "#nowhere", "../absent.toml"]
    links = " ".join(f"[link]({target})" for target in [*broken, "../mkdocs.yml"])
    (tmp_path / "docs" / "index.md").write_text(f"# Index\n\n{links}\n")
    built = build_site(tmp_path, tmp_path / "site")
    assert "3 warnings" in built.stdout + built.stderr and built.returncode
    assert all(target in built.stderr for target in broken)


def test_the_readmes_links_lead_somewhere():
    for target, anchor in re.findall(r"\]\((?!https?:|#)([^)#\s]+)#?([^)]*)", MANUAL[ROOT / "README.md"]):
        assert (ROOT / target).exists(), target
        headings = re.findall(r"^#+ (.*)", MANUAL.get(ROOT / target, ""), re.MULTILINE)
        assert not anchor or anchor in [slugify(heading, "-") for heading in headings], f"{target}#{anchor}"


def test_the_map_of_the_code_has_every_folder():
    for package in ROOT.glob("*/__init__.py"):
        assert f"| `{package.parent.name}/` |" in MANUAL[DOCS / "contributing.md"]


def test_every_command_and_method_is_in_the_manual():
    everything = "\n".join(text for path, text in MANUAL.items() if path.name not in REFERENCE)
    for name, found in command.commands.items():
        subcommands = found.commands if isinstance(found, click.Group) else {}
        for words in [name, *(f"{name} {sub}" for sub in subcommands)]:
            assert re.search(f"(pilchard |`){words}\\b", everything), words
    listed = re.findall(r"^\| (`[a-z].*?`) \|", MANUAL[DOCS / "how-to/calculations.md"], re.MULTILINE)
    assert sorted(re.findall(r"`(.*?)`", " ".join(listed))) == method_names()


def test_the_contributors_tutorial_works_in_a_copy_of_the_code(tmp_path, url, server_url):
    page, clone = MANUAL[DOCS / "tutorials/contributor.md"], tmp_path / "pilchard"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "build", "docs", "__pycache__"))
    for name, code in re.findall(r"^`([\w/.]+)`\n\n```python\n(.*?)```", page, re.MULTILINE | re.DOTALL):
        (clone / name).parent.mkdir(exist_ok=True)
        (clone / name).write_text(code, encoding="utf-8")
    settings = {"PYTHONPATH": str(tmp_path), "PILCHARD_DATABASE": url, "PILCHARD_TEST_SERVER": server_url}
    lines = re.findall(r"^    ((?:alembic|pytest) .*)", page, re.MULTILINE)
    assert len(lines) == 2
    for line in lines:
        arguments = [sys.executable, "-Pm", *shlex.split(line)]
        done = subprocess.run(arguments, cwd=clone, env=os.environ | settings, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
