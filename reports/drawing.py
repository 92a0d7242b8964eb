"""What many figures draw: axes with units, values through the years, stacked bars and maps."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator
from shapely.plotting import patch_from_polygon

from ..geography import land
from .reading import groups
from .sheet import COLOURS, GREY, INK, Sheet, wrapped
from .wording import degrees, limits, number, power_of_ten, quantity, with_unit

Named = str | tuple[str, str]
"""A column, or a name and a unit."""

_MULTIPLES = {3: "thousand", 6: "million"}
_MOST_BARS = 15
LAND = "#ebe6d6"


def plain(value: float, _position: object = None) -> str:
    return f"{round(value, 12) + 0:g}".replace("-", "−")


def label_axes(sheet: Sheet, panel: Axes, x: Named, y: Named | None, *, from_zero: bool = False) -> None:
    """Name the axes of a finished panel. Large values are scaled, and the unit says by how much."""
    if from_zero:
        panel.update_datalim([(0, 0)], updatex=False)
        panel.autoscale_view()
        panel.set_ylim(bottom=min(0, panel.dataLim.ymin * 1.05))
    for axis, named, inches in zip((panel.xaxis, panel.yaxis), (x, y), sheet.size(panel), strict=True):
        if named is None:
            continue
        name, unit = quantity(named) if isinstance(named, str) else named
        low, high = panel.get_xlim() if axis is panel.xaxis else panel.get_ylim()
        largest, exponent = max(abs(low), abs(high)), 0
        if named == "year":
            first, last = panel.dataLim.intervalx
            margin = max(0.45, 0.03 * (last - first))
            panel.set_xlim(first - margin, last + margin)
        elif largest >= 1e4 or 0 < largest < 1e-2:
            exponent = 3 * math.floor(math.log10(largest / 10 if largest > 1 else largest) / 3)
            unit = f"{_MULTIPLES.get(exponent) or power_of_ten(exponent)} {unit}".strip()
        bins = min(9, max(3, int(inches * (1.6 if axis is panel.xaxis else 2.6))))
        whole = named in ("year", "age") and (named == "year" or high - low > 2)
        axis.set_major_locator(
            MaxNLocator(bins, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 3)
        )
        axis.set_major_formatter(FuncFormatter(lambda value, _, scale=10.0**exponent: plain(value / scale)))
        words = with_unit(name, unit)
        if axis is panel.yaxis and unit and "\n" in wrapped(words, inches + 0.2):
            axis.set_label_text(f"{wrapped(name, inches + 0.4, 1)}\n{wrapped(f'({unit})', inches + 0.4, 1)}")
        else:
            axis.set_label_text(wrapped(words, inches + 0.2, 2))


def label_prevalence(sheet: Sheet, panel: Axes, rows: pd.DataFrame) -> None:
    """Label the axes of prevalence at length, and make them wide enough for all the rows."""
    panel.set(xlim=(rows["length_cm"].min() - 0.5, rows["length_cm"].max() + 0.5), ylim=(-0.03, 1.03))
    label_axes(sheet, panel, "length_cm", ("Proportion infected", ""))


def panels_for(
    sheet: Sheet, rows: pd.DataFrame, by: Sequence[str], columns: int = 2, height: float = 1.8
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Yield a named panel for each group, with its rows."""
    found = list(groups(rows, by))
    for panel, (name, members) in zip(sheet.grid(len(found), columns, height), found, strict=True):
        sheet.name(panel, name)
        yield panel, members


def curve(panel: Axes, rows: pd.DataFrame, x: str, y: str, **style: Any) -> Any:
    """Draw a line with no markers, in the band of its interval if it has one."""
    rows, style["marker"] = rows.sort_values(x), ""
    (line,) = panel.plot(rows[x], rows[y], **style)
    low, high = limits(y)
    if low in rows:
        panel.fill_between(rows[x], rows[low], rows[high], color=line.get_color(), alpha=0.16, linewidth=0)
    return line


def dots(panel: Axes, x: Any, y: Any, **style: Any) -> Any:
    look: dict[str, Any] = {"marker": "o", "color": INK, **style, "linestyle": ""}
    return panel.plot(x, y, **look)[0]


def yearly_lines(sheet: Sheet, panel: Axes, rows: pd.DataFrame, column: str, by: Sequence[str] = ()) -> None:
    """Draw a line for each group, with any 95% intervals. It breaks at a year that has no value."""
    found = list(groups(rows.dropna(subset=["year", column]), by))
    low, high = limits(column)
    for n, (name, members) in enumerate(found):
        name = name or ("not specified" if len(found) > 1 else "")
        members, style = members.sort_values("year"), sheet.style(name)
        years = members["year"].to_numpy(float)
        gaps = np.flatnonzero(np.diff(years) > 1) + 1
        if low in members and len(years) > _MOST_BARS and not len(gaps):
            panel.fill_between(years, members[low], members[high], color=style["color"], alpha=0.16, lw=0)
        elif low in members:
            years = years + (n - (len(found) - 1) / 2) * min(0.08, 0.5 / len(found))
            panel.vlines(years, members[low], members[high], color=style["color"], linewidth=0.9)
        values = np.insert(members[column].to_numpy(float), gaps, np.nan)
        size = 2.5 if len(years) > _MOST_BARS else 4
        sheet.key(name, panel.plot(np.insert(years, gaps, np.nan), values, markersize=size, **style)[0])


def over_years(
    sheet: Sheet,
    rows: pd.DataFrame,
    columns: Sequence[str],
    by: Sequence[str] = (),
    *,
    from_zero: bool = True,
) -> dict[str, Axes]:
    """Draw a panel for each of the columns that has values, one above another on the same years."""
    shown = [column for column in columns if rows[column].notna().any()]
    panels = dict(zip(shown, sheet.grid(len(shown), 1, 2.0 if len(shown) == 1 else 1.5), strict=True))
    for column, panel in panels.items():
        yearly_lines(sheet, panel, rows, column, by)
        label_axes(sheet, panel, "year", column, from_zero=from_zero)
    same_years(list(panels.values()))
    return panels


