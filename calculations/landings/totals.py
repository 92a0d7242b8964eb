"""The official catch totals, which may be stored both whole and in parts."""

import pandas as pd

from ...models import AnnualCatch
from ..engine.source import Source


def read_annual_catch(source: Source, species: str | None) -> pd.DataFrame:
    source.use(AnnualCatch, species)
    return source.frame(
        "SELECT species, year, category, stock, quarter, country, fleet, area, fate, tonnes FROM annual_catch"
    )
