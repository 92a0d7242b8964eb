"""The file of rejected rows: each as it was written, with its line and its reasons."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...database.errors import PilchardError
from ..cells import Cells, Mask, groups
from ..formats.grid import Grid
from ..layout.sheet import Sheet
from ..layout.tables import Table
from ..problems import Log
from ..spelling.numbers import is_number
from ..spelling.words import counted

HEADERS = ["rejected_file", "rejected_line", "rejected_because"]
_IN_DOUBT = "Another rejected line has the same key, so this one is in doubt too."


def check_destination(path: Path, inputs: list[Path]) -> None:
    """Refuse to write over any file but an earlier file of rejects."""
    try:
        if path.exists():
            with path.open("rb") as stream:
                head = stream.read(64)
            if any(other.exists() and path.samefile(other) for other in inputs) or (
                head and b"rejected_file" not in head
            ):
                raise PilchardError(f"--rejects would write over {path}. Give another name.")
    except OSError as error:
        raise PilchardError(f"Cannot write the rejects to {path}: {error.strerror}.") from None


def reject_wholes(table: Table, orphans: Mask, ragged: Grid | None) -> None:
    """Reject the rest of each landing, frequency or the like that has a rejected line.

    What was left would pass for complete. The `orphans` rows name a sample, species or the like that is not stored.
    """
    rules = table.kind.rules
    others = [name for name in table.kind.keys if name not in rules.parts]
    across = [
        name for name in rules.parts if name in table.written and isinstance(table.written[name].label, Cells)
    ]
    if not across:  # a line is one part, and not a whole
        _check_unplaced_rows(table, table.unread(others) & ~orphans, orphans & _names_a_whole(table, others))
    first, group = groups([table[name] for name in others], len(table))
    message = f"is part of a {rules.whole} that has a rejected line, and goes with it"
    if ragged is not None:
        # The cells of such a line cannot be told apart, so it counts against every whole that it might name.
        named = [table.written[n].cells for n in others if n in table.written and table.written[n].in_file]
        for cells in (set(ragged.row(place)) for place in range(len(ragged.lines))):
            hit = np.logical_and.reduce(
                [np.ones(len(first), bool), *(c.take(first).isin(cells) for c in named)]
            )
            table.flag(hit[group] & ~table.log.bad(table.lines), None, message)
    while True:  # a line of a wide table may be part of several
        bad = table.log.bad(table.lines)
        rest = np.isin(group, group[bad]) & ~bad
        if not rest.any():
            return
        table.flag(rest, None, message)


def _names_a_whole(table: Table, others: list[str]) -> bool:
    """Return whether a name that is not stored could be one of those that tell the wholes apart."""
    return any(table.kind.fields[name].refers for name in others)


def _check_unplaced_rows(table: Table, unplaced: Mask, orphans: Mask) -> None:
    """There is no telling which whole these rows were meant for."""
    whole = table.kind.rules.whole
    message = f"this row cannot be set aside, as its {whole} might then pass for complete. Correct the row"
    table.log.flag(table.lines, unplaced, message, fatal=True)
    if orphans.any():
        table.log.caution(
            f"{counted(int(orphans.sum()), 'row')} of {table.kind.name} rejected for a name that is not stored. "
            f"If one is a slip for a stored name, that {whole} now lacks a part"
        )


def write_rejects(path: Path, sheets: list[tuple[Sheet, Log]]) -> int:
    """Return how many lines were rejected."""
    sheets = [(sheet, log) for sheet, log in sheets if log.errors]
    headers = list(dict.fromkeys(header for sheet, _ in sheets for header in _distinct(sheet.headers)))
    headers = [header for header in headers if header not in HEADERS]
    # Several tables of a profile may read the same line. It is written once, with the reasons of all.
    rejected: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for sheet, log in sheets:
        for row, reasons in _rows(sheet, log, headers):
            rejected[row] |= reasons
    try:
        with path.open("w", encoding="utf-8-sig", newline="") as stream:
            # The separator and the row of units bear on how numbers are read, so both are kept.
            marks = [sheet.delimiter for sheet, _ in sheets if sheet.delimiter in (";", "\t")]
            writer = csv.writer(stream, delimiter=marks[0] if marks else ",")
            writer.writerow(map(_not_a_formula, HEADERS + headers))
            units = {_distinct(s.headers)[place]: unit for s, _ in sheets for place, unit in s.units.items()}
            if units:
                writer.writerow(_not_a_formula(units.get(header, "")) for header in HEADERS + headers)
            for (file, line, *cells), reasons in rejected.items():
                because = " ".join(reasons) or _IN_DOUBT
                writer.writerow(map(_not_a_formula, [file, line, because, *cells]))
    except OSError as error:
        raise PilchardError(
            f"Nothing was loaded. Cannot write the rejects to {path}: {error.strerror}."
        ) from None
    return len(rejected)


def _distinct(headers: list[str]) -> list[str]:
    return [header + " " * headers[:place].count(header) for place, header in enumerate(headers)]


def _rows(sheet: Sheet, log: Log, headers: list[str]) -> Iterator[tuple[tuple[str, ...], dict[str, None]]]:
    reasons: dict[int | None, dict[str, None]] = defaultdict(dict)
    for problem in (problem for finding in log.errors for problem in finding.problems()):
        reasons[problem.line][f"{problem.column}: " * bool(problem.column) + problem.reason] = None
    ragged = {} if sheet.ragged is None else {int(line): n for n, line in enumerate(sheet.ragged.lines)}
    names, lines = _distinct(sheet.headers), log.bad_lines()
    for line, place in zip(lines.tolist(), np.searchsorted(sheet.lines, lines).tolist(), strict=True):
        if sheet.ragged is not None and line in ragged:
            cells = sheet.ragged.row(ragged[line])[: sheet.ragged.widths[ragged[line]]]
        else:
            written = {name: column[place] for name, column in zip(names, sheet.columns, strict=True)}
            cells = [written.get(header, "") for header in headers]
        yield (log.file, str(line), *cells), reasons[line]


def _not_a_formula(text: str) -> str:
    """Stop a spreadsheet from running text as a formula. Loading takes the apostrophe off again."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) and not is_number(text) else text
