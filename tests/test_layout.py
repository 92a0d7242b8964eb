"""The import rules between folders, and the paths that modules had when they were released."""

import ast
import graphlib
import importlib
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from pilchard._aliases import MOVED

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "plugins": "",
    "geography": "",
    "demo": "",
    "models": "plugins",
    "database": "models plugins",
    "loaders": "models database geography plugins",
    "calculations": "models database plugins",
    "reports": "models database geography plugins",
    "project": "models database loaders calculations",
    "api": "models database loaders calculations project",
    "web": "api models database loaders calculations reports geography plugins",
    "cli": "api models database loaders calculations reports project demo web plugins",
}
STAGES = ["spelling", "formats", "layout", "values", "checks", "storage"]


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {
    module_name(path): path
    for top in MAY_IMPORT
    for path in (*ROOT.glob(f"{top}.py"), *ROOT.glob(f"{top}/**/*.py"))
}


def imports_of(path):
    """Our modules that a file imports anywhere in it, for typing too."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*package[: len(package) - node.level + 1], *filter(None, [node.module])]
            for name in node.names:
                inner = ".".join([*base, name.name])
                yield inner if inner in SOURCES else ".".join(base)
        elif isinstance(node, ast.ImportFrom):
            assert not node.module.startswith("pilchard"), f"{path} must import {node.module} relatively"


IMPORTS = {name: set(imports_of(path)) - {name} for name, path in SOURCES.items()}
EDGES = [(name.split("."), other.split(".")) for name, others in IMPORTS.items() for other in others]


def test_each_folder_imports_only_what_it_may():
    assert [(a, b) for a, b in EDGES if b[0] not in (a[0], *MAY_IMPORT[a[0]].split())] == []
    assert [a for a, b in EDGES if b[0] == "web" and a[0] != "web" and a != ["cli", "serve"]] == []


def test_no_stage_of_a_load_imports_a_later_one():
    staged = [(a, b) for a, b in EDGES if a[0] == b[0] == "loaders" and {*a[1:2], *b[1:2]} <= set(STAGES)]
    assert staged
    assert [(a, b) for a, b in staged if a[1:] and b[1:] and STAGES.index(b[1]) > STAGES.index(a[1])] == []


def test_the_engine_imports_no_science():
    used = {
        b[1] for a, b in EDGES if a[:2] == ["calculations", "engine"] and b[0] == "calculations" and b[1:]
    }
    assert used == {"engine"}


def test_there_is_no_import_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(SOURCES)


def test_each_folder_says_what_it_is_for_and_is_packaged():
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    for folder in {path.parent for path in SOURCES.values()} - {ROOT}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8"))), folder
        assert f"pilchard.{module_name(folder / '__init__.py')}" in packages


@pytest.mark.parametrize("released", MOVED)
def test_a_released_path_gives_the_module_that_took_its_place(released):
    module = importlib.import_module(f"pilchard.{released}")
    assert released not in SOURCES
    for path in MOVED[released].split():
        present = vars(importlib.import_module(f"pilchard.{path}"))
        assert {name for name in present if name[0] != "_"} <= set(vars(module))


def test_importing_pilchard_or_asking_for_help_imports_no_heavy_library():
    script = """
import sys, pilchard, pilchard.extend
from pilchard.cli.main import pilchard as command
command(["--help"], standalone_mode=False)
print(sorted({"numpy", "pandas", "psycopg", "pydantic", "sqlalchemy"} & set(sys.modules)))"""
    done = subprocess.run([sys.executable, "-Pc", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "[]"
