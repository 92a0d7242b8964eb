"""Estimates of the population and of the parameters, as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit

from ..catch_gaps import status_of
from .data import MILLION, Z95, Problem, Values
from .estimates import Estimate, Estimates, growth_ages
from .posterior import Posterior
from .priors import Block, axis_labels
from .retrospective import QUANTITIES, recruits_seen

# No parameter has a hard bound. One is flagged when it lies outside the central 99.9% of its prior,
# or is a proportion within this distance of 0 or 1.
_PRIOR_SDS = 3.29
_EDGE = 1e-3


def product(**axes: Sequence[Any] | np.ndarray) -> pd.DataFrame:
    """Return a row for each element of an array with these axes, in the order of `ravel`."""
    if not axes:
        return pd.DataFrame(index=range(1))
    return pd.MultiIndex.from_product([list(x) for x in axes.values()], names=list(axes)).to_frame(
        index=False
    )


def interval(name: str, estimate: Estimate) -> Values:
    """Return an estimate as three columns, such as biomass_t, biomass_low_t and biomass_high_t."""
    stem, _, unit = name.rpartition("_")
    pattern = f"{stem}_{{}}_{unit}" if unit in ("t", "cm") else f"{name}_{{}}"
    return dict(
        zip([name, pattern.format("low"), pattern.format("high")], map(np.ravel, estimate), strict=True)
    )


def _trajectory(
    problem: Problem, table: pd.DataFrame, e: Estimates, prefix: str, catch: np.ndarray
) -> pd.DataFrame:
    year = table["year"].to_numpy() - problem.years[0]
    known = {"recruits": recruits_seen(problem)[year], "harvest_proportion": problem.catch_known[year]}
    for name in (*QUANTITIES, "harvest_proportion"):
        for column, values in interval(name, e[prefix + name]).items():
            table[column] = np.where(known.get(name, True), values, np.nan)
    status = [
        status_of(
            gap
            for stock in problem.stocks
            if row.get("stock", stock) == stock
            for gap in problem.gaps.get((row["year"], stock), [])
        )
        for row in table.to_dict("records")
    ]
    return table.assign(catch_t=np.where(problem.catch_known[year], catch.ravel(), np.nan), status=status)


def stocks(problem: Problem, e: Estimates) -> pd.DataFrame:
    table = product(year=problem.years, stock=problem.stocks)
    return _trajectory(problem, table, e, "", problem.data.fishery.tonnes.sum(axis=(1, 2)))


def total(problem: Problem, e: Estimates) -> pd.DataFrame:
    catch = problem.data.fishery.tonnes.sum(axis=(1, 2, 3))
    return _trajectory(problem, product(year=problem.years), e, "total_", catch)


def numbers(problem: Problem, e: Estimates, state: Values) -> pd.DataFrame:
    table = product(year=problem.years, stock=problem.stocks, age=range(problem.settings.plus_age + 1))
    by_infection, moved = state["numbers"].sum(axis=3), state["moved"].sum(axis=1) * MILLION
    table = table.assign(**interval("number", e["number_at_age"]))
    if len(problem.stocks) == 2:
        if not problem.by_age:
            table["prevalence"] = (by_infection[:, :, 1] / by_infection.sum(axis=2)).ravel()
        table["net_arrivals"] = np.stack([-moved, moved], axis=1).ravel() + 0.0
    return table[(table["age"] > 0) | table["year"].isin(problem.years[recruits_seen(problem)])]


def movement(problem: Problem, e: Estimates) -> pd.DataFrame:
    names = {"age1_proportion": "movement", "older_proportion": "older_movement", "number": "moved_number"}
    table = product(year=problem.years).assign(from_stock=problem.stocks[0], to_stock=problem.stocks[-1])
    for column, name in (names | {"biomass_t": "moved_t"}).items():
        table = table.assign(**interval(column, e[name]))
    return table[1:] if len(problem.stocks) == 2 else table[:0]


def infection(posterior: Posterior, e: Estimates) -> pd.DataFrame:
    problem, vector = posterior.problem, posterior.vector
    table = product(year=problem.years).assign(
        stock=problem.stocks[0],
        **interval("rate", e["infection"]),
        estimated=vector.free[vector.where("infection")],
    )
    return table if len(problem.stocks) == 2 else table[:0]


def selectivity(problem: Problem, e: Estimates) -> pd.DataFrame:
    surveys, labels = problem.data.surveys, axis_labels(problem)
    quarters = [1, 2, 3, 4] if problem.settings.selectivity_by_quarter else [None]
    trawled = np.asarray(surveys.selective)
    if problem.by_age:
        axis = {"age": problem.groups}
    else:
        edges = problem.data.biology.edges
        axis = {"length_cm": (edges[:-1] + edges[1:]) / 2}
        trawled = np.logical_or(trawled, surveys.composition.any(axis=(1, 2, 3)))
    directed = product(from_year=labels["block"], quarter=quarters, stock=problem.stocks, **axis).assign(
        fleet="directed", **interval("selectivity", e["commercial_selectivity"](np.s_[:, : len(quarters)]))
    )
    trawl = product(series=np.array(labels["series"])[trawled], **axis).assign(
        fleet="survey", **interval("selectivity", e["trawl_selectivity"](trawled))
    )
    if problem.by_age:
        middle = (directed["quarter"].astype(float).fillna(4) - 0.5) / 4
        directed = directed[(directed["age"] > 0) | (middle >= problem.settings.birth_time)]
        trawl = trawl[surveys.sees[trawled, 0].ravel() > 0]
    return pd.concat([directed, trawl], ignore_index=True)


def growth(problem: Problem, e: Estimates) -> pd.DataFrame:
    table = product(age=growth_ages(problem), stock=problem.stocks)
    sd = e["length_sd_cm"].value[table["age"].clip(upper=2).astype(int)]
    return table.assign(**interval("length_cm", e["growth_curve"]), sd_cm=sd)


def recruitment(problem: Problem, state: Values, p: Values) -> pd.DataFrame:
    table = product(year=problem.years, stock=problem.stocks).assign(
        spawner_biomass_t=state["credited_spawners"].ravel(),
        recruits=p["recruits"].ravel() * MILLION,
        curve_recruits=state["curve_recruits"].ravel() * MILLION,
        residual=(state["recruitment_deviation"] / p["recruitment_sd"]).ravel(),
    )
    return table[table["year"].isin(problem.years[recruits_seen(problem)])]


def stock_recruit(problem: Problem, e: Estimates, state: Values, grid: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"stock": problem.stocks * len(grid), "spawner_biomass_t": grid.ravel()}).assign(
        curve=problem.settings.stock_recruit,
        **interval("recruits", e["recruit_curve"]),
        replacement_recruits=(grid / state["spawners_per_recruit"]).ravel() * MILLION,
    )


def _unused(problem: Problem, table: pd.DataFrame) -> pd.Series:
    """Return which rows are fixed parameters that play no part in this assessment."""
    idle = [
        "second_cohort_share",
        "bycatch_error",
        "initial_mixing",
        "movement",
        "trawl_l50_cm",
        "trawl_delta_cm",
    ]
    idle += ["selectivity_quarter_factor", "selectivity_block_factor"]
    idle += ["selectivity_step", "survey_selectivity_step"]
    if len(problem.stocks) == 1:
        idle += ["median_movement", "movement_sd", "phi", "infection"]
    if problem.settings.stock_recruit == "constant":
        idle += ["inflection", "inflection_t"]
    return table["parameter"].isin(idle) & ~table["estimated"]


def _prior_share(block: Block, precision: np.ndarray, e: Estimates) -> np.ndarray:
    """Return the posterior's variance over the prior's. A year's recruits are judged by their deviation."""
    name = block.name
    if name == "recruits":
        name, precision = "recruits_over_curve", np.resize(e["recruitment_sd"].value, precision.size) ** -2.0
    elif name == "movement":
        precision = np.full(precision.size, e["movement_sd"].value ** -2.0)
    link = logit if block.proportion else np.log
    low, high = (
        link(np.clip(np.ravel(x), 1e-300, 1 - 1e-15 if block.proportion else None)) for x in e[name][1:]
    )
    return ((high - low) / (2 * Z95)) ** 2 * precision


