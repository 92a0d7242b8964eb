"""Refits with the last years' data peeled off, and Mohn's rho."""

import numpy as np
import pandas as pd

from .data import CannotAssessError, Problem
from .estimates import abundance
from .fitting import Mode, Progress, find_mode
from .inputs import require_surveys, seen_until
from .posterior import Posterior

QUANTITIES = ("biomass_t", "spawner_biomass_t", "recruits")


def last_observation(problem: Problem) -> float:
    """Return the time of the last survey or sample of the catch, in years from the start."""
    surveys = problem.data.surveys
    series, year, _ = np.nonzero(surveys.index)
    sampled = problem.records["end"].to_numpy()[problem.data.fishery.composition.any(axis=1)]
    return float(max((year + surveys.time[series]).max(), sampled.max(initial=0.0)))


def recruits_seen(problem: Problem) -> np.ndarray:
    """Return [y] whether any observation has met each year class. The size of one that none has is its prior."""
    surveys, year = problem.data.surveys, np.arange(problem.years.size)
    final = min(int(last_observation(problem) + 1e-9), year[-1])
    juvenile = surveys.sees[:, 0, 0].astype(bool) & ((surveys.time > 0) | problem.by_age)
    sampled = problem.records["end"].to_numpy()[problem.data.fishery.composition.any(axis=1)]
    seen = (
        surveys.index[juvenile, final].any()
        or (sampled > final + max(0.5, problem.settings.birth_time)).any()
    )
    return year < final + seen


def _trajectories(posterior: Posterior, mode: Mode, last: int) -> pd.DataFrame:
    problem, values = posterior.problem, abundance(posterior.state(mode.x))
    values["recruits"] = np.where(recruits_seen(problem)[:, None], values["recruits"], np.nan)
    index = pd.MultiIndex.from_product([problem.years, problem.stocks], names=["year", "stock"])
    table = pd.DataFrame({name: values[name].ravel() for name in QUANTITIES}, index=index).reset_index()
    return table[table["year"] <= last].assign(status="ok")


def peel(posterior: Posterior, mode: Mode, progress: Progress) -> pd.DataFrame:
    """Return the trajectories of each peel, and of the full fit as peel 0. A failed peel has only a status."""
    problem = posterior.problem
    end, tables = (
        last_observation(problem),
        [_trajectories(posterior, mode, problem.years[-1]).assign(peel=0)],
    )
    for years in range(1, problem.settings.peels + 1):
        last = problem.years[-1] - years
        peeled = posterior.with_data(seen_until(problem.data, problem.records["end"].to_numpy(), end - years))
        try:
            require_surveys(peeled.problem.data.surveys.index.any(axis=0).sum(axis=0), problem.stocks)
            refit = find_mode(peeled, lambda text, years=years: progress(f"peel {years}, {text}"), start=mode)
            if refit.status != "ok":
                raise CannotAssessError(refit.status)
            table = _trajectories(peeled, refit, last)
        except CannotAssessError as reason:
            table = pd.DataFrame({"stock": problem.stocks, "year": last, "status": str(reason)})
        tables.append(table.assign(peel=years))
    return pd.concat(tables, ignore_index=True)


def mohns_rho(peels: pd.DataFrame) -> pd.DataFrame:
    """Return the mean over peels of (a peel's last estimate − the full fit's for that year) / the full fit's."""
    rows, asked = [], peels["peel"].max()
    for stock, table in peels.groupby("stock", sort=False):
        for quantity in QUANTITIES:
            full = table[table["peel"] == 0].set_index("year")[quantity]
            tips = table[table["peel"] > 0].dropna(subset=quantity).sort_values("year").groupby("peel").last()
            errors = tips[quantity] / tips["year"].map(full) - 1
            status = "ok" if len(tips) == asked else f"only {len(tips)} of {asked} peels could be fitted"
            rows.append(
                {
                    "stock": stock,
                    "quantity": quantity,
                    "rho": errors.mean(),
                    "peels": len(tips),
                    "status": status,
                }
            )
    return pd.DataFrame(rows)
