"""What a method is: what it reads, a pure function, and the tables that it writes."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

import numpy as np
import pandas as pd

from ...models import Result
from .parameters import DEFAULT_SEED, P
from .source import Source

Frames = dict[str, pd.DataFrame]
Results = Mapping[type[Result], pd.DataFrame]
Key = dict[str, Any]
Groups = Iterable[tuple[Key, Frames]]
Progress = Callable[[str], None]


def silent(message: str) -> None:
    """Progress that nobody is watching."""


@dataclass
class Group:
    """One independent part of a run, such as a survey or a year."""

    key: Key = field(default_factory=dict)
    seed: int = DEFAULT_SEED
    progress: Progress = silent
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def id(self) -> int:
        text = json.dumps(self.key, sort_keys=True, default=str)
        return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8]) >> 1

    @cached_property
    def rng(self) -> np.random.Generator:
        """Seeded by the group's key too, so that a new group does not move the others' intervals."""
        return np.random.default_rng([self.seed, self.id])

    @property
    def label(self) -> str:
        return ", ".join(str(value) for value in self.key.values() if value is not None)

    def warn(self, message: str) -> None:
        """Stores a warning with the run, and shows it."""
        if message not in self.warnings:
            self.warnings.append(message)


def one_group(frames: Frames, parameters: object) -> Groups:
    return [({}, frames)]


@dataclass(frozen=True, kw_only=True)
class ByGroup(Generic[P]):
    """The inputs of a method that are too large to hold at once, and are read one group at a time.

    The method's own `read` declares their tables.
    """

    read: Callable[[Source, Frames, P, Key], Frames]
    """Return the frames to add to those that `split` gave the group."""
    changed: Callable[[Source, Frames, P], Callable[[Key], bool]]
    """Return a test that is true for every group whose `read` may give other rows than in the last run."""


@dataclass(frozen=True, kw_only=True)
class Method(Generic[P]):
    """A method. The module that defines it as `METHOD` gives its name, and its help in the docstring."""

    parameters: type[P]
    read: Callable[[Source, P], Frames]
    split: Callable[[Frames, P], Groups] = one_group
    by_group: ByGroup[P] | None = None
    compute: Callable[[Frames, P, Group], Results]
    writes: Sequence[type[Result]]
    """The result tables, the main one first."""
    show: Sequence[str]
    """The main table's columns that `calc` prints, and whose changes `refresh` prints."""


def _plain(value: Any) -> Any:
    """A key's value, the same whatever type its column happens to have."""
    if pd.isna(value):
        return None
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def split_by(frames: Frames, columns: Sequence[str], lead: Sequence[str] | None = None) -> Groups:
    """A group for each combination of `columns` that occurs in the `lead` frames (by default the first).

    Each frame is cut down by those of the columns that it has. A frame with none of them goes whole to all.
    """
    if not columns:
        return [({}, frames)]
    parts = {name: _parts(frame, columns) for name, frame in frames.items()}
    keys = {values for name in lead or list(frames)[:1] for values in parts[name]}
    present = {name: [column for column in columns if column in frame] for name, frame in frames.items()}
    empty = {name: frame.iloc[:0].reset_index(drop=True) for name, frame in frames.items() if present[name]}

    def part(name: str, key: Key) -> pd.DataFrame:
        if not present[name]:
            return frames[name]
        rows = parts[name].get(tuple(key[column] for column in present[name]))
        if rows is None:
            return empty[name].copy(deep=False)
        # Frames come sorted, so a group's rows often lie together.
        is_run = rows[-1] - rows[0] == len(rows) - 1
        return frames[name].iloc[slice(rows[0], rows[-1] + 1) if is_run else rows].reset_index(drop=True)

    def groups() -> Iterator[tuple[Key, Frames]]:
        for values in sorted(keys, key=lambda values: [(v is None, v) for v in values]):
            key = dict(zip(columns, values, strict=True))
            yield key, {name: part(name, key) for name in frames}

    return groups()


def _parts(frame: pd.DataFrame, columns: Sequence[str]) -> dict[tuple[Any, ...], Any]:
    present = [column for column in columns if column in frame]
    if not present or frame.empty:
        return {}
    numbers = frame.groupby(present, dropna=False, sort=False).ngroup().to_numpy()
    order = np.argsort(numbers, kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    values = frame[present].iloc[order[starts]].itertuples(index=False, name=None)
    return {
        tuple(map(_plain, key)): rows for key, rows in zip(values, np.split(order, starts)[1:], strict=True)
    }
