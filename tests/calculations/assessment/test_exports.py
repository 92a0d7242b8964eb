"""The Lowestoft and Stock Synthesis files, read back in the order in which those programs read them."""

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.assessment.exports.lowestoft import lowestoft_files
from pilchard.calculations.assessment.exports.ss3 import data_file
from pilchard.database.errors import PilchardError
from tests.calculations.assessment import aged, fishery
from tests.calculations.assessment.fishery import YEARS, catch, estimates, rows

SURVEYS = [aged.SPRING, {"series": "2 Huevos # Cádiz\n", "month": 7, "measure": "spawners"}]


def quarterly(unsampled=(), yearly_ages=False):
    """100 t a quarter. The first two quarters catch 1 million fish of each age from 1, and the others 3 million."""
    ages = rows(year=YEARS, quarter=[1, 2, 3, 4], age=range(4)).query("age > 0 or quarter > 2")
    ages = ages.assign(number=np.where(ages["quarter"] > 2, 3e6, 1e6))
    ages = ages[~((ages["year"] == 2001) & ages["quarter"].isin(unsampled))]
    changed = {
        "catch": rows(year=YEARS, quarter=[1, 2, 3, 4], category="directed").assign(
            tonnes=[50.0, 150, 100, 100] * 10 if yearly_ages else 100.0
        ),
        "catch_ages": aged.frames()["catch_ages"] if yearly_ages else ages,
        "biology": pd.concat([aged.biology(), rows(quarter=[3, 4], age=1, weight_g=18.0)]),
        "spawners": rows(
            series=SURVEYS[1]["series"], year=[2002, 2004], biomass_t=5e4, cv=0.2, is_calculated=False
        ),
    }
    return aged.problem(changed, other_surveys=SURVEYS, birth_month=7, spawning_month=4)


def table(text):
    _, *rest = text.replace("NA", "nan").splitlines()
    numbers = [[float(word) for word in line.split()] for line in rest]
    return numbers[:4], np.array(numbers[4:])


def test_lowestoft_sums_quarters_to_years_in_its_own_units():
    files = lowestoft_files(quarterly(), "title", (notes := []).append)
    assert "summed to years" in notes[0]
    listed = files["index.dat"].splitlines()[2:]
    assert [table(files[name])[0][0] for name in listed] == [[1, code] for code in range(1, 9)]
    assert table(files["cn.dat"])[0][1:] == [[2000, 2009], [0, 3], [1]]
    assert table(files["la.dat"])[0][3] == [5]
    expected = {
        "la": [400],
        "cn": [6000, 8000, 8000, 8000],
        "cw": [0.005, (2 * 0.010 + 6 * 0.018) / 8, 0.02, 0.04],
        "sw": [0.005, 0.01, 0.02, 0.04],
        "nm": [0.6, 0.8, 0.4, 0.4],
        "mo": [0, 0.5, 1, 1],
        "pf": [0.25] * 4,
        "pm": [0, 0.25, 0.25, 0.25],
    }
    for name, row in expected.items():
        assert table(files[f"{name}.dat"])[1] == pytest.approx(np.array([row] * 10)), name
    surveys = files["survey.dat"].splitlines()
    assert surveys[1:7] == ["102", "Spring", "2000 2009", "1 1 0.25 0.25", "1 3", "1 1000000 1000000 1000000"]
    assert surveys[16:] == [
        "x2_Huevos_Cadiz",
        "2002 2004",
        "1 1 0.5 0.5",
        "-1 -1",
        "1 50000",
        "1 NA",
        "1 50000",
    ]


@pytest.mark.parametrize(
    ("unsampled", "number", "words"), [([1], 7000 * 4 / 3, "raised"), ([1, 2, 3], np.nan, "NA")]
)
def test_a_year_with_unsampled_quarters_is_raised_or_missing_and_says_so(unsampled, number, words):
    files = lowestoft_files(quarterly(unsampled), "title", (notes := []).append)
    assert table(files["cn.dat"])[1][1, 1] == pytest.approx(number, nan_ok=True)
    assert any(words in note and "2001" in note for note in notes)


def test_lowestoft_needs_ages_and_gives_each_stock_a_folder():
    with pytest.raises(PilchardError, match="structure"):
        lowestoft_files(fishery.problem(), "title", print)
    two = aged.problem({"estimates": estimates(series="Spring"), "catch": catch()})
    assert {"west/cn.dat", "south/cn.dat"} <= set(lowestoft_files(two, "title", lambda _: None))


def read_ss3(text):
    words = iter(" ".join(line.partition("#")[0] for line in text.splitlines()).split())

    def take(n=1):
        return [float(next(words)) for _ in range(int(n))]

    def until_end(width):
        return list(iter(lambda: None if (row := take(width))[0] == -9999 else row, None))

    found = {"years": take(2), "months": take(*take())}
    _, found["spawning"], _, oldest, found["areas"], fleets = take(6)
    found["fleets"] = [(*take(5), next(words)) for _ in range(int(fleets))]
    found |= {"catch": until_end(5), "units": take(4 * fleets)[1::4], "indices": until_end(5)}
    assert take(3) == [0, 0, 2]
    take(3)
    if take() == [1]:
        take(7 * fleets)
        found["bins"] = take(*take())
        found["lengths"] = until_end(6 + len(found["bins"]))
    if ages := take(*take()):
        take(2 * take()[0] * (oldest + 1) + 7 * fleets + 1)
        found["ages"] = until_end(9 + len(ages))
    assert list(words) == ["0"] * 6 + ["999"]
    return found


def test_ss3_keeps_the_quarters_and_counts_in_thousands():
    made = quarterly()
    found = read_ss3(data_file(made, "title", lambda _: None))
    assert (found["years"], found["months"], found["spawning"]) == ([2000, 2009], [3] * 4, 4)
    assert [fleet[-1] for fleet in found["fleets"]] == ["directed", "Spring", "x2_Huevos_Cadiz"]
    assert found["units"] == [1, 0, 30] and sum(row[3] for row in found["catch"]) == 4000
    first = estimates("west")["number"][0]
    assert found["indices"][0] == pytest.approx([2000, 4, 2, first / 1000, np.log(1.04) ** 0.5])
    assert found["indices"][-1][:4] == [2004, 7, 3, 50000]
    assert found["ages"][2] == [2000, 8.5, 1, 0, 0, 1, -1, -1, 25, 0.25, 0.25, 0.25, 0.25]


def test_yearly_ages_of_a_quarterly_catch_are_a_super_period():
    found = read_ss3(data_file(quarterly(yearly_ages=True), "title", lambda _: None))
    assert [row[1:3] for row in found["ages"][:4]] == [[-2.5, 1], [5.5, -1], [8.5, -1], [-11.5, -1]]
    yearly = read_ss3(data_file(aged.problem(), "title", lambda _: None))
    assert (yearly["months"], yearly["catch"][0][:4], yearly["ages"][0][:3]) == (
        [12],
        [2000, 1, 1, 12000],
        [2000, 7, 1],
    )


def test_ss3_takes_lengths_and_two_stocks():
    lengths = rows(
        series="November", year=2001, stock="south", length_cm=range(8, 12), class_width_cm=1, number=1.0
    )
    found = read_ss3(data_file(fishery.problem({"survey_lengths": lengths}), "title", lambda _: None))
    assert found["areas"] == 2 and [fleet[2] for fleet in found["fleets"]] == [1, 2, 1, 2]
    assert found["bins"] == [8, 9, 10, 11]
    assert found["lengths"] == [[2001, 1, 4, 0, 0, 50, 0.25, 0.25, 0.25, 0.25]]
