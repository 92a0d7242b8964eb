"""Sharing landings among sets, and finding their targets and places."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from pilchard.calculations.landings.places import cell_centre
from pilchard.calculations.landings.sharing import share_among_sets, with_targets
from tests.calculations.landings.frames import NO_AREAS, NO_BLOCKS, frame, landings_of, random_fleet, sets_of


def shared(landings, sets, blocks=NO_BLOCKS, areas=NO_AREAS):
    catch = share_among_sets(landings_of(landings), sets_of(sets), blocks, areas)
    return catch.sort_values(["landing", "species", "set"], ignore_index=True)


def test_the_papers_example():
    catch = shared([("L", "anchovy", 88.34)], [("L", "1", "anchovy", 30), ("L", "2", "anchovy", 80)])
    assert catch["tonnes"].round(2).tolist() == [24.09, 64.25]


def test_a_species_follows_its_own_estimates_or_else_the_totals():
    catch = shared(
        [("L", "anchovy", 50), ("L", "herring", 8), ("L", "sardine", 6)],
        [
            ("L", "1", "anchovy", 10),
            ("L", "2", "anchovy", 20),
            ("L", "2", "sardine", 10),
            ("L", "1", "herring", 0),
        ],
    )
    assert catch[["species", "set", "shared_by"]].to_numpy().tolist() == [
        ["anchovy", "1", "species estimates"],
        ["anchovy", "2", "species estimates"],
        ["herring", "1", "total estimates"],
        ["herring", "2", "total estimates"],
        ["sardine", "2", "species estimates"],
    ]
    assert catch["tonnes"].tolist() == pytest.approx([50 / 3, 100 / 3, 2, 6, 6])


def test_landings_with_no_estimates_or_no_sets_keep_their_tonnes():
    catch = shared([("A", "x", 10), ("B", "x", 7)], [("A", "1", "x", 0), ("A", "2", "x", 0)])
    assert catch["tonnes"].tolist() == [5, 5, 7]
    assert catch["shared_by"].tolist() == ["equal shares", "equal shares", "no sets"]
    assert shared([("B", "x", 7)], [])[["set", "latitude", "area"]].isna().all(axis=None)


@pytest.mark.parametrize("seed", range(5))
def test_sharing_conserves_tonnes_whatever_the_row_order(seed):
    landings, sets, _ = random_fleet(seed)
    key = ["landing", "species", "declared_category", "set"]
    first, second = (
        with_targets(share_among_sets(*rows, NO_BLOCKS, NO_AREAS), 0.5).sort_values(key, ignore_index=True)
        for rows in [
            (landings, sets),
            (landings.sample(frac=1, random_state=1), sets.sample(frac=1, random_state=2)),
        ]
    )
    pd.testing.assert_frame_equal(first, second)
    shared_t, landed_t = (f.groupby(key[:2])["tonnes"].sum().to_dict() for f in (first, landings))
    assert shared_t == pytest.approx(landed_t)


@pytest.mark.parametrize(
    ("rows", "share", "target", "directed"),
    [
        ([("a", 51), ("b", 49)], 0.5, "a", 51),
        ([("a", 50), ("b", 50)], 0.5, None, 0),
        ([("a", 0.1 + 0.2), ("b", 0.3)], 0.5, None, 0),
        ([("a", 40), ("b", 35), ("c", 25)], 0.5, None, 0),
        ([("a", 40), ("b", 35), ("c", 25)], 0.3, "a", 40),
        ([("a", 40), ("b", 40), ("c", 20)], 0.3, None, 0),
        ([("a", 40), ("b", 60, "bycatch")], 0.5, "a", 40),
        ([("a", 30, "directed"), ("a", 20, "bycatch"), ("b", 25)], 0.5, "a", 30),
        ([("a", 10, "bycatch")], 0.5, None, 0),
        ([("a", 0)], 0.5, None, 0),
    ],
)
def test_targets(rows, share, target, directed):
    catch = with_targets(shared([("L", *row) for row in rows], []), share)
    assert set(catch["target_species"].astype("str").fillna("none")) == {target or "none"}
    assert catch.loc[catch["category"] == "directed", "tonnes"].sum() == directed


def test_targets_by_set():
    catch = shared([("L", "a", 80), ("L", "b", 20)], [("L", "1", "a", 80), ("L", "2", "b", 20)])
    assert with_targets(catch, 0.5)["category"].tolist() == ["directed", "bycatch"]
    assert with_targets(catch, 0.5, "set")["category"].tolist() == ["directed", "directed"]


def test_places_come_from_the_set_its_block_and_the_polygons():
    blocks = frame(
        [("007", -33.25, 17.75, "Cape")], grid_block=str, latitude=float, longitude=float, area=str
    )
    box = json.dumps(shapely.geometry.mapping(shapely.box(17, -35, 19, -32)))
    areas = frame([("Cape", "west", None), ("Box", "south", box)], area=str, stock=str, geometry=str)
    sets = [
        ("L", "1", "x", 1, None, None, "007"),
        ("L", "2", "x", 1, -33.3, 17.7),
        ("L", "3", "x", 1, -34.01, 18.0),
        ("L", "4", "x", 1, 10.0, 10.0),
        ("L", "5", "x", 1),
    ]
    catch = shared([("L", "x", 5)], sets, blocks, areas)
    assert catch[["grid_block", "area", "stock"]].astype(object).fillna("").to_numpy().tolist() == [
        ["007", "Cape", "west"],
        ["007", "Cape", "west"],
        ["", "Box", "south"],
        ["", "", ""],
        ["", "", ""],
    ]
    np.testing.assert_allclose(catch["latitude"], [-33.25, -33.3, -34.01, 10, np.nan])
    np.testing.assert_allclose(cell_centre(catch["cell_row"]) * 60, [-1995, -1995, -2045, 605, np.nan])
