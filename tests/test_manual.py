"""The manual is true: its examples run, its links lead somewhere, and it covers every command."""

import re
import shlex
from pathlib import Path

import click
import pytest

from pilchard.calculations.engine.registry import method_names
from pilchard.cli.main import pilchard as command
from pilchard.database.connection import Database
from pilchard.reports.dictionary import PAGES
from tests.support import fetch

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
MANUAL = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
}
FILE_OR_SESSION = re.compile(
    r"^`([\w/.-]+)`[^\n]*\n\n```(?:csv|toml)\n(.*?)```|^```console\n(.*?)```", re.MULTILINE | re.DOTALL
)
# The numbered questions before these have their answers checked in tests/analysis.
RECIPES = re.findall(r"```sql\n(.*?)```", MANUAL[DOCS / "sql.md"].partition("## Beyond")[2], re.DOTALL)


@pytest.mark.parametrize(
    "pages",
    [
        "tutorials/custodian.md how-to/custody.md",
        "tutorials/analyst.md",
        *(
            f"methods/{page}.md"
            for page in ("landings", "l50", "aep", "depm", "egg-transport", "regression", "parasites")
        ),
    ],
)
def test_worked_examples_run_and_print_what_they_say(pages, pilchard, tmp_path, monkeypatch):
    text = "".join(MANUAL[DOCS / page] for page in pages.split())
    monkeypatch.chdir(tmp_path)
    commands = 0
    for name, content, session in FILE_OR_SESSION.findall(text):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(content)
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


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_up_to_date(name):
    assert MANUAL[DOCS / name] == PAGES[name](), "run `make docs`"


def test_links_lead_somewhere():
    for page, text in MANUAL.items():
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_every_command_and_method_is_in_the_manual():
    everything = "\n".join(MANUAL.values())
    for name, found in command.commands.items():
        subcommands = found.commands if isinstance(found, click.Group) else {}
        for words in [name, *(f"{name} {sub}" for sub in subcommands)]:
            assert re.search(f"(pilchard |`){words}\\b", everything), words
    listed = re.findall(r"^\| (`[a-z].*?`) \|", MANUAL[DOCS / "how-to/calculations.md"], re.MULTILINE)
    assert sorted(re.findall(r"`(.*?)`", " ".join(listed))) == method_names()
