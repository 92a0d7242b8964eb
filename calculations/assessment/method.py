"""An assessment of one stock, or of two that mix, fitted to lengths or to ages.

With structure=length it is fitted to survey indices, survey and catch lengths, catches and parasite counts.
That structure is de Moor and Butterworth's; the equations and priors are ours. With structure=age it is fitted
to survey indices, catches, and the ages of both. Defaults are for South African sardine. It needs the
`assessment` extra.
"""

import platform
import sys
from importlib.util import find_spec
from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models import Result
from ...models.results import assessment as population
from ...models.results import assessment_fit as fitting
from ..engine.method import Frames, Group, Method, Results
from ..engine.parameters import DEFAULT_SEED, LengthType, Many, Parameters, Seed, Species
from ..engine.source import Source
from ..lengths import fit_weight_at_length, read_conversions, to_one_type
from . import reading
from .by_age import reading as age_reading
from .by_age.biology import uses_default_mortality
from .data import CannotAssessError, Problem
from .inputs import prepare
from .settings import Settings

TABLES: dict[str, type[Result]] = {
    "stocks": population.Assessment,
    "total": population.AssessmentTotal,
    "numbers": population.AssessmentNumbers,
    "movement": population.AssessmentMovement,
    "infection": population.AssessmentInfection,
    "selectivity": population.AssessmentSelectivity,
    "growth": population.AssessmentGrowth,
    "recruitment": population.AssessmentRecruitment,
    "stock_recruit": population.AssessmentStockRecruit,
    "fit": fitting.AssessmentFit,
    "parameters": fitting.AssessmentParameter,
    "residuals": fitting.AssessmentResidual,
    "likelihood": fitting.AssessmentLikelihood,
    "retrospective": fitting.AssessmentRetrospective,
    "mohns_rho": fitting.AssessmentMohnsRho,
}
# The parameters that only one structure uses.
_ONLY_WITH = {
    "length": """l50 l50_series catch_at_length length_type area_stocks bycatch_below_cm class_width_cm
        minus_group_cm plus_group_cm parasite_series early_infection infection_lead_years weight_a weight_b
        l50_cm delta_cm length_at_1_cm length_at_3_cm growth_k estimate_growth length_sd_cm
        selectivity_peak_cm second_cohort_month""",
    "age": "birth_month spawning_month survey_ages catch_at_age biology_at_age biology_series",
}


class _Sources(Parameters):
    species: Species
    l50: str | None = Field(None, description="A stored l50 calculation that gives each year's ogive.")
    l50_series: str | None = Field(None, description="Its series to use, if it has several.")
    catch_at_length: str | None = Field(
        None, description="A stored catch-at-length calculation. Default: the loaded raised-lengths."
    )
    catch_from: Literal["annual-catch", "landings"] = Field(
        "annual-catch",
        description="Where the tonnes come from: the official totals, or the sum of the landings.",
    )
    survey_ages: Many[str] = Field(
        [], description="Stored numbers-at-age calculations of surveys. They add to the loaded survey-ages."
    )
    catch_at_age: str | None = Field(
        None,
        description="A stored numbers-at-age calculation of the catch. It adds to the loaded catch-at-age.",
    )
    biology_at_age: Many[str] = Field(
        [],
        description="Stored numbers-at-age calculations: a survey's gives weight and maturity, and the catch's "
        "gives catch weights. They add to the loaded biology-at-age.",
    )
    biology_series: str | None = Field(None, description="Their series to use, if they have several.")
    depm: Many[str] = Field(
        [], description="Stored depm calculations, for the series in other_surveys that measure spawners."
    )
    egg_transport: str | None = Field(
        None,
        description="A stored egg-transport calculation: the first stock gets that share of the second's spawners.",
    )
    transport_model: str | None = Field(None, description="Its particle model, if it has several.")
    transport_renormalised: bool = Field(False, description="Use its renormalised proportions.")
    length_type: LengthType | None = Field(
        None, description="The type of length of the model and its parameters. Default: that of the data."
    )


class Params(Settings, _Sources):
    seed: Seed = Field(DEFAULT_SEED, description="Seed of the restarts and of NUTS.")

    @model_validator(mode="after")
    def _one_ogive(self) -> Self:
        if self.depm and not self.spawner_series:
            raise ValueError('depm needs its series in other_surveys, with measure = "spawners" and a month')
        if self.structure == "length" and (self.l50 is None) == (self.l50_cm is None):
            raise ValueError("give maturity in one way: l50 (a stored calculation), or l50_cm and delta_cm")
        return self

    @property
    def spawner_series(self) -> list[str]:
        return [survey.series for survey in self.other_surveys if survey.measure == "spawners"]


def read(source: Source, p: Params) -> Frames:
    needed = ["jax", "numpyro"] if p.fit == "nuts" else ["jax"]
    if missing := [name for name in needed if not find_spec(name)]:
        if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
            raise PilchardError(
                "The assessment needs JAX, which pip cannot install on an Intel Mac. Run it from another "
                "computer on the same database. On an Apple-silicon Mac, install a Python that is built for it."
            )
        raise PilchardError(
            f"The assessment needs {' and '.join(missing)}. Install Pilchard with its `assessment` extra, "
            "or run: python -m pip install jax numpyro"
        )
    return read_inputs(source, p)


