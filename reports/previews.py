"""Quick charts of a file that is about to be loaded, in the coordinates of the SVG that a template draws."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..geography import land
from .traces import round_ticks

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 320, 210, 44, 310, 16, 178
_MOST_DOTS = 3000
Points = NDArray[np.float64]


@dataclass
class Preview:
    title: str
    x_name: str
    y_name: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    bars: list[tuple[float, float, float, float]] = field(default_factory=list)
    dots: list[tuple[float, float]] = field(default_factory=list)
    land: str = ""


@dataclass(frozen=True)
class _Axes:
    west: float
    east: float
    south: float
    north: float

    def x(self, values: Points) -> Points:
        return np.round(LEFT + (values - self.west) / (self.east - self.west) * (RIGHT - LEFT), 1)

    def y(self, values: Points) -> Points:
        return np.round(BOTTOM - (values - self.south) / (self.north - self.south) * (BOTTOM - TOP), 1)

    def dots(self, points: Points) -> list[tuple[float, float]]:
        """Return one dot for each pixel that holds any. If there are too many, the lone ones are all kept."""
        pixels, counts = np.unique(
            np.column_stack([self.x(points[:, 0]), self.y(points[:, 1])]).round(), axis=0, return_counts=True
        )
        return [(x, y) for x, y in pixels[np.argsort(counts, kind="stable")[:_MOST_DOTS]].tolist()]


def _chart(title: str, x_name: str, y_name: str, xs: Points, ys: Points) -> tuple[Preview, _Axes]:
    across, up = round_ticks(float(xs.min()), float(xs.max()), 6), round_ticks(0, float(ys.max()), 4)
    axes, power = _Axes(across[0], across[-1], up[0], up[-1]), 3 * int(np.log10(max(up[-1], 10) / 10) // 3)
    x_ticks = [(x, f"{tick:g}") for x, tick in zip(axes.x(across).tolist(), across, strict=True)]
    y_ticks = [(y, f"{tick / 10**power:g}") for y, tick in zip(axes.y(up).tolist(), up, strict=True)]
    multiple = {0: "", 3: " (thousands)", 6: " (millions)"}.get(power, f" (× 1e{power})")
    return Preview(title, x_name, y_name + multiple, x_ticks, y_ticks), axes


def histogram(lengths: Points, class_width_cm: float) -> Preview:
    """Return the fish in each length class, from rows of a length and a number of fish."""
    span = float(np.ptp(lengths[:, 0]))
    width = max(class_width_cm, next((step for step in (0.5, 1, 2, 5, 10) if span / step <= 60), span / 60))
    classes, place = np.unique(np.floor(lengths[:, 0] / width + 1e-9) * width, return_inverse=True)
    fish = np.bincount(place, lengths[:, 1]).astype(float)
    preview, axes = _chart(
        "Length frequency", "Length (cm)", "Fish", np.append(classes, classes + width), fish
    )
    lefts, rights, tops = axes.x(classes), axes.x(classes + width), axes.y(fish)
    preview.bars = [
        (x, y, w, h)
        for x, y, w, h in np.column_stack([lefts, tops, rights - lefts, BOTTOM - tops]).round(1).tolist()
    ]
    return preview


def weight_at_length(fish: Points) -> Preview:
    preview, axes = _chart("Weight against length", "Length (cm)", "Weight (g)", fish[:, 0], fish[:, 1])
    preview.dots = axes.dots(fish)
    return preview


def position_map(positions: Points) -> Preview:
    """Return a map of rows of longitude and latitude, wide enough to show a coast near them."""
    positions = positions.copy()
    if np.ptp(positions[:, 0] % 360) < np.ptp(positions[:, 0]) - 1:
        positions[:, 0] %= 360
    low, high = positions.min(axis=0), positions.max(axis=0)
    (x, y), squeeze = (low + high) / 2, max(np.cos(np.radians((low[1] + high[1]) / 2)), 0.2)
    shape = (RIGHT - LEFT) / (BOTTOM - TOP) / squeeze
    half = max((high[1] - low[1]) * 0.6, (high[0] - low[0]) * 0.6 / shape, 2.5)
    axes = _Axes(x - half * shape, x + half * shape, y - half, y + half)

    def ticks(start: float, end: float, most: int, sides: str) -> tuple[Points, list[str]]:
        values = round_ticks(start, end, most)
        values = values[
            (values >= start) & (values <= end) & (np.abs(values) <= (90 if sides == "NS" else 720))
        ]
        return values, [
            f"{abs(angle):g}°{sides[int(angle < 0)] * bool(angle)}" for angle in (values + 180) % 360 - 180
        ]

    (across, x_words), (up, y_words) = (
        ticks(axes.west, axes.east, 5, "EW"),
        ticks(axes.south, axes.north, 4, "NS"),
    )
    x_ticks = list(zip(axes.x(across).tolist(), x_words, strict=True))
    preview = Preview("Positions", "", "", x_ticks, list(zip(axes.y(up).tolist(), y_words, strict=True)))
    preview.dots, pixel = axes.dots(positions), 2 * half / (BOTTOM - TOP)
    for polygon in land.polygons(axes.west, axes.south, axes.east, axes.north):
        for ring in (polygon.exterior, *polygon.interiors) if polygon.area > pixel**2 else ():
            points = np.asarray(ring.simplify(pixel / 2).coords)
            corners = zip(axes.x(points[:, 0]).tolist(), axes.y(points[:, 1]).tolist(), strict=True)
            preview.land += "M" + " ".join(f"{x},{y}" for x, y in corners) + "Z"
    return preview


def previews(
    lengths: list[Points], weights: list[Points], positions: list[Points], class_width_cm: float
) -> list[Preview]:
    """Return each chart for which there are data."""
    charts = (
        (lengths, lambda rows: histogram(rows, class_width_cm)),
        (weights, weight_at_length),
        (positions, position_map),
    )
    return [draw(rows) for parts, draw in charts if parts and len(rows := np.vstack(parts))]
