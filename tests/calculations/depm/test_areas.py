"""Voronoi areas, against geodesic areas and a count of nearest points."""

import json

import numpy as np
import pyproj
import pytest
import shapely

from pilchard.calculations.depm.areas import voronoi_cells
from pilchard.calculations.depm.outline import outline
from pilchard.calculations.depm.uncertainty import NotEstimable

EARTH = pyproj.Geod(ellps="WGS84")


def box_km2(*corners):
    return abs(EARTH.geometry_area_perimeter(shapely.box(*corners).segmentize(0.01))[0]) / 1e6


def geojson(*boxes):
    return shapely.to_geojson(shapely.MultiPolygon([shapely.box(*corners) for corners in boxes]))


def grid(columns, rows):
    return np.array([(x, y) for x in range(columns) for y in range(rows)], dtype=float)


def cells(degrees, *boundaries):
    return voronoi_cells(*np.array(degrees, dtype=float).T, list(boundaries))


def test_cells_match_the_water_nearest_to_each_tow():
    tows = np.random.default_rng(1).uniform([10, 50], [12, 51], (8, 2))
    water = (grid(200, 150) + 0.5) / [100, 150] + [10, 50]
    distance = [EARTH.inv(*np.broadcast_to(tow, water.shape).T, *water.T)[2] for tow in tows]
    share = np.bincount(np.argmin(distance, axis=0), np.cos(np.radians(water[:, 1])))
    expected = share / share.sum() * box_km2(10, 50, 12, 51)
    assert cells(tows, geojson((10, 50, 12, 51))).area_km2 == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    "boundary",
    [
        geojson((179, -41, 180, -40), (-180, -41, -179, -40)),
        geojson((179, -41, 181, -40)),
        json.dumps(
            {
                "type": "Polygon",
                "coordinates": [[[179, -41], [-179, -41], [-179, -40], [179, -40], [179, -41]]],
            }
        ),
    ],
    ids=["split", "running on", "jumping"],
)
def test_a_survey_may_cross_180_degrees(boundary):
    found = cells([(179.3, -40.5), (179.9, -40.5), (-179.5, -40.5)], boundary)
    assert found.area_km2 == pytest.approx(np.array([0.3, 0.3, 0.4]) * box_km2(0, -41, 2, -40), rel=1e-3)
    west, _, east, _ = shapely.from_geojson(found.geojson[1]).bounds
    assert east - west == pytest.approx(0.6, abs=0.01)


def test_repeated_positions_share_a_cell_and_an_island_is_left_out():
    sea = shapely.to_geojson(shapely.box(0, 0, 2, 1).difference(shapely.box(1.6, 0.2, 1.8, 0.4)))
    half = box_km2(0, 0, 1, 1)
    expected = [half / 2, half - box_km2(1.6, 0.2, 1.8, 0.4), half / 2]
    assert cells([(0.5, 0.5), (1.5, 0.5), (0.5, 0.5)], sea).area_km2 == pytest.approx(expected, rel=1e-3)


def test_a_tow_outside_the_boundary_is_marked():
    found = cells([(0.5, 0.5), (5, 0.5)], geojson((0, 0, 1, 1)))
    assert list(found.outside) == [False, True]
    assert found.area_km2 == pytest.approx([box_km2(0, 0, 1, 1), 0], rel=1e-3)
    assert found.geojson[1] is None


SQUARE = grid(10, 10)
SHAPES = {
    "square": SQUARE,
    "L": SQUARE[SQUARE.min(axis=1) < 3],
    "triangle": SQUARE[SQUARE.sum(axis=1) < 10],
    "ring": SQUARE[np.abs(SQUARE - 4.5).max(axis=1) > 2],
    "ragged": SQUARE[SQUARE[:, 1] < 10 - 3 * (SQUARE[:, 0] % 2)],
    "two patches": np.vstack([grid(4, 4), grid(4, 4) + 12]),
    "one transect": grid(8, 1),
    "two tows": grid(2, 1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_with_no_boundary_a_regular_grid_covers_tows_times_spacing_squared(shape):
    turned = SHAPES[shape] @ np.array([[0.8, 0.6], [-0.6, 0.8]]) * 10_000
    longitude, latitude = pyproj.Proj(proj="laea", lon_0=179.8, lat_0=-35)(*turned.T, inverse=True)
    assert voronoi_cells(longitude, latitude, []).area_km2 == pytest.approx(100, rel=0.01)


def test_transects_may_be_far_apart_and_stations_repeated_nearby():
    jitter = np.random.default_rng(2).normal(0, 0.01, SQUARE.shape)
    assert outline(SQUARE * [4, 1]).area == pytest.approx(400)
    assert outline(np.vstack([SQUARE, SQUARE + jitter])).area == pytest.approx(100, rel=0.03)


def test_a_grid_in_degrees_at_a_high_latitude():
    assert cells(SQUARE / 4 + [0, 60]).area_km2.sum() == pytest.approx(
        box_km2(0, 59.875, 2.5, 62.375), rel=0.01
    )


def test_one_position_needs_a_boundary():
    assert cells([(0.5, 0.5)], geojson((0, 0, 1, 1))).area_km2 == pytest.approx(
        [box_km2(0, 0, 1, 1)], rel=1e-3
    )
    with pytest.raises(NotEstimable, match="load boundaries"):
        cells([(1, 1), (1, 1)])
