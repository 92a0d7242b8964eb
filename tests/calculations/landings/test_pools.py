"""Pooling port samples, matching catches to pools, and raising."""

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.landings import pools as p
from pilchard.calculations.landings.sharing import share_among_sets, with_targets
from tests.calculations.landings.frames import NO_AREAS, NO_BLOCKS, frame, random_fleet


def catch_of(*rows):
    """Rows of landing, week, cell row, cell column, area and target."""
    catch = frame(
        rows, landing=str, week=int, cell_row=float, cell_column=float, area=str, target_species=str
    )
    catch = catch.fillna({"target_species": "x"}).assign(set="1", share=1.0, tonnes=1.0)
    return catch.assign(category=np.where(catch["target_species"] == "x", "directed", "bycatch"))


def matched_length(wanted, sampled, counts=None):
    """The position in `sampled` of the sample that raises `wanted`, or None."""
    catch = catch_of(("wanted", *wanted), *((str(n), *row) for n, row in enumerate(sampled)))
    rows = [(str(n), n, 1, count, 5) for n, count in enumerate(counts or [1] * len(sampled))]
    lengths = frame(rows, landing=str, length_cm=float, class_width_cm=float, count=float, weight_g=float)
    pools = p.pool_samples(catch, lengths)
    raised = p.raise_lengths(p.match_pools(catch, pools, 2, 2), pools, ["landing"])
    return next(iter(raised.loc[raised["landing"] == "wanted", "length_cm"]), None)


@pytest.mark.parametrize(
    ("wanted", "sampled", "expected"),
    [
        pytest.param((10, 0, 0, "A"), [(10, 0, 1, "B"), (10, 0, 50, "A")], 1, id="its own pool, however far"),
        pytest.param((10, 0, 0, "A"), [(12, 0, 0, "A"), (11, 2, 2, "A")], 1, id="weeks before blocks"),
        pytest.param((10, 0, 0, "A"), [(9, 2, 0, "A"), (11, 1, 1, "A")], 1, id="then blocks"),
        pytest.param((10, 0, 0, "A"), [(11, 0, 0, "A"), (9, 0, 0, "A")], 1, id="then the earlier week"),
        pytest.param((10, 0, 0, "A"), [(10, 1, 0, "C"), (10, -1, 0, "B")], 1, id="then the first area"),
        pytest.param((10, 0, 0, "A"), [(12, -2, 2, "B")], 0, id="at the limits"),
        pytest.param((10, 0, 0, "A"), [(13, 0, 0, "A"), (11, 0, 3, "A")], None, id="past the limits"),
        pytest.param((10, 0, 0, "A", "anchovy"), [(10, 0, 0, "A")], None, id="bycatch and a directed sample"),
        pytest.param((10, 0, 1079), [(11, 0, -1080)], 0, id="across 180 degrees"),
        pytest.param((10,), [(11, 0, 0)], None, id="no position"),
        pytest.param((10,), [(11,)], 0, id="neither has a position"),
        pytest.param((10,), [], None, id="no samples"),
    ],
)
def test_the_order_of_matching(wanted, sampled, expected):
    assert matched_length(wanted, sampled) == expected


def test_a_tie_goes_to_the_larger_pool_and_an_empty_sample_is_no_pool():
    assert matched_length((10, 0, 0, "A"), [(10, 1, 0, "B"), (10, 1, 0, "C")], counts=[5, 6]) == 1
    assert matched_length((10, 0, 0), [(10, 0, 0), (11, 0, 0)], counts=[0, 6]) == 1


def test_weeks_run_from_monday_and_through_new_year():
    weeks = p.week_of(pd.Series(pd.to_datetime(["2019-12-29", "2019-12-30", "2020-01-05", "2020-01-06"])))
    assert (weeks - weeks[0]).tolist() == [0, 1, 1, 2]
    assert p.monday_of(weeks)[2] == pd.Timestamp("2019-12-30")


def raised_fleet(landings, sets, lengths):
    catch = with_targets(share_among_sets(landings, sets, NO_BLOCKS, NO_AREAS), 0.5)
    catch = catch[catch["species"] == "a"]
    area = catch["cell_row"].floordiv(3).astype("str")
    catch = catch.assign(week=catch["landing"].astype(int) % 9, area=area)
    pools = p.pool_samples(catch, lengths.assign(weight_g=p.class_weight_g(lengths, 0.01, 3.1)))
    matched = p.match_pools(catch, pools, 2, 2)
    return pools, matched, p.raise_lengths(matched, pools, ["week", "area"])


@pytest.mark.parametrize("seed", range(5))
def test_raising_conserves_tonnes_whatever_the_row_order(seed):
    fleet = random_fleet(seed)
    _, matched, raised = raised_fleet(*fleet)
    assert set(matched["match"]) == {"own", "nearest", "none"}
    raised_t = (raised["number"] * 0.01 * (raised["length_cm"] + 0.25) ** 3.1).sum() / 1e6
    unraised_t = matched.loc[matched["match"] == "none", "tonnes"].sum()
    assert raised_t + unraised_t == pytest.approx(fleet[0].query("species == 'a'")["tonnes"].sum(), rel=1e-12)
    pd.testing.assert_frame_equal(raised, raised_fleet(*(f.sample(frac=1, random_state=3) for f in fleet))[2])


@pytest.mark.parametrize("seed", range(3))
def test_the_join_agrees_with_a_search_of_every_pool(seed):
    pools, matched, _ = raised_fleet(*random_fleet(seed))
    nowhere = {"cell_row": 999, "cell_column": 999, "target_species": "none"}
    as_text = {"target_species": "str"}
    offered = list(pools.cells.merge(pools.pools).astype(as_text).fillna(nowhere).itertuples())
    for c in matched[matched["match"] != "own"].astype(as_text).fillna(nowhere | {"pool": -1}).itertuples():
        ranks = [
            (weeks, blocks, o.week, -round(o.fish, 6), o.pool)
            for o in offered
            if (o.target_species, o.category) == (c.target_species, c.category)
            and (weeks := abs(o.week - c.week)) <= 2
            and (blocks := max(abs(o.cell_row - c.cell_row), abs(o.cell_column - c.cell_column))) <= 2
        ]
        assert c.pool == min(ranks, default=[-1])[-1]
