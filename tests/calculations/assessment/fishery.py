"""A small made-up fishery, as the frames that the assessment reads."""

import numpy as np
import pandas as pd

from pilchard.calculations.assessment.inputs import prepare
from pilchard.calculations.assessment.settings import Settings

YEARS = range(2000, 2010)
BIOLOGY = {"weight_a": 0.01, "weight_b": 3.0, "l50_cm": 16.0, "delta_cm": 1.0}


def rows(**columns):
    """Every combination of the columns' values."""
    lists = [values if pd.api.types.is_list_like(values) else [values] for values in columns.values()]
    return pd.MultiIndex.from_product(lists, names=list(columns)).to_frame(index=False)


def estimates(stocks=("west", "south"), years=YEARS, series="November"):
    table = rows(series=series, year=years, stock=stocks, cv=0.2)
    noise = np.random.default_rng(3).lognormal(0, 0.3, len(table))
    return table.assign(stratum=table["stock"], biomass_t=1e5 * noise, number=1e10 * noise[::-1])


def catch(stocks=("west", "south"), tonnes=12000.0, category="directed", years=YEARS):
    return rows(year=years, stock=stocks, category=category, tonnes=tonnes)


def problem(frames=None, warnings=None, **settings):
    frames = {"estimates": estimates(), "catch": catch()} | (frames or {})
    return prepare(frames, Settings(**BIOLOGY | settings), ([] if warnings is None else warnings).append)
