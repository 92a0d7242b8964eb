"""The sheet that a figure is drawn on: its heading, marks, legend and rows of panels.

Panels are placed by arithmetic in inches. Matplotlib's layout engines would draw every figure twice.
"""

import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from .files import SIGNATURE
from .scales import draw_scales
from .wording import printable

# Okabe and Ito's colours for colour-blind readers, less their yellow. Markers and dashes repeat the distinction.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER, INK = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#E69F00",
    "#222222",
)
GREY = "#767676"
_MARKERS = "os^DvPX<>"
_DASHES = ("-", "--", "-.", ":")

WIDTH = 8.0
_LEFT, _RIGHT, _BELOW, _LINE = 0.86, 0.16, 0.5, 0.16
_CHARACTERS_AN_INCH = 14
_STYLE: Any = {
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "text.parse_math": False,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "ytick.labelsize": 8,
    "svg.fonttype": "none",
    "svg.hashsalt": "pilchard",
    "pdf.fonttype": 42,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Give figures the same look whatever a user's matplotlibrc says. Draw and save inside it."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    with mpl.rc_context(defaults | _STYLE):
        yield


def wrapped(words: str, inches: float, lines: int = 3) -> str:
    width = max(8, int(inches * _CHARACTERS_AN_INCH))
    return textwrap.fill(printable(words), width, max_lines=lines, placeholder="…")


@dataclass
class _Row:
    panels: list[Axes]
    height: float
    width: float
    left: float
    step: float


class Sheet:
    def __init__(
        self, title: str, source: str, *, is_stale: bool, is_simulated: bool, is_trial: bool = False
    ) -> None:
        self.figure = Figure((WIDTH, 4), dpi=72)
        self.is_stale, self.is_simulated, self.is_trial = is_stale, is_simulated, is_trial
        self._title, self._source = title, source
        self.without_grid: set[Axes] = set()
        self._rows: list[_Row] = []
        self._keys: dict[str, Artist] = {}
        self._styled: list[str] = []

    def row(
        self, n: int = 1, height: float = 2.0, *, of: int = 0, left: float = _LEFT, right: float = 0
    ) -> list[Axes]:
        """Return `n` panels side by side, in a row with room for `of`. Each has these margins, in inches."""
        step = (WIDTH - _RIGHT) / (of or n)
        width = step - left - right
        panels = [self.figure.add_axes((0, 0, width / WIDTH, 1)) for _ in range(n)]
        self._rows.append(_Row(panels, height, width, left, step))
        return panels

    def grid(self, n: int, columns: int = 2, height: float = 1.8) -> list[Axes]:
        columns = min(n, columns)
        return [p for at in range(0, n, columns) for p in self.row(min(columns, n - at), height, of=columns)]

    def size(self, panel: Axes) -> tuple[float, float]:
        """Return a panel's width and height, in inches."""
        return next((row.width, row.height) for row in self._rows if panel in row.panels)

    def name(self, panel: Axes, title: str) -> None:
        panel.set_title(wrapped(title, self.size(panel)[0] + 0.2))

    def style(self, name: str) -> dict[str, Any]:
        """Return the colour, marker and dashes of a named line: the same in every panel."""
        if name not in self._styled:
            self._styled.append(name)
        n = self._styled.index(name)
        return {
            "color": COLOURS[n % len(COLOURS)],
            "marker": _MARKERS[n % len(_MARKERS)],
            "linestyle": _DASHES[n % len(_DASHES)],
        }

    def key(self, name: str, artist: Artist) -> None:
        """Add an entry to the legend."""
        if name:
            self._keys.setdefault(name, artist)

    def also_shows(self, inputs: pd.DataFrame) -> None:
        """Note rows that come from outside the run, so that simulated ones mark the figure too."""
        self.is_simulated |= bool(inputs["is_simulated"].any())

    def save(self, form: str) -> bytes:
        """Lay the sheet out, and return it as png, svg or pdf."""
        # Until the height is known, things hang from the top left corner, at distances in inches.
        top = self._legend(self._heading())
        bottoms = []
        for row in self._rows:
            titles = max(len(panel.get_title("left").splitlines()) for panel in row.panels)
            bottoms.append(top + 0.1 + titles * _LINE + row.height)
            labels = max(len(panel.get_xlabel().splitlines()) for panel in row.panels)
            top = bottoms[-1] + _BELOW + (labels - 1) * _LINE
        self.figure.set_size_inches(WIDTH, top)
        boxes = {
            panel: (row.left + n * row.step, top - bottom, row.width, row.height)
            for row, bottom in zip(self._rows, bottoms, strict=True)
            for n, panel in enumerate(row.panels)
            if panel.get_visible()
        }
        for panel, (left, bottom, width, height) in boxes.items():
            panel.set_position((left / WIDTH, bottom / top, width / WIDTH, height / top))
        draw_scales(self.figure, boxes, self.without_grid)
        stream = io.BytesIO()
        metadata = {"Software" if form == "png" else "Creator": SIGNATURE}
        self.figure.savefig(stream, format=form, dpi=170, metadata=metadata)
        return stream.getvalue()

    def _corner(self) -> Any:
        whole: Any = self.figure.transFigure
        return self.figure.dpi_scale_trans + ScaledTranslation(0, 1, whole)

    def _heading(self) -> float:
        def write(x: float, y: float, words: str, **style: Any) -> float:
            self.figure.text(x, -y, words, transform=self._corner(), va="top", **style)
            return len(words.splitlines())

        marks = [("STALE", "#a63600")] * self.is_stale + [("SIMULATED DATA", "#5b3c99")] * self.is_simulated
        marks += [("TRIAL", "#7a5c00")] * self.is_trial
        right = WIDTH - _RIGHT
        for words, colour in marks:
            box = {"facecolor": colour, "edgecolor": "none", "pad": 3}
            write(right, 0.13, words, ha="right", color="white", weight="bold", bbox=box)
            right -= 0.085 * len(words) + 0.2
        top = 0.1 + 0.19 * write(0.1, 0.1, wrapped(self._title, 0.76 * right), size=10.5, weight="bold")
        return top + 0.1 + _LINE * write(0.1, top + 0.04, wrapped(self._source, WIDTH - 0.3), color="#555555")

    def _legend(self, top: float) -> float:
        if not self._keys:
            return top
        names = [wrapped(name, WIDTH - 1.5, lines=1) for name in self._keys]
        widths = [0.62 + len(name) / _CHARACTERS_AN_INCH for name in names]
        columns = len(names) if sum(widths) < WIDTH else max(1, int((WIDTH - 0.2) / max(widths)))
        legend = self.figure.legend(
            list(self._keys.values()),
            # Matplotlib may drop an entry whose label begins with an underscore, so the names go in afterwards.
            ["key"] * len(names),
            ncols=columns,
            loc="upper left",
            bbox_to_anchor=(0.1, -top),
            bbox_transform=self._corner(),
            frameon=False,
            borderaxespad=0,
            borderpad=0.1,
            columnspacing=1.4,
            handlelength=2.4,
        )
        for entry, name in zip(legend.get_texts(), names, strict=True):
            entry.set_text(name)
        return top + 0.04 + 0.18 * -(-len(names) // columns)
