"""The bias of the DEPM on simulated patchy, stratified surveys, and how often its 95% intervals hold the truth.

python -m benchmarks.depm_coverage [--surveys 500] [--resamples 1000] [--protocol NAME] [--design NUMBER]
"""

import argparse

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
    1: Truth(inshore_ratio=3),
    2: Truth(inshore_ratio=10, patchiness=1.5, hauls=7, fish_per_haul=140),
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
        prepare_eggs(tows, eggs, [], _KEY, settings, notes),
        prepare_adults(fish, _NO_SUMMARIES, settings, notes),
    )
    fits = SurveyFits([data], settings, rng)
    return tables.estimates(estimate_survey(fits, fits, settings), settings)


def _score(rows: pd.DataFrame, truth: Truth) -> pd.DataFrame:
    """Bias is the median signed relative error. A survey with no interval counts as a miss."""
    # A tow on the spawning ground may catch nothing. P0 is per m² of positive tows, so its true value is the
    # true production spread over those.
    p0 = truth.p0_per_m2_day * truth.spawning_area_km2 / rows["spawning_area_km2"]
    by_model = rows.assign(
        p0_error=rows["p0_per_m2_day"] / p0 - 1,
        p0_held=p0.between(rows["p0_low_per_m2_day"], rows["p0_high_per_m2_day"]),
        error=rows["biomass_t"] / truth.biomass_t - 1,
        held=(rows["biomass_low_t"] <= truth.biomass_t) & (truth.biomass_t <= rows["biomass_high_t"]),
    ).groupby("p0_model", sort=False)
    return pd.DataFrame(
        {
            "P0 bias": by_model["p0_error"].median(),
            "P0 coverage": by_model["p0_held"].mean(),
            "biomass bias": by_model["error"].median(),
            "biomass coverage": by_model["held"].mean(),
            "real CV": by_model["biomass_t"].std() / by_model["biomass_t"].mean(),
            "bootstrap CV": by_model["biomass_cv"].median(),
            "delta CV": by_model["biomass_delta_cv"].median(),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=500)
    parser.add_argument("--resamples", type=int, default=1000)
    parser.add_argument("--protocol", choices=["recommended", "ward-2017"], default="recommended")
    parser.add_argument("--design", type=int, choices=_DESIGNS)
    arguments = parser.parse_args()
    for number in [arguments.design] if arguments.design else _DESIGNS:
        truth = _DESIGNS[number]
        settings = Settings(
            species="simulated",
            protocol=arguments.protocol,
            egg_age_key=KEY,
            z_per_day=truth.z_per_day,
            hatching_stage="hatching",
            resamples=arguments.resamples,
        )
        rows = pd.concat(
            [_estimate(truth, settings, seed) for seed in range(arguments.surveys)], ignore_index=True
        )
        print(
            f"\nDesign {number}, {arguments.protocol}: {rows['positive_tows'].mean():.0f} positive tows on average"
        )
        print(_score(rows, truth).to_string(float_format="{:.1%}".format), flush=True)


if __name__ == "__main__":
    main()
