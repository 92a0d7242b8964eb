"""The land within a box, and how far inland a position lies.

The shorelines are GSHHG's at intermediate resolution, as the package basemap-data ships them. They are drawn to
about 1 km, so a position in a harbour, a lagoon or a narrow fjord may seem to lie a few km inland. Large lakes
count as water, since some have pelagic fisheries. Nothing is read until a function is first called.
"""

from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from shapely import Polygon

SMALLEST_LAKE_KM2 = 1000
_LAKE = 2  # GSHHG's other levels are land: continents and islands, islands in lakes, and Antarctica.
_SHORE_STEP_DEGREES = 0.01
_BYTES_PER_POINT = 8


class _Shorelines(NamedTuple):
    """Closed shorelines, whose points are held end to end as longitude and latitude."""

    points: NDArray[np.float32]
    first: NDArray[np.int64]
    size: NDArray[np.int64]
    is_lake: NDArray[np.bool_]
    is_in_lake: NDArray[np.bool_]
    boxes: NDArray[np.float32]

    def touching(self, west: float, south: float, east: float, north: float) -> NDArray[np.intp]:
        """Return the numbers of the shorelines whose bounding boxes touch this box."""
        w, s, e, n = self.boxes.T
        return np.flatnonzero((w <= east) & (e >= west) & (s <= north) & (n >= south))


@cache
def _shorelines() -> _Shorelines:
    folder = resources.files("mpl_toolkits.basemap_data")
    with folder.joinpath("gshhsmeta_i.dat").open() as index:
        level, area, size, offset = np.loadtxt(index, usecols=(0, 1, 2, 5), unpack=True)
    points = np.frombuffer(folder.joinpath("gshhs_i.dat").read_bytes(), "<f4").reshape(-1, 2)
    first = offset.astype(np.int64) // _BYTES_PER_POINT
    boxes = np.hstack([np.minimum.reduceat(points, first), np.maximum.reduceat(points, first)])
    kept = (size >= 4) & ((level != _LAKE) | (np.abs(area) >= SMALLEST_LAKE_KM2))
    level = level[kept]
    return _Shorelines(
        points, first[kept], size[kept].astype(np.int64), level == _LAKE, level == 3, boxes[kept]
    )


def _polygon(number: int) -> "Polygon":
    import shapely

    shores = _shorelines()
    start = shores.first[number]
    return shapely.Polygon(shores.points[start : start + shores.size[number]].astype(float))


def polygons(west: float, south: float, east: float, north: float) -> "list[Polygon]":
    """Return the land within a box as shapely polygons of longitude and latitude, cut at the box's edges.

    A box may cross the date line, as from 170 to 190. The polygons then have longitudes in that same range.
    """
    import shapely
    from shapely.affinity import translate

    shores = _shorelines()
    found = []
    for turn in (-360, 0, 360):
        box = (west - turn, south, east - turn, north)
        numbers = shores.touching(*box)
        if not len(numbers):
            continue
        pieces = shapely.make_valid(shapely.clip_by_rect([_polygon(number) for number in numbers], *box))
        lakes, islands = shores.is_lake[numbers], shores.is_in_lake[numbers]
        land = pieces[~lakes & ~islands]
        if lakes.any():
            water = shapely.difference(shapely.union_all(pieces[lakes]), shapely.union_all(pieces[islands]))
            land = shapely.difference(land, water)
        parts = shapely.get_parts(shapely.get_parts(land))
        found += [
            translate(part, turn) for part in parts if part.geom_type == "Polygon" and not part.is_empty
        ]
    return found


def km_inland(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.float64]:
    """Return how many km from the nearest shore each position lies inland: 0 at sea, and NaN if it is missing."""
    latitudes = np.atleast_1d(np.asarray(latitude, float))
    longitudes = np.atleast_1d(np.asarray(longitude, float))
    known = np.isfinite(longitudes) & (np.abs(latitudes) <= 90)
    distances = np.full(latitudes.shape, np.nan)
    if known.any():
        # As complex numbers, repeated positions are found in one sort.
        places, place_of = np.unique(
            (longitudes[known] + 180) % 360 - 180 + 1j * latitudes[known], return_inverse=True
        )
        distances[known] = _km_inland(places.real, places.imag)[place_of]
    return distances


def _km_inland(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the distances inland of positions that are sorted by longitude."""
    import shapely

    shores = _shorelines()
    on_land = np.zeros(len(x), bool)
    around = []
    numbers = shores.touching(x[0], y.min(), x[-1], y.max())
    starts = np.searchsorted(x, shores.boxes[numbers, 0])
    ends = np.searchsorted(x, shores.boxes[numbers, 2], side="right")
    # GSHHG lists land, then lakes, then islands in lakes, so the last shoreline around a position decides.
    for number, start, end in zip(
        numbers[starts < ends], starts[starts < ends], ends[starts < ends], strict=True
    ):
        _, south, _, north = shores.boxes[number]
        near = start + np.flatnonzero((y[start:end] >= south) & (y[start:end] <= north))
        if len(near):
            polygon = _polygon(number)
            shapely.prepare(polygon)
            inside = near[shapely.contains_xy(polygon, x[near], y[near])]
            on_land[inside] = not shores.is_lake[number]
            if len(inside) and not shores.is_lake[number]:
                around.append(number)
    distances = np.zeros(len(x))
    if on_land.any():
        lakes = np.flatnonzero(shores.is_lake).tolist()
        distances[on_land] = _km_to_shore(x[on_land], y[on_land], [*around, *lakes])
    return distances


def _km_to_shore(x: NDArray[np.float64], y: NDArray[np.float64], numbers: list[int]) -> NDArray[np.float64]:
    """Return the distance from each position to the nearest point of these shorelines."""
    import shapely
    from pyproj import Geod
    from scipy.spatial import KDTree

    rings = shapely.segmentize([_polygon(number).exterior for number in numbers], _SHORE_STEP_DEGREES)
    shore = shapely.get_coordinates(rings)
    # GSHHG cuts the continents at the date line and the pole. Those edges are not shores.
    shore = shore[(np.abs(shore[:, 0]) < 180) & (shore[:, 1] > -90) & (shore[:, 0] != 0)]
    tree = KDTree(_on_unit_sphere(*shore.T), balanced_tree=False, compact_nodes=False)
    nearest = shore[tree.query(_on_unit_sphere(x, y))[1]]
    return Geod(ellps="WGS84").inv(x, y, nearest[:, 0], nearest[:, 1])[2] / 1000


def _on_unit_sphere(longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> NDArray[np.float64]:
    x, y = np.radians(longitude), np.radians(latitude)
    return np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
