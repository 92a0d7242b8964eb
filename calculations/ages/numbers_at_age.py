"""The numbers at age in a survey or in the catch, with their mean length, weight and maturity.

The numbers at length are divided among the ages by an age-length key, and always add up again. The intervals
resample the hauls of the aged fish, and hold the numbers at length fixed.
"""

import json
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models.results.ages import AgeLengthKey, NumbersAtAge
from ..catch_gaps import USUAL_SHARE, status_of
from ..catch_totals import discards_of
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.method import Key as GroupKey
from ..engine.parameters import Many
from ..engine.source import Source
from ..landings.raised import IncludeDiscards, RaisedFrom, find_calculation, read_raised, unraised_problem
from ..landings.sizes import length_as
from ..lengths import (
    MixedLengths,
    at_midpoints,
    fit_weight_at_length,
    impossible_weight,
    read_conversions,
    to_one_type,
)
from .aged_fish import KEY_COLUMNS, KeyParams, class_width_of, read_aged_fish, warn_of_birthday
from .composition import at_age, with_no_age
from .keys import Key, in_classes
from .numbers_at_length import catch_frames, read_survey_lengths, survey_frames

_OF_THE_KEY = ("by", "class_width_cm", "plus_age", "birthday_month", "fill", "length_type")
_FISH_FOR_A_WEIGHT = 30


class Params(KeyParams):
    source: Literal["survey", "catch"] | None = Field(
        None,
        description="The numbers at length. By default the catch, if key_series or catch_at_length is given "
        "or there are no survey-lengths.",
    )
    catch_at_length: RaisedFrom = None
    key: str | None = Field(None, description="A stored age-length-key, in place of the key's parameters.")
    key_series: Many[str] | None = Field(None, description="The series of the aged fish, for the catch.")
    report_by: Many[Literal["stock", "stratum", "quarter"]] = Field(
        [], description="Also divide the results by these, although they share one key."
    )
    max_years: int = Field(
        0, ge=0, le=100, description="A year with no aged fish borrows the nearest key within so many years."
    )
    max_filled_share: float = Field(
        0.1,
        ge=0,
        le=1,
        description="The status names a larger share of fish that has no aged fish of its length.",
    )
    weight_a: float | None = Field(
        None,
        gt=0,
        description="Grams = weight_a × cm ^ weight_b. By default both are fitted to the weighed fish.",
    )
    weight_b: float | None = Field(None, gt=0, le=10, description="The exponent of weight at length.")
    include_discards: IncludeDiscards = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.weight_a is None) != (self.weight_b is None):
            raise ValueError("give both weight_a and weight_b, or neither")
        if self.key and (given := sorted(self.model_fields_set & set(_OF_THE_KEY))):
            raise ValueError(f"a stored key has its own parameters, so leave out {', '.join(given)}")
        if self.source == "survey" and self.catch_at_length:
            raise ValueError("catch_at_length needs source=catch")
        return self


def _with_stored_key(source: Source, p: Params) -> tuple[Params, list[str] | None]:
    """Return the parameters with those of any stored key in place, and the series that this key is made from."""
    if p.key is None:
        return p, None
    find_calculation(source, "age-length-key", p.species, p.key, "key")
    stored = source.use_results(p.key, AgeLengthKey).parameters
    if stored["include_invalid_hauls"] != p.include_invalid_hauls:
        raise PilchardError(f"Give include_invalid_hauls the value that it has in the key {p.key!r}.")
    if stored["series"] and (others := sorted(set(p.key_series or ()) - set(stored["series"]))):
        raise PilchardError(f"The key {p.key!r} was not made from the series {', '.join(others)}.")
    return p.model_copy(update={name: stored[name] for name in _OF_THE_KEY}), stored["series"]


def _read_weighed_fish(source: Source) -> pd.DataFrame:
    return source.frame(
        """SELECT series, year, stock, length_cm, class_width_cm, length_type, weight_g, sum(count) AS count
           FROM fish LEFT JOIN surveys USING (survey) LEFT JOIN samples USING (survey, sample)
           LEFT JOIN strata USING (stratum)
           WHERE length_cm IS NOT NULL AND weight_g IS NOT NULL GROUP BY 1, 2, 3, 4, 5, 6, 7"""
    )


