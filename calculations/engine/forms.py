"""A method's parameters as the fields of a form, and typed text as their values."""

import contextlib
import json
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin


@dataclass(frozen=True)
class FormField:
    name: str
    help: str
    is_required: bool
    default: str
    choices: tuple[str, ...]
    """Every value that it may take, or nothing if it is typed."""
    takes_list: bool
    takes_table: bool


def typed_value(text: str) -> Any:
    """Return text as the TOML or JSON value that it spells, or else as it is."""
    with contextlib.suppress(ValueError):
        return tomllib.loads(f"value = {text}")["value"]
    with contextlib.suppress(ValueError):
        return json.loads(text)
    return text


def as_typed(value: Any) -> str:
    """Return the text that gives a stored value back."""
    if value is None:
        return ""
    return (
        value
        if isinstance(value, str) and typed_value(value) == value
        else json.dumps(value, ensure_ascii=False)
    )


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in () if get_origin(annotation) is Literal else get_args(annotation):
        yield from _parts(inner)


def form_fields(model: Any) -> list[FormField]:
    """Return a field for each parameter of a method, the required ones first."""
    from pydantic_core import to_jsonable_python

    found = []
    for name, field in model.model_fields.items():
        parts = list(_parts(field.annotation))
        origins = {get_origin(part) or part for part in parts if get_origin(part) or isinstance(part, type)}
        takes_list = bool(origins & {list, tuple, set})
        takes_table = dict in origins or any(hasattr(origin, "model_fields") for origin in origins)
        choices = [choice for part in parts if get_origin(part) is Literal for choice in get_args(part)]
        choices += [True, False] * (bool in origins)
        is_typed = takes_list or takes_table or bool(origins & {str, int, float})
        default = (
            None if field.is_required() else to_jsonable_python(field.get_default(call_default_factory=True))
        )
        help = field.description or ""
        help += f" Choices: {', '.join(map(as_typed, choices))}." * bool(choices and is_typed)
        listed = () if is_typed else tuple(map(as_typed, choices))
        found.append(
            FormField(name, help, field.is_required(), as_typed(default), listed, takes_list, takes_table)
        )
    return sorted(found, key=lambda field: not field.is_required)


def form_values(model: Any, texts: Mapping[str, str]) -> dict[str, Any]:
    """Return the parameters that a form gives. An empty field leaves its default, and commas part a list."""
    values = {}
    for field in form_fields(model):
        if text := texts.get(field.name, "").strip():
            value = typed_value(text)
            is_bare_list = field.takes_list and value == text and "," in text and text[0] not in "[{"
            values[field.name] = (
                [typed_value(each.strip()) for each in text.split(",")] if is_bare_list else value
            )
    return values
