"""The proportion of a stock's eggs that currents carry to a nursery, weighted by each year's biomass.

Follows Coetzee. Needs a particle model's counts, loaded as egg-transport, and survey-biomass.
"""

import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models import ParticleRelease, SurveyBiomass
from ...models.results.transport import EggTransport, EggTransportStratum, EggTransportSummary
from ..catch_gaps import list_names
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import Many, Parameters, Species
from ..engine.source import Source
from ..sampled_fish import Series, require
from .proportion import stratum_proportions, weighted_proportion


class Params(Parameters):
    species: Species
    from_stock: str = Field(description="The stock that spawns the eggs.")
    nursery: str = Field(description="The nursery that they are carried to.")
    series: Series = None
    models: Many[str] | None = Field(None, description="Use only these particle models.")


def read(source: Source, p: Params) -> Frames:
    source.use(ParticleRelease)
    particles = source.frame(
        """SELECT model, spawning_area, nursery, stratum, stock, released, arrived
           FROM egg_transport JOIN strata USING (stratum)"""
    )
    if particles.empty:
        raise PilchardError("No particle model is stored. Load one with `pilchard load egg-transport`.")
    for column, wanted in {"model": p.models or [], "nursery": [p.nursery], "stock": [p.from_stock]}.items():
        stored = sorted(particles[column].unique())
        if unknown := [name for name in wanted if name not in stored]:
            raise PilchardError(
                f"The stored egg-transport has no {column} {unknown[0]!r}. Load it, or choose from {stored}."
            )
    source.use(SurveyBiomass, p.species, series=p.series)
    biomass = source.frame(
        """SELECT series, year, stratum, biomass_t FROM survey_biomass JOIN surveys USING (survey)
           JOIN strata USING (stratum) WHERE stock = %(stock)s""",
        stock=p.from_stock,
    )
    what, remedy = f"biomass estimates for the stock {p.from_stock!r}", "Load them as survey-biomass."
    require(len(biomass) > 0, what, p.species, p.series, remedy)
    return {
        "particles": particles[particles["model"].isin(p.models or particles["model"])],
        "biomass": biomass,
    }


def compute(frames: Frames, p: Params, group: Group) -> Results:
    particles = frames["particles"]
    strata = stratum_proportions(particles, p.nursery).merge(
        particles[["stratum", "stock"]].drop_duplicates()
    )
    listed = particles.loc[particles["nursery"] == p.nursery, "spawning_area"]
    if listed.empty:
        group.warn(f"the model has no nursery {p.nursery!r}: load its rows as egg-transport")
        strata["proportion"] = float("nan")
    elif silent := sorted(set(particles["spawning_area"]) - set(listed)):
        group.warn(
            f"spawning areas with no row for {p.nursery!r} were taken to send none: {', '.join(silent)}"
        )
    own = strata[strata["stock"] == p.from_stock].set_index("stratum")
    ways = {way: own.loc[own["renormalised"] == way, "proportion"] for way in (False, True)}
    rows = []
    for (series, year), surveyed in frames["biomass"].groupby(["series", "year"]):
        biomass_t = surveyed.set_index("stratum")["biomass_t"]
        missing = ways[False].index.difference(biomass_t.index)
        if len(missing):
            group.warn(f"{series} {year} has no biomass for {', '.join(missing)}, which was given no weight")
        total_t = biomass_t.sum(skipna=False) if biomass_t.index.is_unique else None
        known = {"series": series, "year": year, "biomass_t": total_t, "missing_strata": len(missing)}
        for way, q in ways.items():
            proportion, status = weighted_proportion(biomass_t, q)
            if status == "ok" and len(missing):
                status = f"stratum {', '.join(missing)} has no weight: load its survey-biomass, 0 if it held no fish"
            rows.append(known | {"renormalised": way, "proportion": proportion, "status": status})
    yearly = pd.DataFrame(rows).astype({"proportion": float})
    names = {"species": p.species, "nursery": p.nursery}
    return {
        EggTransport: yearly.assign(stock=p.from_stock, **names),
        EggTransportSummary: _summary(yearly).assign(stock=p.from_stock, **names),
        EggTransportStratum: strata.assign(**names),
    }


def _summary(yearly: pd.DataFrame) -> pd.DataFrame:
    lacking = yearly["proportion"].isna()
    summary = (
        yearly.assign(year=yearly["year"].mask(lacking), lacking=lacking)
        .groupby(["series", "renormalised"], as_index=False)
        .agg(
            n=("proportion", "count"),
            left_out=("lacking", "sum"),
            first_year=("year", "min"),
            last_year=("year", "max"),
            mean=("proportion", "mean"),
            sd=("proportion", "std"),
        )
    )
    partial = yearly[~lacking & (yearly["missing_strata"] > 0)].groupby("series")["year"].agg(list_names)
    warnings = {
        series: f"it includes {years}, when a stratum had no weight" for series, years in partial.items()
    }
    return summary.assign(cv=summary["sd"] / summary["mean"], warnings=summary["series"].map(warnings))


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["model"]),
    compute=compute,
    writes=[EggTransport, EggTransportSummary, EggTransportStratum],
    show=["model", "renormalised", "series", "year", "proportion", "status"],
)
