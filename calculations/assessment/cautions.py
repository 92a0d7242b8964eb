"""Reasons for caution about a fit that converged."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..catch_gaps import list_names
from .data import Frames, Problem

# An estimate rests on its prior if that gives it more precision than the data do.
MAX_PRIOR_SHARE = 0.5
# Mohn's rho outside these limits is a cause for concern in a short-lived fish (Hurtado-Ferro and others' rule).
RHO_LIMITS = (-0.22, 0.30)
# A fit is far from a survey if they differ by this many of the survey's own SDs, and by this factor.
_FAR_SDS, _FAR_RATIO = 3.0, 2.0

# The parameters that users quote, or that the quoted results follow from.
_LEADING = (
    "bias",
    "phi",
    "median_movement",
    "inflection",
    "second_cohort_share",
    "length_at_1_cm",
    "length_at_3_cm",
    "selectivity_peak_cm",
)


def _of_data(problem: Problem, results: Frames) -> Iterator[str]:
    s, fitted, groups = problem.settings, results["residuals"], f"{problem.settings.structure}s"
    if short := (fitted["data"].isin(["catch", "bycatch"]) & (fitted["residual"] > 3)).sum():
        yield f"In {short} quarters the model could not take the whole catch."
    for part in results["likelihood"].dropna(subset="implied_sample_size").to_dict("records"):
        name = "catch_sample_size" if part["part"].startswith("catch") else "survey_sample_size"
        if (implied := part["implied_sample_size"]) < getattr(s, name) / 3:
            source = part["series"] if name == "survey_sample_size" else "the catch"
            yield f"The {groups} of {source} support a sample size of {implied:.1f}: {name} gives them too much weight."
    kinds = set(fitted["data"])
    if problem.by_age and "catch" in kinds and "catch-ages" not in kinds:
        yield "With no ages of the catch, the fishery's selectivity rests on its prior."
    if not problem.by_age and not kinds & {"survey-lengths", "catch-lengths"}:
        yield "With no length data, growth and selectivity are assumptions: they stay at the given values."
    if len(problem.stocks) == 2 and "prevalence" not in kinds:
        yield "With no parasite data, movement is told apart from local recruitment only by the other data and priors."


def _of_priors(parameters: pd.DataFrame) -> Iterator[str]:
    if flagged := sorted(set(parameters["parameter"][parameters["at_bound"]])):
        yield f"At a bound, or far outside their priors: {', '.join(flagged)}."
    weak = parameters[parameters["prior_share"] > MAX_PRIOR_SHARE]
    if len(leading := weak[weak["parameter"].isin(_LEADING)]):
        owner = leading["series"].fillna(leading["stock"])
        names = leading["parameter"].where(owner.isna(), leading["parameter"] + " of " + owner.astype(str))
        scale = " The scale of the biomass follows from a survey's bias." * bool(
            (leading["parameter"] == "bias").any()
        )
        yield f"These estimates rest more on their priors than on the data: {', '.join(names)}.{scale}"
    for stock, recruits in weak[weak["parameter"] == "recruits"].groupby("stock"):
        years = list_names(recruits["year"].astype(int).sort_values(ascending=False))
        yield f"The recruits of stock {stock} rest more on the stock-recruit curve than on the data in {years}."


def _of_peels(rho: pd.DataFrame) -> Iterator[str]:
    spawners = rho[(rho["quantity"] == "spawner_biomass_t") & rho["rho"].notna()]
    for row in spawners[~spawners["rho"].between(*RHO_LIMITS)].to_dict("records"):
        yield (
            f"Stock {row['stock']} has a poor retrospective pattern: Mohn's rho of its spawner biomass is "
            f"{row['rho']:.2f}, so the last estimate is probably too {'high' if row['rho'] > 0 else 'low'}."
        )


def unfollowed_surveys(problem: Problem, fitted: pd.DataFrame) -> Iterator[tuple[int, str, str]]:
    """Yield the year, the stock and the reason wherever the fit lies far from all of a stock's last surveys.

    Later data show whether an earlier survey was in error. For the last there are none, and the additional
    variance lets the fit take a real collapse for noise.
    """
    surveys, names = problem.data.surveys, [survey.series for survey in problem.series]
    for stock, rows in fitted[fitted["data"].isin(["biomass", "numbers", "spawners"])].groupby("stock"):
        last = rows[rows["year"] == (year := int(rows["year"].max()))]
        where = (
            [names.index(name) for name in last["series"]],
            year - problem.years[0],
            problem.stocks.index(str(stock)),
        )
        gap = np.log((last["observed"] / last["fitted"]).to_numpy(dtype=float))
        far = np.abs(gap) > np.maximum(_FAR_SDS * np.sqrt(surveys.variance[where]), np.log(_FAR_RATIO))
        if far.all() and np.ptp(np.sign(gap)) == 0:
            yield (
                year,
                str(stock),
                (
                    f"survey not followed: {last['series'].iloc[0]} saw {np.exp(gap[0]):.0%} of the fitted value for "
                    f"stock {stock}, which the fit takes for survey error beyond the CV; see additional_sd"
                ),
            )


def of_fit(problem: Problem, results: Frames) -> Iterator[str]:
    """Yield a warning for each weak point of the result tables."""
    yield from _of_priors(results["parameters"])
    yield from _of_data(problem, results)
    for year, _, reason in unfollowed_surveys(problem, results["residuals"]):
        yield f"The estimate for {year} is doubtful: {reason}."
    if "mohns_rho" in results:
        yield from _of_peels(results["mohns_rho"])
