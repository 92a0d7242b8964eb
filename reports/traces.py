"""An indicator's years as small charts, in the coordinates of the SVG that a template draws."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .wording import power_of_ten

SPARK_WIDTH, SPARK_HEIGHT = 96, 26
WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 280, 140, 34, 268, 18, 122
_MULTIPLES = {0: "", 3: "thousand", 6: "million"}

Point = tuple[float, float]


@dataclass(frozen=True)
class Spark:
    """A picture of a whole series that fits a line of a table."""

    points: list[Point]
    levels: list[float]


@dataclass(frozen=True)
class Trace:
    """A chart with axes, intervals and reference points."""

    stretches: list[list[Point]]
    """The values, in runs of years with no gap."""
    intervals: list[tuple[float, float, float]]
    levels: list[float]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    multiple: str


def round_ticks(low: float, high: float, most: int, least_step: float = 0) -> NDArray[np.float64]:
    """Return round numbers that cover a range."""
    rough = max((high - low) / most, least_step) or abs(high) / 10 or 1
    unit = 10 ** np.floor(np.log10(rough))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
    first = np.floor(low / step)
    return np.arange(first, max(np.ceil(high / step), first + 1) + 1) * step


def _scaled(values: object, low: float, high: float, start: float, end: float) -> list[float]:
    numbers = np.asarray(values, float)
    shares = (numbers - low) / (high - low) if high > low else np.full(numbers.shape, 0.5)
    return (start + shares * (end - start)).round(1).tolist()


@dataclass(frozen=True)
class Series:
    """An indicator's values in order of year, with the ends of their intervals and the latest reference points."""

    years: NDArray[np.float64]
    values: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]
    levels: list[float]
    from_zero: bool

    @property
    def span(self) -> str:
        return f"{self.years[0]:.0f}–{self.years[-1]:.0f}"

    def spark(self) -> Spark:
        both = [*self.values, *self.levels]
        up = (min(both), max(both), SPARK_HEIGHT - 3, 3)
        across = _scaled(self.years, self.years[0], self.years[-1], 3, SPARK_WIDTH - 3)
        return Spark(list(zip(across, _scaled(self.values, *up), strict=True)), _scaled(self.levels, *up))

    def trace(self) -> Trace:
        shown = np.concatenate([self.values, self.low, self.high, self.levels, [0] * self.from_zero])
        shown = shown[np.isfinite(shown)]
        ticks = round_ticks(shown.min(), shown.max(), 5)
        largest = np.abs(ticks).max()
        exponent = 3 * int(np.log10(largest / 10) // 3) if largest >= 1e4 else 0
        up = (ticks[0], ticks[-1], BOTTOM, TOP)
        along = (self.years[0], self.years[-1], LEFT + 8, RIGHT)
        x, y = _scaled(self.years, *along), _scaled(self.values, *up)
        points = list(zip(x, y, strict=True))
        breaks = [0, *np.flatnonzero(np.diff(self.years) > 1) + 1, len(points)]
        years = [year for year in round_ticks(*along[:2], 5, 1) if along[0] <= year <= along[1]]
        ends = zip(x, _scaled(self.low, *up), _scaled(self.high, *up), strict=True)
        return Trace(
            [points[start:end] for start, end in pairwise(breaks)],
            [interval for interval in ends if np.isfinite(interval).all()],
            _scaled(self.levels, *up),
            list(zip(_scaled(years, *along), [f"{year:.0f}" for year in years], strict=True)),
            list(zip(_scaled(ticks, *up), [f"{tick / 10**exponent + 0:g}" for tick in ticks], strict=True)),
            _MULTIPLES.get(exponent, f"×{power_of_ten(exponent)}"),
        )
