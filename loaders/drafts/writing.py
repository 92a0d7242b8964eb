"""A draft as the text of a profile."""

import json
import re
import textwrap
from typing import Any

from ..layout.profile import OPEN
from .interview import Plan


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {toml_value(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name)


def _comment(text: str) -> list[str]:
    return textwrap.wrap(
        re.sub(r"[\x00-\x1f\x7f]", " ", text), 108, initial_indent="# ", subsequent_indent="#   "
    )


def _listed(name: str, items: list[Any]) -> list[str]:
    return [f"{_key(name)} = [", *(f"    {toml_value(item)}," for item in items), "]"]


def profile_text(plan: Plan, file_name: str) -> str:
    lines = _comment(f"How to read {file_name}.")
    unanswered = [question for question in plan.interview.questions if question.answer is None]
    if unanswered:
        lines += _comment(
            f"An answer is NEEDED to each question below before this profile loads. Replace each {OPEN}, or delete "
            "a rule that does not apply. Or draft it again with `pilchard inspect FILE --answer NAME=ANSWER`."
        )
    for question in unanswered:
        lines += _comment(f"QUESTION {question.id}: {question.text} ({question.ways_to_answer()})")
    lines += ["", f"kinds = {toml_value([kind.name for kind in plan.kinds])}"]
    if plan.interview.guesses:
        lines += [
            "# Delete each of these once the profile is right about it.",
            *_listed("confirm", plan.interview.guesses),
        ]
    settings = {name: value for name, value in plan.settings.items() if value}
    tables = {name: settings.pop(name) for name in ("file", "unpivot", "rows") if name in settings}
    lines += [f"{name} = {toml_value(value)}" for name, value in settings.items()]
    rows = tables.pop("rows", {})
    order = {name: place for place, name in enumerate(name for kind in plan.kinds for name in kind.fields)}
    rules = sorted(plan.rules.items(), key=lambda pair: order.get(pair[0], -1))
    tables["columns"] = {name: rule["from"] if list(rule) == ["from"] else rule for name, rule in rules}
    for title, table in tables.items():
        lines += ["", f"[{title}]", *(f"{_key(name)} = {toml_value(value)}" for name, value in table.items())]
    if rows:
        lines += ["", "[rows]", *(line for kind, items in rows.items() for line in _listed(kind, items))]
    return "\n".join(lines) + "\n"
