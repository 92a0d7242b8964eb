"""The area that each tow stands for: its Voronoi cell (Ward and others 2017, section 2.2.5)."""

from dataclasses import dataclass

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from .outline import outline
from .uncertainty import NotEstimable

# A boundary's edges are straight in degrees and curved once projected, so they are cut into pieces this long.
_EDGE_DEGREES = 0.1


@dataclass(frozen=True)
class Cells:
    """One entry for each tow. Tows at one position have the same outline, and equal parts of its area."""

    area_km2: np.ndarray
    geojson: np.ndarray
    outside: np.ndarray


class _Plane:
    """Lambert's equal-area projection in km, centred on the tows."""

    def __init__(self, longitude: np.ndarray, latitude: np.ndarray) -> None:
        self.meridian = float(np.angle(np.exp(1j * np.radians(longitude)).sum(), deg=True))
        self._projection = pyproj.Proj(
            proj="laea", lon_0=self.meridian, lat_0=float(latitude.mean()), ellps="WGS84", units="km"
        )

    def to_km(self, degrees: np.ndarray) -> np.ndarray:
        return np.column_stack(self._projection(degrees[:, 0], degrees[:, 1]))

    def to_degrees(self, km: np.ndarray) -> np.ndarray:
        """Longitudes run on past ±180°, so that a cell on that meridian stays in one piece."""
        longitude, latitude = self._projection(km[:, 0], km[:, 1], inverse=True)
        longitude = self.meridian + (longitude - self.meridian + 180) % 360 - 180
        return np.column_stack([longitude, latitude]).round(5)


def voronoi_cells(longitude: np.ndarray, latitude: np.ndarray, boundaries: list[str]) -> Cells:
    """Return the tows' cells within the GeoJSON `boundaries`, or within an outline of the tows if there are none."""
    plane = _Plane(longitude, latitude)
    km = plane.to_km(np.column_stack([longitude, latitude]))
    if not np.isfinite(km).all():
        raise NotEstimable("the tows lie on opposite sides of the Earth: correct their positions")
    points, station, sharing = np.unique(km.round(6), axis=0, return_inverse=True, return_counts=True)
    station = station.ravel()
    if not boundaries and len(points) < 2:
        raise NotEstimable("tows at one position have no spacing: load boundaries, or area_km2 with the tows")
    region = _region(boundaries, plane) if boundaries else outline(points)
    shapely.prepare(region)
    cells = _clipped_cells(points, region)
    drawn = shapely.to_geojson(shapely.transform(cells, plane.to_degrees))
    return Cells(
        area_km2=(shapely.area(cells) / sharing)[station],
        geojson=np.where(shapely.is_empty(cells), np.array(None), drawn)[station],
        outside=~np.asarray(shapely.dwithin(region, shapely.points(points), 0.01))[station],
    )


def _clipped_cells(points: np.ndarray, region: BaseGeometry) -> np.ndarray:
    if len(points) == 1:
        return np.array([region])
    # Four stations of a grid lie on one circle, and GEOS can then return a cell that crosses itself.
    # Moving each by a few centimetres, the same way every time, breaks the tie.
    moved = points + np.random.default_rng(0).uniform(-2e-5, 2e-5, points.shape)
    diagram = shapely.voronoi_polygons(shapely.MultiPoint(moved), extend_to=region, ordered=True)
    cells = shapely.make_valid(shapely.get_parts(diagram), method="structure")
    cut = ~shapely.contains(region, cells)
    cells[cut] = [shapely.union_all(_polygons(cell)) for cell in shapely.intersection(cells[cut], region)]
    return cells


def _region(boundaries: list[str], plane: _Plane) -> BaseGeometry:
    def projected(ring: BaseGeometry) -> BaseGeometry:
        degrees = shapely.get_coordinates(ring)
        degrees[:, 0] = np.unwrap(degrees[:, 0], period=360)
        km = shapely.transform(shapely.Polygon(degrees).segmentize(_EDGE_DEGREES), plane.to_km)
        if not np.isfinite(shapely.get_coordinates(km)).all():
            raise NotEstimable("the boundary reaches the far side of the Earth from the tows: correct it")
        return shapely.make_valid(km, method="structure")

    pieces = []
    for boundary in boundaries:
        for polygon in _polygons(shapely.from_geojson(boundary)):
            shell, *holes = (projected(ring) for ring in shapely.get_rings(polygon))
            pieces.append(shell.difference(shapely.union_all(holes)) if holes else shell)
    return shapely.union_all(pieces)


def _polygons(geometry: BaseGeometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon)]
