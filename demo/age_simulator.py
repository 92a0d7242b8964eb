"""A simulated stock with age data and a known truth. It shares no code with the assessment.

Every value here is made up. Fishing is continuous, where the assessment takes it in pulses, and the stock has
been fished for twenty years before the data begin.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

SPECIES = "Sardina pilchardus"
STOCK = "simulated"
_BURN_IN_YEARS = 20
_STEPS = 24


@dataclass(frozen=True)
class Cruise:
    """A series of surveys. `selectivity` is by age, and 0 for the ages that it does not count."""

    series: str
    month: float
    measure: str
    selectivity: tuple[float, ...]
    cv: float = 0.2
    every: int = 1
    aged: bool = False


@dataclass(frozen=True)
class Truth:
    """A stock and its fishery. Tuples run from age 0 to the plus group, except `season`, which is by quarter."""

    mortality: tuple[float, ...]
    weight_g: tuple[float, ...]
    maturity: tuple[float, ...]
    selectivity: tuple[float, ...]
    cruises: tuple[Cruise, ...]
    fishing: float
    season: tuple[float, ...] = (1.0, 1.0, 1.0, 1.0)
    by_quarter: bool = False
    birth_month: float = 1.0
    spawning_month: float = 1.0
    recruits: float = 1e10
    recruitment_sd: float = 0.6
    bias_sd: float = 0.3
    additional_sd: float = 0.15
    first_year: int = 1996
    last_year: int = 2020
    catch_sample_size: int = 75
    survey_sample_size: int = 50


YEARLY = Truth(
    mortality=(1.0, 0.6, 0.5, 0.4, 0.4, 0.4),
    weight_g=(15, 35, 50, 62, 70, 78),
    maturity=(0.2, 0.8, 1, 1, 1, 1),
    selectivity=(0.2, 0.6, 0.9, 1, 1, 0.9),
    fishing=0.35,
    cruises=(
        Cruise("Spring", 4, "numbers", (0, 1, 1, 1, 1, 1), aged=True),
        Cruise("Eggs", 2, "spawners", (0, 1, 1, 1, 1, 1), cv=0.25, every=3),
        Cruise("Autumn", 10, "recruits", (1, 0, 0, 0, 0, 0), cv=0.35),
    ),
)
QUARTERLY = Truth(
    mortality=(1.6, 1.2, 1.2, 1.2),
    weight_g=(3, 10, 20, 28),
    maturity=(0.3, 0.9, 1, 1),
    selectivity=(0.3, 1, 1, 0.7),
    fishing=0.7,
    season=(0.5, 1.5, 1.4, 0.6),
    by_quarter=True,
    birth_month=7,
    spawning_month=4,
    cruises=(
        Cruise("Spring", 4, "biomass", (0, 1, 1, 1), aged=True),
        Cruise("Eggs", 6.5, "spawners", (0, 1, 1, 1), cv=0.25, every=3),
        Cruise("Autumn", 10.5, "biomass", (1, 0.7, 0.5, 0.4), cv=0.25, aged=True),
    ),
)


@dataclass(frozen=True)
class Simulation:
    """The files by kind, the assessment's parameters, and the true values of each year."""

    files: dict[str, pd.DataFrame]
    settings: dict[str, Any]
    history: pd.DataFrame


@dataclass(frozen=True)
class _Year:
    numbers: np.ndarray  # [half-month, age] at the start of each
    caught: np.ndarray  # [quarter, age]
    weight: np.ndarray  # [quarter, age]


def _step_of(month: float) -> int:
    return round((month - 1) * _STEPS / 12)


def _quarter_of(month: float) -> int:
    return int(month - 1) // 3


def _run_years(truth: Truth, rng: np.random.Generator) -> dict[int, _Year]:
    mortality, years = np.array(truth.mortality), {}
    alive = truth.recruits * np.exp(-np.cumsum(mortality) + mortality)
    alive[0], effort = 0.0, 0.0
    growth = np.diff(truth.weight_g, append=truth.weight_g[-1]) * np.arange(4)[:, None] / 4 * truth.by_quarter
    for year in range(truth.first_year - _BURN_IN_YEARS, truth.last_year + 1):
        effort = 0.8 * effort + rng.normal(0, 0.2)
        numbers, caught = [], np.zeros((4, alive.size))
        for step in range(_STEPS):
            if step == _step_of(truth.birth_month):
                alive[0] = truth.recruits * rng.lognormal(0, truth.recruitment_sd)
            numbers.append(alive.copy())
            quarter = 4 * step // _STEPS
            fishing = truth.fishing * np.exp(effort) * truth.season[quarter] * np.array(truth.selectivity)
            dying = alive * -np.expm1(-(fishing + mortality) / _STEPS)
            caught[quarter] += dying * fishing / (fishing + mortality)
            alive = alive - dying
        years[year] = _Year(np.array(numbers), caught, (truth.weight_g + growth) * rng.lognormal(0, 0.05))
        alive = np.concatenate([[0.0], alive[:-2], [alive[-2:].sum()]])
    return {year: state for year, state in years.items() if year >= truth.first_year}