def read(source: Source, p: Params) -> Frames:
    p, stored_series = _with_stored_key(source, p)
    split = [column for column in ("stock", "stratum", "quarter") if column in (*p.by, *p.report_by)]
    is_catch = p.source == "catch" or (p.source is None and bool(p.key_series or p.catch_at_length))
    lengths = pd.DataFrame() if is_catch else read_survey_lengths(source, p.species, p.series)
    if p.source is None and not is_catch and lengths.empty:
        is_catch = len(read_raised(source, p.species, None)["classes"]) > 0
    if is_catch and "stratum" in split:
        raise PilchardError("The catch has no strata. Leave stratum out of `by` and `report_by`.")
    if is_catch:
        frames = catch_frames(
            source, p.species, p.catch_at_length, split, include_discards=p.include_discards
        )
    else:
        frames = survey_frames(lengths, p.species, p.series, split)

    series = p.key_series or (stored_series if p.key else p.series)
    fish = read_aged_fish(source, p.species, series)
    if is_catch and series is None and "series" in p.by and fish["series"].nunique() > 1:
        raise PilchardError(
            f"Several series have aged fish of {p.species}. Choose those that describe the catch with "
            f"-p key_series=NAME, from: {', '.join(sorted(fish['series'].unique()))}."
        )
    if not is_catch:
        # A survey is one estimate, so all of it takes the quarter in which it began.
        began = fish.groupby("survey")["date"].min().dt.quarter
        lengths = frames["lengths"]
        lengths["quarter"] = lengths["quarter"].fillna(lengths["survey"].map(began))
        quarters = lengths.groupby("survey")["quarter"].first()
        fish["quarter"] = fish["survey"].map(quarters).fillna(fish["quarter"])
    for column in split:
        if column in p.by and (unplaced := fish.loc[fish[column].isna(), "count"].sum()):
            source.warn(f"{unplaced:.0f} aged fish have no {column}, so are in no {column}'s key")
    if p.weight_a is None:
        frames["weighed"] = _read_weighed_fish(source)
    settings = pd.DataFrame({"json": [p.model_dump_json(include=set(_OF_THE_KEY))]})
    return frames | {"fish": fish, "settings": settings, "conversions": read_conversions(source, p.species)}


def _in_force(frames: Frames, p: Params) -> Params:
    return p.model_copy(update=json.loads(frames["settings"]["json"].iloc[0]))


def _matching(rows: pd.DataFrame, key: GroupKey, columns: list[str]) -> pd.DataFrame:
    """Return the rows with the key's value in each column. Lengths that are not split by one match all rows."""
    for column in columns:
        if key.get(column) is not None and column in rows:
            rows = rows[rows[column] == key[column]]
    return rows


def split(frames: Frames, p: Params) -> Groups:
    """Yield each part of the numbers at length, with the aged and the weighed fish that describe it."""
    p = _in_force(frames, p)
    wanted = {"series", "year", *p.by, *p.report_by}
    columns = [column for column in KEY_COLUMNS if column in wanted and column in frames["lengths"]]
    shared = [
        column for column in p.key_columns() if column != "year" and not (column == "series" and p.key_series)
    ]
    own = {name: frame for name, frame in frames.items() if name not in ("fish", "weighed")}
    for key, parts in split_by(own, columns, lead=[name for name in ("lengths", "coverage") if name in own]):
        fish = _matching(frames["fish"], key, shared)
        if "year" in p.by:
            apart = (fish["year"] - key["year"]).abs()
            fish = fish[(apart == apart.min()) & (apart <= p.max_years)]
        parts["fish"] = fish.reset_index(drop=True)
        if "weighed" in frames:
            parts["weighed"] = _weighed_fish(frames["weighed"], key, shared)
        yield key, parts


def _weighed_fish(weighed: pd.DataFrame, key: GroupKey, shared: list[str]) -> pd.DataFrame:
    """Return the group's own weighed fish if they are enough for a fit, or else those of all its years."""
    every_year = _matching(weighed, key, shared)
    own = every_year[every_year["year"] == key["year"]]
    return (own if own["count"].sum() >= _FISH_FOR_A_WEIGHT else every_year).reset_index(drop=True)


