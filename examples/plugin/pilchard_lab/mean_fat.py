"""Mean fat content of the samples, by year."""

import pandas as pd
from pydantic import Field

from pilchard.extend import Frames, FromHauls, Group, Method, Results, Source, Species, split_by

from .tables import Fat, MeanFat


class Params(FromHauls):
    species: Species
    min_samples: int = Field(default=2, ge=1, description="The fewest samples that give a mean.")


def read(source: Source, p: Params) -> Frames:
    source.use(Fat, p.species)
    return {"fat": source.frame("SELECT year, fat FROM lab_fat JOIN surveys USING (survey)")}


def compute(frames: Frames, p: Params, group: Group) -> Results:
    fat = frames["fat"]["fat"]
    row = {"species": p.species, "samples": len(fat), "fat": fat.mean(), "status": "ok"}
    if len(fat) < p.min_samples:
        row |= {"fat": None, "status": "too few samples"}
    return {MeanFat: pd.DataFrame([row])}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["year"]),
    compute=compute,
    writes=[MeanFat],
    show=["year", "samples", "fat", "status"],
)
