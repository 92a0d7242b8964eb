"""Each DEPM biomass against its stock's reference points, with the share of resamples above each.

It reads a stored depm calculation, and reference-points.
"""

import numpy as np
import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models.inputs.depm import ReferencePoint
from ...models.results.depm import DepmReferencePoint, DepmResample
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.source import Source
from .stored import LABELS, OnDepm, read_estimates


class Params(OnDepm):
    stock: str | None = Field(default=None, description="The stock, if several have reference points.")


def read(source: Source, p: Params) -> Frames:
    estimates = read_estimates(source, p)
    source.use(ReferencePoint, p.species)
    points = source.frame("SELECT biomass_t AS reference_t, reference_point, stock FROM reference_points")
    stocks = ", ".join(sorted(set(points["stock"])))
    if p.stock is not None:
        points = points[points["stock"] == p.stock]
    if points.empty:
        which, others = (
            f"stock {p.stock!r} of " if p.stock else "",
            f", or choose from: {stocks}" if stocks else "",
        )
        raise PilchardError(
            f"There are no reference points for {which}{p.species}. Load reference-points{others}."
        )
    if points["stock"].nunique() > 1:
        raise PilchardError(f"Several stocks have reference points. Add -p stock=NAME, one of: {stocks}.")
    if estimates["series"].nunique() > 1:
        source.warn("several series are compared with one stock's reference points: -p series=NAME picks one")
    source.use_results(p.depm, DepmResample)
    return {
        "estimates": estimates.loc[
            estimates["is_preferred"], [*LABELS, "biomass_t", "interval_omits", "status", "warnings"]
        ],
        "resamples": source.frame("SELECT survey, biomass_t FROM depm_resamples"),
        "points": points,
    }


def compute(frames: Frames, p: Params, group: Group) -> Results:
    points, resampled = frames["points"], frames["resamples"]["biomass_t"]
    rows = points.merge(frames["estimates"], how="cross")
    biomass = rows["biomass_t"].iloc[0]
    if rows["warnings"].notna().any():
        group.warn("the biomass has warnings: see the column warnings")
    if np.isnan(biomass):
        return {DepmReferencePoint: rows}
    is_above = biomass > rows["reference_t"]
    under, over = rows.loc[is_above, "reference_point"], rows.loc[~is_above, "reference_point"]
    position = [
        *(f"above {name}" for name in under.tail(1)),
        *(f"at or below {name}" for name in over.head(1)),
    ]
    shares = pd.Series([(resampled > level).mean() for level in rows["reference_t"]], dtype=float)
    return {
        DepmReferencePoint: rows.assign(
            ratio=biomass / rows["reference_t"],
            is_above=is_above,
            share_above=shares,
            position=", ".join(position),
        )
    }


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["survey"]),
    compute=compute,
    writes=[DepmReferencePoint],
    show=["survey", "reference_point", "reference_t", "biomass_t", "is_above", "share_above"],
)
