"""The front door, and the ORM for readers."""

import datetime

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import select

import pilchard
from pilchard.models import L50, CurrentL50, Landing, Survey
from tests.support import insert

SARDINE = "Sardinops sagax"
pytestmark = pytest.mark.filterwarnings("ignore::pilchard.PilchardWarning")


def fish(shift=0):
    """Maturity is symmetrical about 15 cm plus the shift, which is therefore the L50."""
    columns = {
        "fish": range(6),
        "length_cm": np.arange(10, 22, 2) + shift,
        "maturity_stage": [1, 1, 3, 1, 3, 3],
    }
    same = {"survey": "S", "sample": 1, "species": SARDINE, "sex": "F", "maturity_scale": "Davies 1956"}
    return pd.DataFrame(columns).assign(**same, count=20)


@pytest.fixture
def front(url):
    with pilchard.connect(url) as db:
        db.load(pd.DataFrame({"survey": ["S"], "series": ["x"], "year": [2020]}), "surveys")
        db.load(pd.DataFrame({"survey": ["S"], "sample": [1.0]}).set_index("survey"), "samples")
        assert db.load(fish(), kind="fish").counts("fish").added == 6
        db.calc("l50", name="maturity", species=SARDINE, resamples=20)
        yield db


def test_each_method_acts_when_it_is_called(front):
    query = "SELECT year, l50_cm FROM derived.l50 WHERE year > :year"
    assert front.sql(query, year=2000).to_dict("list") == {"year": [2020], "l50_cm": [pytest.approx(15)]}
    assert list(front.sql(query, year=2020).columns) == ["year", "l50_cm"]
    front.load(fish(1), "fish", replace=True, reason="Board misread")
    assert front.status().stale == ["maturity"]
    front.refresh()
    assert front.status().stale == []
    assert front.sql(query, year=np.int64(2000))["l50_cm"].tolist() == [pytest.approx(16)]
    assert front.refresh() == []
    with front.session() as session:
        assert sorted(session.scalars(select(L50.l50_cm))) == pytest.approx([15, 16])
        [now] = session.scalars(select(CurrentL50))
        assert (now.calculation, now.is_stale, now.l50_cm) == ("maturity", False, pytest.approx(16))


def test_the_released_refresh_needs_no_iterating(front):
    from pilchard.calculations.refresh import refresh

    front.connection.execute("UPDATE obs.fish SET count = 21")
    outcomes = refresh(front.connection)
    assert front.status().stale == []
    assert next(outcomes).calculation == "maturity"


def test_correcting_with_part_of_a_frame_removes_nothing(front):
    front.load(fish(1).head(4), "fish", replace=True, reason="Four were misread")
    assert front.sql("SELECT length_cm FROM fish ORDER BY fish")["length_cm"].tolist() == [
        11,
        13,
        15,
        17,
        18,
        20,
    ]


def test_values_stay_values_and_other_colons_stay_as_written(front):
    text = "'; DROP TABLE obs.fish; -- :n \\ %s"
    query = """SELECT :text AS a, ':n 100%' AS b, $$:n$$ AS ":n", 1-:n AS c, (ARRAY[1, 2])[1:1]::text AS d,
                      2 = ANY(:many) AS e, :day AS f, 1.5::numeric AS g -- :no"""
    day = datetime.date(2020, 1, 2)
    found = front.sql(query, text=text, n=-2, many=(1, 2), day=day)
    assert found.iloc[0].tolist() == [text, ":n 100%", ":n", 3, "{1}", True, day, 1.5]
    assert found["g"].dtype == float


def test_every_refusal_is_a_pilchard_error(front):
    for call, words in (
        (lambda: front.sql("SELECT :year"), "no value was given"),
        (lambda: front.sql("SELECT 1", year=1), "has no :year"),
        (lambda: front.sql("DELETE FROM obs.fish"), "read-only"),
        (lambda: front.sql("SELECT * FROM nowhere"), "nowhere"),
        (lambda: front.load(fish()), "Say what the data frame holds"),
        (lambda: front.load(fish().assign(length_cm="long"), "fish"), "long"),
        (lambda: front.load(3, "fish"), "not a int"),
        (lambda: front.calc("l50"), "species is required"),
        (lambda: front.refresh("other"), "No stored calculation"),
        (lambda: pilchard.connect(""), "empty"),
    ):
        with pytest.raises(pilchard.PilchardError, match=words):
            call()
    assert len(front.sql("TABLE fish")) == 6


def test_a_runs_warnings_reach_the_caller(front):
    front.connection.execute("UPDATE obs.fish SET excluded = 'Crushed' WHERE fish = '0'")
    with pytest.warns(pilchard.PilchardWarning, match="maturity: 1 excluded row") as caught:
        front.refresh()
    assert caught[0].filename == __file__


def test_relationships_lead_down_from_surveys_and_landings(front, db):
    here = {"survey": "S", "species": SARDINE}
    insert(db, "obs.surveys", survey="T", series="x", year=2021)
    insert(db, "obs.samples", survey="T", sample="1")
    insert(db, "obs.lengths", **here, sample="1", length_cm=[10, 11], class_width_cm=1, count=[3, 4])
    insert(db, "obs.tows", survey="S", tow=["a", "b"], time="2020-01-01", latitude=-35, longitude=19)
    insert(db, "obs.eggs", **here, tow="a", stage=["1", "2"], count=[5, 6])
    insert(db, "obs.landings", landing=["L", "M"], species=SARDINE, date="2020-01-01", tonnes=9)
    insert(db, "obs.sets", landing="L", set=["1", "2"], species=SARDINE, estimated_t=[4, 6])
    with front.session() as session:
        survey = session.get(Survey, "S")
        [sample] = survey.samples
        assert sum(each.length_cm for each in sample.fish) == 90
        assert sum(each.count for each in sample.lengths) == 7
        assert session.get(Survey, "T").samples[0].fish == []
        assert {tow.tow: sum(egg.count for egg in tow.eggs) for tow in survey.tows} == {"a": 11, "b": 0}
        assert sample.fish[0].in_sample.in_survey is survey
        landings = session.scalars(select(Landing))
        assert {each.landing: sum(s.estimated_t for s in each.sets) for each in landings} == {"L": 10, "M": 0}