def parameters(posterior: Posterior, e: Estimates, x: np.ndarray, diagnostics: Values) -> pd.DataFrame:
    """Return every parameter on its natural scale, with its prior. `diagnostics` holds arrays like `x`."""
    problem, vector, labels, tables = posterior.problem, posterior.vector, axis_labels(posterior.problem), []
    medians = vector.natural(vector.centre)
    for block in vector.blocks:
        table, part = product(**{axis: labels[axis] for axis in block.axes}), slice(block.start, block.stop)
        others = [axis for axis in block.axes if axis not in ("stock", "series", "year")]
        shown = [axis for axis in others if axis != "quarter" or problem.settings.selectivity_by_quarter]
        labelled = [
            ", ".join(f"{axis.replace('_', ' ')} {row[axis]}" for axis in shown)
            for _, row in table.iterrows()
        ]
        scale = MILLION if block.name in ("top_recruits", "initial_recruits") else 1.0  # recruits already are
        precision = np.where(vector.precision[part] > 0, vector.precision[part], np.nan)
        value, low, high = (np.ravel(values) * scale for values in e[block.name])
        extreme = np.abs(x - vector.centre)[part] * np.sqrt(precision) > _PRIOR_SDS
        columns = {
            "parameter": block.name,
            "label": labelled if others else None,
            "estimate": value,
            "low": low,
            "high": high,
            "estimated": vector.free[part],
            "prior_median": np.where(precision > 0, medians[block.name].ravel() * scale, np.nan),
            "prior_sd": precision**-0.5,
            "prior_share": np.where(vector.free[part], _prior_share(block, precision, e), np.nan),
            "at_bound": vector.free[part]
            & (extreme | (block.proportion & (np.abs(value - 0.5) > 0.5 - _EDGE))),
        }
        tables.append(
            table.drop(columns=others).assign(**columns, **{k: v[part] for k, v in diagnostics.items()})
        )
    value, low, high = e["inflection_t"]
    in_tonnes = {"stock": problem.stocks, "estimate": value, "low": low, "high": high}
    tables.append(pd.DataFrame(in_tonnes).assign(parameter="inflection_t", estimated=False, at_bound=False))
    table = pd.concat(tables, ignore_index=True)
    unseen = (table["parameter"] == "recruits") & table["year"].isin(problem.years[~recruits_seen(problem)])
    return table[~(_unused(problem, table) | unseen)]
