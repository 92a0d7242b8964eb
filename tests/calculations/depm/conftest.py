"""A survey small enough to work out by hand, and ways to calculate on it."""

import pandas as pd
import pytest

from pilchard.calculations.engine.runner import calculate
from tests.support import insert

SPECIES = "Testus ovifer"


@pytest.fixture
def view(db):
    def read(name, where="true"):
        cursor = db.execute(f"SELECT * FROM derived.{name} WHERE {where}")
        return pd.DataFrame(cursor.fetchall(), columns=[column.name for column in cursor.description])

    return read


@pytest.fixture
def calc(db):
    def run(method, name=None, **parameters):
        return calculate(db, method, {"species": SPECIES, **parameters}, name or method)

    return run


@pytest.fixture
def depm(calc, view):
    """Runs `depm`, and gives the last survey's preferred row."""

    def run(**parameters):
        key = {} if "egg_age_formula" in parameters else {"egg_age_key": "k"}
        calc("depm", **(key | {"resamples": 0} | parameters))
        return view("depm", "is_preferred").sort_values("year").iloc[-1]

    return run


@pytest.fixture
def add_survey(db):
    """Tows at 08:00 and 14:00, 6 and 12 hours after spawning. Stage 1 is 8 hours old at 20 °C, and stage 2 is 32.

    Two samples hold females of 40, 60 | 50, 70 g and males of 40 | 40, 60 g; every ovary weighs 5 g. Three more
    females, not taken at random, lie on F = 300 × gonad-free weight + `intercept`.
    """
    insert(db, "ref.species", species=SPECIES)
    insert(db, "ref.maturity_scales", scale="s", stage=["i", "m"], mature=[False, True])
    key = {"stage": list("1122"), "temperature_c": [15, 25] * 2, "age_hours": [10, 6, 40, 24]}
    insert(db, "ref.egg_ages", key="k", **key)

    def add(survey="s", year=2020, intercept=1000, pof_day=(0, None, 1, None)):
        insert(db, "obs.surveys", survey=survey, series="eggs", year=year, time_zone="Australia/Perth")
        times = [f"{year}-03-0{day} {hour}:00+08" for day in (1, 2) for hour in ("08", "14")]
        place = {"latitude": [-33, -33, -33.1, -33.1], "longitude": [115, 115.1, 115.1, 115]}
        net = {"depth_m": 50, "volume_m3": 10, "temperature_c": 20, "area_km2": [100, 200, 300, 400]}
        insert(db, "obs.tows", survey=survey, tow=list("abcd"), time=times, **place, **net)
        eggs = {"tow": list("aabbc"), "stage": list("12121"), "count": [20, 10, 12, 8, 16]}
        insert(db, "obs.eggs", survey=survey, species=SPECIES, **eggs)
        insert(db, "obs.samples", survey=survey, sample=["1", "2", "3"])
        fish = {
            "survey": survey,
            "species": SPECIES,
            "maturity_scale": "s",
            "maturity_stage": "m",
            "gonad_g": 5,
        }
        females = {"sample": list("1122"), "fish": list("abcd"), "weight_g": [40, 60, 50, 70]}
        insert(
            db,
            "obs.fish",
            sex="F",
            ovary_examined=True,
            pof_day=pd.array(pof_day, "Int64"),
            **females,
            **fish,
        )
        insert(db, "obs.fish", sex="M", sample=list("122"), fish=list("efg"), weight_g=[40, 40, 60], **fish)
        batches = {"weight_g": [35, 55, 85], "batch_fecundity": [300 * w + intercept for w in (30, 50, 80)]}
        insert(db, "obs.fish", sex="F", sample="1", fish=list("xyz"), random=False, **batches, **fish)

    return add


@pytest.fixture
def survey(add_survey):
    add_survey()