def same_years(panels: Sequence[Axes]) -> None:
    ends = [end for panel in panels for end in panel.get_xlim()]
    for panel in panels:
        panel.set_xlim(min(ends), max(ends))


def levels(sheet: Sheet, panel: Axes, points: pd.DataFrame, column: str) -> None:
    """Draw a dashed line for each reference point, from the highest down."""
    dashes = ((0, (6, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)), (0, (3, 3)))
    points = points.sort_values(column, ascending=False)
    for n, (name, level) in enumerate(zip(points["reference_point"], points[column], strict=True)):
        line = panel.axhline(level, color=INK, linewidth=0.9, linestyle=dashes[n % len(dashes)])
        sheet.key(f"{name}: {number(level)}{' t' * column.endswith('_t')}", line)


def bars(panel: Axes, x: Any, top: Any, bottom: Any = 0, width: float = 0.8, **style: Any) -> None:
    """Draw bars as one collection, which is many times quicker to draw than a patch for each."""
    x, top, bottom = np.broadcast_arrays(*(np.asarray(values, float) for values in (x, top, bottom)))
    left, right = x - width / 2, x + width / 2
    corners = np.array([[left, bottom], [left, top], [right, top], [right, bottom]]).transpose(2, 0, 1)
    style.setdefault("linewidth", 0)
    panel.add_collection(PolyCollection(list(corners[np.isfinite(top)]), **style))
    panel.autoscale_view()


def stacked(sheet: Sheet, panel: Axes, tonnes: pd.DataFrame) -> None:
    """Draw tonnes by year, with a layer for each column."""
    bottom = np.zeros(len(tonnes))
    for n, name in enumerate(tonnes):
        top = bottom + tonnes[name].fillna(0).to_numpy(float)
        again, colour = divmod(n, len(COLOURS))
        style = {"facecolor": COLOURS[colour], "hatch": "//" * again, "edgecolor": "white", "linewidth": 0.5}
        bars(panel, tonnes.index, top, bottom, **style)
        sheet.key(str(name), Patch(**style))
        bottom = top
    label_axes(sheet, panel, "year", "tonnes", from_zero=True)


def zero_line(panel: Axes) -> None:
    panel.axhline(0, color=GREY, linewidth=0.8)


def unwrapped(longitude: Any, near: float) -> Any:
    """Return longitudes that run on past ±180°, so that a map across that meridian stays whole."""
    return (longitude - near + 180) % 360 + near - 180


def map_height(places: pd.DataFrame, width: float, least: float, most: float) -> float:
    """Return the height in inches, within limits, at which these positions fill a panel of this width."""
    across = np.ptp(places["longitude"]) * math.cos(math.radians(places["latitude"].mean()))
    return float(np.clip(width * np.ptp(places["latitude"]) / max(across, 0.01), least, most))


def _land(panel: Axes, degrees_an_inch: float) -> None:
    """Draw the land that is in view, beneath everything else and in no more detail than can be seen."""
    (west, east), (south, north) = panel.get_xlim(), panel.get_ylim()
    # The margin keeps the edges where the land is cut out of view.
    margin, dot = degrees_an_inch / 10, degrees_an_inch / 200
    found = land.polygons(west - margin, south - margin, east + margin, north + margin)
    shapes = [shapely.orient_polygons(shape.simplify(dot)) for shape in found if shape.area > dot**2]
    paths = [patch_from_polygon(shape).get_path() for shape in shapes if isinstance(shape, shapely.Polygon)]
    style = {"facecolor": LAND, "edgecolor": "#a39d8c", "linewidth": 0.5, "zorder": 0.5, "gid": "land"}
    panel.add_collection(PathCollection(paths, **style), autolim=False)


def as_map(sheet: Sheet, panel: Axes) -> None:
    """Give a finished panel the same scale from east to west as from north to south, and its land."""
    (west, south), (east, north) = panel.dataLim.get_points()
    width, height = sheet.size(panel)
    shrink = max(math.cos(math.radians((south + north) / 2)), 0.05)
    degrees_an_inch = 1.12 * max((east - west) * shrink / width, (north - south) / height, 0.15)
    across, up = degrees_an_inch * width / shrink / 2, degrees_an_inch * height / 2
    panel.set_xlim((west + east) / 2 - across, (west + east) / 2 + across)
    panel.set_ylim((south + north) / 2 - up, (south + north) / 2 + up)
    label_axes(sheet, panel, "longitude", "latitude")
    # A label with its hemisphere is wider than a plain number.
    panel.xaxis.set_major_locator(MaxNLocator(max(2, int(width * 1.2)), steps=[1, 2, 5, 10]))
    panel.xaxis.set_major_formatter(lambda x, _: degrees(x, "longitude", "g"))
    panel.yaxis.set_major_formatter(lambda y, _: degrees(y, "latitude", "g"))
    _land(panel, degrees_an_inch)
    sheet.without_grid.add(panel)


def colour_bar(sheet: Sheet, panel: Axes, colours: ScalarMappable, words: str, **options: Any) -> None:
    """Draw a scale beside a panel, which needs a right margin of 0.75 inches."""
    width, height = sheet.size(panel)
    place = panel.inset_axes((1 + 0.08 / width, 0, 0.1 / width, 1))
    bar = sheet.figure.colorbar(colours, cax=place, format=FuncFormatter(plain), **options)
    bar.set_label(wrapped(words, height + 0.3, 2))
    bar.minorticks_off()