def _weight_g(
    frames: Frames, lengths: pd.DataFrame, length_type: str | None, p: Params, group: Group
) -> pd.Series:
    """Return the weight of one fish at each midpoint: as given, as the catch was raised, or as fitted."""
    midpoints = lengths["midpoint_cm"]
    if p.weight_a is not None and p.weight_b is not None:
        return p.weight_a * midpoints**p.weight_b
    for raised in frames.get("weights", pd.DataFrame()).to_dict("records"):
        stated, wanted = length_type, raised["length_type"]
        at_cm = pd.Series(
            [length_as(cm, stated, wanted, frames["conversions"]) for cm in midpoints], dtype=float
        )
        return raised["weight_a"] * at_cm ** raised["weight_b"]
    fish, _ = to_one_type(at_midpoints(frames["weighed"]), frames["conversions"], length_type, group.warn)
    if (fit := fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["count"])) is None:
        group.warn("there is no weight at age: give weight_a and weight_b, or load weighed fish")
        return midpoints * np.nan
    if fish["year"].ne(group.key["year"]).any():
        group.warn("too few fish were weighed in the year, so weight at length was fitted to all years")
    return fit.a * midpoints**fit.b


def _apply_key(frames: Frames, p: Params, group: Group) -> tuple[pd.DataFrame, list[str | None]]:
    """Return the rows of one group, and its problems. Raises `MixedLengths`."""
    conversions = frames["conversions"]
    lengths, length_type = to_one_type(frames["lengths"], conversions, p.length_type, group.warn)
    fish, length_type = to_one_type(frames["fish"], conversions, length_type, group.warn)
    width_cm = p.class_width_cm or class_width_of(frames["fish"], frames["lengths"])
    lengths = in_classes(lengths, "number", width_cm)
    lengths["grams"] = lengths["number"] * _weight_g(frames, lengths, length_type, p, group)
    problems = []
    if p.weight_a is not None and p.weight_b is not None:
        problems.append(impossible_weight(lengths["midpoint_cm"], p.weight_a, p.weight_b))
    if lengths.empty or fish.empty:
        rows = with_no_age(lengths).assign(hauls=0, length_type=length_type)
        return rows, ["no lengths" if lengths.empty else "no aged fish", *problems]

    warn_of_birthday(fish, p.birthday_month, group.warn)
    ages = ["sex", "age"] if "sex" in p.by else ["age"]
    key = Key.of(in_classes(fish, "count", width_cm), ages, p.plus_age, p.fill, lengths["step"].to_numpy())
    if key.hauls == 1 and p.resamples:
        group.warn("all the aged fish come from one haul, so there is no interval")
    if "year" in p.by and fish["year"].ne(group.key["year"]).any():
        years = " and ".join(map(str, sorted(fish["year"].unique())))
        problems.append(f"no aged fish in the year: the key of {years} was borrowed")
    in_gaps = lengths.loc[key.is_gap[lengths["step"] - key.steps[0]], "number"].sum()
    if in_gaps > (0 if p.fill == "none" else p.max_filled_share * (1 + 1e-9)) * lengths["number"].sum():
        share = in_gaps / lengths["number"].sum()
        outcome = "have no age" if p.fill == "none" else "were filled from other classes"
        problems.append(
            f"{100 * share:.3g}% of the fish are in length classes with no aged fish, and {outcome}"
        )
    return at_age(lengths, key, p.resamples, group.rng).assign(
        hauls=key.hauls, length_type=length_type
    ), problems


def compute(frames: Frames, p: Params, group: Group) -> Results:
    p = _in_force(frames, p)
    total = frames["lengths"]["number"].sum()
    problems: list[str | None]
    try:
        rows, problems = _apply_key(frames, p, group)
    except MixedLengths as mixed:
        rows = pd.DataFrame([{"age": np.nan, "number": total, "aged": 0.0, "hauls": 0}])
        problems = [str(mixed)]
    is_catch = "coverage" in frames
    if is_catch:
        # Unlike a mean, a number falls short by all the catch that was not raised.
        raised_t, unraised_t = frames["coverage"][["raised_t", "unraised_t"]].sum()
        problems.append(unraised_problem(raised_t, unraised_t, USUAL_SHARE))
    rows = rows.assign(
        species=p.species,
        source="catch" if is_catch else "survey",
        is_plus_group=rows["age"] == p.plus_age,
        proportion=rows["number"] / total if total else np.nan,
        discards=discards_of(frames["lengths"]) if is_catch else None,
        status=status_of([*problems, *frames["problems"]["problem"]]),
    )
    return {NumbersAtAge: rows}


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[NumbersAtAge],
    show=["series", "stock", "year", "quarter", "age", "number", "mean_length_cm", "filled_share", "status"],
)
