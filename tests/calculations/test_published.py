"""The demo's chapters, loaded as files and calculated together in one database."""

import numpy as np
import pytest
from pytest import approx

from pilchard.calculations.engine.runner import calculate
from pilchard.database.connection import Database
from pilchard.demo import acoustic_simulator, acoustic_survey, coetzee, fairweather
from pilchard.demo.chapter import SARDINE
from pilchard.demo.published import read_table
from pilchard.loaders import load
from tests.support import fetch


@pytest.fixture(scope="module")
def demo(new_database, template_url, tmp_path_factory):
    with Database(new_database(template_url)).connect() as connection:
        chapters = {}
        for module in (coetzee, fairweather, acoustic_survey):
            folder = tmp_path_factory.mktemp("chapter")
            chapters[module] = module.write(folder, 1)
            load(connection, folder)
        for chapter in chapters.values():
            for calculation in chapter.calculations:
                calculate(connection, calculation.method, calculation.parameters, calculation.name)
        yield connection, chapters


def test_coetzees_table_4_agrees_but_for_its_four_misprints(demo):
    printed = read_table("coetzee_table4").set_index("year")
    computed = fetch(demo[0], "SELECT model, renormalised, year, proportion FROM derived.egg_transport")
    assert len(computed) == 156
    assert {
        (model, renormalised, year): round(proportion, 3)
        for model, renormalised, year, proportion in computed
        if abs(proportion - printed.loc[year, model + " renormalised" * renormalised]) > 0.00051
    } == {
        ("Miller", False, 2022): 0.035,
        ("McGrath", False, 2022): 0.084,
        ("Miller", False, 2023): 0.045,
        ("McGrath", False, 2023): 0.105,
    }


def test_coetzees_summary(demo):
    summary = fetch(demo[0], "SELECT mean, sd, cv FROM derived.egg_transport_summary ORDER BY mean")
    assert [row[0] for row in summary] == approx([0.0755, 0.1389, 0.1733, 0.3246], abs=5e-5)
    assert (*summary[1][1:], *summary[3][1:]) == approx((0.071, 0.511, 0.165, 0.507), abs=5e-4)


def test_fairweathers_regressions(demo):
    expected = {
        "l50-biomass": (50, 0.4456),
        "l50-biomass-to-1982": (29, 0.6035),
        "l50-biomass-from-1984": (21, 0.3054),
        "survey-l50": (20, 0.2317),
        "anchovy-l50": (22, 0.0002),
    }
    query = "SELECT n, r_squared FROM derived.regression WHERE calculation = 'fairweather-' || %s"
    for name, figures in expected.items():
        assert fetch(demo[0], query, name) == [approx(figures, abs=5e-5)], name


def test_fishing_mortality_is_in_doubt_only_where_the_catch_lacks_its_bycatch(demo):
    # The paper's bycatch begins in 1987. No year has lengths, which F does not need.
    query = (
        "SELECT status, warnings FROM derived.regression WHERE calculation = 'fairweather-fishing-mortality'"
    )
    ((status, warnings),) = fetch(demo[0], query)
    assert status.startswith("the values of 1984, 1985, 1986 are in doubt")
    assert "bycatch" in warnings and "lengths" not in warnings


def test_each_comparison_is_near_its_reference(demo):
    connection, chapters = demo
    for chapter in chapters.values():
        tolerance = {"rel": 0.12, "abs": 0.05} if chapter.simulated else {"abs": 0.01}
        for comparison in chapter.comparisons:
            assert fetch(connection, comparison.query) == [(approx(comparison.reference, **tolerance),)], (
                comparison
            )


def test_the_stored_l50_recovers_the_simulated_one_and_its_rise_with_biomass(demo):
    truths = acoustic_simulator.simulate(1)[1]
    true = {(t.population.stock, t.year): t.l50_cm for t in truths if t.population.species == SARDINE}
    fits = fetch(
        demo[0], "SELECT stock, year, l50_cm, l50_sd_cm FROM derived.l50 WHERE species = %s", SARDINE
    )
    errors = np.array([(l50_cm - true[stock, year]) / sd for stock, year, l50_cm, sd in fits])
    assert len(errors) == 24
    assert abs(errors.mean()) < 3 / np.sqrt(24)
    assert 0.6 < errors.std() < 1.4
    rises = "SELECT slope_low > 0 FROM derived.regression WHERE calculation = 'sim-sardine-l50-biomass'"
    assert fetch(demo[0], rises) == [(True,), (True,)]
