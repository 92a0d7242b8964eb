"""Totals beside their parts, and the gaps in catch statistics."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from pilchard.calculations.catch_gaps import missing_months, missing_parts, uncovered_catch
from pilchard.calculations.catch_totals import count_once, discards_of


def table(*rows):
    return pd.DataFrame([{"year": 2020} | row for row in rows])


def test_a_total_replaces_only_its_own_parts():
    rows = table(
        {"country": "ES", "tonnes": 100},
        {"country": "ES", "fleet": "seine", "quarter": 1, "tonnes": 30},
        {"country": "PT", "fleet": "seine", "tonnes": 7},
        {"country": "PT", "fleet": "trawl", "month": 2, "tonnes": 1},
        {"country": "PT", "fleet": "trawl", "quarter": 1, "tonnes": 2},
        {"country": "ES", "quarter": 1, "tonnes": 5, "year": 2021},
    )
    said = []
    assert list(count_once(rows, "tonnes", said.append)["tonnes"]) == [100, 7, 2, 5]
    assert len(said) == 1
    assert "102 t" in said[0]
    assert "31 t" in said[0]


def test_of_two_splits_of_one_catch_the_fuller_is_taken():
    stocks = [{"stock": "west", "tonnes": 60}, {"stock": "south", "tonnes": 40}]
    assert count_once(table({"quarter": 1, "tonnes": 25}, *stocks), "tonnes")["tonnes"].sum() == 100
    quarters = [{"quarter": q, "tonnes": 24} for q in (1, 2, 3, 4)]
    assert count_once(table(*quarters, *stocks), "tonnes")["tonnes"].sum() == 96


@pytest.mark.parametrize("seed", range(10))
def test_any_mixture_of_complete_splits_adds_up_to_the_truth(seed):
    rng = np.random.default_rng(seed)
    columns = ["country", "fleet", "fate", "quarter"]
    cells = product(["ES", "PT"], ["a", "b", "c"], ["landed", "discarded"], [1, 2, 3, 4])
    truth = pd.DataFrame(cells, columns=columns).assign(year=2020, tonnes=rng.exponential(50, 48))
    splits = {tuple(c for c in columns if rng.random() < 0.5) for _ in range(4)}
    rows = pd.concat([truth.groupby(["year", *split], as_index=False)["tonnes"].sum() for split in splits])
    said = []
    assert count_once(rows, "tonnes", said.append)["tonnes"].sum() == pytest.approx(truth["tonnes"].sum())
    assert said == []


def test_discards_are_named():
    fates = [["landed", "discarded"], ["landed", "undersized"], ["landed", None]]
    assert [discards_of(pd.DataFrame({"fate": f})) for f in fates] == [
        "included",
        "not included",
        "not stated",
    ]


def test_a_year_is_compared_with_the_others():
    rows = table(
        {"country": "ES", "tonnes": 60},
        {"country": "PT", "tonnes": 39},
        {"country": "FR", "tonnes": 1},
        {"year": 2021, "country": "ES", "tonnes": 60},
        {"year": 2022, "tonnes": 100},
        {"year": 2023, "quarter": 1, "fate": "discarded", "tonnes": 100},
        {"year": 2024, "tonnes": 10},
        {"year": 2024, "country": "ES", "tonnes": 60},
    )
    assert missing_parts(rows, "tonnes") == {
        2020: [],
        2021: ["no catch for country PT"],
        2022: [],
        2023: ["no catch for landed catch, quarter 2, quarter 3, quarter 4"],
        2024: ["a total of the catch is less than its own parts"],
    }


def test_catch_with_no_lengths_is_named_even_under_a_total():
    catch = table(
        {"tonnes": 100},
        {"country": "ES", "fleet": "seine", "tonnes": 50},
        {"country": "ES", "fleet": "trawl", "tonnes": 10},
        {"country": "PT", "fleet": "seine", "tonnes": 40},
    )
    spanish = table({"country": "ES", "fleet": "seine", "number": 5})
    assert uncovered_catch(spanish, catch) == "no lengths for country PT, fleet trawl (50% of the catch)"
    assert uncovered_catch(table({"number": 5}), catch) is None


def test_a_month_is_missed_only_if_every_other_year_has_it():
    rows = pd.DataFrame(product([2019, 2020, 2021], [1, 2, 3]), columns=["year", "month"]).assign(tonnes=1.0)
    assert missing_months(rows) == {}
    assert missing_months(rows.drop(index=4)) == {2020: ["no landings for February"]}
    assert missing_months(rows.drop(index=[1, 4])) == {}
    assert missing_months(rows[:0]) == {}
