"""The centre of gravity of catches: Fairweather and others (2006), equations 8 to 13."""

from typing import Any, Literal

import numpy as np
import pandas as pd
import pyproj

from .coast import Coast

Spread = Literal["weighted", "unweighted"]

_EARTH = pyproj.Geod(ellps="WGS84")


def _mean_and_sd(values: np.ndarray, tonnes: np.ndarray, spread: Spread) -> tuple[float, float]:
    """Return the mean and SD (equations 8 and 10). The paper's variance has no weights, though its mean has."""
    mean = float(np.average(values, weights=tonnes))
    variance = np.average((values - mean) ** 2, weights=tonnes if spread == "weighted" else None)
    return mean, float(np.sqrt(variance))


def _km_per_degree(latitude: float) -> tuple[float, float]:
    """Return the kilometres in a degree northwards and eastwards, from the ellipsoid's radii of curvature."""
    w = np.sqrt(1 - _EARTH.es * np.sin(np.radians(latitude)) ** 2)
    at_equator = np.radians(_EARTH.a / 1000)
    return at_equator * (1 - _EARTH.es) / w**3, at_equator * np.cos(np.radians(latitude)) / w


def _geographic(
    longitudes: np.ndarray, latitudes: np.ndarray, tonnes: np.ndarray, spread: Spread
) -> dict[str, float]:
    if np.ptp(longitudes % 360) < np.ptp(longitudes) - 1e-6:  # the catch lies across 180°
        longitudes = longitudes % 360
    latitude, latitude_sd = _mean_and_sd(latitudes, tonnes, spread)
    longitude, longitude_sd = _mean_and_sd(longitudes, tonnes, spread)
    longitude -= 360 * (longitude > 180)
    north_km, east_km = _km_per_degree(latitude)
    return {
        "latitude": latitude,
        "longitude": longitude,
        "latitude_sd_km": latitude_sd * north_km,
        "longitude_sd_km": longitude_sd * east_km,
        "latitude_cv": latitude_sd / abs(latitude) if latitude else np.nan,
        "longitude_cv": longitude_sd / abs(longitude) if longitude else np.nan,
    }


def _straightened(
    longitudes: np.ndarray, latitudes: np.ndarray, tonnes: np.ndarray, spread: Spread, coast: Coast
) -> dict[str, Any]:
    along, off = coast.straighten(longitudes, latitudes)
    mapped = ~np.isnan(along)
    left_out = {"beyond_coast_t": float(tonnes[~mapped].sum())}
    if not mapped.any():
        return left_out | {"status": "no catch within reach of the coastline"}
    alongshore, alongshore_sd = _mean_and_sd(along[mapped], tonnes[mapped], spread)
    offshore, offshore_sd = _mean_and_sd(off[mapped], tonnes[mapped], spread)
    (longitude,), (latitude,) = coast.bend(np.array([alongshore]), np.array([offshore]))
    status = "ok"
    if np.isnan(latitude) or off[mapped].max() > coast.cuts_meet_km:
        status = "catch lies beyond where the coastline's cuts meet"
    elif offshore < 0:
        status = "the centre lies inland: check the coastline and its sea_side"
    return left_out | {
        "alongshore_km": alongshore,
        "offshore_km": offshore,
        "alongshore_sd_km": alongshore_sd,
        "offshore_sd_km": offshore_sd,
        "coast_latitude": latitude,
        "coast_longitude": longitude,
        "status": status,
    }


def centre_of_gravity(catch: pd.DataFrame, spread: Spread, coast: Coast | None) -> dict[str, Any]:
    """Return the centre and spread of some catch by set, and the tonnes that have no position."""
    longitudes, latitudes, tonnes = (catch[c].to_numpy(float) for c in ("longitude", "latitude", "tonnes"))
    placed = ~np.isnan(latitudes) & (tonnes > 0)
    row = {"n": int(placed.sum()), "placed_t": tonnes[placed].sum(), "unplaced_t": tonnes[~placed].sum()}
    if not placed.any():
        return row | {"status": "no catch with a position"}
    points = longitudes[placed], latitudes[placed], tonnes[placed]
    row = row | _geographic(*points, spread) | {"status": "ok"}
    return row | _straightened(*points, spread, coast) if coast else row
