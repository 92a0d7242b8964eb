"""A small made-up stock with ages, as the frames that the assessment reads."""

import pandas as pd

from pilchard.calculations.assessment.inputs import prepare
from pilchard.calculations.assessment.settings import Settings
from tests.calculations.assessment.fishery import YEARS, catch, estimates, rows

SPRING = {"series": "Spring", "month": 4, "measure": "numbers"}


def biology(**columns):
    known = {
        "weight_g": [5.0, 10, 20, 40],
        "maturity": [0.5, 0.5, 1, 1],
        "natural_mortality": [1.2, 0.8, 0.4, 0.4],
    }
    return pd.DataFrame({"age": range(4)} | known | columns)


def frames(**changed):
    return {
        "estimates": estimates("west", series="Spring"),
        "survey_ages": rows(
            series="Spring", year=YEARS, stratum="west", stock="west", age=range(4), number=1e9
        ),
        "catch": catch("west"),
        "catch_ages": rows(year=YEARS, age=range(4), number=1e8),
        "biology": biology(),
    } | changed


def problem(changed=None, warnings=None, **settings):
    settings = Settings(**{"structure": "age", "plus_age": 3, "other_surveys": [SPRING]} | settings)
    return prepare(frames(**changed or {}), settings, ([] if warnings is None else warnings).append)
