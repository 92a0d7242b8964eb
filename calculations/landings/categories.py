"""Landing categories by dated rules, from the text of Fairweather and others (2006), "Ratio of bycatch"."""

import numpy as np
import pandas as pd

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


def _juvenile_mass(classes: pd.DataFrame, by: np.ndarray, cutoff_cm: float) -> pd.Series:
    juvenile_g = classes["weight_g"] * (1 - adult_part(classes, cutoff_cm))
    return juvenile_g.groupby(by).sum() / classes["weight_g"].groupby(by).sum()


def juvenile_parts(
    landings: pd.Series,
    samples: pd.DataFrame,
    matches: pd.DataFrame,
    pool_lengths: pd.DataFrame,
    cutoff_cm: float,
) -> np.ndarray:
    """Return the juveniles' share of each landing's mass of the species, from its sample or else its pools."""
    own = _juvenile_mass(samples, first_positions(samples["landing"], landings), cutoff_cm)
    of_pool = _juvenile_mass(pool_lengths, pool_lengths["pool"].to_numpy(), cutoff_cm)
    landing = first_positions(matches["landing"], landings)
    juvenile_t = matches["tonnes"] * matches["pool"].map(of_pool)
    pooled = juvenile_t.groupby(landing).sum() / matches["tonnes"].groupby(landing).sum()
    return own.reindex(range(len(landings))).fillna(pooled).to_numpy()


def categorise(landings: pd.DataFrame, rule: pd.Series) -> pd.DataFrame:
    """Apply one rule to landings with `tonnes` of the species, its `species_share` and `juvenile_part`.

    Too many juveniles make all of the species juvenile bycatch. Otherwise it is directed if its share is
    large enough, and if not, its juveniles and its adults each go to their own bycatch allowance.
    """
    juvenile_share = landings["species_share"] * landings["juvenile_part"]
    too_young = juvenile_share > rule["juvenile_share"] + SHARE_TOLERANCE
    directed = ~too_young & (landings["species_share"] > rule["directed_share"] + SHARE_TOLERANCE)
    unsized = juvenile_share.isna()
    landings = landings.assign(
        rule_start_date=rule["start_date"],
        juvenile_share=juvenile_share,
        category=directed.map({True: "directed", False: "bycatch"}),
        status=unsized.map({True: "no lengths", False: "ok"}),
    )
    bycatch = landings[~directed & ~unsized]
    young = bycatch["juvenile_part"].mask(too_young, 1.0)
    if rule["juvenile_allowance"] == rule["adult_allowance"]:
        young[:] = 1.0
    rows = pd.concat(
        [
            landings[directed].assign(allowance="directed"),
            landings[~directed & unsized],
            bycatch.assign(allowance=rule["juvenile_allowance"], tonnes=bycatch["tonnes"] * young),
            bycatch.assign(allowance=rule["adult_allowance"], tonnes=bycatch["tonnes"] * (1 - young)),
        ],
        ignore_index=True,
    )
    return rows[rows["tonnes"] > 0]
