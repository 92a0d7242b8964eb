"""What a column's header and values show, before anything is made of them."""

import re
from functools import cached_property

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ..cells import Cells
from ..spelling.dates import read_moments
from ..spelling.numbers import BadValue, read_angle, read_numbers
from ..spelling.units import Unit, find_unit, split_header
from ..spelling.words import NOTHING, simplify

_SAMPLED = 2000
_CODES = (-1, -9, -99, -999, -9999)
_LABELLED = re.compile(r"([^\W\d]*[ _]?)([0-9]+(?:[.,][0-9]+)?)")
RANGE = re.compile(r"[\[(]?([0-9]+(?:[.,][0-9]+)?) ?(?:[-–;]|a|to|à) ?[0-9]+(?:[.,][0-9]+)?[\])]?")


def words_of(text: str) -> list[str]:
    """Return the words of a header: `TotalLength2` is total, length and 2."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[^\W\d])(?=\d)", " ", text)
    return [word for word in simplify(parted).split("_") if word]


def as_numbers(texts: list[str]) -> NDArray[np.float64]:
    """Return each text as a number, with either decimal mark, or as NaN."""
    array = pa.array(texts, pa.string())
    numbers = read_numbers(array, None, {".": ".", ",": ","})[0]
    # Where the marks are in doubt, the load asks. Here either reading shows that it is a number.
    for mark in ".,":
        numbers = np.where(np.isnan(numbers), read_numbers(array, mark, {})[0], numbers)
    return numbers


class Column:
    """One of a sheet's columns."""

    def __init__(self, header: str, cells: Cells, unit_text: str | None = None) -> None:
        self.header, self.cells = header, cells.compact()
        stem, written = split_header(header)
        if written and not header.endswith((")", "]")) and find_unit(written) == find_unit("individuals"):
            written = (
                None  # "sardine eggs" and "raised numbers" say what is counted, and not in what multiple
            )
        self.unit: Unit | None = find_unit(unit_text or written or "")
        self.all_words = words_of(header)
        self.words = (
            words_of(re.sub(r"[(\[].*", "", header))
            if header.endswith((")", "]"))
            else stem.split("_")
            if written
            else self.all_words
        )
        self.unit_text = unit_text or written or ""

    def __repr__(self) -> str:
        return repr(self.header)

    @cached_property
    def _values(self) -> list[str]:
        return self.cells.values.to_pylist()

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        """The rows that hold something other than a blank or a word for one."""
        return self.cells.where([text.lower() not in NOTHING for text in self._values])

    @cached_property
    def texts(self) -> list[str]:
        """The distinct values, in the file's order."""
        return [text for text in self._values if text.lower() not in NOTHING]

    @cached_property
    def prefix(self) -> str:
        """The label before every number, as `len` is in len3.5."""
        matches = [_LABELLED.fullmatch(text) for text in self.texts[:_SAMPLED]]
        prefixes = {match[1] if match else None for match in matches}
        return prefixes.pop() or "" if len(prefixes) == 1 else ""

    @cached_property
    def lower_bounds(self) -> dict[str, str]:
        """The first number of each value, if they are all ranges such as 10-10.5."""
        matches = [RANGE.fullmatch(text) for text in self.texts[:_SAMPLED]]
        return {match[0]: match[1] for match in matches if match} if all(matches) else {}

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """Each row's number, or NaN."""
        texts = [
            self.lower_bounds.get(text, text.removeprefix(self.prefix)).rstrip("%+") for text in self._values
        ]
        return as_numbers(texts)[self.cells.codes]

    @cached_property
    def finite(self) -> NDArray[np.float64]:
        """The numbers, without the usual codes for a missing one."""
        return self.numbers[np.isfinite(self.numbers) & ~np.isin(self.numbers, _CODES)]

    @cached_property
    def is_numeric(self) -> bool:
        return bool(np.isfinite(self.numbers).sum() >= 0.8 * self.known.sum() > 0)

    @property
    def is_whole(self) -> bool:
        return self.is_numeric and bool((self.finite % 1 == 0).all())

    @property
    def median(self) -> float:
        return float(np.median(self.finite)) if len(self.finite) else np.nan

    def within(self, low: float, high: float) -> bool:
        """Return whether it holds numbers, nearly all of them within these bounds."""
        inside = (self.finite >= low) & (self.finite <= high)
        return self.is_numeric and len(inside) > 0 and bool(inside.mean() >= 0.9)

    @cached_property
    def counts_up(self) -> bool:
        """Whether most rows hold one more than the row above, as numbers given to fish do."""
        return len(self.finite) > 2 and bool(np.mean(np.diff(self.finite) == 1) > 0.6)

    @cached_property
    def is_date(self) -> bool:
        texts = self.texts[:200]
        readable = np.zeros(len(texts), bool)
        for order in ("dmy", "mdy"):
            readable |= np.array([moment is not None for moment in read_moments([*texts], order)[0]], bool)
        return bool(texts) and bool(readable.mean() >= 0.8)

    @property
    def has_clock(self) -> bool:
        return any(re.search(r"\d[:h]\d\d", text) for text in self.texts[:50])

    def angles(self, hemispheres: str) -> NDArray[np.float64]:
        """Return each row as degrees, whether it is written as a number or with minutes and a hemisphere."""

        def angle(text: str) -> float:
            try:
                return read_angle(text, hemispheres)
            except BadValue:
                return np.nan

        if self.is_numeric and not self.prefix:
            return self.numbers
        return np.array([angle(text) for text in self._values[: 20 * _SAMPLED]] + [np.nan])[
            np.minimum(self.cells.codes.astype(np.intp), min(len(self._values), 20 * _SAMPLED))
        ]

    def odd_values(self) -> list[str]:
        """Return the values of a numeric column that are not numbers."""
        return self.cells.take(self.known & np.isnan(self.numbers)).compact().values.to_pylist()
