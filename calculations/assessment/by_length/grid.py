"""The model's length classes, and the pooled groups in which proportions at length are fitted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....database.errors import PilchardError
from ..settings import Settings

# A length a rounding error short of a class bound belongs to that class.
_SLACK_CM = 1e-6


@dataclass(frozen=True)
class Grid:
    edges: np.ndarray
    groups: np.ndarray

    def group_of(self, lengths_cm: pd.Series | np.ndarray) -> np.ndarray:
        """Return the position of the group that holds each length."""
        return np.searchsorted(self.groups, np.asarray(lengths_cm, dtype=float) + _SLACK_CM) - 1

    def shares(self, rows: pd.DataFrame) -> np.ndarray:
        """Return [row, g] the share of each row's fish in each group. A class across a bound is spread evenly."""
        lower = rows["length_cm"].to_numpy(dtype=float)[:, None]
        if "class_width_cm" not in rows:
            return np.eye(self.groups.size)[self.group_of(lower[:, 0])]
        below = (self.groups[1:] - lower) / rows["class_width_cm"].to_numpy(dtype=float)[:, None]
        return np.diff(np.clip(np.round(below, 6), 0, 1), prepend=0.0, append=1.0)

    def share_below(self, length_cm: float) -> np.ndarray:
        """Return [l] the share of each class that is shorter than a length."""
        return np.clip((length_cm - self.edges[:-1]) / np.diff(self.edges), 0, 1)

    @property
    def grouping(self) -> np.ndarray:
        return np.eye(self.groups.size)[self.group_of(self.edges[:-1])]


def _tail_start(rows: pd.DataFrame) -> float:
    """Return the length above which lie 0.1% of the fish."""
    numbers = rows.groupby("length_cm")["number"].sum()
    return float(numbers.index.to_numpy()[np.searchsorted(numbers.cumsum(), 0.999 * numbers.sum())])


def length_grid(frequencies: list[pd.DataFrame], s: Settings) -> Grid:
    """Return classes from 0 to well past the longest fish, by default as wide as the widest stored."""
    used = [rows for rows in frequencies if len(rows)]
    widest = max([0.5, *(float(rows["class_width_cm"].max()) for rows in used)])
    width = s.class_width_cm or round(2 * widest) / 2
    plus = s.plus_group_cm or max((_tail_start(rows) for rows in used), default=1.15 * s.length_at_3_cm)
    first, last = (int((cm + _SLACK_CM) // width) for cm in (s.minus_group_cm, plus))
    if last <= first:
        raise PilchardError(
            f"No length class lies between the minus group ({s.minus_group_cm:g} cm) and the plus group "
            f"({plus:g} cm). Lower minus_group_cm."
        )
    edges = np.round(width * np.arange(np.ceil(1.2 * max(plus, s.length_at_3_cm) / width) + 2), 6)
    return Grid(edges, np.concatenate([[0.0], edges[max(first, 1) : last + 1]]))
