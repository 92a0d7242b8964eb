"""How well the assessment recovers a simulated truth: bias, error and interval coverage over replicates.

python -m benchmarks.assessment_recovery [--replicates 40] [--scenario NAME]
"""

import sys
from dataclasses import replace
from typing import Any

import click
import numpy as np
import pandas as pd

from pilchard.calculations.assessment.assess import assess
from pilchard.calculations.assessment.inputs import prepare
from pilchard.calculations.assessment.settings import Settings
from pilchard.demo.two_stock_simulator import BIOMASS_SERIES, RECRUIT_SERIES, Simulation, Truth, simulate

# The default priors of φ and of the survey biases are centred on the simulator's truth, which flatters the
# fit. The last three scenarios take that help away.
SCENARIOS: dict[str, tuple[Truth, dict[str, Any]]] = {
    "parasites": (Truth(), {}),
    "no-parasites": (Truth(), {"parasites": False}),
    "low-phi": (replace(Truth(), phi=0.2), {}),
    "low-phi-no-parasites": (replace(Truth(), phi=0.2), {"parasites": False}),
    "wrong-bias-prior": (Truth(), {"biomass_bias": 1.0, "recruit_bias": 1.0}),
}


def frames(simulation: Simulation) -> dict[str, pd.DataFrame]:
    """The simulated files, joined as the database would join them."""
    files = simulation.files

    def located(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.merge(files["surveys"]).merge(files["strata"])

    fish = located(files["fish"].merge(files["samples"]))
    return {
        "estimates": located(files["survey-biomass"]),
        "survey_lengths": located(files["survey-lengths"]),
        "parasites": fish.assign(examined=1, infected=(fish["parasite_count"] > 0).astype(int)),
        "catch": files["annual-catch"],
        "catch_lengths": files["raised-lengths"],
    }


def fit(simulation: Simulation, **changes: Any) -> dict[str, pd.DataFrame]:
    """The assessment's tables for a simulation, with no database, restarts or retrospective."""
    problem = prepare(
        frames(simulation),
        Settings.model_validate(simulation.settings | {"peels": 0, "restarts": 0} | changes),
        lambda _: None,
    )
    return assess(problem, np.random.default_rng(0), lambda _: None, lambda _: None)


def paired(quantity: str, table: pd.DataFrame, column: str, true: Any) -> pd.DataFrame:
    """An estimate's column, and the two after it that hold its interval, beside the truth."""
    start = list(table.columns).index(column)
    paired = table.iloc[:, start : start + 3].set_axis(["estimate", "low", "high"], axis=1)
    return paired.assign(quantity=quantity, true=true).dropna()


def compare(simulation: Simulation, results: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Estimates, intervals and true values, by quantity."""
    truth, history, pairs = simulation.truth, simulation.history.set_index(["stock", "year"]), []
    sampled = truth.last_year - truth.parasite_years + 1
    for stock in ("west", "south"):
        table = results["stocks"][results["stocks"]["stock"] == stock].set_index("year")
        for column in ("biomass_t", "spawner_biomass_t", "recruits"):
            pairs.append(paired(f"{column}, {stock}", table, column, history.xs(stock)[column]))
    moved, true = results["movement"].set_index("year"), history.xs("west")["movement"]
    pairs.append(paired("movement, all years", moved, "age1_proportion", true))
    pairs.append(paired("movement, parasite years", moved.loc[sampled:], "age1_proportion", true))
    parameters = results["parameters"]
    for name, values in {
        "phi": truth.phi,
        "bias": (truth.november_bias, truth.may_bias),
        "recruitment_sd": truth.recruitment_sd,
        "movement_sd": truth.movement_sd,
        "additional_sd": truth.additional_sd,
    }.items():
        table = parameters[parameters["parameter"] == name]
        label = (
            table["stock"]
            .fillna(table["series"].map({BIOMASS_SERIES: "November", RECRUIT_SERIES: "May"}))
            .fillna("")
        )
        pairs.append(
            paired(name, table, "estimate", values).assign(quantity=(name + ", " + label).str.rstrip(", "))
        )
    return pd.concat(pairs, ignore_index=True)


def summarise(pairs: pd.DataFrame) -> pd.DataFrame:
    """Median relative bias and error, the share of 95% intervals that hold the truth, and their relative width."""
    error = pairs["estimate"] / pairs["true"] - 1
    covered = pairs["true"].between(pairs["low"], pairs["high"])
    table = pairs.assign(
        error=error, size=error.abs(), covered=covered, width=(pairs["high"] - pairs["low"]) / pairs["true"]
    )
    return 100 * table.groupby("quantity", sort=False).agg(
        bias=("error", "median"),
        error=("size", "median"),
        coverage=("covered", "mean"),
        width=("width", "median"),
    )


@click.command()
@click.option("--replicates", default=40, show_default=True)
@click.option("--scenario", "names", type=click.Choice(list(SCENARIOS)), multiple=True, help="Default: all.")
def main(replicates: int, names: tuple[str, ...]) -> None:
    """Fit each scenario to the same seeded replicates of a 32-year fishery."""
    for name in names or SCENARIOS:
        (truth, changes), pairs = SCENARIOS[name], []
        for seed in range(1, replicates + 1):
            simulation = simulate(seed, truth)
            results = fit(simulation, **changes)
            status = results["fit"]["status"].iloc[0]
            print(f"{name}, replicate {seed}: {status}", file=sys.stderr)
            if status == "ok":
                pairs.append(compare(simulation, results))
        print(f"\n{name}: {len(pairs)} of {replicates} fits converged. In percent:")
        if pairs:
            print(summarise(pd.concat(pairs)).round(1).to_string(), flush=True)


if __name__ == "__main__":
    main()
