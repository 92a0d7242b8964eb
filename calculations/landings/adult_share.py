"""The adults' share of a species' catch, under each target.

A fish is adult from a cut-off that is rounded down to 0.5 cm: a fixed length, or the year's stored L50.
"""

from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models.results.indicators import AdultShare
from ...models.results.reproduction import L50
from ..catch_gaps import status_of
from ..catch_totals import discards_of
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import LengthType, Parameters, Species
from ..engine.source import Source
from ..lengths import MixedLengths
from .raised import (
    IncludeDiscards,
    RaisedFrom,
    classes_in_one_type,
    counted_once,
    find_calculation,
    read_raised,
    require_raised,
    unraised_problem,
)
from .sizes import adult_part, cutoff_class, length_as

_FISHING = ["target_species", "category"]


class Params(Parameters):
    species: Species
    catch_at_length: RaisedFrom = None
    cutoff_cm: float | None = Field(None, gt=0, description="A fixed cut-off, in place of the stored L50.")
    cutoff_length_type: LengthType | None = Field(
        None, description="The type of length of cutoff_cm, if it differs from the catch's."
    )
    l50: str | None = Field(None, description="The l50 calculation. Needed if the species has several.")
    l50_series: str | None = Field(None, description="Its series. Needed where a year has several.")
    include_discards: IncludeDiscards = True

    @model_validator(mode="after")
    def _one_cutoff(self) -> Self:
        if self.cutoff_cm is not None and (self.l50 or self.l50_series):
            raise ValueError("give cutoff_cm or an L50, not both")
        if self.cutoff_cm is None and self.cutoff_length_type:
            raise ValueError("cutoff_length_type needs cutoff_cm")
        return self


def _read_cutoffs(source: Source, p: Params) -> pd.DataFrame:
    """Return the cut-off of each `year`, or a single row with no year that serves every year."""
    if p.cutoff_cm is not None:
        return pd.DataFrame([{"length_cm": p.cutoff_cm, "length_type": p.cutoff_length_type}])
    calculation = find_calculation(source, "l50", p.species, p.l50, "l50")
    if calculation is None:
        raise PilchardError(
            f"No L50 is stored for {p.species}. Run `pilchard calc l50`, or give -p cutoff_cm=…."
        )
    fits = source.results(calculation, L50)
    series = ", ".join(sorted(fits["series"].dropna().unique())) or "none"
    if p.l50_series is not None:
        fits = fits[fits["series"] == p.l50_series]
        if fits.empty:
            raise PilchardError(
                f"The calculation {calculation!r} has no series {p.l50_series!r}. It has: {series}."
            )
    fits = fits[fits["l50_cm"].notna()]
    if fits["year"].duplicated().any():
        raise PilchardError(
            f"The calculation {calculation!r} has several L50s for a year. Choose with -p l50_series=NAME from: "
            f"{series}; or name a calculation by year alone with -p l50=NAME."
        )
    cutoffs = fits[["year", "l50_cm", "length_type"]].rename(columns={"l50_cm": "length_cm"})
    return cutoffs.drop(columns="year") if cutoffs["year"].isna().all() else cutoffs


def read(source: Source, p: Params) -> Frames:
    frames = read_raised(source, p.species, p.catch_at_length, include_discards=p.include_discards)
    require_raised(frames, p.species)
    return frames | {"cutoffs": _read_cutoffs(source, p)}


def _with_adults(frames: Frames, group: Group) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Return the classes with their `adult` part, and the cut-off and status of the year."""
    unknown = frames["classes"].assign(adult=np.nan)
    if frames["cutoffs"].empty:
        return unknown, {"status": "no L50"}
    length_cm, stated = frames["cutoffs"][["length_cm", "length_type"]].iloc[0]
    try:
        classes, length_type = classes_in_one_type(frames, None, group.warn)
        cutoff_cm = cutoff_class(length_as(length_cm, stated, length_type, frames["conversions"]))
    except MixedLengths as mixed:
        return unknown, {"status": str(mixed)}
    return classes.assign(adult=adult_part(classes, cutoff_cm)), {"cutoff_cm": cutoff_cm, "status": "ok"}


def compute(frames: Frames, p: Params, group: Group) -> Results:
    frames = frames | {"classes": counted_once(frames["classes"], group.warn, ["category"])}
    classes, year = _with_adults(frames, group)
    classes["adults"], classes["adult_t"] = (classes[c] * classes["adult"] for c in ("number", "tonnes"))
    sums = (
        pd.concat([classes, frames["coverage"]])
        .groupby(_FISHING, dropna=False, as_index=False)[
            ["number", "adults", "tonnes", "adult_t", "raised_t", "unraised_t"]
        ]
        .sum(min_count=1)
    )
    shares = sums[[*_FISHING, "unraised_t"]].assign(
        species=p.species,
        cutoff_source="l50" if p.cutoff_cm is None else "fixed",
        n=sums["number"].fillna(0),
        adult_share=sums["adults"] / sums["number"],
        adult_mass_share=sums["adult_t"] / sums["tonnes"],
        **year,
    )
    shared = [None if year["status"] == "ok" else year["status"], *frames["length_problems"]["problem"]]
    shares["status"] = [
        status_of([*shared, unraised_problem(*tonnes)]) if n else "no lengths"
        for n, *tonnes in zip(
            shares["n"], sums["raised_t"].fillna(0), sums["unraised_t"].fillna(0), strict=True
        )
    ]
    shares["discards"] = "not included"
    if classes["is_loaded"].any():
        shares["discards"] = [discards_of(rows) for _, rows in classes.groupby(_FISHING, dropna=False)]
    return {AdultShare: shares}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["year"], lead=["classes", "coverage"]),
    compute=compute,
    writes=[AdultShare],
    show=["year", "target_species", "category", "cutoff_cm", "adult_share", "adult_mass_share", "status"],
)
