"""The decisions behind a draft: each is answered by the user, settled by the file, or left open."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..kinds import Field, Kind
from ..layout.headers import places_of
from ..layout.profile import OPEN
from ..layout.sheet import Sheet
from ..spelling.words import listed
from .columns import Column
from .draft import Choice, Question
from .roles import Roles
from .shapes import Across

NONE = "(none)"
Choices = Iterable[str] | Mapping[str, str]
Settled = tuple[str, str] | None
"""An answer that the file gives, and the reason."""


@dataclass
class Interview:
    answers: Mapping[str, str]
    questions: list[Question] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """The open questions for which the draft holds a guess, as sentences to confirm."""

    def ask(
        self,
        id: str,
        text: str,
        choices: Choices = (),
        settled: Settled = None,
        *,
        typed: str | None = None,
        guess: str | None = None,
        valid: Callable[[str], bool] = bool,
        likely: int | None = None,
    ) -> str:
        """Return the answer. While the question is open, return the guess, or else the mark of an open question."""
        if earlier := next((question for question in self.questions if question.id == id), None):
            return earlier.answer or guess or OPEN
        labels = dict(choices) if isinstance(choices, Mapping) else {value: value for value in choices}
        answer, reason, problem = self.answers.get(id, "").strip() or None, "", ""
        if answer is not None and answer not in labels and not (typed and valid(answer)):
            problem = f"{answer!r} is not {typed or 'one of ' + listed(labels)}."
            answer = None
        elif answer is None and settled:
            answer, reason = settled
        options = tuple(Choice(value, label) for value, label in labels.items())
        self.questions.append(Question(id, text, options, typed, answer, reason, problem, likely))
        if answer is None and guess is not None:
            self.guesses.append(f"{text} The draft guesses: {labels.get(guess, guess)}.")
        return answer or guess or OPEN


@dataclass
class Plan:
    """A draft in the making."""

    sheet: Sheet
    columns: list[Column]
    roles: Roles
    across: Across | None
    kind: Kind
    context: str
    """The file's name, its sheet's name and its titles, simplified."""
    interview: Interview
    is_complete: bool = False
    """Whether a load finds every column that it needs by name."""
    kinds: list[Kind] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    sources: dict[str, list[Column]] = field(default_factory=dict)
    """For each of our columns that is settled, the file's columns that it is made from."""
    declined: list[Column] = field(default_factory=list)
    """Columns that the user has said are not what they seemed to be."""

    @property
    def fields(self) -> dict[str, Field]:
        return {name: field for kind in reversed(self.kinds) for name, field in kind.fields.items()}

    def find(self, header: str) -> Column | None:
        places = places_of(header, [column.header for column in self.columns])
        return self.columns[places[0]] if places else None

    def source(self, name: str) -> Column | None:
        return next(iter(self.sources.get(name, [])), None)

    def give(self, name: str, rule: dict[str, Any] | None, *sources: Column) -> None:
        self.sources[name] = list(sources)
        if rule is not None:
            self.rules[name] = rule

    def choose(
        self,
        name: str,
        sure: list[Column],
        maybe: list[Column] | None = None,
        *,
        needed: bool | None = None,
        made: Mapping[str, tuple[dict[str, Any], list[Column]]] | None = None,
        text: str | None = None,
        must_ask: bool = False,
    ) -> Column | None:
        """Settle where one of our columns comes from, and return the file's column if it is just one.

        `made` offers rules that join or cut columns, by their labels. With nothing likely, an optional column
        is left out; with several likely ones, the user is asked.
        """
        field, made, likely = self.fields[name], made or {}, [*sure, *(maybe or [])]
        needed = field.required if needed is None else needed
        settled: Settled = None
        if len(sure) == 1:
            settled = sure[0].header, "its header and its values fit"
        elif made and not sure and not must_ask:
            settled = next(iter(made)), "no one column gives it"
        elif not likely and not needed and not made:
            settled = NONE, "no column is like it"
        unpivoted = self.across.columns if self.across else []
        others = [column for column in self.columns if column not in likely and column not in unpivoted]
        choices = [*(c.header for c in likely), *made, *[NONE] * (not needed), *(c.header for c in others)]
        given = self.interview.answers.get(name, "")
        if (named := self.find(given)) and given not in choices and not field.is_name:
            self.interview.answers = {**self.interview.answers, name: named.header}
        text = text or f"Which column holds {name}? {field.meaning}"
        answer = self.interview.ask(
            name,
            text,
            choices,
            settled,
            typed="one value for all the rows",
            likely=len(choices) - len(others),
        )
        column = next((column for column in self.columns if column.header == answer), None)
        if answer in made:
            self.give(name, dict(made[answer][0]), *made[answer][1])
        elif column:
            self.give(name, {"from": column.header}, column)
        elif answer == NONE:
            self.give(name, None)
        else:
            self.give(name, {"from" if answer == OPEN and (likely or made) else "value": answer})
        if given:
            self.declined += [other for other in likely if other is not column]
        return column

    def by_role(self, name: str, role: str, **options: Any) -> Column | None:
        return self.choose(name, self.roles.sure[role], self.roles.maybe[role], **options)
