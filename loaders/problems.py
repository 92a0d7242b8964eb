"""What is wrong or unlikely in a file. Findings cover many rows at once, and become text only when shown."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pyarrow as pa

from ..database.errors import PilchardError
from .cells import Cells, Mask, Rows, groups
from .spelling.words import counted

_SHOWN_OF_A_FINDING = 100


class Question(str):
    """A fault that an option answers for the whole file. Setting its rows aside would be no answer."""


@dataclass(frozen=True)
class Problem:
    """An error or a warning. `message` gives the cause and the remedy."""

    file: str
    line: int | None
    column: str | None
    value: str | None
    message: str

    def __str__(self) -> str:
        word = "feature" if self.file.lower().endswith("json") else "line"
        place = [self.file, self.line and f"{word} {self.line}", self.column and f"column {self.column}"]
        return f"{', '.join(str(part) for part in place if part)}: {self.reason}"

    @property
    def reason(self) -> str:
        value = "" if not self.value else repr(self.value[:80] + "…" * (len(self.value) > 80)) + " "
        return value + self.message + "." * (not self.message.endswith((".", "?")))


class Refused(PilchardError):
    """Nothing was loaded. `problems` holds the first hundred of each sort; `count` counts them all."""

    def __init__(self, findings: "list[Finding]") -> None:
        self.count = sum(finding.count for finding in findings)
        self.problems = [p for finding in findings for p in finding.problems(_SHOWN_OF_A_FINDING)]
        heading = f"Nothing was loaded: {counted(self.count, 'problem')}."
        super().__init__("\n".join([heading, *describe(findings, _SHOWN_OF_A_FINDING)]))


@dataclass(frozen=True)
class Finding:
    """One sort of problem, on some lines of a file or, with no lines, in the file as a whole."""

    file: str
    messages: Cells
    lines: Rows | None = None
    column: str | Cells | None = None
    values: Cells | None = None
    fatal: bool = False

    @property
    def count(self) -> int:
        return len(self.messages)

    def parts(self) -> list[Cells]:
        return [part for part in (self.messages, self.column, self.values) if isinstance(part, Cells)]

    def distinct(self) -> "Finding":
        if self.lines is None or (np.diff(self.lines) > 0).all():
            return self
        return self.take(
            groups([Cells(pa.array(self.lines), np.arange(self.count)), *self.parts()], self.count)[0]
        )

    def without(self, lines: Rows) -> "Finding":
        return self if self.lines is None or not len(lines) else self.take(~np.isin(self.lines, lines))

    def take(self, rows: Rows | Mask) -> "Finding":
        assert self.lines is not None
        column = self.column.take(rows) if isinstance(self.column, Cells) else self.column
        values = None if self.values is None else self.values.take(rows)
        return Finding(self.file, self.messages.take(rows), self.lines[rows], column, values, self.fatal)

    def repeats(self, other: "Finding") -> bool:
        if self.lines is not None and (other.lines is None or not np.array_equal(self.lines, other.lines)):
            return False
        return next(self.problems()) == next(other.problems())

    def problems(self, most: int | None = None) -> Iterator[Problem]:
        for row in islice(range(self.count), most):
            line = None if self.lines is None else int(self.lines[row]) or None
            column = self.column[row] if isinstance(self.column, Cells) else self.column
            value = None if self.values is None else self.values[row]
            yield Problem(self.file, line, column, None if value is None else str(value), self.messages[row])


def without_duplicates(findings: list[Finding]) -> list[Finding]:
    """Return each finding once. Tables that share a file's lines each find the same faults in them."""
    return [each for n, each in enumerate(findings) if not any(map(each.repeats, findings[:n]))]


def describe(findings: list[Finding], most: int) -> list[str]:
    """Return a line for each problem. One that recurs with the same value is said once, with its other lines."""
    text = []
    for finding in findings:
        if finding.lines is None:
            text += map(str, finding.problems())
            continue
        first, group = groups(finding.parts(), finding.count)
        shown = 1 if finding.fatal and len(first) > 3 else most
        for number in range(min(shown, len(first))):
            same = finding.take(group == number)
            text += map(str, same.problems(1 if same.count > 3 else 3))
            if same.count > 3:
                text[-1] += f" The same on lines {line_ranges(finding.lines[group == number][1:])}."
        if len(rest := finding.lines[group >= shown]):
            text.append(f"{finding.file}: and {len(rest):,} more like that, on lines {line_ranges(rest)}.")
    return list(dict.fromkeys(text))


