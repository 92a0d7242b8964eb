"""One assessment from start to finish: fit, judge the fit, and tabulate it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from . import cautions, estimates, residuals, retrospective, tables
from .data import Problem, Values, Warn
from .fitting import Mode, Progress, search
from .posterior import Posterior

# A typical year's 95% interval for biomass may span at most this ratio.
MAX_INTERVAL_RATIO = 25.0
# The model must be able to take this share of each year's catch.
MIN_CATCH_TAKEN = 0.8
# Another mode is worth a warning from this share of the best one's posterior mass.
MIN_RIVAL_MASS = 0.01
# From this share it enters the status of each year whose biomass it changes by this factor.
STRONG_RIVAL_MASS, RIVAL_RATIO = 0.1, 1.5


def _convergence(posterior: Posterior, mode: Mode) -> dict[str, Any]:
    problem = posterior.problem
    return {
        "fit": problem.settings.fit,
        "structure": problem.settings.structure,
        "discards": problem.discards,
        "first_year": problem.years[0],
        "last_year": problem.years[-1],
        "parameters": int(posterior.vector.free.sum()),
        "iterations": mode.iterations,
        "objective": mode.objective,
        "max_gradient": mode.max_gradient,
        "hessian_positive_definite": mode.min_eigenvalue > 0,
        "hessian_condition": mode.condition if mode.min_eigenvalue > 0 else None,
        "status": mode.status,
    }


def _catch_status(problem: Problem, state: Values) -> str:
    observed, taken = problem.data.fishery.tonnes.sum(axis=(1, 2)), state["catch"].sum(axis=(1, 2))
    for year, stock in np.argwhere(taken < MIN_CATCH_TAKEN * observed):
        return (
            f"failed: stock {problem.stocks[stock]} cannot supply its catch of {problem.years[year]}; "
            "check the units, the split between stocks and the selectivity"
        )
    return "ok"


def _precision_status(problem: Problem, biomass: estimates.Estimate) -> str:
    for stock, ratio in zip(problem.stocks, np.median(biomass.high / biomass.low, axis=0), strict=True):
        if not ratio <= MAX_INTERVAL_RATIO:
            return f"too few data: the biomass interval of stock {stock} spans a factor of {ratio:.3g}"
    return "ok"


def _with_rival_modes(posterior: Posterior, best: Mode, others: list[Mode], warn: Warn) -> Problem:
    """Warn of other modes, and return the problem with a note on each year that a strong rival sees otherwise."""
    problem, gaps = posterior.problem, dict(posterior.problem.gaps)
    for other in others:
        if (mass := np.exp(other.log_evidence - best.log_evidence)) < MIN_RIVAL_MASS:
            continue
        ours, theirs = (estimates.abundance(posterior.state(mode.x))["biomass_t"] for mode in (best, other))
        ratio, movement = theirs / ours, ""
        if len(problem.stocks) == 2:
            here, there = (posterior.vector.natural(mode.x)["movement"][1:].mean() for mode in (best, other))
            movement = f" In it {there:.0%} of 1-year-olds move in an average year, against {here:.0%} here."
        last = " and ".join(
            f"{r:.2f} times in stock {s}" for r, s in zip(ratio[-1], problem.stocks, strict=True)
        )
        warn(
            f"Another mode has {mass:.2g} of this one's posterior mass. Its last biomass is {last}.{movement} "
            "Laplace intervals take no account of it."
        )
        if mass >= STRONG_RIVAL_MASS and problem.settings.fit == "mode":
            for year, stock in np.argwhere(np.abs(np.log(ratio)) > np.log(RIVAL_RATIO)):
                key, name = (int(problem.years[year]), problem.stocks[stock]), problem.stocks[stock]
                note = f"two modes: another fit{' with other movement' * bool(movement)} gives stock {name} "
                note += (
                    f"{ratio[year, stock]:.2f} times this biomass, and the data hardly choose between them"
                )
                gaps[key] = [*gaps.get(key, []), note]
    return replace(problem, gaps=gaps)


def _tabulate(
    posterior: Posterior, mode: Mode, e: estimates.Estimates, grid: np.ndarray, diagnostics: Values
) -> dict[str, pd.DataFrame]:
    problem, state = posterior.problem, posterior.state(mode.x)
    fitted = residuals.residuals(problem, e, state)
    if not problem.data.surveys.composition.any():
        # With no lengths or ages, nothing in the data tells a change in the stock from a survey's error.
        gaps = dict(problem.gaps)
        for year, stock, reason in cautions.unfollowed_surveys(problem, fitted):
            gaps[year, stock] = [*gaps.get((year, stock), []), reason]
        problem = replace(problem, gaps=gaps)
    of_lengths = (
        {}
        if problem.by_age
        else {"infection": tables.infection(posterior, e), "growth": tables.growth(problem, e)}
    )
    return of_lengths | {
        "stocks": tables.stocks(problem, e),
        "total": tables.total(problem, e),
        "numbers": tables.numbers(problem, e, state),
        "movement": tables.movement(problem, e),
        "selectivity": tables.selectivity(problem, e),
        "recruitment": tables.recruitment(problem, state, posterior.vector.natural(mode.x)),
        "stock_recruit": tables.stock_recruit(problem, e, state, grid),
        "parameters": tables.parameters(posterior, e, mode.x, diagnostics),
        "residuals": fitted,
        "likelihood": residuals.likelihood(problem, posterior.parts(mode.x), fitted),
    }


def _refusal(problem: Problem, summary: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The diagnostics and the reason, with no estimates."""
    status = summary["status"]
    return {
        "stocks": tables.product(year=problem.years, stock=problem.stocks).assign(status=status),
        "total": tables.product(year=problem.years).assign(status=status),
        "fit": pd.DataFrame([summary]).replace([np.inf, -np.inf], np.nan),
    }


