"""How well the assessment with ages recovers a simulated truth: bias, error and interval coverage.

python -m benchmarks.assessment_ages [--replicates 100] [--first-seed 1] [--stock yearly|quarterly]
"""

import sys
from typing import Any

import click
import numpy as np
import pandas as pd

from pilchard.calculations.assessment.assess import assess
from pilchard.calculations.assessment.inputs import prepare
from pilchard.calculations.assessment.settings import Settings
from pilchard.demo.age_simulator import QUARTERLY, YEARLY, Simulation, simulate

from .assessment_recovery import paired, summarise

STOCKS = {"yearly": YEARLY, "quarterly": QUARTERLY}


def frames(files: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Return the simulated files, joined as the database would join them."""
    return {
        "estimates": files["survey-biomass"].merge(files["surveys"]).merge(files["strata"]),
        "survey_ages": files["survey-ages"].merge(files["surveys"]).merge(files["strata"]),
        "catch": files["annual-catch"],
        "catch_ages": files["catch-at-age"],
        "biology": files["biology-at-age"],
    }


def fit(simulation: Simulation, **changes: Any) -> dict[str, pd.DataFrame]:
    """Return the assessment's tables for a simulation, with no database, restarts or retrospective."""
    settings = Settings.model_validate(simulation.settings | {"peels": 0, "restarts": 0} | changes)
    problem = prepare(frames(simulation.files), settings, lambda _: None)
    return assess(problem, np.random.default_rng(0), lambda _: None, lambda _: None)


@click.command()
@click.option("--replicates", default=100, show_default=True)
@click.option("--first-seed", default=1, show_default=True)
@click.option("--stock", "names", type=click.Choice(list(STOCKS)), multiple=True, help="Default: both.")
def main(replicates: int, first_seed: int, names: tuple[str, ...]) -> None:
    """Fit seeded replicates of each kind of stock, over 25 years."""
    for name in names or STOCKS:
        pairs, converged = [], 0
        for seed in range(first_seed, first_seed + replicates):
            simulation = simulate(seed, STOCKS[name])
            results = fit(simulation)
            status = results["fit"]["status"].iloc[0]
            print(f"{name}, replicate {seed}: {status}", file=sys.stderr)
            if status == "ok":
                converged += 1
                for column in ("spawner_biomass_t", "biomass_t", "recruits"):
                    pair = paired(column, results["stocks"], column, simulation.history[column])
                    pairs += [pair, pair[-1:].assign(quantity=f"{column}, last year")]
        print(f"\n{name}: {converged} of {replicates} fits converged. In percent:")
        if pairs:
            print(summarise(pd.concat(pairs)).round(1).to_string(), flush=True)


if __name__ == "__main__":
    main()