def line_ranges(lines: Rows) -> str:
    """Return line numbers as text such as "2 to 5, 9", cut short after twenty runs."""
    lines = np.unique(lines)
    starts = np.flatnonzero(np.diff(lines, prepend=-2) > 1)
    spans = zip(lines[starts[:20]], lines[np.append(starts[1:], len(lines))[:20] - 1], strict=True)
    rest = f" and {len(lines) - starts[20]:,} more" if len(starts) > 20 else ""
    return ", ".join(f"{low}" if low == high else f"{low} to {high}" for low, high in spans) + rest


@dataclass(frozen=True)
class SkippedLines:
    """Lines that were passed over on purpose. A comment or a repeated header is not data; a total is."""

    lines: Rows
    reason: str
    is_data: bool


@dataclass
class Log:
    """Everything found in one table of a file."""

    file: str
    errors: list[Finding] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    disputed: list[Rows] = field(default_factory=list)
    """Lines with no error of their own that describe the same thing as a line with one."""
    lines: Rows = field(default_factory=lambda: np.zeros(0, np.int32))
    """The lines below the header that hold anything."""
    skipped: list[SkippedLines] = field(default_factory=list)
    unread_columns: dict[str, str] = field(default_factory=dict)
    """The reason why each column was not read, by its header."""
    read_columns: set[str] = field(default_factory=set)
    kept_columns: dict[str, list[str]] = field(default_factory=dict)
    """By header, the kinds whose column `extra` holds a column's values."""

    def skip(self, lines: Rows, reason: str, *, is_data: bool = True) -> None:
        """Record for the receipt why these lines give no row."""
        if len(lines):
            self.skipped.append(SkippedLines(lines, reason, is_data))

    def skip_column(self, header: str, reason: str = "no column of ours is read from it") -> None:
        """Record for the receipt why a column is not read."""
        self.unread_columns.setdefault(header, reason)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def refuse(self, message: str, line: int | None = None, column: str | None = None) -> None:
        """Record an error that stops the load, even with --rejects."""
        lines = np.array([line]) if line else None
        self.errors.append(Finding(self.file, Cells.constant(str(message), 1), lines, column, fatal=True))

    def caution(self, message: str, column: str | None = None) -> None:
        """Record a warning about the file or a column as a whole."""
        self.warnings.append(Finding(self.file, Cells.constant(message, 1), None, column))

    def flag(
        self,
        lines: Rows,
        rows: Mask,
        message: str | Cells,
        column: str | Cells | None = None,
        values: Cells | None = None,
        *,
        warning: bool = False,
        fatal: bool = False,
    ) -> None:
        """Record a problem on the chosen rows. `lines` and any cells run over all the rows."""
        if not rows.any():
            return
        finding = Finding(
            self.file,
            message.take(rows) if isinstance(message, Cells) else Cells.constant(message, int(rows.sum())),
            lines[rows],
            column.take(rows) if isinstance(column, Cells) else column,
            None if values is None else values.take(rows),
            fatal,
        )
        # Unpivoting repeats a line, and a flat sheet's kinds share its columns. Say each thing once.
        finding, found = finding.distinct(), self.warnings if warning else self.errors
        if not any(finding.repeats(other) for other in found):
            found.append(finding)

    def flag_values(self, lines: Rows, cells: Cells, faults: dict[int, str], column: str | Cells) -> Mask:
        """Record faults that are given by their place among the distinct values. Return their rows."""
        faulty = np.zeros(len(cells.values), bool)
        for fatal in (True, False) if faults else ():
            these = {
                place: str(text) for place, text in faults.items() if isinstance(text, Question) == fatal
            }
            chosen, texts = np.zeros_like(faulty), Cells.text(["", *these.values()])
            chosen[list(these)] = True
            numbers = np.zeros(len(chosen), texts.codes.dtype)
            numbers[list(these)] = texts.codes[1:]
            messages = Cells(texts.values, numbers[cells.codes])
            self.flag(lines, cells.where(chosen), messages, column, cells, fatal=fatal)
            faulty |= chosen
        return cells.where(faulty)

    def bad_lines(self) -> Rows:
        found = [finding.lines for finding in self.errors if finding.lines is not None]
        found += self.disputed
        return np.unique(np.concatenate(found)) if found else np.zeros(0, np.int32)

    def bad(self, lines: Rows) -> Mask:
        """Return which of these lines have an error."""
        return np.isin(lines, self.bad_lines()) if self.errors else np.zeros(len(lines), bool)
