"""The pages that are written from the code, wholly or in part."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from pilchard.reports.dictionary import PAGES

from . import commands, excerpts, python_api

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
REFERENCE = PAGES | {
    "commands.md": commands.commands_page,
    "parameters.md": commands.parameters_page,
    "python.md": python_api.page_text,
}


def generated() -> dict[Path, Callable[[], str]]:
    """Return each such page, and the function that gives the text that it should have."""
    pages = {DOCS / "reference" / name: write for name, write in REFERENCE.items()}
    for path in sorted(DOCS.rglob("*.md")):
        if excerpts.EXCERPT.search(text := path.read_text(encoding="utf-8")):
            pages[path] = partial(excerpts.filled, text, ROOT)
    return pages
