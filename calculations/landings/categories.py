"""Landing categories by dated rules, from the text of Fairweather and others (2006), "Ratio of bycatch"."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .sharing import SHARE_TOLERANCE
from .sizes import adult_part
from .text_keys import first_positions


def published_rules() -> pd.DataFrame:
    """Return South Africa's rules for sardine. The first is dated only to 1998; the second began in April 2003."""
    return pd.DataFrame(
        {
            "start_date": pd.to_datetime(["1998-01-01", "2003-04-01"]),
            "directed_share": [0.3, 0.5],
            "juvenile_share": 0.25,
            "adult_length_cm": [13.4, 11.3],
            "length_type": "standard",
            "juvenile_allowance": "anchovy bycatch",
            "adult_allowance": "round herring bycatch",
        }
    )


def _means(values: np.ndarray, weights: ArrayLike, by: np.ndarray, count: int) -> np.ndarray:
    """Return the weighted mean for each whole number below `count`; NaN where it has no weight."""
    weights = np.asarray(weights, float)[by >= 0]
    total, weight = (np.bincount(by[by >= 0], each, count) for each in (values[by >= 0] * weights, weights))
    return total / np.where(weight > 0, weight, np.nan)


def _juvenile_mass(classes: pd.DataFrame, by: np.ndarray, count: int, cutoff_cm: float) -> np.ndarray:
    return _means(1 - adult_part(classes, cutoff_cm), classes["weight_g"], by, count)


def juvenile_parts(
    landings: pd.Series,
    samples: pd.DataFrame,
    matches: pd.DataFrame,
    pool_lengths: pd.DataFrame,
    cutoff_cm: float,
) -> np.ndarray:
    """Return the juveniles' share of each landing's mass of the species, from its sample or else its pools."""
    own = _juvenile_mass(samples, first_positions(samples["landing"], landings), len(landings), cutoff_cm)
    pools = pool_lengths["pool"].to_numpy(int)
    of_match = _juvenile_mass(pool_lengths, pools, pools.max(initial=0) + 1, cutoff_cm)[
        matches["pool"].to_numpy(int)
    ]
    pooled = _means(of_match, matches["tonnes"], first_positions(matches["landing"], landings), len(landings))
    return np.where(np.isnan(own), pooled, own)


def categorise(landings: pd.DataFrame, rule: pd.Series) -> pd.DataFrame:
    """Apply one rule to landings with `tonnes` of the species, its `species_share` and `juvenile_part`.

    Too many juveniles make all of the species juvenile bycatch. Otherwise it is directed if its share is
    large enough, and if not, its juveniles and its adults each go to their own bycatch allowance.
    """
    tonnes, share, young = (
        landings[name].to_numpy(float) for name in ("tonnes", "species_share", "juvenile_part")
    )
    juvenile_share, unsized = share * young, np.isnan(young)
    too_young = juvenile_share > rule["juvenile_share"] + SHARE_TOLERANCE
    directed = ~too_young & (share > rule["directed_share"] + SHARE_TOLERANCE)
    young = np.where(too_young | (rule["juvenile_allowance"] == rule["adult_allowance"]), 1.0, young)
    sized_bycatch = ~directed & ~unsized
    allowances = pd.Series(
        ["directed", None, rule["juvenile_allowance"], rule["adult_allowance"]], dtype="str"
    )
    parts = np.array([directed, ~directed & unsized, sized_bycatch * young, sized_bycatch * (1 - young)])
    allowance, row = np.nonzero(parts * tonnes > 0)
    return landings.take(row).assign(
        tonnes=tonnes[row] * parts[allowance, row],
        rule_start_date=rule["start_date"],
        juvenile_share=juvenile_share[row],
        category=pd.array(["bycatch", "directed"], dtype="str").take(directed[row].astype(int)),
        allowance=allowances.array.take(allowance),
        status=pd.array(["ok", "no lengths"], dtype="str").take(unsized[row].astype(int)),
    )
