"""How a file would be read, shown without a database."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...database.errors import PilchardError
from ..checks.repeats import merge_repeats
from ..kinds import READERS, kind_named_by
from ..layout.profile import parse_profile
from ..layout.tables import Table
from ..options import Options
from ..planning import plan
from ..problems import describe
from ..reading import Job, SheetReader, read_job
from ..spelling.words import counted, listed, nearest
from ..standards.readers import format_of
from ..standards.signatures import shipped_profile_of
from .draft import Draft, Question
from .drafting import draft_profile

Preview = tuple[str, list[str], list[list[Any]]]
_ROWS = 5


@dataclass
class Inspection:
    summary: list[str] = field(default_factory=list)
    previews: list[Preview] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    draft: str = ""
    questions: tuple[Question, ...] = ()
    """The questions that are still open."""


def inspect(
    path: Path,
    kind: str | None,
    options: Options,
    answers: Mapping[str, str] | None = None,
    ask: Callable[[Question], str] | None = None,
) -> Inspection:
    """Show how a profile reads a file, or draft one. `ask` is put each open question, and may answer with ""."""
    found = Inspection()
    has_profile = options.profile or path.with_name(f"{path.stem}.profile.toml").is_file()
    if not (has_profile or kind) and (shipped := shipped_profile_of(path)):
        found.summary.append(f"{path.name} is read by the shipped profile {shipped}, so it needs no draft.")
        has_profile = True
    if has_profile:
        _try(plan([path], kind, options)[0][0], options, found)
        return found
    if (special := kind or format_of(path) or kind_named_by(path.name)) in READERS:
        found.summary.append(
            f"{path.name} is a {special} file, which takes no profile. "
            f"Check it with `pilchard load {special} FILE --dry-run`."
        )
        return found
    draft = _interviewed(path, dict(answers or {}) | ({"kind": kind} if kind else {}), options, ask)
    found.draft, found.questions = draft.toml, draft.open_questions
    found.summary += [
        f"Sheets: {listed([c.value for c in q.choices], 100)}. --sheet chooses one."
        for q in draft.questions
        if q.id == "sheet"
    ]
    found.summary.append(
        f"{path.name}: {counted(draft.row_count, 'row')}, {counted(len(draft.columns), 'column')}."
    )
    found.summary.append(f"Read as {draft.kind}" + ("." if kind else "; --kind chooses another kind."))
    if not kind and (rivals := [guess.kind for guess in draft.kinds if guess.kind != draft.kind]):
        found.summary.append(f"It may also be {listed(rivals)}.")
    rows = [[c.header, ", ".join(c.read_as), c.blanks, " | ".join(c.examples)] for c in draft.columns]
    found.previews.append(("The file's columns:", ["header", "read as", "blank", "first values"], rows))
    if not draft.open_questions:
        _try(Job(path, None, parse_profile(draft.toml, "The draft")), Options(), found)
    return found


def _interviewed(
    path: Path, answers: dict[str, str], options: Options, ask: Callable[[Question], str] | None
) -> Draft:
    reader, passed = SheetReader(path), set[str]()
    draft = draft_profile(path, answers, options, reader)
    names = [question.id for question in draft.questions]
    for name in answers.keys() - set(names) - {"header_row"} if not draft.open_questions else ():
        raise PilchardError(f"The draft has no question {name!r}.{nearest(name, names)}")
    while ask and (question := next((q for q in draft.open_questions if q.id not in passed), None)):
        if answer := ask(question):
            answers[question.id] = answer
            draft = draft_profile(path, answers, options, reader)
        else:
            passed.add(question.id)
    return draft


def _try(job: Job, options: Options, found: Inspection) -> None:
    read_job(job, options, None)
    for table in job.tables:
        found.previews.append(_rows(merge_repeats(table.take(~table.unread(table.kind.keys)))))
    for log in job.logs:
        found.summary += [f"{log.file}: {note}" for note in log.notes]
        found.problems += describe([*log.errors, *log.warnings], 3)


def _rows(table: Table) -> Preview:
    names = [name for name in table.kind.fields if name in table and name != "geometry"]
    rows = [[int(table.lines[n]), *(table[name][n] for name in names)] for n in range(min(_ROWS, len(table)))]
    return f"{table.kind.name}, {counted(len(table), 'row')}:", ["line", *names], rows
