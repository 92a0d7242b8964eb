"""A draft profile as a value, which the command line prints and the workbench shows as a form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

CellRole = Literal["header", "data", "ignored"]


@dataclass(frozen=True)
class Choice:
    """One answer to a question. `value` is what is sent back, and `label` is what a person reads."""

    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """One decision about a file. The file settles some; the others stop a load until they are answered."""

    id: str
    """Such as `kind`, `sheet`, one of our columns, or a column and a detail: `length_cm.unit`."""
    text: str
    choices: tuple[Choice, ...]
    """The likeliest come first."""
    typed: str | None = None
    """What may be typed in place of a choice, such as "a year"; None if only the choices will do."""
    answer: str | None = None
    """The user's answer, or else what the file settles; None while the question is open."""
    reason: str = ""
    """Why the file settles it; empty for an open question and for the user's own answer."""
    problem: str = ""
    """Why the answer that was given cannot be used. The question is then still open."""
    likely: int | None = None
    """How many of the choices are likely, if the others are merely the rest of the file's columns."""

    def ways_to_answer(self) -> str:
        """Return the likely choices and what may be typed, in a few words."""
        values = [choice.value for choice in self.choices[: self.likely][:8]]
        ways = [" | ".join(values), self.typed, "a header" * (self.likely is not None)]
        return ", or ".join(filter(None, ways))


@dataclass(frozen=True)
class KindGuess:
    kind: str
    reason: str


@dataclass(frozen=True)
class ColumnGuess:
    """One of the file's columns, and what the draft does with it."""

    header: str
    examples: tuple[str, ...]
    blanks: int
    read_as: tuple[str, ...]
    """Our columns that are made from it; empty if it is not read."""
    reason: str


@dataclass(frozen=True)
class SheetRow:
    """One line of the file, with a role for each of its cells from column A onwards."""

    line: int
    cells: tuple[str, ...]
    roles: tuple[CellRole, ...]


@dataclass(frozen=True)
class Draft:
    """What `draft_profile` makes of a file and of the answers so far."""

    kind: str
    kinds: tuple[KindGuess, ...]
    """The kinds that fit the file, the best first."""
    columns: tuple[ColumnGuess, ...]
    questions: tuple[Question, ...]
    """Every decision in order, settled or not. An answer to any of them overrules the draft's guess."""
    toml: str
    """The profile. A load refuses it while it has open questions."""
    row_count: int
    rows: Callable[[Sequence[int]], tuple[SheetRow, ...]]
    """Gives the first and the last lines of the sheet, and any others that are asked for."""
    headers_by_place: dict[int, str]
    """The header of each column of the table, by its place in a `SheetRow`, as problems name it."""

    @property
    def open_questions(self) -> tuple[Question, ...]:
        return tuple(question for question in self.questions if question.answer is None)
