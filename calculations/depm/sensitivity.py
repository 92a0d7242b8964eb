"""How DEPM biomass responds to each parameter (Ward, Ivey and Smart 2017, section 3.6).

One parameter at a time takes its minimum, mean and maximum over earlier years of the series; then P0 takes each
other model's value, and F that of a fit to all years. Earlier years come from the stored depm calculation,
depm-estimates and depm-ranges.
"""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models.inputs.depm import DepmEstimate, DepmRange
from ...models.results.depm import DepmSensitivity
from ...models.results.depm_details import DepmBatch, DepmFecundity, DepmWeightClass
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.source import Source
from .biomass import QUANTITIES, biomass_t
from .fecundity import fit_fecundity
from .history import STATISTICS, summarise, yearly_values
from .stored import LABELS, OnDepm, read_estimates
from .uncertainty import NotEstimable

_Row = dict[str, Any]


class Params(OnDepm):
    first_year: int | None = Field(default=None, description="First of the earlier years; by default, all.")
    last_year: int | None = Field(
        default=None, description="Last of them; at latest the year before each survey."
    )
    area_first_year: int | None = Field(
        default=None, description="First year for the spawning area, if earlier surveys covered other water."
    )
    other_p0_per_m2_day: dict[str, Annotated[float, Field(gt=0)]] = Field(
        default={}, description="Published P0 under other models, as {model=value}, for a single survey."
    )
    all_years_batch_fecundity: float | None = Field(
        default=None, gt=0, description="Published F from a fit to all years, for a single survey."
    )

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if (
            self.last_year is not None
            and max(self.first_year or 0, self.area_first_year or 0) > self.last_year
        ):
            raise ValueError("first_year and area_first_year must not be after last_year")
        if set(self.other_p0_per_m2_day) & {"estimate", *STATISTICS}:
            raise ValueError("other_p0_per_m2_day must name models")
        return self


def read(source: Source, p: Params) -> Frames:
    estimates = read_estimates(source, p)
    if (p.other_p0_per_m2_day or p.all_years_batch_fecundity) and estimates["survey"].nunique() > 1:
        raise PilchardError(
            "other_p0_per_m2_day and all_years_batch_fecundity belong to one survey. "
            "Store a depm calculation of that survey alone, with -p surveys=NAME."
        )
    source.use(DepmEstimate, p.species)
    source.use(DepmRange, p.species)
    return {
        "estimates": estimates,
        "published": source.frame(f"SELECT series, year, {', '.join(QUANTITIES)} FROM depm_estimates"),
        "ranges": source.frame(
            "SELECT series, parameter, first_year, last_year, minimum, mean, maximum, n FROM depm_ranges"
        ),
        "batches": source.results(p.depm, DepmBatch),
        "fecundity": source.results(p.depm, DepmFecundity),
        "classes": source.results(p.depm, DepmWeightClass),
    }


def compute(frames: Frames, p: Params, group: Group) -> Results:
    preferred = frames["estimates"][frames["estimates"]["is_preferred"]]
    history = {name: yearly_values(_own(preferred, name), frames["published"], name) for name in QUANTITIES}
    rows = []
    for record in preferred.to_dict("records"):
        base: _Row = {str(name): value for name, value in record.items()}
        scenarios = [
            *_earlier_years(base, history, frames["ranges"], p),
            *_other_models(base, frames["estimates"], p),
            _all_years_fit(base, frames, p, group),
        ]
        rows += [_with_biomass(base, scenario) for scenario in scenarios]
    table = pd.DataFrame(rows)
    if not table.loc[table["scenario"].isin(STATISTICS), "value"].notna().any():
        group.warn("there are no earlier years: load depm-estimates or depm-ranges for this series")
    return {DepmSensitivity: table}


def _own(estimates: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """A value that was given or pooled is the same in every year, and says nothing about their range."""
    borrowed = estimates["given"].fillna("").str.contains(parameter)
    if parameter != "batch_fecundity":
        borrowed |= estimates["from_all_years"].fillna("").str.contains(parameter)
    return estimates[~borrowed]


def _earlier_years(base: _Row, history: Frames, ranges: pd.DataFrame, p: Params) -> Iterator[_Row]:
    last = min(base["year"] - 1, p.last_year or np.inf)
    for name in QUANTITIES:
        first = (p.area_first_year if name == "spawning_area_km2" else None) or p.first_year or 0
        yield {"parameter": name, "scenario": "estimate", "value": base[name], "basis": "this survey"}
        for row in summarise(history[name], ranges[ranges["parameter"] == name], first, last):
            yield {"parameter": name, **row}


def _other_models(base: _Row, estimates: pd.DataFrame, p: Params) -> Iterable[_Row]:
    others = estimates[(estimates["survey"] == base["survey"]) & ~estimates["is_preferred"]]
    rows = {
        model: {"value": p0, "basis": "calculated", "status": None if status == "ok" else status}
        for model, p0, status in zip(
            others["p0_model"], others["p0_per_m2_day"], others["status"], strict=True
        )
    }
    rows |= {model: {"value": p0, "basis": "given"} for model, p0 in p.other_p0_per_m2_day.items()}
    return [{"parameter": "p0_per_m2_day", "scenario": model, **row} for model, row in rows.items()]


def _all_years_fit(base: _Row, frames: Frames, p: Params, group: Group) -> _Row:
    row: _Row = {"parameter": "batch_fecundity", "scenario": "all_years_fit", "value": np.nan}
    if p.all_years_batch_fecundity:
        return row | {"value": p.all_years_batch_fecundity, "basis": "given"}
    own, classes = (
        frames[name][frames[name]["survey"] == base["survey"]] for name in ("fecundity", "classes")
    )
    batches = frames["batches"]
    try:
        fit = fit_fecundity(batches, own["fecundity_model"].iloc[0], 0, group.rng)
    except NotEstimable:
        return row | {
            "status": "too few batch counts: load fish with them, or give all_years_batch_fecundity"
        }
    classes = classes if len(classes) else own.assign(proportion=1.0)
    value = fit.mean(classes["proportion"].to_numpy(float), classes["fecundity_weight_g"].to_numpy(float))[0]
    if not value > 0:
        return row | {
            "status": "the fit gives no fecundity for this survey: load fish with weight_g and gonad_g"
        }
    years = {"first_year": batches["year"].min(), "last_year": batches["year"].max()}
    return row | years | {"value": value, "basis": "calculated"}


def _with_biomass(base: _Row, scenario: _Row) -> _Row:
    values = {name: np.float64(base[name]) for name in QUANTITIES} | {
        scenario["parameter"]: scenario["value"]
    }
    with np.errstate(all="ignore"):
        biomass = biomass_t(values)
    # Another model's P0 does not share the preferred model's doubts; every other scenario does.
    replaces_p0 = scenario["parameter"] == "p0_per_m2_day" and scenario["scenario"] != "estimate"
    status = scenario.get("status") or ("ok" if replaces_p0 and np.isfinite(biomass) else base["status"])
    change = biomass / np.float64(base["biomass_t"]) - 1
    labels = {name: base[name] for name in (*LABELS, "warnings")}
    return labels | scenario | {"biomass_t": biomass, "relative_change": change, "status": status}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["series"]),
    compute=compute,
    writes=[DepmSensitivity],
    show=["survey", "parameter", "scenario", "value", "biomass_t", "relative_change", "status"],
)
