"""Turning help texts and docstrings into Markdown."""

import inspect
import re
from collections.abc import Iterable, Sequence

NOTICE = "`make docs` writes this page from the code."


def escaped(text: str) -> str:
    """Return text in which only `code` has a meaning in Markdown."""
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = [re.sub(r"([*\[\]\\])", r"\\\1", part).replace("<", "&lt;") for part in parts[::2]]
    return "".join(parts)


def paragraphs(text: str | None) -> list[str]:
    """Return a docstring's paragraphs. One that is indented, or that click is told not to wrap, is code."""
    found = []
    for block in filter(None, inspect.cleandoc(text or "").split("\n\n")):
        if block.startswith(("\b", " ")):
            found.append(f"```text\n{inspect.cleandoc(chr(10) + block.lstrip(chr(8)))}\n```")
        else:
            found.append(escaped(" ".join(block.split())))
    return found


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """Return a table as one paragraph, or none if it has no rows."""
    lines = [" | ".join(" ".join(cell.replace("|", "\\|").split()) for cell in row) for row in rows]
    lines = [" | ".join(header), " | ".join(["---"] * len(header)), *lines] if lines else []
    return ["\n".join(f"| {line} |" for line in lines)] if lines else []


def page(title: str, *parts: str) -> str:
    return "\n\n".join([f"# {title}", *parts]) + "\n"
