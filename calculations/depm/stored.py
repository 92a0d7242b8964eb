"""Reading a stored `depm` calculation, for the methods that build on one."""

import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models.results.depm import Depm
from ..engine.parameters import Parameters, Species
from ..engine.source import Source

LABELS = ["species", "series", "survey", "year"]


class OnDepm(Parameters):
    species: Species
    depm: str = Field(default="depm", description="Name of the stored depm calculation.")
    series: str | None = Field(default=None, description="Use only this series of surveys.")


def read_estimates(source: Source, p: OnDepm) -> pd.DataFrame:
    estimates = source.results(p.depm, Depm)
    if set(estimates["species"]) != {p.species}:
        raise PilchardError(
            f"The calculation {p.depm!r} is not of {p.species}. Name one that is, with -p depm=NAME."
        )
    if p.series is not None and p.series not in set(estimates["series"]):
        raise PilchardError(f"The calculation {p.depm!r} has no survey of series {p.series!r}.")
    return estimates if p.series is None else estimates[estimates["series"] == p.series]
