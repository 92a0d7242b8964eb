"""Land and sea at places that any atlas settles."""

import numpy as np
import pytest
import shapely

from pilchard.geography import land


def test_seas_and_large_lakes_are_water():
    # Biscay, the Agulhas Bank, the Black Sea, the Caspian, Lake Victoria, and the Pacific at the date line.
    latitudes, longitudes = [45, -35.5, 43, 42, -1, 0], [-4, 21, 34, 50.5, 33, 180]
    assert land.km_inland(latitudes, longitudes).tolist() == [0] * 6


def test_a_position_on_land_has_its_distance_from_the_shore():
    # The coast of the Landes runs north at about 1.3°W, and a degree of longitude at 44.2°N is 80 km.
    near, far, again, by_360 = land.km_inland([44.2] * 4, [-1.0, -0.3, -1.0, 359.0])
    assert near == pytest.approx(0.3 * 80, abs=3)
    assert far == pytest.approx(1.0 * 80, abs=4)
    assert again == by_360 == near


def test_the_date_line_is_no_shore():
    assert (land.km_inland([67.5, 67.5], [179.99, -179.99]) > 80).all()


def test_missing_and_impossible_positions_have_no_distance():
    assert np.isnan(land.km_inland([np.nan, 95, 40], [0, 0, np.nan])).all()
    assert len(land.km_inland([], [])) == 0


def test_the_land_in_a_box_is_cut_at_its_edges():
    cape = shapely.union_all(land.polygons(15, -37, 22, -31))
    assert shapely.contains_xy(cape, [20, 16], [-33, -35]).tolist() == [True, False]
    assert cape.bounds[2:] == (22, -31)
    assert land.polygons(-40, 30, -39, 31) == []


def test_a_box_may_cross_the_date_line_and_hold_a_lake():
    assert shapely.contains_xy(shapely.union_all(land.polygons(175, 64, 185, 70)), [178, 182], 67.5).all()
    assert not shapely.contains_xy(shapely.union_all(land.polygons(30, -4, 36, 2)), 33, -1)
