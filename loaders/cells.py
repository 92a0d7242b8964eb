"""A column held as its distinct values and a small code for each row.

Survey columns repeat heavily, so text is cleaned, parsed and checked once for each distinct value,
and ten million rows fit in a few hundred megabytes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute
from numpy.typing import NDArray

from .spelling.words import SHEET_ERROR

# pyarrow makes its compute functions at import, so a type checker cannot see them.
pc: Any = pyarrow.compute

Mask = NDArray[np.bool_]
Rows = NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Cells:
    """Row `i` holds `values[codes[i]]`. Values may repeat or go unused until `compact` is called."""

    values: pa.Array
    codes: Rows

    @staticmethod
    def of(array: pa.Array) -> "Cells":
        encoded = pc.dictionary_encode(array, null_encoding="encode")
        return Cells(encoded.dictionary, _narrow(encoded.indices.to_numpy(), len(encoded.dictionary)))

    @staticmethod
    def text(values: Iterable[str]) -> "Cells":
        return Cells.of(pa.array(values, pa.string()))

    @staticmethod
    def constant(value: Any, rows: int, type: pa.DataType | None = None) -> "Cells":
        return Cells(pa.array([value], type), np.zeros(rows, np.uint8))

    @staticmethod
    def concat(pieces: Sequence["Cells"]) -> "Cells":
        merged = Cells.of(pa.concat_arrays([piece.values for piece in pieces]))
        starts = np.cumsum([0, *(len(piece.values) for piece in pieces)])
        codes = [merged.codes[start:][piece.codes] for start, piece in zip(starts, pieces, strict=False)]
        return Cells(merged.values, np.concatenate(codes))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer[Any]) -> Any:
        return self.values[int(self.codes[row])].as_py()

    def take(self, rows: Rows | Mask | slice) -> "Cells":
        return Cells(self.values, self.codes[rows])

    def with_values(self, values: pa.Array) -> "Cells":
        return Cells(values, self.codes)

    def apply(self, function: Callable[[Any], Any], type: pa.DataType | None = None) -> "Cells":
        """Call a Python function once for each distinct value."""
        return self.with_values(pa.array(map(function, self.values.to_pylist()), type or self.values.type))

    def used(self) -> "Cells":
        """Return the same column without the values that no row holds."""
        held = np.zeros(len(self.values), bool)
        held[self.codes] = True
        if held.all():
            return self
        return Cells(self.values.filter(held), _narrow(np.cumsum(held) - 1, int(held.sum()))[self.codes])

    def compact(self) -> "Cells":
        """Return the same column with each value once, so that equal rows have equal codes."""
        column = self.used()
        merged = Cells.of(column.values)
        if len(merged.values) == len(column.values):
            return column
        return Cells(merged.values, merged.codes[column.codes])

    def where(self, test: pa.Array | Mask | list[bool]) -> Mask:
        """Spread a truth about each value over the rows. Null counts as false."""
        return flags(test)[self.codes]

    def isin(self, values: Iterable[Any]) -> Mask:
        return self.where(pc.is_in(self.values, pa.array(values, self.values.type)))

    def blank(self) -> Mask:
        """Return rows with empty text or no value."""
        if pa.types.is_string(self.values.type):
            return ~self.where(pc.not_equal(self.values, ""))
        return self.where(self.values.is_null())

    def put(self, rows: Mask, value: Any) -> "Cells":
        """Return the same column with `value` in the chosen rows."""
        if not rows.any():
            return self
        values = pa.concat_arrays([self.values, pa.array([value], self.values.type)])
        codes = _narrow(self.codes, len(values)).copy()
        codes[rows] = len(self.values)
        return Cells(values, codes)

    def array(self) -> pa.Array:
        return self.values.take(self.codes)

    def numbers(self) -> NDArray[np.float64]:
        """Return every row as a float, with NaN for no value."""
        return self.value_numbers()[self.codes]

    def value_numbers(self) -> NDArray[np.float64]:
        """Return each of the values as a float. They are far fewer than the rows."""
        return self.values.cast(pa.float64()).to_numpy(zero_copy_only=False)


def flags(test: pa.Array | Mask | list[bool]) -> Mask:
    if isinstance(test, np.ndarray | list):
        return np.asarray(test, bool)
    return test.fill_null(False).to_numpy(zero_copy_only=False)


def is_sheet_error(text: pa.Array) -> Mask:
    return flags(pc.match_substring_regex(text, SHEET_ERROR))


def _narrow(codes: Rows, size: int) -> Rows:
    return codes.astype(
        np.uint8 if size <= 1 << 8 else np.uint16 if size <= 1 << 16 else np.int32, copy=False
    )


def identities(columns: Sequence[Cells], rows: int) -> NDArray[np.int64]:
    """Return a number for each row, equal exactly where the rows agree in all the columns."""
    combined, size = np.zeros(rows, np.int64), 1
    for column in map(Cells.compact, columns):
        if size * len(column.values) >= 1 << 62:
            distinct, combined = np.unique(combined, return_inverse=True)
            size = len(distinct)
        combined *= len(column.values)
        combined += column.codes
        size *= len(column.values)
    return combined


def groups(columns: Sequence[Cells], rows: int) -> tuple[Rows, Rows]:
    """Return the first row of each distinct combination, in file order, and each row's place in that list."""
    group = pc.dictionary_encode(pa.array(identities(columns, rows))).indices.to_numpy()
    # Groups are numbered as they first appear, so the running maximum steps up at each first row.
    first = np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=np.int32(-1)))
    return first, group


def as_text(array: pa.Array) -> Cells:
    """Return any column as trimmed text, with "" for no value: the form in which cells enter the pipeline."""
    cells = Cells.of(array)
    text = cells.values.cast(pa.string()).fill_null("")
    odd = flags(pc.match_substring_regex(text, r"""[^!-~ ]|^[ =']| $"""))
    if odd.any():
        text = pc.replace_with_mask(text, pa.array(odd), _cleaned(text.filter(odd)))
    return cells.with_values(text)


def _cleaned(text: pa.Array) -> pa.Array:
    import unicodedata

    text = pc.replace_substring_regex(text, "[\ufeff\u200b\u200e\u200f\u2060]", "")
    text = pc.utf8_trim_whitespace(pc.replace_substring_regex(text, "[\u00a0\u202f\u2009]", " "))
    # The two ways in which exports stop a spreadsheet from reinterpreting text: ="007" and '=1+1.
    text = pc.replace_substring_regex(text, r"""^="([^"]*)"$|^'([-=+@].*)$""", r"\1\2")
    return pa.array([unicodedata.normalize("NFC", value) for value in text.to_pylist()], pa.string())
