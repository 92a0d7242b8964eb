"""Mean length of the catch, with its SD and L95, by year, month and area.

It reads a stored catch-at-length calculation, or loaded raised-lengths.
"""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models.results.indicators import MeanLength
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import LengthType, Parameters, Species
from ..engine.source import Source
from ..lengths import MixedLengths
from .raised import RaisedFrom, classes_in_one_type, read_raised, require_raised
from .sizes import LengthAt, class_lengths, length_statistics


class Params(Parameters):
    species: Species
    catch_at_length: RaisedFrom = None
    length_at: LengthAt = Field("midpoint", description="The length that stands for a class.")
    stock: str | None = Field(None, description="Use only this stock's catch.")
    category: Literal["directed", "bycatch"] | None = Field(
        None, description="Use only this category of catch."
    )
    length_type: LengthType | None = Field(None, description="Convert to this type of length.")


def read(source: Source, p: Params) -> Frames:
    frames = read_raised(source, p.species, p.catch_at_length, p.stock)
    require_raised(frames, p.species, p.stock)
    if p.category:
        if frames["classes"]["category"].isna().any():
            source.warn("lengths of catch with no category were left out")
        for name in ("classes", "coverage"):
            frames[name] = frames[name][frames[name]["category"] == p.category]
    return frames


def _parts(
    classes: pd.DataFrame, coverage: pd.DataFrame
) -> Iterator[tuple[dict[str, Any], np.ndarray, np.ndarray]]:
    """Yield the whole year, then each month and each area, with its rows in the two frames."""
    yield {}, np.full(len(classes), True), np.full(len(coverage), True)
    for by in ("month", "area"):
        for value in sorted({*classes[by].dropna().unique(), *coverage[by].dropna().unique()}):
            yield {by: value}, classes[by].eq(value).to_numpy(), coverage[by].eq(value).to_numpy()


def compute(frames: Frames, p: Params, group: Group) -> Results:
    try:
        classes, length_type = classes_in_one_type(frames, p.length_type, group.warn)
    except MixedLengths as mixed:
        row = {
            "species": p.species,
            "stock": p.stock,
            "n": frames["classes"]["number"].sum(),
            "status": str(mixed),
        }
        return {MeanLength: pd.DataFrame([row])}
    lengths, numbers = class_lengths(classes, p.length_at), classes["number"].to_numpy(float)
    tonnes = frames["coverage"][["raised_t", "unraised_t"]].to_numpy(float)
    rows = []
    for key, in_classes, in_coverage in _parts(classes, frames["coverage"]):
        row = key | length_statistics(lengths[in_classes], numbers[in_classes])
        if in_coverage.any():
            row["raised_t"], row["unraised_t"] = tonnes[in_coverage].sum(axis=0)
        rows.append(row | {"status": "ok" if row["n"] else "no lengths"})
    return {MeanLength: pd.DataFrame(rows).assign(species=p.species, stock=p.stock, length_type=length_type)}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["year"], lead=["classes", "coverage"]),
    compute=compute,
    writes=[MeanLength],
    show=["year", "month", "area", "mean_cm", "sd_cm", "l95_cm", "status"],
)
