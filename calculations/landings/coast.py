"""A straightened coast: positions as distances along and off the shore, and back.

The bisectors at the coastline's corners cut the sea into trapezoids, and each is mapped to a rectangle
as long as its piece of shore (Fairweather and others 2006, Figure 2). With A and B the ends of a piece,
and a and b the steps along their bisectors that go 1 km offshore, the point

    (1 − u) (A + d a) + u (B + d b)

lies d km offshore and a fraction u along the piece. Neighbours share a corner and its step, so they
agree on the cut between them.
"""

import numpy as np
import pyproj

from ...database.errors import PilchardError

_ON_THE_CUT = 1e-9


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


class Coast:
    """A coastline through `corners` (longitude, latitude), with the sea on its left or right.

    The map covers `reach_km` to either side of the line, and as far beyond each end.
    """

    def __init__(self, corners: np.ndarray, sea_side: str, reach_km: float) -> None:
        moved = np.r_[True, np.diff(corners, axis=0).any(axis=1)]
        self.corners = corners[moved]
        if len(self.corners) < 2:
            raise PilchardError("A coastline needs at least two different points.")
        ends = np.exp(1j * np.radians(self.corners[:, 0]))
        self._plane = pyproj.Proj(
            proj="laea",
            lon_0=np.degrees(np.angle(ends.mean())),
            lat_0=self.corners[:, 1].mean(),
            ellps="WGS84",
            units="km",
        )
        self._reach_km = reach_km
        points = np.column_stack(self._plane(*self.corners.T))
        tangents = np.diff(points, axis=0)
        lengths = np.hypot(*tangents.T)
        tangents /= lengths[:, None]
        self.corner_km = np.r_[0, np.cumsum(lengths)]

        # A straight piece is added beyond each end, so that catch just past the line keeps its place.
        self._points = np.vstack(
            [points[0] - reach_km * tangents[0], points, points[-1] + reach_km * tangents[-1]]
        )
        self._km = np.r_[-reach_km, self.corner_km, self.corner_km[-1] + reach_km]
        self._tangents = np.vstack([tangents[0], tangents, tangents[-1]])
        self._normals = self._tangents[:, ::-1] * ([-1, 1] if sea_side == "left" else [1, -1])
        before = np.vstack([self._normals[0], self._normals])
        after = np.vstack([self._normals, self._normals[-1]])
        if (_dot(before, after) < -0.999).any():
            raise PilchardError("The coastline doubles back on itself. Redraw it with a few long segments.")
        self._steps = (before + after) / (1 + _dot(before, after))[:, None]
        # How much longer each piece's trapezoid gets for each km offshore.
        self._widening = _dot(np.diff(self._steps, axis=0), self._tangents)

    @property
    def cuts_meet_km(self) -> float:
        """The distance offshore at which two cuts first meet in a bay. The map is continuous up to there."""
        closing = self._widening < -_ON_THE_CUT
        return float(np.min(np.diff(self._km)[closing] / -self._widening[closing], initial=np.inf))

    def straighten(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the kilometres along and off the shore. They are negative inland, and NaN beyond the map."""
        points = np.column_stack(self._plane(longitude, latitude))
        along, off = np.full(len(points), np.nan), np.full(len(points), np.inf)
        for piece, length in enumerate(np.diff(self._km)):
            from_start, tangent = points - self._points[piece], self._tangents[piece]
            with np.errstate(divide="ignore", invalid="ignore"):
                d = _dot(from_start, self._normals[piece])
                width = length + d * self._widening[piece]
                u = (_dot(from_start, tangent) - d * _dot(self._steps[piece], tangent)) / width
            inside = (width > 0) & (np.abs(u - 0.5) <= 0.5 + _ON_THE_CUT) & (np.abs(d) <= self._reach_km)
            nearer = inside & (np.abs(d) < np.abs(off))
            along[nearer], off[nearer] = self._km[piece] + u[nearer] * length, d[nearer]
        return along, np.where(np.isnan(along), np.nan, off)

    def bend(self, alongshore_km: np.ndarray, offshore_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the longitudes and latitudes, or NaN where a trapezoid closes nearer to the shore."""
        piece = np.clip(np.searchsorted(self._km, alongshore_km) - 1, 0, len(self._tangents) - 1)
        length = np.diff(self._km)[piece]
        u, d = ((alongshore_km - self._km[piece]) / length)[:, None], offshore_km[:, None]
        start, end = (self._points[corner] + d * self._steps[corner] for corner in (piece, piece + 1))
        longitude, latitude = self._plane(*((1 - u) * start + u * end).T, inverse=True)
        is_open = length + offshore_km * self._widening[piece] > 0
        return np.where(is_open, longitude, np.nan), np.where(is_open, latitude, np.nan)
