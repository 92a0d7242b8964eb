"""With a part of a simulated survey taken away, an estimate stays near the truth or its row says what is missing."""

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.demo.aged_stock import K_PER_YEAR, L_INF_CM, SPECIES, simulate
from tests.support import fetch, insert

IN_2020 = "survey = 'SIM-ages-2020'"
LOSSES = {
    "nothing": ("SELECT", None),
    "a stratum's lengths": (
        f"DELETE FROM obs.survey_lengths WHERE {IN_2020} AND stratum = 'SIM-A2'",
        "SIM-A2",
    ),
    "a stratum's fish": (f"DELETE FROM obs.fish WHERE {IN_2020} AND sample::int % 2 = 0", None),
    "a sex": (f"DELETE FROM obs.fish WHERE {IN_2020} AND sex = 'M'", None),
    "half of each sample": (f"DELETE FROM obs.fish WHERE {IN_2020} AND fish::int % 2 = 0", None),
    "the small fish": (f"DELETE FROM obs.fish WHERE {IN_2020} AND length_cm < 10", "no aged fish"),
    "a year's fish": (f"DELETE FROM obs.fish WHERE {IN_2020}", "no aged fish"),
}


@pytest.mark.parametrize(("seed", "fill"), [(1, "nearest"), (2, "multinomial")])
def test_a_loss_is_harmless_or_named(db, seed, fill):
    stock = simulate([2019, 2020], seed)
    for kind, table in stock.tables.items():
        insert(db, f"{'ref' if kind in ('species', 'strata') else 'obs'}.{kind.replace('-', '_')}", table)
    db.execute(
        "CREATE TEMP TABLE fish AS TABLE obs.fish; CREATE TEMP TABLE lengths AS TABLE obs.survey_lengths"
    )
    true = stock.truth[stock.truth["year"] == 2020]["number"].to_numpy()
    parameters = {"species": SPECIES, "resamples": 0}
    for loss, (statement, named) in LOSSES.items():
        db.execute(statement)
        calculate(db, "numbers-at-age", parameters | {"fill": fill, "plus_age": 3})
        rows = fetch(db, "SELECT number, status FROM derived.numbers_at_age WHERE year = 2020 ORDER BY age")
        [(at_length,)] = fetch(db, f"SELECT sum(number) FROM obs.survey_lengths WHERE {IN_2020}")
        assert sum(number for number, _ in rows) == pytest.approx(at_length), loss
        if named:
            assert all(named in status for _, status in rows), loss
        else:
            assert {status for _, status in rows} == {"ok"}, loss
            assert [number for number, _ in rows] == pytest.approx([*true[:3], true[3:].sum()], rel=0.2), loss
        calculate(db, "growth", parameters)
        [curve] = fetch(db, "SELECT l_inf_cm, k_per_year FROM derived.growth")
        assert curve == pytest.approx((L_INF_CM, K_PER_YEAR), rel=0.1), loss
        db.execute(
            """UPDATE fish SET revision = audit.current_revision();
               UPDATE lengths SET revision = audit.current_revision();
               INSERT INTO obs.fish TABLE fish ON CONFLICT DO NOTHING;
               INSERT INTO obs.survey_lengths TABLE lengths ON CONFLICT DO NOTHING"""
        )
