"""Drawing a panel's axes: their lines, ticks and labels, and the grid.

Matplotlib chooses and words the ticks. Its own drawing of them makes five artists for each, which was a third of
the time of a report.
"""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

# In inches.
_TICK, _DIGIT = 0.045, 0.072
_Box = tuple[float, float, float, float]


def _ticks(axis: Axis, start: float, length: float) -> Iterator[tuple[float, str]]:
    """Yield the place in inches and the words of each tick that is in view."""
    low, high = axis.get_view_interval()
    values = list(axis.get_majorticklocs())
    for value, words in zip(values, axis.get_major_formatter().format_ticks(values), strict=True):
        if -1e-9 <= (share := (value - low) / (high - low)) <= 1 + 1e-9:
            yield start + share * length, words


def draw_scales(figure: Figure, boxes: dict[Axes, _Box], without_grid: set[Axes]) -> None:
    """Draw every panel's axes. Each box is a panel's left, bottom, width and height, in inches."""
    inches, lines, grid = figure.dpi_scale_trans, [], []
    for panel, (left, bottom, width, height) in boxes.items():
        panel.set_axis_off()
        lines.append([(left, bottom + height), (left, bottom), (left + width, bottom)])
        for x, words in _ticks(panel.xaxis, left, width):
            lines.append([(x, bottom), (x, bottom - _TICK)])
            figure.text(x, bottom - 0.18, words, transform=inches, size=8, ha="center")
        ticks = list(_ticks(panel.yaxis, bottom, height))
        for y, words in ticks:
            lines.append([(left, y), (left - _TICK, y)])
            figure.text(left - 2 * _TICK, y, words, transform=inches, size=8, ha="right", va="center")
            if panel not in without_grid:
                grid.append([(left, y), (left + width, y)])
        figure.text(
            left + width / 2, bottom - 0.25, panel.get_xlabel(), transform=inches, ha="center", va="top"
        )
        beside = left - 0.17 - _DIGIT * max((len(words) for _, words in ticks), default=0)
        upright = {"rotation": 90, "rotation_mode": "anchor", "ha": "center", "va": "bottom"}
        figure.text(beside, bottom + height / 2, panel.get_ylabel(), upright, transform=inches)
    figure.add_artist(LineCollection(grid, colors="#e6e6e6", linewidths=0.6, transform=inches, zorder=-1))
    figure.add_artist(LineCollection(lines, colors="#767676", linewidths=0.6, transform=inches))
