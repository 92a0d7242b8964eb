"""A simulated stock whose fish are aged, with known numbers at age and growth.

Every constant here is assumed: made up to look plausible, and not an estimate for any real stock.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

SPECIES = "Sprat (simulated)"
SERIES = "SIM-ages"
STRATA = {"SIM-A1": "north", "SIM-A2": "north"}
L_INF_CM, K_PER_YEAR, T0_YEARS = 16.0, 0.55, -0.6
WEIGHT_A, WEIGHT_B = 0.006, 3.1

_AGES = np.arange(7)
_CLASS_CM = 0.5
_LENGTH_CV = 0.06
_MORTALITY = 0.7
# The survey is on 2 July, half a year after the birthday.
_DAY, _YEAR_GONE = "07-02", 0.5
# Hauls differ: each holds its own mixture of the ages.
_HAUL_SD = 0.4


@dataclass(frozen=True)
class AgedStock:
    """The tables by kind of file, and the true `number` of each `year` and `age`."""

    tables: dict[str, pd.DataFrame]
    truth: pd.DataFrame


def _lengths(ages: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    mean_cm = L_INF_CM * (1 - np.exp(-K_PER_YEAR * (ages + _YEAR_GONE - T0_YEARS)))
    return mean_cm * rng.normal(1, _LENGTH_CV, len(ages))


def _haul(numbers: np.ndarray, fish: int, rng: np.random.Generator) -> pd.DataFrame:
    shares = numbers * rng.lognormal(0, _HAUL_SD, len(numbers))
    ages = rng.choice(_AGES, fish, p=shares / shares.sum())
    length_cm = _lengths(ages, rng)
    return pd.DataFrame(
        {
            "fish": np.arange(fish) + 1,
            "length_cm": np.floor(length_cm / _CLASS_CM) * _CLASS_CM,
            "class_width_cm": _CLASS_CM,
            "weight_g": (WEIGHT_A * length_cm**WEIGHT_B * rng.lognormal(0, 0.07, fish)).round(2),
            "sex": rng.choice(["F", "M"], fish),
            "age": ages,
        }
    )


def _survey_lengths(numbers: np.ndarray, rng: np.random.Generator, drawn: int = 20_000) -> pd.DataFrame:
    """Return the numbers at length, from so many fish of each age that they are close to exact."""
    ages = np.repeat(_AGES, drawn)
    number = np.bincount((_lengths(ages, rng) / _CLASS_CM).astype(int), numbers[ages] / drawn)
    classes = np.flatnonzero(number)
    return pd.DataFrame(
        {"length_cm": classes * _CLASS_CM, "class_width_cm": _CLASS_CM, "number": number[classes]}
    )


def simulate(years: Sequence[int], seed: int, hauls: int = 20, fish_per_haul: int = 40) -> AgedStock:
    """Simulate a survey each year, with its numbers at length and a random sample of aged fish from each haul."""
    rng = np.random.default_rng(seed)
    recruits = 1e9 * rng.lognormal(0, 0.4, len(years) + len(_AGES))
    strata, samples, fish, lengths, truth = list(STRATA), [], [], [], []
    for index, year in enumerate(years):
        survey = f"{SERIES}-{year}"
        numbers = recruits[index + len(_AGES) - _AGES] * np.exp(-_MORTALITY * _AGES)
        truth.append(pd.DataFrame({"year": year, "age": _AGES, "number": numbers}))
        whole = _survey_lengths(numbers, rng)
        lengths += [
            whole.assign(survey=survey, stratum=name, number=whole["number"] / len(strata)) for name in strata
        ]
        for haul in range(hauls):
            key = {"survey": survey, "sample": str(haul + 1)}
            samples.append(key | {"date": f"{year}-{_DAY}", "stratum": strata[haul % len(strata)]})
            fish.append(_haul(numbers, fish_per_haul, rng).assign(**key))
    tables = {
        "species": pd.DataFrame({"species": [SPECIES]}),
        "strata": pd.DataFrame(STRATA.items(), columns=["stratum", "stock"]),
        "surveys": pd.DataFrame(
            {"survey": [f"{SERIES}-{year}" for year in years], "series": SERIES, "year": years}
        ),
        "samples": pd.DataFrame(samples),
        "fish": pd.concat(fish, ignore_index=True).assign(species=SPECIES),
        "survey-lengths": pd.concat(lengths, ignore_index=True).assign(species=SPECIES),
    }
    return AgedStock(tables, pd.concat(truth, ignore_index=True))
