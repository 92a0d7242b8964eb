"""The records of one type in a standard file, as a data frame that knows its lines and the file's field names."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...database.errors import PilchardError
from ..cells import Cells, Mask
from ..problems import Log
from ..spelling.words import counted, listed
from .readers import Batch, Reading

# For each field that is read, the other names that files give it, with spaces between them.
Spellings = Mapping[str, str]


@dataclass
class Records:
    """The file's fields are text, with "" for missing. Later steps add columns under our own names.

    Where a method takes `rows`, that is a truth for each record, or a series of truths for some of them.
    """

    frame: pd.DataFrame
    headers: dict[str, str]  # the file's own spelling of each field
    log: Log
    blank: str = "leave it empty"  # how the format says that a value is missing
    origins: dict[str, str] = field(default_factory=dict)  # the field behind each of our columns

    def __getitem__(self, name: str) -> pd.Series:
        return self.frame[name]

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def lines(self) -> np.ndarray:
        return self.frame["line"].to_numpy()

    def take(self, rows: Any) -> "Records":
        return replace(self, frame=self.frame[self._mask(rows)], origins=dict(self.origins))

    def derive(self, name: str, values: Any, origin: str) -> None:
        """Add a column of ours. Messages about it will show the field that it came from."""
        self.frame[name], self.origins[name] = values, origin

    def header(self, name: str) -> str:
        """Return what the file calls a field, or the field behind one of our columns."""
        name = self.origins.get(name, name)
        return self.headers.get(name, name)

    def bad(self) -> Mask:
        return self.log.bad(self.lines)

    def _mask(self, rows: Any) -> Mask:
        if isinstance(rows, pd.Series) and not rows.index.equals(self.frame.index):
            rows = rows.reindex(self.frame.index, fill_value=False)
        return np.asarray(rows, bool)

    def flag(self, rows: Any, name: str, message: str, *, warning: bool = False, fatal: bool = False) -> None:
        if (chosen := self._mask(rows)).any():
            values = Cells.text(self[self.origins.get(name, name)][chosen].tolist())
            lines, every = self.lines[chosen], chosen[chosen]
            self.log.flag(lines, every, message, self.header(name), values, warning=warning, fatal=fatal)

    def warn(self, rows: Any, name: str, message: str) -> None:
        self.flag(rows, name, message, warning=True)

    def set_aside(self, rows: Any) -> None:
        """Reject records that have no fault of their own, but mean nothing without one that has."""
        if (chosen := self._mask(rows)).any():
            self.log.disputed.append(self.lines[chosen])

    def skip(self, rows: Any, reason: str) -> None:
        """Say in the receipt why these records give no row."""
        self.log.skip(self.lines[self._mask(rows)], reason)

    def tell(self, rows: Any, noun: str, what: str) -> None:
        if number := int(np.sum(rows)):
            self.log.note(f"{counted(number, noun)} {what}")

    def require(self, *names: str, fatal: bool = False) -> None:
        for name in names:
            self.flag(self[name] == "", name, "is missing. Fill it in", fatal=fatal)

    def numbers(self, name: str) -> pd.Series:
        """Return the field as numbers, with NaN where it is missing. Any other text is an error."""
        codes, text = self[name].factorize()
        values = pd.to_numeric(pd.Series(text, dtype=object), errors="coerce").to_numpy(float)[codes]
        readable = np.abs(values) < 1e12
        self.flag(~readable & (self[name] != ""), name, f"is not a number. Correct it, or {self.blank}")
        return pd.Series(np.where(readable, values, np.nan), self.frame.index)

    def amounts(self, name: str) -> pd.Series:
        """Return a field of numbers that cannot be negative."""
        values = self.numbers(name)
        self.flag(values < 0, name, f"is negative. Correct it, or {self.blank}")
        return values.where(values >= 0)

    def decoded(self, name: str, meanings: Mapping[str, Any], *, fatal: bool = False) -> pd.Series:
        """Return what each code means, in any letter case, with NaN where it is missing. Others are errors."""
        values = self[name].str.lower().map({code.lower(): meaning for code, meaning in meanings.items()})
        unknown = values.isna() & (self[name] != "")
        self.flag(unknown, name, f"is not one of {listed(meanings, 20)}. Correct it", fatal=fatal)
        return values

    def inherit(self, parents: "Records", *names: str) -> None:
        """Copy columns from each record's parent, whose index is in the column `parent`."""
        for name in names:
            self.frame[name] = parents[name].loc[self["parent"]].set_axis(self.frame.index)


def text_frame(
    columns: Mapping[str, pa.Array | pa.ChunkedArray], fields: Iterable[str], lines: Any
) -> pd.DataFrame:
    """Return the frame of a `Records`. A field that has no column is missing throughout."""
    lines = np.asarray(lines, np.int32)
    arrays = {name: columns[name] if name in columns else pa.repeat("", len(lines)) for name in fields}
    return pa.table(arrays).to_pandas().astype(str).assign(line=lines)


def batch(
    kind: str,
    rows: pd.DataFrame,
    columns: Mapping[str, Any] | Sequence[str],
    *,
    implied: bool = False,
    completes: tuple[str, ...] = (),
) -> Batch:
    """Return the rows as a batch. Give the names of their columns, or series that have the rows' index."""
    given = columns if isinstance(columns, Mapping) else {name: rows[name] for name in columns}
    cells = {
        name: pa.array(column.loc[rows.index], from_pandas=True) if isinstance(column, pd.Series) else column
        for name, column in given.items()
    }
    return Batch(kind, rows["line"].to_numpy(), cells, implied, completes=completes)


def among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> np.ndarray:
    """Return which rows have the key of one of the others."""
    if others.empty:
        return np.zeros(len(rows), bool)
    return pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(others[key]))


def account_for(log: Log, *every: Records) -> None:
    """Tell the receipt that these records were read."""
    log.lines = np.unique(np.concatenate([log.lines, *(records.lines for records in every)]))


def settings(reading: Reading, what: str, *allowed: str) -> dict[str, str]:
    """Return what --set gives. Refuse the options that describe a layout, since the format fixes it."""
    options = reading.options
    if unknown := sorted(options.constants.keys() - set(allowed)):
        raise PilchardError(f"only {listed(allowed)} can be set for {what}, not {unknown[0]}")
    if options.headers or options.units or options.missing or options.ignore or options.repeats:
        raise PilchardError(
            "the format fixes the layout. Leave out --map, --unit, --missing, --ignore and --repeats"
        )
    if options.keep_unread:
        raise PilchardError(
            "its unread fields cannot be kept as columns, but the file is. Leave out --keep-unread"
        )
    return {name: str(value).strip() for name, value in options.constants.items()}
