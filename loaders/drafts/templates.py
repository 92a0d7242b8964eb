"""Empty files, and the explanation of their columns, from the models."""

import json

import pyarrow as pa

from ..kinds import Field, Kind, kinds
from ..standards import READERS

_TYPES = {pa.bool_(): "yes or no", pa.int64(): "whole number", pa.float64(): "number", pa.date32(): "date"}


def kinds_described() -> list[list[str]]:
    described = [[name, kind.model.table().comment or ""] for name, kind in kinds().items()]
    return sorted([*described, *([name, reader.description] for name, reader in READERS.items())])


def empty_file(kind: Kind) -> str:
    if "geometry" not in kind.fields:
        return ",".join(kind.fields) + "\n"
    properties = {name: None for name in kind.fields if name != "geometry"}
    feature = {"type": "Feature", "properties": properties, "geometry": None}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}, indent=2) + "\n"


def explanation(kind: Kind) -> str:
    width = max(map(len, kind.fields))
    lines = [
        f"  {name:{width}}  {_need(f):13}  {f.meaning} ({_content(f)})" for name, f in kind.fields.items()
    ]
    return "\n".join([f"{kind.name}: {kind.model.table().comment}", *lines])


def _need(field: Field) -> str:
    if field.rules.key:
        return "key" if field.required else "key, optional"
    return "required" if field.required else "optional"


def _content(field: Field) -> str:
    rules = field.rules
    form = "geometry" if field.is_json else "date and time" if pa.types.is_timestamp(field.type) else "text"
    bounds = {"above": rules.above, "from": rules.minimum, "to": rules.maximum}
    words = [" | ".join(rules.choices) or _TYPES.get(field.type, form)]
    words += [f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None]
    default = str(rules.default).lower() if isinstance(rules.default, bool) else rules.default
    return " ".join(words) + (f"; default {default}" if default is not None else "")
