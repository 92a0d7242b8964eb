"""What a part of the demo gives: raw files, the calculations to run on them, and what to compare."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

SARDINE = "Sardine (simulated)"
ANCHOVY = "Anchovy (simulated)"


@dataclass(frozen=True)
class Calculation:
    name: str
    method: str
    parameters: dict[str, Any]
    trial: bool = False


@dataclass(frozen=True)
class Comparison:
    """A published or true value, and the query whose one value should be near it."""

    quantity: str
    reference: float
    query: str
    note: str = ""
    interval: str = ""
    """A query for the two ends of the value's 95% interval."""


@dataclass(frozen=True)
class Chapter:
    """Returned by a module's `write(folder, seed)`, which fills the folder with files named after their kinds."""

    title: str
    simulated: bool
    calculations: Sequence[Calculation]
    comparisons: Sequence[Comparison]
    notes: Sequence[str] = field(default_factory=tuple)
    """The source of published tables, or which values are assumed."""
