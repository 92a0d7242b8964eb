"""An assessment that rests on a stored ogive and on stored egg transport, from files."""

import pandas as pd
import pytest
from scipy.special import expit

from tests.calculations.assessment.fishery import YEARS, catch, estimates, rows
from tests.support import fetch

pytest.importorskip("jax")

SPECIES = "Sardinops sagax"
# Mature fish of ten at 13, 15, 17 and 19 cm. The symmetry puts the females' L50 at 16 cm.
MATURE = {"F": [1, 3, 7, 9], "M": [4, 6, 9, 10]}


def staged_fish():
    return pd.DataFrame(
        {"sex": sex, "length_cm": cm, "weight_g": 0.01 * cm**3, "maturity_stage": stage, "count": count}
        for sex, counts in MATURE.items()
        for cm, mature in zip([13, 15, 17, 19], counts, strict=True)
        for stage, count in {"ripe": mature, "virgin": 10 - mature}.items()
        if count
    ).assign(survey="2005", sample="1", fish=lambda fish: fish.index, maturity_scale="two")


def write_files(folder):
    surveyed = estimates().assign(survey=lambda table: table["year"])
    of_species = {
        "survey-biomass": surveyed[["survey", "stratum", "biomass_t", "cv"]],
        "annual-catch": catch(),
        "fish": staged_fish(),
    }
    particles = rows(model="drift", spawning_area="bank", nursery="west", stratum="south", released=100)
    files = {kind: table.assign(species=SPECIES) for kind, table in of_species.items()} | {
        "strata": pd.DataFrame({"stratum": ["west", "south"], "stock": ["west", "south"]}),
        "surveys": pd.DataFrame({"survey": YEARS, "series": "November", "year": YEARS}),
        "samples": rows(survey="2005", sample="1", stratum="west"),
        "maturity-scales": pd.DataFrame(
            {"scale": "two", "stage": ["ripe", "virgin"], "mature": [True, False]}
        ),
        "egg-transport": particles.assign(arrived=25),
    }
    for kind, table in files.items():
        table.to_csv(folder / f"{kind}.csv", index=False)


def calc(pilchard, method, *settings):
    return pilchard("calc", method, *(part for s in (f"species={SPECIES}", *settings) for part in ("-p", s)))


@pytest.mark.usefixtures("unoptimised")
def test_an_ogive_and_egg_transport_pass_down_their_values_and_their_staleness(db, pilchard, tmp_path):
    write_files(tmp_path)
    pilchard("load", tmp_path)
    calc(pilchard, "l50", 'by=["sex"]', "resamples=0")
    calc(pilchard, "egg-transport", "from_stock=south", "nursery=west")
    # Fish of age 1 and over are all 16 cm long, so the ogive at 16 cm is the mature share of the biomass.
    growth = ["length_at_1_cm=16", "length_at_3_cm=16.001", "length_sd_cm=[0.1,0.1,0.1]"]
    quick = [
        "plus_age=2",
        "peels=0",
        "restarts=0",
        "recruitment_sd=0.5",
        "movement_sd=0.5",
        "additional_sd=0",
    ]
    shown = calc(pilchard, "assessment", "l50=l50", "egg_transport=egg-transport", *growth, *quick)
    assert "0.01 × L^3 grams" in shown.stderr

    def mature_share():
        return fetch(
            db, "SELECT avg(spawner_biomass_t / biomass_t), bool_or(is_stale) FROM derived.assessment"
        )[0]

    assert mature_share() == (pytest.approx(0.5, abs=0.005), False)
    [(west,), (south,)] = fetch(
        db, "SELECT spawner_biomass_t FROM derived.assessment WHERE year = 2003 ORDER BY stock DESC"
    )
    assert fetch(
        db,
        "SELECT spawner_biomass_t FROM derived.assessment_recruitment WHERE year = 2003 AND stock = 'west'",
    ) == [(pytest.approx(west + 0.25 * south),)]

    # The assessment reads this table only through the egg-transport calculation.
    db.execute("UPDATE obs.egg_transport SET arrived = 30")
    assert mature_share()[1]
    db.execute("UPDATE obs.fish SET sex = CASE sex WHEN 'F' THEN 'M' ELSE 'F' END")
    pilchard("refresh")
    [(l50, delta)] = fetch(db, "SELECT l50_cm, delta_cm FROM derived.l50 WHERE sex = 'F'")
    assert l50 < 15
    assert mature_share() == (pytest.approx(expit((16 - l50) / delta), abs=0.01), False)
