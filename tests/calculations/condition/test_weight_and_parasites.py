import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pilchard.database.errors import PilchardError
from tests.calculations.stores import add_fish, add_surveys, run, warnings
from tests.support import fetch


@pytest.fixture(autouse=True)
def surveys(db):
    add_surveys(db, [2019, 2020])


def test_length_weight_agrees_with_scipy_on_the_single_fish(db):
    rng = np.random.default_rng(1)
    length, year, count = (
        rng.uniform(10, 22, 80).round(1),
        rng.choice([2019, 2020], 80),
        rng.integers(1, 4, 80),
    )
    weight = (0.01 * length**3.1 * rng.lognormal(0.1 * (year - 2019), 0.05)).round(1)
    add_fish(db, survey=[f"Nov-{y}" for y in year], length_cm=length, weight_g=weight, count=count)
    add_fish(db, length_cm=[15, None], weight_g=[None, 40], count=2)
    run(db, "length-weight", class_width_cm=100)

    length, weight, year = (np.repeat(values, count) for values in (length, weight, year))
    line = stats.linregress(np.log(length), np.log(weight))
    variance = np.var(np.log(weight) - line.slope * np.log(length), ddof=2)
    a = np.exp(line.intercept + variance / 2)
    assert fetch(db, "SELECT n, left_out, weight_a, weight_b, weight_b_se FROM derived.length_weight") == [
        approx((count.sum(), 4, a, line.slope, line.stderr))
    ]
    relative = weight / (a * length**line.slope)
    assert fetch(
        db, "SELECT year, relative_weight, relative_weight_se FROM derived.relative_weight ORDER BY 1"
    ) == [approx((y, relative[year == y].mean(), stats.sem(relative[year == y]))) for y in (2019, 2020)]
    assert fetch(db, "SELECT mean_length_cm, weight_g FROM derived.length_weight_at_length") == [
        approx((length.mean(), weight.mean()))
    ]


def test_a_group_that_gives_no_curve_has_a_status(db):
    add_fish(db, length_cm=[10, 15, 20], weight_g=[20, 67.5, 160], count=4)
    add_fish(db, length_cm=[10, 15], weight_g=[20, 67.5], count=9, sex="M")
    add_fish(db, length_cm=10, weight_g=20, sex=None)
    run(db, "length-weight", by=["sex", "stock"])
    assert fetch(db, "SELECT stock, sex, weight_b, status FROM derived.length_weight ORDER BY sex") == [
        ("west", "F", approx(3), "ok"),
        ("west", "M", None, "fewer than 3 lengths"),
        ("west", "U", None, "too few fish"),
    ]


def test_prevalence_by_stock_year_and_length(db):
    add_fish(
        db, length_cm=[15.1, 15.9, 15.5, 16, None], parasite_count=[0, 4, None, 0, 1], count=[7, 3, 50, 5, 2]
    )
    add_fish(db, sample=["S1", "X"], length_cm=15, parasite_count=2)
    add_fish(db, survey="Nov-2019", length_cm=15)
    run(db, "parasite-prevalence")

    columns = "stock, length_cm, n, prevalence, prevalence_low, prevalence_high"
    assert fetch(db, f"SELECT {columns} FROM derived.parasite_prevalence ORDER BY 1, 2") == [
        (stock, length, n, k / n, *map(approx, stats.binomtest(k, n).proportion_ci()))
        for stock, length, k, n in [
            ("south", 15, 1, 1),
            ("west", 15, 3, 10),
            ("west", 16, 0, 5),
            (None, 15, 1, 1),
        ]
    ]
    columns = "year, n, n_infected, mean_intensity, n_not_examined, n_no_length"
    assert fetch(db, f"SELECT {columns} FROM derived.parasite_prevalence_by_year WHERE stock = 'west'") == [
        (2020, 17, 5, 14 / 5, 50, 2)
    ]
    assert "no stratum" in warnings(db)


@pytest.mark.parametrize(
    ("method", "column"), [("length-weight", "weight_g"), ("parasite-prevalence", "parasite_count")]
)
def test_missing_inputs_are_named(db, method, column):
    add_fish(db, length_cm=15)
    with pytest.raises(PilchardError, match=f"Load fish .*{column}"):
        run(db, method)
