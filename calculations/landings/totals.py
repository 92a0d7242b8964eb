"""The official catch totals, which may be stored both whole and in parts."""

from collections.abc import Callable

import pandas as pd

from ...models import AnnualCatch
from ..catch_totals import count_once
from ..engine.source import Source


def read_annual_catch(source: Source, species: str | None) -> pd.DataFrame:
    source.use(AnnualCatch, species)
    return source.frame(
        "SELECT species, year, category, stock, quarter, country, fleet, area, fate, tonnes FROM annual_catch"
    )


def catch_by_category(totals: pd.DataFrame, warn: Callable[[str], None]) -> dict[str, float]:
    """Return the tonnes of one species and year. A whole stands in place of its parts."""
    return count_once(totals, "tonnes", warn).groupby("category")["tonnes"].sum().to_dict()
