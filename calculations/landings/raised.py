"""Finding a species' raised catch at length: in a stored calculation, in loaded tables, or in both."""

from collections.abc import Callable
from typing import Annotated

import pandas as pd
from pydantic import Field

from ...database.errors import PilchardError
from ...models import RaisedLength
from ...models.results.catches import CatchAtLength, RaisingByMonth
from ..engine.method import Frames
from ..engine.source import Source
from ..lengths import read_conversions, to_one_type

LOADED = "loaded"

RaisedFrom = Annotated[
    str | None,
    Field(
        description="A stored catch-at-length calculation, or `loaded` for the loaded raised-lengths. "
        "By default, whichever has each year."
    ),
]

_CLASSES = """SELECT year, month, area, stock, {target} AS target_species, category, length_cm, class_width_cm,
                     length_type, number, {tonnes} AS tonnes FROM {table}"""
_COVERAGE = ["year", "month", "area", "stock", "target_species", "category", "raised_t", "unraised_t"]


def find_calculation(
    source: Source, method: str, species: str, name: str | None, parameter: str
) -> str | None:
    """Return the named calculation, or else the species' only official one of that method; None if it has none."""
    stored = [c.calculation for c in source.calculations(method) if c.parameters.get("species") == species]
    if name is None:
        stored = [found.calculation for found in source.defaults(method, species)]
        if not stored:
            source.awaits(method, species)
        if len(stored) < 2:
            return next(iter(stored), None)
    if name in stored:
        return name
    if name is None:
        problem = f"There are several {method} calculations for {species}."
    else:
        problem = f"There is no {method} calculation for {species} named {name!r}."
    choices = f"Choose with -p {parameter}=NAME from: {', '.join(stored)}."
    raise PilchardError(f"{problem} {choices if stored else f'Run `pilchard calc {method}` first.'}")


def _read_calculated(source: Source, calculation: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    source.use_results(calculation, CatchAtLength)
    classes = source.frame(_CLASSES.format(target="target_species", tonnes="tonnes", table="catch_at_length"))
    return classes, source.results(calculation, RaisingByMonth)[_COVERAGE]


def _read_loaded(source: Source, species: str) -> pd.DataFrame:
    source.use(RaisedLength, species)
    return source.frame(_CLASSES.format(target="NULL::text", tonnes="NULL::float8", table="raised_lengths"))


def _read_chosen_source(
    source: Source, species: str, choice: str | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    calculation = None
    if choice != LOADED:
        calculation = find_calculation(source, "catch-at-length", species, choice, "catch_at_length")
    if calculation is None:
        return _read_loaded(source, species), pd.DataFrame(columns=_COVERAGE).astype(
            {"raised_t": float, "unraised_t": float}
        )
    classes, coverage = _read_calculated(source, calculation)
    if choice is not None or (loaded := _read_loaded(source, species)).empty:
        return classes, coverage
    if both := sorted(set(classes["year"]) & set(loaded["year"])):
        raise PilchardError(
            f"The calculation {calculation!r} and the loaded raised-lengths both cover {both[0]} for {species}. "
            f"Choose -p catch_at_length={calculation} or -p catch_at_length={LOADED}."
        )
    return pd.concat([loaded, classes], ignore_index=True), coverage[~coverage["year"].isin(loaded["year"])]


def read_raised(source: Source, species: str, choice: str | None, stock: str | None = None) -> Frames:
    """Return the frames `classes`, `coverage` (raised and unraised tonnes, where known) and `conversions`."""
    classes, coverage = _read_chosen_source(source, species, choice)
    if stock is not None:
        if classes["stock"].isna().any():
            source.warn("lengths of catch with no stock were left out")
        classes, coverage = (frame[frame["stock"] == stock] for frame in (classes, coverage))
    return {"classes": classes, "coverage": coverage, "conversions": read_conversions(source, species)}


def require_raised(frames: Frames, species: str, stock: str | None = None) -> None:
    if frames["classes"].empty and frames["coverage"].empty:
        subject = species if stock is None else f"the stock {stock!r} of {species}"
        raise PilchardError(
            f"There is no catch at length for {subject}. Raise the landings with `pilchard calc catch-at-length`, "
            "or load a table with `pilchard load raised-lengths FILE`."
        )


def classes_in_one_type(
    frames: Frames, wanted: str | None, warn: Callable[[str], None]
) -> tuple[pd.DataFrame, str | None]:
    """Return a group's classes in one type of length, and that type. Raises `MixedLengths`."""
    classes = frames["classes"]
    if classes["class_width_cm"].round(6).nunique() > 1:
        warn("the classes have different widths, so a percentile of length is rough")
    return to_one_type(classes, frames["conversions"], wanted, warn)
