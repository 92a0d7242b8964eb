"""Surveys that did not sample a stratum in which the other surveys of their series find eggs."""

import pandas as pd

from ..engine.source import Source
from .notes import list_names

# A stratum matters if it holds this share of the positive tows of the surveys that cover it.
_NOTABLE_SHARE = 0.02


def read_unsampled_strata(source: Source) -> pd.DataFrame:
    """Return the series, survey and a `warning` for each survey that lacks a stratum."""
    return unsampled_strata(
        source.frame(
            """SELECT series, survey, stratum, count(*) FILTER (WHERE is_positive) AS positive
               FROM tows JOIN surveys USING (survey)
               LEFT JOIN (SELECT survey, tow, bool_or(count > 0) AS is_positive FROM eggs GROUP BY 1, 2) e
                   USING (survey, tow)
               WHERE stratum IS NOT NULL GROUP BY 1, 2, 3"""
        )
    )


def unsampled_strata(sampled: pd.DataFrame) -> pd.DataFrame:
    """Compare each survey with those that have all its strata and more. Others follow another design."""
    found = []
    for series, rows in sampled.groupby("series"):
        positive = rows.pivot(index="survey", columns="stratum", values="positive")
        for survey, covered in positive.notna().iterrows():
            wider = positive[positive.loc[:, covered].notna().all(axis=1)]
            share = wider.div(wider.sum(axis=1), axis=0).mean()
            if len(lacking := share.index[~covered & (share > _NOTABLE_SHARE)]):
                warning = (
                    f"there is no tow in stratum {list_names(lacking)}, where other surveys of the series found "
                    "eggs, so the biomass is of the water that was covered"
                )
                found.append((series, survey, warning))
    return pd.DataFrame(found, columns=["series", "survey", "warning"], dtype=str)
