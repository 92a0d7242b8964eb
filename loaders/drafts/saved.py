"""Recognising a file by the profiles that were stored with earlier loads."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...database.driver import Connection
from ...database.statements import rows
from ..spelling.words import simplify
from .draft import Draft

_MARK = "# Drafted from: "
# These answers were true of one file, and may well be false of the next.
_OF_ONE_FILE = re.compile(r"year|survey|sample|tow|date|month|quarter|zeros|range|header_row")


@dataclass(frozen=True)
class SavedProfile:
    load_id: int
    file_name: str
    kind: str
    text: str


def _layout(headers: Iterable[str]) -> list[str]:
    """Return the headers without the numbers in them, since a wide table gains a year or a length."""
    return sorted({re.sub(r"[0-9.]+", "#", simplify(header)) for header in headers})


def with_answers(draft: Draft, answers: Mapping[str, str]) -> str:
    """Return a draft's text, with a last comment from which a later file of the same layout gets its answers."""
    headers = [column.header for column in draft.columns]
    asked = {question.id for question in draft.questions}
    lasting = {
        name: answer
        for name, answer in answers.items()
        if name in asked and (answer in headers or answer.startswith("(") or not _OF_ONE_FILE.fullmatch(name))
    }
    return f"{draft.toml}\n{_MARK}{json.dumps({'headers': _layout(headers), 'answers': lasting})}\n"


def saved_profiles(connection: Connection) -> list[SavedProfile]:
    """Return each profile of a load that stands, the latest first."""
    query = """SELECT * FROM (
                   SELECT DISTINCT ON (profile) load_id, file_name, kind, profile AS text FROM audit.loads
                   WHERE profile IS NOT NULL AND load_id NOT IN (SELECT load_id FROM audit.undos)
                   ORDER BY profile, load_id DESC) latest ORDER BY load_id DESC LIMIT 200"""
    return [SavedProfile(**row) for row in rows(connection, query)]


def recognise(connection: Connection, draft: Draft) -> tuple[SavedProfile, dict[str, str]] | None:
    """Return the latest profile that was drafted for a file with the same headers, and the answers that it had."""
    layout = _layout(column.header for column in draft.columns)
    for saved in saved_profiles(connection):
        try:
            found = json.loads(saved.text.rpartition(_MARK)[2])
            if found["headers"] == layout:
                return saved, {str(name): str(answer) for name, answer in found["answers"].items()}
        except (ValueError, KeyError, TypeError, AttributeError):
            continue
    return None
