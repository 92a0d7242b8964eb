"""Mean length of the catch, with its SD and L95, by year, month and area.

It reads a stored catch-at-length calculation, or loaded raised-lengths.
"""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from ...models.results.indicators import MeanLength
from ..catch_gaps import status_of
from ..catch_totals import UNKNOWN_AREA, discards_of, overlapping_rows
from ..engine.method import Frames, Group, Method, Results, split_by
from ..engine.parameters import LengthType, Parameters, Species
from ..engine.source import Source
from ..lengths import MixedLengths
from .raised import (
    IncludeDiscards,
    RaisedFrom,
    classes_in_one_type,
    counted_once,
    read_raised,
    require_raised,
    unraised_problem,
)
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
    include_discards: IncludeDiscards = True


def read(source: Source, p: Params) -> Frames:
    frames = read_raised(
        source,
        p.species,
        p.catch_at_length,
        p.stock,
        category=p.category,
        include_discards=p.include_discards,
    )
    require_raised(frames, p.species, p.stock)
    return frames


def _positions(values: pd.Series) -> dict[Any, np.ndarray]:
    """Return the positions of each value."""
    codes, distinct = pd.factorize(values)
    return {value: np.flatnonzero(codes == code) for code, value in enumerate(distinct)}


def _parts(
    classes: pd.DataFrame, coverage: pd.DataFrame, group: Group
) -> Iterator[tuple[dict[str, Any], np.ndarray, np.ndarray]]:
    """Yield the whole year, then each month and each area, with the positions of its rows in the two frames.

    A loaded total stands in place of its parts in the year's row. The parts still give the rows of their own.
    """
    whole = counted_once(classes, group.warn)
    yield {}, whole.index.to_numpy(), np.arange(len(coverage))
    nothing = np.array([], int)
    for by in ("month", "area"):
        parts, covered = counted_once(classes[classes[by].notna()]), coverage[by]
        named = parts[by]
        if by == "area" and (len(parts) or covered.notna().any()):
            # A loaded row with no area is a total, unless it is of another part of the catch than the areas' rows.
            rest = whole[whole[by].isna()]
            rest = rest[~overlapping_rows(rest, parts)] if rest["is_loaded"].any() else rest
            named, covered = pd.concat([named, rest[by].fillna(UNKNOWN_AREA)]), covered.fillna(UNKNOWN_AREA)
        in_classes, in_coverage = map(_positions, (named, covered))
        for value in sorted({*in_classes, *in_coverage}):
            yield (
                {by: value},
                named.index.to_numpy()[in_classes.get(value, nothing)],
                in_coverage.get(value, nothing),
            )


def compute(frames: Frames, p: Params, group: Group) -> Results:
    about = {"species": p.species, "stock": p.stock}
    try:
        classes, length_type = classes_in_one_type(frames, p.length_type, group.warn)
    except MixedLengths as mixed:
        row = about | {"n": counted_once(frames["classes"])["number"].sum(), "status": str(mixed)}
        return {MeanLength: pd.DataFrame([row])}
    lengths, numbers = class_lengths(classes, p.length_at), classes["number"].to_numpy(float)
    tonnes = frames["coverage"][["raised_t", "unraised_t"]].to_numpy(float)
    is_loaded, rows = classes["is_loaded"].any(), []
    for key, in_classes, in_coverage in _parts(classes, frames["coverage"], group):
        row = key | length_statistics(lengths[in_classes], numbers[in_classes])
        problems = [None if row["n"] else "no lengths"]
        if len(in_coverage):
            row["raised_t"], row["unraised_t"] = tonnes[in_coverage].sum(axis=0)
            problems.append(unraised_problem(row["raised_t"], row["unraised_t"]))
        if not key:
            problems += list(frames["length_problems"]["problem"])
        discards = discards_of(classes.iloc[in_classes]) if is_loaded else "not included"
        rows.append(row | {"discards": discards, "status": status_of(problems)})
    return {MeanLength: pd.DataFrame(rows).assign(**about, length_type=length_type)}


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["year"], lead=["classes", "coverage"]),
    compute=compute,
    writes=[MeanLength],
    show=["year", "month", "area", "mean_cm", "sd_cm", "l95_cm", "status"],
)
