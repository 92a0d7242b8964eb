"""The demo's acoustic survey: maturity, condition, annual egg production and parasites."""

from pathlib import Path

import numpy as np

from .acoustic_simulator import SERIES, SOUTH, WEST, YEARS, Truth, simulate
from .chapter import ANCHOVY, SARDINE, Calculation, Chapter, Comparison
from .published import write_tables

_SARDINE = {"species": SARDINE, "series": SERIES}
_EGGS = _SARDINE | {"weight_a": WEST.weight_a, "weight_b": WEST.weight_b}
_REFINED = {"l50": "sim-sardine-l50", "condition": True, "sex_ratio": "pooled", "fish_series": SERIES}
_ON_BIOMASS = {
    "species": SARDINE,
    "x": "survey-biomass.biomass_t",
    "x_where": {"series": SERIES},
    "by": "stock",
}

CALCULATIONS = (
    Calculation("sim-sardine-l50", "l50", _SARDINE | {"by": ["series", "stock", "year"]}),
    Calculation("sim-anchovy-l50", "l50", {"species": ANCHOVY, "series": SERIES}),
    Calculation("sim-sardine-weight", "length-weight", _SARDINE | {"relative_by": ["series", "stock"]}),
    Calculation("sim-sardine-aep", "aep", _EGGS, trial=True),
    Calculation("sim-sardine-aep-refined", "aep", _EGGS | _REFINED),
    Calculation("sim-sardine-aep-biomass", "regression", _ON_BIOMASS | {"y": "sim-sardine-aep-refined.eggs"}),
    Calculation("sim-sardine-l50-biomass", "regression", _ON_BIOMASS | {"y": "sim-sardine-l50.l50_cm"}),
    Calculation("sim-sardine-parasites", "parasite-prevalence", _SARDINE),
)


def write(folder: Path, seed: int) -> Chapter:
    tables, truths = simulate(seed)
    write_tables(folder, tables)
    return Chapter(
        title="An acoustic survey of two sardine stocks and anchovy",
        simulated=True,
        calculations=CALCULATIONS,
        comparisons=_comparisons(truths),
        notes=[
            f"The fish are made up. weight_b = {WEST.weight_b} is assumed: it is not a published value. "
            "Fecundity and spawnings use the defaults, which are for South African sardine."
        ],
    )


def _true_eggs(truth: Truth) -> float:
    length_cm = truth.middle_cm
    mature_females = truth.numbers * truth.female(length_cm) * truth.mature(length_cm)
    batch = truth.condition * truth.population.weight_g(length_cm) * (33.38 * length_cm - 257.16)
    return float(mature_females @ (batch * 5 * 1.5 ** (np.floor(length_cm) - 16)))


def _comparisons(truths: list[Truth]) -> list[Comparison]:
    west = [truth for truth in truths if truth.population is WEST]
    south = [truth for truth in truths if truth.population is SOUTH]
    anchovy = [truth for truth in truths if truth.population.species == ANCHOVY]

    def stored(column: str, view: str, name: str, truth: Truth) -> str:
        stock = "" if truth.population.species == ANCHOVY else f" AND stock = '{truth.population.stock}'"
        return f"SELECT {column} FROM derived.{view} WHERE calculation = 'sim-{name}' AND year = {truth.year}{stock}"

    def l50(what: str, name: str, truth: Truth) -> Comparison:
        return Comparison(
            f"L50 of {what}, {truth.year} (cm)", truth.l50_cm, stored("l50_cm", "l50", name, truth)
        )

    return [
        l50("west sardine at its peak", "sardine-l50", max(west, key=lambda truth: truth.biomass_t)),
        l50("west sardine at its lowest", "sardine-l50", min(west, key=lambda truth: truth.biomass_t)),
        l50("anchovy", "anchovy-l50", anchovy[-1]),
        Comparison(
            "Exponent of sardine weight at length",
            WEST.weight_b,
            "SELECT weight_b FROM derived.length_weight WHERE calculation = 'sim-sardine-weight'",
        ),
        Comparison(
            f"Mean annual eggs of west sardine, {YEARS[0]} to {YEARS[-1]}",
            float(np.mean([_true_eggs(truth) for truth in west])),
            "SELECT avg(eggs) FROM derived.aep WHERE calculation = 'sim-sardine-aep-refined' AND stock = 'west'",
            "the survey's error is about 15% a year",
        ),
        *(
            Comparison(
                f"Parasite prevalence in {truth.population.stock} sardine, {truth.year}",
                truth.prevalence,
                stored("prevalence", "parasite_prevalence_by_year", "sardine-parasites", truth),
            )
            for truth in (west[-1], south[-1])
        ),
    ]
