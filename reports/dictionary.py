"""Writes the pages of the manual that come from the models: the file kinds and the data dictionary.

python -m pilchard.reports.dictionary docs
"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Column
from sqlalchemy.dialects import postgresql

from ..models import Base, Tracked, result_models, tracked_models
from ..models.base import models
from ..models.columns import rules_of

_GENERATED = "<!-- Written from models/ by `make docs`. -->"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _allowed(column: Column[Any]) -> str:
    rules = rules_of(column)
    bounds = {">": rules.above, "≥": rules.minimum, "≤": rules.maximum}
    return ", ".join([*rules.choices, *(f"{sign} {at:g}" for sign, at in bounds.items() if at is not None)])


def _need(column: Column[Any]) -> str:
    rules = rules_of(column)
    if rules.default is not None:
        return f"default {str(rules.default).lower() if isinstance(rules.default, bool) else rules.default}"
    if rules.key:
        return "key, optional" if column.nullable else "key"
    return "required" if rules.required or not column.nullable else ""


def _kind(model: type[Tracked]) -> str:
    columns = model.data_columns()
    words = [f"{model.table().comment} Stored in `{model.table().fullname}`."]
    if any(column.name == "geometry" for column in columns):
        words.append("The file is GeoJSON, and the other columns are each feature's properties.")
    if parents := _parents(model):
        words.append(f"What it names must be stored: {', '.join(f'`{p.__kind__}`' for p in parents)}.")
    if model.__checks__:
        words.append(f"Rules: {'; '.join(rule for _, rule in model.__checks__.values())}.")
    rows = ((f"`{c.name}`", _need(c), _allowed(c), c.comment or "") for c in columns)
    return f"## {model.__kind__}\n\n{' '.join(words)}\n\n{_table(['column', 'need', 'allowed', 'meaning'], rows)}"


def _parents(model: type[Tracked]) -> list[type[Tracked]]:
    parents = (ref.parent for ref in (*model.__refers__, *model.__refers_loosely__))
    return [parent for parent in parents if issubclass(parent, Tracked)]


def file_kinds() -> str:
    kinds = sorted(tracked_models(), key=lambda model: model.__kind__)
    introduction = f"""# Kinds of file

{_GENERATED}

`pilchard template KIND` writes an empty file of any kind. The key columns name a row, and keys are text: sample `007`
is not sample `7`. A species may be given by its scientific name, its common name, or its FAO, TSN or Aphia code. Leave
a missing value empty. [Loading](../how-to/loading.md) covers other layouts, units and standard formats.

{" · ".join(f"[{model.__kind__}](#{model.__kind__})" for model in kinds)}"""
    return "\n\n".join([introduction, *map(_kind, kinds)]) + "\n"


def _diagram() -> str:
    """References to species and loads are left out: nearly every table has them."""
    lines = [
        f'    {parent.table().name} ||--o{{ {model.table().name} : ""'
        for model in tracked_models()
        for parent in _parents(model)
        if parent.table().name != "species"
    ]
    return "\n".join(["```mermaid", "erDiagram", *lines, "```"])


def _entry(model: type[Base], name: str, columns: Iterable[Column[Any]]) -> str:
    def row(column: Column[Any]) -> list[str]:
        type_ = column.type.compile(postgresql.dialect()).lower()
        return [f"**{column.name}**" if rules_of(column).key else column.name, type_, column.comment or ""]

    restricted = " Analysts need the grant for vessel-level data." * model.__confidential__
    listed = _table(["column", "type", "meaning"], map(row, columns))
    return f"### {name}\n\n{model.table().comment}{restricted}\n\n{listed}"


def data_dictionary() -> str:
    inputs = sorted(tracked_models(), key=lambda model: model.table().fullname)
    fish = next(model for model in inputs if model.table().name == "fish")
    common = [
        column for column in fish.table().columns if column.name not in {c.name for c in fish.data_columns()}
    ]
    introduction = f"""# Data dictionary

{_GENERATED}

The same text is in the database as comments: try `\\d+ derived.l50` in psql. Key columns are **bold**.

```mermaid
flowchart LR
    files[audit.files] --> loads[audit.loads] --> inputs[ref and obs]
    inputs --> changes[audit.changes, audit.row_versions]
    inputs --> runs[audit.runs] --> history[derived.NAME_history]
    calculations[audit.calculations] --> runs
    history --> current[derived.NAME]
    history --> published[derived.NAME_published]
```

## Inputs: `ref` and `obs`

{_diagram()}

Each table has the columns of its [kind of file](file-kinds.md), and these (`excluded` only in `obs`):

{_table(["column", "meaning"], ((column.name, column.comment or "") for column in common))}

{_table(["table", "kind", "holds"], _inputs(inputs))}

## Results: `derived`

Each view holds the latest successful run of each stored calculation. Before the columns below, it has `calculation`
(its name), `run_id`, `is_stale` and `is_simulated`. `NAME_published` has the published runs, with their `citation`.
The table `NAME_history` has every run."""
    results = (
        _entry(model, f"derived.{model.view_name()}", model.data_columns()) for model in result_models()
    )
    audit = [model for model in models() if model.table().schema == "audit"]
    audit_introduction = """## The audit trail: `audit`

The views `audit.calculation_states`, `audit.run_states` and `audit.current_runs` say which calculations and runs are
fresh, stale, failed or current."""
    trail = (_entry(model, model.table().fullname, model.table().columns) for model in audit)
    return "\n\n".join([introduction, *results, audit_introduction, *trail]) + "\n"


def _inputs(inputs: Iterable[type[Tracked]]) -> Iterable[Sequence[str]]:
    for model in inputs:
        kind = f"[{model.__kind__}](file-kinds.md#{model.__kind__})"
        yield model.table().fullname, kind, model.table().comment or ""


PAGES = {"file-kinds.md": file_kinds, "data-dictionary.md": data_dictionary}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        (Path(sys.argv[1]) / file_name).write_text(page(), encoding="utf-8")
