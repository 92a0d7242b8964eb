"""Every observation beside its fitted value and standardised residual, and the parts of the objective."""

import numpy as np
import pandas as pd

from .data import FLEETS, MILLION, Z95, Problem, Values
from .estimates import Estimates
from .observations import FLOOR
from .tables import interval, product


def _lognormal(table: pd.DataFrame, observed: np.ndarray, variance: np.ndarray | float) -> pd.DataFrame:
    sd = np.sqrt(np.broadcast_to(variance, observed.shape)).ravel()
    table = table.assign(observed=observed.ravel(), sd=sd).query("observed > 0")
    return table.assign(
        observed_low=table["observed"] * np.exp(-Z95 * table["sd"]),
        observed_high=table["observed"] * np.exp(Z95 * table["sd"]),
        residual=np.log(table["observed"] / table["fitted"]) / table["sd"],
    ).drop(columns="sd")


def _pearson(table: pd.DataFrame, counts: np.ndarray, size: np.ndarray) -> pd.DataFrame:
    table = table.assign(observed=counts.ravel(), sample_size=np.broadcast_to(size, counts.shape).ravel())
    table = table.query("sample_size > 0")
    observed, fitted = table["observed"] / table["sample_size"], table["fitted"]
    sd = np.sqrt((fitted + FLOOR) * (1 - fitted + FLOOR) / table["sample_size"])
    return table.assign(observed=observed, residual=(observed - fitted) / sd)


def _groups(problem: Problem) -> dict[str, np.ndarray]:
    return {"age" if problem.by_age else "length_cm": problem.groups}


def _surveys(problem: Problem, e: Estimates, state: Values) -> list[pd.DataFrame]:
    seen, tables = problem.data.surveys, []
    by_stock = product(year=problem.years, stock=problem.stocks)
    by_group = product(year=problem.years, stock=problem.stocks, **_groups(problem))
    for k, survey in enumerate(problem.series):
        unit = 1.0 if seen.in_tonnes[k] else MILLION
        fitted = {name: values * unit for name, values in interval("fitted", e["index"](k)).items()}
        table = by_stock.assign(data=survey.measure, series=survey.series, **fitted)
        tables.append(
            _lognormal(table, seen.index[k] * unit, seen.variance[k] + e["additional_sd"].value[k] ** 2)
        )
        kind = f"survey-{problem.settings.structure}s"
        table = by_group.assign(
            data=kind, series=survey.series, fitted=state["survey_composition"][k].ravel()
        )
        size = seen.composition[k].sum(axis=-1, keepdims=True)
        tables.append(_pearson(table, seen.composition[k], size * (seen.sees[k, 0] if problem.by_age else 1)))
    if problem.by_age:
        return tables
    table = by_group.assign(
        data="prevalence", series=problem.series[0].series, **interval("fitted", e["prevalence"])
    )
    return [*tables, _pearson(table, seen.infected, seen.examined)]


def _fishery(problem: Problem, state: Values) -> list[pd.DataFrame]:
    fishery = problem.data.fishery
    table = product(year=problem.years, quarter=[1, 2, 3, 4], data=["bycatch", "catch"], stock=problem.stocks)
    tonnes = _lognormal(table.assign(fitted=state["catch"].ravel()), fishery.tonnes, np.log1p(fishery.cv**2))
    table = problem.records.drop(columns=["number", "end"]).merge(product(**_groups(problem)), how="cross")
    table = table.assign(
        data=f"catch-{problem.settings.structure}s", fitted=state["catch_composition"].ravel()
    )
    size = fishery.composition.sum(axis=-1, keepdims=True)
    if problem.by_age:
        # Age 0 has no residual in a period before it enters.
        quarter = np.unravel_index(fishery.cells, fishery.tonnes.shape)[1]
        born = problem.data.biology.to_mid_quarter[0, :, 0][quarter] * fishery.overlap[..., None]
        size = size * born.any(axis=1)
    return [tonnes, _pearson(table, fishery.composition, size)]


def residuals(problem: Problem, e: Estimates, state: Values) -> pd.DataFrame:
    """Lognormal residuals for abundance and catch; Pearson residuals for proportions."""
    tables = [*_surveys(problem, e, state), *_fishery(problem, state)]
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def implied_sample_size(rows: pd.DataFrame, groups: np.ndarray) -> float:
    """Return the size of random sample whose mean length or age would stray from the fit as the observed do.

    Unlike the residuals of single groups, this shows errors that neighbouring groups share.
    """
    position = np.searchsorted(groups, rows["age" if "age" in rows else "length_cm"])
    # The rows of a composition come in order, so the next one begins wherever the position does not rise.
    composition = np.cumsum(np.diff(position, prepend=position[0] + 1) <= 0) - 1
    observed, fitted, squares = (
        np.bincount(composition, rows[name] * position**power)
        for name, power in (("observed", 1), ("fitted", 1), ("fitted", 2))
    )
    return float(1 / np.mean((observed - fitted) ** 2 / np.maximum(squares - fitted**2, 1e-6)))


def likelihood(problem: Problem, parts: Values, fitted: pd.DataFrame) -> pd.DataFrame:
    """The terms of the objective. Those for data carry the count and the root mean square of their residuals."""
    groups = f"{problem.settings.structure}s"
    rows = [
        ("prevalence", problem.series[0].series, parts.get("prevalence", 0.0)),
        (f"catch-{groups}", None, parts["catch_composition"]),
    ]
    rows += [
        (name.replace("directed", "catch"), None, value)
        for name, value in zip(FLEETS, parts["catch"], strict=True)
    ]
    for survey, index, lengths in zip(
        problem.series, parts["index"], parts["survey_composition"], strict=True
    ):
        rows += [(survey.measure, survey.series, index), (f"survey-{groups}", survey.series, lengths)]
    table = []
    for part, series, value in rows:
        own = fitted[(fitted["data"] == part) & ((fitted["series"] == series) | (series is None))]
        if len(own):
            implied = implied_sample_size(own, problem.groups) if part.endswith(groups) else None
            table.append(
                (part, series, float(value), len(own), (own["residual"] ** 2).mean() ** 0.5, implied)
            )
    priors = {"recruitment": "recruitment", "other-priors": "priors", "movement": "movement"}
    table += [
        (part, None, float(parts[key]), None, None, None) for part, key in priors.items() if parts[key] != 0
    ]
    columns = [
        "part",
        "series",
        "negative_log_density",
        "observations",
        "rms_residual",
        "implied_sample_size",
    ]
    return pd.DataFrame(table, columns=columns)
