"""How often the DEPM's 95% intervals hold the truth, for each model of egg production.

python -m benchmarks.depm_coverage [--surveys 200] [--resamples 1000]
"""

import argparse
import json

import numpy as np
import pandas as pd

from pilchard.calculations.depm import tables
from pilchard.calculations.depm.ageing import table_key
from pilchard.calculations.depm.eggs import prepare_eggs
from pilchard.calculations.depm.estimate import estimate_survey
from pilchard.calculations.depm.fish import prepare_adults
from pilchard.calculations.depm.fits import SurveyData, SurveyFits
from pilchard.calculations.depm.notes import Notes
from pilchard.calculations.depm.settings import Settings
from pilchard.demo.egg_survey import KEY, Truth, adults, egg_ages, plankton
from pilchard.models import AdultSummary

_DESIGNS = {
    "the demo's 2020 survey, 20 hauls": Truth(),
    "patchier eggs, 7 hauls": Truth(patchiness=1.5, hauls=7, fish_per_haul=140),
}
_KEY = table_key(egg_ages())
_NO_SUMMARIES = pd.DataFrame(columns=[column.name for column in AdultSummary.data_columns()], dtype=float)


def _estimate(truth: Truth, settings: Settings, seed: int) -> pd.DataFrame:
    """Simulate one survey and estimate it, with no database between."""
    rng = np.random.default_rng(seed)
    (tows, eggs), fish = plankton(truth, rng), adults(truth, rng)
    tows = tows.assign(
        time_zone=str(tows["time"].dt.tz), haul_factor=np.nan, area_km2=truth.grid()["area_km2"]
    )
    eggs = eggs.assign(raising_factor=1.0, age_days=np.nan)
    fish = fish.assign(
        mature=fish["maturity_stage"] == "mature",
        pof_day=fish["pof_day"].astype(float),
        count=1,
        oocyte_count=np.nan,
        subsample_weight_g=np.nan,
    )
    notes = Notes()
    data = SurveyData(
        truth.survey,
        truth.year,
        prepare_eggs(tows, eggs, [json.dumps(truth.boundary())], _KEY, settings, notes),
        prepare_adults(fish, _NO_SUMMARIES, settings, notes),
    )
    fits = SurveyFits([data], settings, rng)
    return tables.estimates(estimate_survey(fits, fits, settings), settings)


def _score(rows: pd.DataFrame, truth: Truth) -> pd.DataFrame:
    # A tow on the spawning ground may catch nothing. P0 is per m² of positive tows, so its true value is the
    # true production spread over those.
    p0 = truth.p0_per_m2_day * truth.spawning_area_km2 / rows["spawning_area_km2"]
    scores = {
        "P0 bias": rows["p0_per_m2_day"] / p0 - 1,
        "P0 coverage": p0.between(rows["p0_low_per_m2_day"], rows["p0_high_per_m2_day"]),
        "biomass bias": rows["biomass_t"] / truth.biomass_t - 1,
        "biomass coverage": (rows["biomass_low_t"] <= truth.biomass_t)
        & (truth.biomass_t <= rows["biomass_high_t"]),
        "bootstrap CV": rows["biomass_cv"],
        "delta CV": rows["biomass_delta_cv"],
    }
    by_model = pd.DataFrame(scores).groupby(rows["p0_model"], sort=False)
    return by_model.mean().assign(
        **{"true CV": by_model["biomass bias"].std() / (1 + by_model["biomass bias"].mean())}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=200)
    parser.add_argument("--resamples", type=int, default=1000)
    arguments = parser.parse_args()
    for name, truth in _DESIGNS.items():
        settings = Settings(
            species="simulated",
            egg_age_key=KEY,
            z_per_day=truth.z_per_day,
            hatching_stage="hatching",
            resamples=arguments.resamples,
        )
        rows = pd.concat(
            [_estimate(truth, settings, seed) for seed in range(arguments.surveys)], ignore_index=True
        )
        print(f"\n{name}: {rows['positive_tows'].mean():.0f} positive tows on average")
        print(_score(rows, truth).to_string(float_format="{:.1%}".format), flush=True)


if __name__ == "__main__":
    main()
