"""The length structure's rows and its known biology. This module does not need JAX."""

import numpy as np
import pandas as pd
from scipy.special import expit

from ....database.errors import PilchardError
from .. import timeline
from ..data import Biology, Frames, Warn
from ..settings import Settings, Survey
from .grid import Grid


def length_rows(f: Frames, design: list[Survey], stocks: list[str], s: Settings, warn: Warn) -> Frames:
    """Return the lengths of the surveys and of the catch, and the parasite counts, that are to be fitted."""
    measured = [survey.series for survey in design if survey.measure in ("biomass", "numbers")]
    surveyed, caught = f["survey_lengths"], f["catch_lengths"]
    caught = caught.assign(stock=caught["stock"].fillna(caught["area"].map(s.area_stocks)))
    wanted = s.parasites and len(stocks) == 2 and design[0].series in measured
    examined = f["parasites"] if wanted else f["parasites"][:0]
    parasites = examined[examined["series"].isin(s.parasite_series or [design[0].series])]
    if others := examined["examined"].sum() - parasites["examined"].sum():
        warn(f"Left out {others:g} fish examined for parasites in other series: see parasite_series.")
    return {
        "survey_lengths": surveyed[surveyed["series"].isin(measured) & (surveyed["number"] > 0)],
        "catch_lengths": caught[(caught["category"] != "bycatch") & (caught["number"] > 0)],
        "parasites": parasites,
    }


def _maturity(
    ogives: pd.DataFrame, lengths: np.ndarray, years: np.ndarray, stock: str, s: Settings, warn: Warn
) -> np.ndarray:
    """Return [y, l] one stock's ogives."""
    if s.l50_cm is not None and s.delta_cm is not None:
        return expit((lengths - timeline.by_year(s.l50_cm, years)[:, None]) / s.delta_cm)
    own = ogives["stock"] == stock if ogives["stock"].notna().any() else ogives["stock"].isna()
    rows, what = ogives[own], f"maturity ogive of stock {stock}"
    l50, delta = (
        timeline.stored_by_year(rows, "l50_cm", years, what, warn),
        timeline.stored_by_year(rows, "delta_cm", years, what, lambda _: None),
    )
    return expit((lengths - l50[:, None]) / delta[:, None])


def known_biology(
    f: Frames,
    grid: Grid,
    years: np.ndarray,
    stocks: list[str],
    transport: np.ndarray,
    s: Settings,
    warn: Warn,
) -> Biology:
    """Return the weights, ogives and natural mortality."""
    if s.weight_a is None or s.weight_b is None:
        raise PilchardError("Give weight_a and weight_b, or load fish with lengths and weights.")
    lengths = (grid.edges[:-1] + grid.edges[1:]) / 2
    return Biology(
        edges=grid.edges,
        grouping=grid.grouping,
        weight=s.weight_a * lengths**s.weight_b,
        maturity=np.stack(
            [_maturity(f["ogives"], lengths, years, stock, s, warn) for stock in stocks], axis=1
        ),
        mortality=np.array(s.mortality_at_age),
        birth=np.array([0.0, s.time_of(s.second_cohort_month)] if s.second_cohort_month else [0.0]),
        transport=transport,
        inflection_in_tonnes=np.bool_(bool(s.inflection_t)),
    )
