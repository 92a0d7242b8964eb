"""An age-structured assessment of one stock, or of two that mix.

It is fitted to survey biomass, recruit numbers, survey and catch lengths, catches and parasite counts.
The structure is de Moor and Butterworth's; the equations and priors are ours. Defaults are for South
African sardine. It needs the `assessment` extra.
"""

from importlib.util import find_spec
from typing import Self

import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models import Result
from ...models.results import assessment as population
from ...models.results import assessment_fit as fitting
from ..engine.method import Frames, Group, Method, Results
from ..engine.parameters import DEFAULT_SEED, LengthType, Parameters, Seed, Species
from ..engine.source import Source
from ..lengths import fit_weight_at_length, read_conversions, to_one_type
from . import reading
from .data import CannotAssessError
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
_SARDINE_DEFAULTS = (
    "year_start_month",
    "natural_mortality",
    "biomass_bias",
    "length_at_1_cm",
    "length_at_3_cm",
    "growth_k",
)


class _Sources(Parameters):
    species: Species
    l50: str | None = Field(None, description="A stored l50 calculation that gives each year's ogive.")
    l50_series: str | None = Field(None, description="Its series to use, if it has several.")
    catch_at_length: str | None = Field(
        None, description="A stored catch-at-length calculation. Default: the loaded raised-lengths."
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
        if (self.l50 is None) == (self.l50_cm is None):
            raise ValueError("give maturity in one way: l50 (a stored calculation), or l50_cm and delta_cm")
        return self


def read(source: Source, p: Params) -> Frames:
    needed = ["jax", "numpyro"] if p.fit == "nuts" else ["jax"]
    if missing := [name for name in needed if not find_spec(name)]:
        raise PilchardError(
            f"The assessment needs {' and '.join(missing)}. Install Pilchard with its `assessment` extra, "
            "or run: python -m pip install jax numpyro"
        )
    frames = reading.surveys(source, p.species) | reading.catches(source, p.species, p.catch_at_length)
    if p.parasites and not p.single_stock and (p.stocks is None or len(p.stocks) == 2):
        frames["parasites"] = reading.parasites(source, p.species)
    if p.weight_a is None:
        frames["weights"] = reading.weights(source, p.species)
    if p.l50:
        frames["ogives"] = reading.ogives(source, p.species, p.l50, p.l50_series)
    if p.egg_transport:
        choice = (p.transport_model, p.transport_renormalised)
        frames["transport"] = reading.transport(source, p.species, p.egg_transport, *choice)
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


def compute(frames: Frames, p: Params, group: Group) -> Results:
    frames = _in_one_length_type(frames, p, group)
    try:
        problem = prepare(frames, _with_weight(frames, p, group), group.warn)
    except CannotAssessError as reason:
        refusal = pd.DataFrame({"status": [str(reason)]})
        tables = {"stocks": refusal, "total": refusal, "fit": refusal.assign(fit=p.fit)}
    else:
        from .assess import assess  # JAX is optional, and slow to import

        unset = [name for name in _SARDINE_DEFAULTS if name not in p.model_fields_set]
        if unset and p.species != "Sardinops sagax":
            group.warn(f"These have the defaults for South African sardine: {', '.join(unset)}.")
        tables = assess(problem, group.rng, group.warn, group.progress)
    return {TABLES[name]: table.assign(species=p.species) for name, table in tables.items()}


METHOD = Method(
    parameters=Params,
    read=read,
    compute=compute,
    writes=list(TABLES.values()),
    show=["stock", "year", "biomass_t", "biomass_low_t", "biomass_high_t", "harvest_proportion", "status"],
)
