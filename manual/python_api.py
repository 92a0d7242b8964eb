"""The reference of the Python interface, from its source. Reading the source gives one page on every Python."""

import ast
import importlib
import inspect
import itertools
from collections.abc import Iterator
from pathlib import Path

import pilchard
from pilchard import extend

from .markdown import NOTICE, escaped, page, paragraphs, table

# What the methods of `Pilchard` take and return.
_RETURNED = {
    "loaders": "Options Report",
    "calculations.engine.runner": "Outcome",
    "project.steps": "Applied Step",
    "project.suggest": "Suggestions",
}


def page_text() -> str:
    front = [
        "connect",
        "Pilchard",
        *(name for name in pilchard.__all__ if name not in ("connect", "Pilchard")),
    ]
    parts = [
        f"[Stored calculations](../how-to/calculations.md) explains runs and staleness. {NOTICE}",
        "## pilchard",
    ]
    parts += [part for name in front for part in _describe("pilchard", name)]
    parts += ["## What its methods take and return"]
    for module, names in _RETURNED.items():
        parts += [part for name in names.split() for part in _describe(f"pilchard.{module}", name)]
    parts += [
        "## pilchard.models",
        "There is a SQLAlchemy class for each table of the [data dictionary](data-dictionary.md), for use in "
        "`Pilchard.session`. A class of results, such as `L50`, holds every run. Put `Current` before its name, "
        "as in `CurrentL50`, for the latest run of each calculation.",
        "## pilchard.extend",
        "These are all the names that a [plug-in](../extending.md) needs.",
    ]
    for module, names in vars(extend)["_NAMES"].items():
        parts += [part for name in names.split() for part in _describe(f"pilchard.{module}", name)]
    return page("Python interface", *parts)


def _describe(module_name: str, name: str) -> Iterator[str]:
    module = importlib.import_module(module_name)
    item = getattr(module, name)
    if getattr(item, "__module__", "").startswith("pilchard.") and (
        inspect.isclass(item) or inspect.isfunction(item)
    ):
        module = importlib.import_module(item.__module__)
    body = ast.parse(Path(str(module.__file__)).read_text(encoding="utf-8")).body
    yield f"### {name}"
    for node, note in _with_notes(body):
        if isinstance(node, ast.FunctionDef) and node.name == name:
            yield from _function(node, name)
        elif isinstance(node, ast.ClassDef) and node.name == name:
            yield from _class(node)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            yield f"```python\n{ast.unparse(node)}\n```"
            yield from paragraphs(note)


def _with_notes(body: list[ast.stmt]) -> Iterator[tuple[ast.stmt, str]]:
    """Pair each statement with the string that stands under it, if one does."""
    for node, following in itertools.zip_longest(body, body[1:]):
        value = following.value if isinstance(following, ast.Expr) else None
        yield node, str(value.value) if isinstance(value, ast.Constant) else ""


def _class(node: ast.ClassDef) -> Iterator[str]:
    yield from paragraphs(ast.get_docstring(node))
    fields = [
        (f"`{name}`", f"`{_annotation(each.annotation)}`", escaped(note))
        for each, note in _with_notes(node.body)
        if isinstance(each, ast.AnnAssign) and _is_public(name := ast.unparse(each.target))
    ]
    yield from table(["field", "type", "meaning"], fields)
    for each in node.body:
        if isinstance(each, ast.FunctionDef) and _is_public(each.name) and ast.get_docstring(each):
            yield from _function(each, f"{node.name}.{each.name}")


def _is_public(name: str) -> bool:
    return not name.startswith("_") or (name.endswith("__") and name not in ("__init__", "__init_subclass__"))


def _annotation(node: ast.expr) -> str:
    """A table's cell can't hold the bar of a union."""
    return (str(node.value) if isinstance(node, ast.Constant) else ast.unparse(node)).replace(" | ", " or ")


def _function(node: ast.FunctionDef, name: str) -> Iterator[str]:
    for positional in (node.args.posonlyargs, node.args.args):
        positional[:] = [each for each in positional if each.arg not in ("self", "cls")]
    for each in ast.walk(node.args):
        if isinstance(each, ast.arg):
            each.annotation = None
    is_property = any(ast.unparse(each).endswith("property") for each in node.decorator_list)
    call = name if is_property else f"{name}({ast.unparse(node.args).removeprefix('/, ')})"
    returned = _annotation(node.returns) if node.returns else "None"
    yield f"```python\n{call}{'' if returned == 'None' else f'  # gives {returned}'}\n```"
    yield from paragraphs(ast.get_docstring(node))
