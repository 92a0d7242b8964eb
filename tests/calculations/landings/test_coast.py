"""The straightened coast, and centres of gravity."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from pilchard.calculations.landings.coast import Coast
from pilchard.calculations.landings.gravity import centre_of_gravity
from pilchard.database.errors import PilchardError

EARTH = pyproj.Geod(ellps="WGS84")
CAPE = np.array([[18.0, -30.0], [18.0, -34.0], [24.0, -34.0]])


def random_coast(rng):
    """Five segments with capes and bays, anywhere, and the distance offshore at which to test it."""
    corners, heading = [(rng.uniform(-180, 180), rng.uniform(-50, 50))], rng.uniform(0, 360)
    for _ in range(5):
        corners.append(EARTH.fwd(*corners[-1], heading + rng.uniform(-45, 45), rng.uniform(200e3, 400e3))[:2])
    coast = Coast(np.array(corners), rng.choice(["left", "right"]), 370)
    return coast, min(0.9 * coast.cuts_meet_km, 150)


@pytest.mark.parametrize("seed", range(20))
def test_positions_map_back(seed):
    rng = np.random.default_rng(seed)
    coast, reach = random_coast(rng)
    along, off = rng.uniform(-50, coast.corner_km[-1] + 50, 300), rng.uniform(-10, reach, 300)
    np.testing.assert_allclose(coast.straighten(*coast.bend(along, off)), [along, off], atol=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_map_is_continuous_across_the_cuts(seed):
    rng = np.random.default_rng(seed)
    coast, reach = random_coast(rng)
    off = rng.uniform(0, reach, len(coast.corner_km))
    on_cuts = coast.bend(coast.corner_km, off)
    for azimuth in range(0, 360, 45):
        a_metre_away = EARTH.fwd(*on_cuts, np.full(len(off), azimuth), np.ones(len(off)))[:2]
        np.testing.assert_allclose(coast.straighten(*a_metre_away), [coast.corner_km, off], atol=0.02)


def test_distances_agree_with_geodesics():
    coast = Coast(CAPE, "right", 370)
    assert coast.corner_km[-1] == pytest.approx(EARTH.line_length(*CAPE.T) / 1000, rel=1e-3)
    at_sea, inland = (EARTH.fwd(18, -32, azimuth, 50e3)[:2] for azimuth in (270, 90))
    _, off = coast.straighten(*np.array([at_sea, inland, (-78, -10)]).T)
    np.testing.assert_allclose(off, [50, -50, np.nan], atol=0.2)


@pytest.mark.parametrize("corners", [[[1, 1], [1, 1]], [[0, 0], [0, 2], [0, 1]]])
def test_impossible_coastlines_are_refused(corners):
    with pytest.raises(PilchardError, match="coastline"):
        Coast(np.array(corners, float), "left", 370)


def catch_of(*rows):
    return pd.DataFrame(rows, columns=["longitude", "latitude", "tonnes"])


def test_round_a_cape_the_plain_mean_is_on_land_and_the_straightened_one_at_sea():
    row = centre_of_gravity(catch_of((17.7, -31, 1), (23, -34.3, 1)), "weighted", Coast(CAPE, "right", 370))
    land = shapely.box(18, -34, 24, -30)
    assert shapely.contains_xy(land, row["longitude"], row["latitude"])
    assert not shapely.contains_xy(land, row["coast_longitude"], row["coast_latitude"])
    assert 25 < row["offshore_km"] < 35


def test_weighted_and_published_spreads():
    catch = catch_of((10, -30, 3), (10, -34, 1), (np.nan, np.nan, 5))
    weighted, published = (centre_of_gravity(catch, spread, None) for spread in ("weighted", "unweighted"))
    assert (weighted["latitude"], weighted["placed_t"], weighted["unplaced_t"]) == (-31, 4, 5)
    assert weighted["latitude_cv"] == pytest.approx(3**0.5 / 31)
    assert published["latitude_cv"] == pytest.approx(5**0.5 / 31)
    degree_km = EARTH.inv(10, -30.5, 10, -31.5)[2] / 1000
    assert weighted["latitude_sd_km"] == pytest.approx(3**0.5 * degree_km, rel=1e-5)


def test_a_catch_across_180_degrees():
    row = centre_of_gravity(catch_of((179, -40, 1), (-178, -40, 1)), "weighted", None)
    assert row["longitude"] == pytest.approx(-179.5)
    assert row["longitude_sd_km"] == pytest.approx(EARTH.inv(0, -40, 1.5, -40)[2] / 1000, rel=1e-4)


def test_catch_beyond_the_coast_is_counted():
    row = centre_of_gravity(catch_of((17.7, -31, 1), (-78, -10, 9)), "weighted", Coast(CAPE, "right", 370))
    assert (row["beyond_coast_t"], row["status"]) == (9, "ok")
    assert row["coast_latitude"] == pytest.approx(-31)


def test_a_coastline_with_its_sea_on_the_wrong_side_is_flagged():
    row = centre_of_gravity(catch_of((17.7, -31, 1)), "weighted", Coast(CAPE, "left", 370))
    assert row["offshore_km"] < 0
    assert "sea_side" in row["status"]
