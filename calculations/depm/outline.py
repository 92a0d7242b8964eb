"""An outline for a survey with no boundary: half a station spacing beyond its outer tows.

Stations are often closer along transects than across them, so the spacing is measured along both axes of the
grid. Each station gets a rectangle of that size, and the gaps between the rectangles are closed.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

# The widest gap that is closed, in station spacings. On a regular grid a gap is water that was not surveyed;
# among scattered stations it is chance.
_REGULAR_GAP, _SCATTERED_GAP = 0.6, 2.5
# A grid is regular if this share of its stations are within a fifth of the usual spacing from a neighbour.
_REGULAR_SHARE = 0.75
# Tows nearer than this share of the usual distance between neighbours are repeats of one station.
_SAME_STATION = 0.05


def outline(points: np.ndarray) -> BaseGeometry:
    """Return the outline of two or more distinct points, in their plane coordinates."""
    station, offset = _neighbours(_stations(points))
    axes = _axes(station, offset)
    spacing, regular = _spacing(station, np.abs(offset @ axes))
    x, y = (points @ axes / spacing).T
    reach = (_REGULAR_GAP if regular else _SCATTERED_GAP) / 2
    half = 0.5 + reach
    grown = shapely.union_all(shapely.box(x - half, y - half, x + half, y + half))
    closed = grown.buffer(-reach, join_style="mitre")
    return shapely.make_valid(shapely.transform(closed, lambda xy: (xy * spacing) @ axes.T))


def _neighbours(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the Delaunay edges from both their ends: the number of the point, and the offset to its neighbour."""
    edges = shapely.delaunay_triangles(shapely.MultiPoint(points), only_edges=True)
    ends = shapely.get_coordinates(edges).reshape(-1, 2, 2)
    ends = np.concatenate([ends, ends[:, ::-1]])
    number = {tuple(point): index for index, point in enumerate(points)}
    return np.array([number[tuple(end)] for end in ends[:, 0]]), ends[:, 1] - ends[:, 0]


def _stations(points: np.ndarray) -> np.ndarray:
    station, offset = _neighbours(points)
    length = np.hypot(*offset.T)
    repeat = (length < _SAME_STATION * np.median(length)) & (np.arctan2(*offset.T) > 0)
    return np.delete(points, station[repeat], axis=0)


def _axes(station: np.ndarray, offset: np.ndarray) -> np.ndarray:
    """Return the grid's axes as columns: the mean bearing of nearest neighbours, to within a right angle."""
    by_length = np.argsort(np.hypot(*offset.T), kind="stable")
    nearest = offset[by_length[np.unique(station[by_length], return_index=True)[1]]]
    angle = np.angle(np.exp(4j * np.arctan2(nearest[:, 1], nearest[:, 0])).sum()) / 4
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _spacing(station: np.ndarray, offset: np.ndarray) -> tuple[np.ndarray, bool]:
    """Return the median distance to the next station along each axis. A lone transect is one spacing wide."""
    spacing, regular = [], True
    for axis in (0, 1):
        along = offset[:, axis] >= offset[:, 1 - axis]
        nearest = np.full(station.max() + 1, np.inf)
        np.minimum.at(nearest, station[along], offset[along, axis])
        if np.isfinite(nearest).mean() >= 0.5:
            nearest = nearest[np.isfinite(nearest)]
            spacing.append(np.median(nearest))
            regular &= bool((np.abs(nearest / spacing[-1] - 1) < 0.2).mean() >= _REGULAR_SHARE)
    return np.array([spacing[0], spacing[-1]]), regular