def assess(
    problem: Problem, rng: np.random.Generator, warn: Warn, progress: Progress
) -> dict[str, pd.DataFrame]:
    """The result tables by name. Unless the status in `fit` is ok, none of them holds an estimate."""
    progress("compiling the model")
    posterior = Posterior.of(problem)
    mode, others = search(posterior, rng, progress)
    summary, state, diagnostics = _convergence(posterior, mode), posterior.state(mode.x), {}
    summary["other_modes"] = len(others) if problem.settings.restarts else None
    posterior = replace(posterior, problem=_with_rival_modes(posterior, mode, others, warn))
    if mode.status == "ok":
        summary["status"] = _catch_status(problem, state)
    if summary["status"] != "ok":
        return _refusal(problem, summary)

    grid = np.linspace(0, 1.05, 64)[:, None] * state["credited_spawners"].max(axis=0)
    report = partial(estimates.quantities, posterior, grid)
    if problem.settings.fit == "nuts":
        from .sampling import sample  # NumPyro is slow to import

        chains = sample(posterior, mode, rng, progress)
        diagnostics = {"r_hat": chains.r_hat, "effective_draws": chains.effective_draws}
        summary |= {
            "max_r_hat": np.nanmax(chains.r_hat),
            "min_effective_draws": np.nanmin(chains.effective_draws),
        }
        summary |= {"divergences": chains.divergences, "status": chains.status}
        if chains.status != "ok" and others:
            symptom = chains.status.partition(";")[0]
            summary["status"] = f"{symptom}; the posterior has several modes, which chains seldom cross"
        e = estimates.from_draws(chains.draws, report)
    else:
        e = estimates.laplace(posterior, mode, report)
    if summary["status"] == "ok":
        summary["status"] = _precision_status(problem, e["biomass_t"])
    if summary["status"] != "ok":
        return _refusal(problem, summary)

    results = _tabulate(posterior, mode, e, grid, diagnostics)
    results["fit"] = pd.DataFrame([summary]).assign(
        parameters_at_bounds=results["parameters"]["at_bound"].sum()
    )
    if problem.settings.peels:
        results["retrospective"] = retrospective.peel(posterior, mode, progress)
        results["mohns_rho"] = retrospective.mohns_rho(results["retrospective"])
    for caution in cautions.of_fit(problem, results):
        warn(caution)
    return results
