"""A year's official catch, from totals that may be stored both whole and in parts."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...models import AnnualCatch
from ..engine.source import Source


def read_annual_catch(source: Source, species: str | None) -> pd.DataFrame:
    source.use(AnnualCatch, species)
    return source.frame(
        "SELECT species, year, category, stock, quarter, country, fleet, area, fate, tonnes FROM annual_catch"
    )


def _whole_or_parts(totals: pd.DataFrame, within: list[str], part: str) -> tuple[pd.DataFrame, bool]:
    """Return the totals summed over `part`, and whether any whole disagrees with its parts."""
    is_whole = totals[part].isna()
    sides = totals.assign(whole=totals["tonnes"].where(is_whole), parts=totals["tonnes"].mask(is_whole))
    sums = sides.groupby(within, dropna=False)[["whole", "parts"]].sum(min_count=1)
    both = sums.dropna()
    disagree = not np.allclose(both["whole"], both["parts"], rtol=1e-3)
    return sums["whole"].fillna(sums["parts"]).rename("tonnes").reset_index(), disagree


def catch_by_category(totals: pd.DataFrame, warn: Callable[[str], None]) -> dict[str, float]:
    """Return the tonnes of one species and year. A whole stands in place of its quarters or stocks."""
    by_stock, quarters_disagree = _whole_or_parts(totals, ["category", "stock"], "quarter")
    by_category, stocks_disagree = _whole_or_parts(by_stock, ["category"], "stock")
    if quarters_disagree or stocks_disagree:
        warn("an annual catch total differs from the sum of its quarters or stocks; the total was used")
    quarters = totals.groupby(["category", "stock"], dropna=False)["quarter"].agg(["count", "size"])
    if (quarters["count"].eq(quarters["size"]) & quarters["count"].lt(4)).any():
        warn("the annual catch is the sum of fewer than four quarters")
    return dict(zip(by_category["category"], by_category["tonnes"], strict=True))