def read_inputs(source: Source, p: Params) -> Frames:
    """Return what the assessment is fitted to."""
    frames = _read_ages(source, p) if p.structure == "age" else _read_lengths(source, p)
    if p.spawner_series:
        frames["spawners"] = reading.spawners(source, p.species, p.depm, p.spawner_series)
    if p.egg_transport:
        choice = (p.transport_model, p.transport_renormalised)
        frames["transport"] = reading.transport(source, p.species, p.egg_transport, *choice)
    return frames


def _read_ages(source: Source, p: Params) -> Frames:
    return {
        "estimates": reading.estimates(source, p.species),
        "catch": reading.tonnes(source, p.species, p.catch_from),
        "survey_ages": age_reading.survey_ages(source, p.species, p.survey_ages),
        "catch_ages": age_reading.catch_ages(source, p.species, p.catch_at_age),
        "biology": age_reading.biology(source, p.species, p.biology_at_age, p.biology_series, p.plus_age),
    }


def _read_lengths(source: Source, p: Params) -> Frames:
    frames = reading.surveys(source, p.species)
    frames |= reading.catches(source, p.species, p.catch_at_length, p.catch_from)
    if p.parasites and not p.single_stock and (p.stocks is None or len(p.stocks) == 2):
        frames["parasites"] = reading.parasites(source, p.species)
    if p.weight_a is None:
        frames["weights"] = reading.weights(source, p.species)
    if p.l50:
        frames["ogives"] = reading.ogives(source, p.species, p.l50, p.l50_series)
    return frames | {"conversions": read_conversions(source, p.species)}


def _in_one_length_type(frames: Frames, p: Params, group: Group) -> Frames:
    """Every length in the wanted type, or else in that of the length frequencies."""
    wanted, frames = p.length_type, dict(frames)
    for name in ("survey_lengths", "catch_lengths", "parasites", "weights"):
        if name in frames:
            frames[name], wanted = to_one_type(frames[name], frames["conversions"], wanted, group.warn)
    if "ogives" in frames:
        # An ogive's midpoint and width convert as a class's bound and width do.
        names = {"l50_cm": "length_cm", "delta_cm": "class_width_cm"}
        ogives, _ = to_one_type(
            frames["ogives"].rename(columns=names), frames["conversions"], wanted, group.warn
        )
        frames["ogives"] = ogives.rename(columns={new: old for old, new in names.items()})
    return frames


def _with_weight(frames: Frames, p: Params, group: Group) -> Params:
    fish = frames.get("weights")
    if fish is None or not (
        curve := fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["count"])
    ):
        return p
    group.warn(f"Weight at length was fitted to {curve.n:g} fish: {curve.a:.4g} × L^{curve.b:.4g} grams.")
    return p.model_copy(update={"weight_a": curve.a, "weight_b": curve.b})


def problem_of(frames: Frames, p: Params, group: Group) -> Problem:
    """Return the inputs as they are fitted. Too few of them raise CannotAssessError."""
    if p.structure == "length":
        frames = _in_one_length_type(frames, p, group)
        p = _with_weight(frames, p, group)
    return prepare(frames, p, group.warn)


def _warn_of_settings(frames: Frames, problem: Problem, p: Params, group: Group) -> None:
    other = "length" if problem.by_age else "age"
    defaults = {name: Params.model_fields[name].default for name in _ONLY_WITH[other].split()}
    if idle := [name for name, default in defaults.items() if getattr(p, name) != default]:
        group.warn(f"These parameters have no effect unless structure is {other}: {', '.join(idle)}.")
    if problem.by_age:
        listed = {survey.series for survey in p.other_surveys} | {p.recruit_series}
        used = {
            "natural_mortality": uses_default_mortality(frames["biology"], p),
            "biomass_bias": problem.series[0].series not in listed,
            "recruit_bias": p.recruit_series is not None,
        }
        borrowed = [name for name, is_used in used.items() if is_used]
    else:
        borrowed = ["year_start_month", "natural_mortality", "biomass_bias"]
        borrowed += ["length_at_1_cm", "length_at_3_cm", "growth_k"]
    unset = [name for name in borrowed if name not in p.model_fields_set]
    if unset and p.species != "Sardinops sagax":
        group.warn(f"These have the defaults for South African sardine: {', '.join(unset)}.")


def compute(frames: Frames, p: Params, group: Group) -> Results:
    try:
        problem = problem_of(frames, p, group)
    except CannotAssessError as reason:
        refusal = pd.DataFrame({"status": [str(reason)]})
        tables = {
            "stocks": refusal,
            "total": refusal,
            "fit": refusal.assign(fit=p.fit, structure=p.structure),
        }
    else:
        from .assess import assess  # JAX is optional, and slow to import

        _warn_of_settings(frames, problem, p, group)
        tables = assess(problem, group.rng, group.warn, group.progress)
    return {TABLES[name]: table.assign(species=p.species) for name, table in tables.items()}


METHOD = Method(
    parameters=Params,
    read=read,
    compute=compute,
    writes=list(TABLES.values()),
    show=["stock", "year", "biomass_t", "biomass_low_t", "biomass_high_t", "harvest_proportion", "status"],
)