def _sampled(numbers: np.ndarray, size: int, rng: np.random.Generator) -> np.ndarray:
    return numbers.sum() * rng.multinomial(size, numbers / numbers.sum()) / size


def _fishery(truth: Truth, years: dict[int, _Year], rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    tonnes, ages, biology = [], [], []
    for year, state in years.items():
        for quarter in (1, 2, 3, 4) if truth.by_quarter else (None,):
            caught = state.caught.sum(axis=0) if quarter is None else state.caught[quarter - 1]
            weight, when = state.weight[(quarter or 1) - 1], {"year": year, "quarter": quarter}
            tonnes.append(when | {"category": "directed", "tonnes": caught @ weight / 1e6})
            for age, number in enumerate(_sampled(caught, truth.catch_sample_size, rng)):
                ages.append(when | {"age": age, "number": number})
                known = {"maturity": truth.maturity[age], "natural_mortality": truth.mortality[age]}
                biology.append(when | known | {"age": age, "weight_g": weight[age]})
    files = {"annual-catch": tonnes, "catch-at-age": ages, "biology-at-age": biology}
    return {
        kind: pd.DataFrame(rows).assign(species=SPECIES).dropna(axis="columns")
        for kind, rows in files.items()
    }


def _surveys(truth: Truth, years: dict[int, _Year], rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Each survey covers two strata, which hold 60% and 40% of the fish."""
    surveys, estimates, ages = [], [], []
    for cruise in truth.cruises:
        bias = rng.lognormal(0, truth.bias_sd)
        for year in list(years)[:: cruise.every]:
            name, state = f"{cruise.series}-{year}", years[year]
            error = rng.lognormal(0, np.sqrt(np.log1p(cruise.cv**2) + truth.additional_sd**2))
            seen = bias * error * state.numbers[_step_of(cruise.month)] * cruise.selectivity
            seen = seen * truth.maturity if cruise.measure == "spawners" else seen
            in_tonnes = cruise.measure in ("biomass", "spawners")
            total = seen @ state.weight[_quarter_of(cruise.month)] / 1e6 if in_tonnes else seen.sum()
            at_age = _sampled(seen, truth.survey_sample_size, rng) if cruise.aged else ()
            surveys.append({"survey": name, "series": cruise.series, "year": year})
            for stratum, share in ("north", 0.6), ("south", 0.4):
                where = {"survey": name, "stratum": stratum, "species": SPECIES}
                cv = cruise.cv / np.hypot(0.6, 0.4)
                estimates.append(where | {"biomass_t" if in_tonnes else "number": share * total, "cv": cv})
                ages += [where | {"age": age, "number": share * number} for age, number in enumerate(at_age)]
    files = {"surveys": surveys, "survey-biomass": estimates, "survey-ages": ages}
    return {kind: pd.DataFrame(rows) for kind, rows in files.items()}


def _settings(truth: Truth) -> dict[str, Any]:
    surveys = [
        {
            "series": cruise.series,
            "month": cruise.month,
            "measure": cruise.measure,
            "min_age": int(cruise.selectivity[0] == 0),
            "selective": len(set(cruise.selectivity) - {0}) > 1,
            "bias_sd": truth.bias_sd,
        }
        for cruise in truth.cruises
    ]
    copied = ("birth_month", "spawning_month", "catch_sample_size", "survey_sample_size")
    return {name: getattr(truth, name) for name in copied} | {
        "structure": "age",
        "plus_age": len(truth.mortality) - 1,
        "selectivity_by_quarter": truth.by_quarter,
        "other_surveys": surveys,
    }


def simulate(seed: int, truth: Truth = YEARLY) -> Simulation:
    """Return one history of the stock and of its sampling. Each survey's bias is drawn from its prior."""
    rng = np.random.default_rng(seed)
    years, history = _run_years(truth, rng), []
    for year, state in years.items():
        spawning = (
            state.numbers[_step_of(truth.spawning_month)] * state.weight[_quarter_of(truth.spawning_month)]
        )
        history.append(
            {
                "year": year,
                "biomass_t": (state.numbers[0] * state.weight[0])[1:].sum() / 1e6,
                "spawner_biomass_t": (spawning * truth.maturity)[1:].sum() / 1e6,
                "recruits": state.numbers[_step_of(truth.birth_month), 0],
            }
        )
    places = {
        "species": pd.DataFrame({"species": [SPECIES]}),
        "strata": pd.DataFrame({"stratum": ["north", "south"], "stock": STOCK}),
    }
    files = places | _surveys(truth, years, rng) | _fishery(truth, years, rng)
    return Simulation(files, _settings(truth), pd.DataFrame(history))
