"""The numbers at length that a key is applied to: a survey's estimate, or the catch."""

from collections.abc import Sequence

import pandas as pd

from ...models import SurveyLength
from ...models.results.catches import RaisingCoverage
from ..catch_gaps import as_frame, missing_strata
from ..engine.method import Frames
from ..engine.source import Source
from ..landings.raised import counted_once, read_raised, require_raised
from ..sampled_fish import require


def read_survey_lengths(source: Source, species: str, series: Sequence[str] | None) -> pd.DataFrame:
    """Return the survey lengths. A survey's quarter is that of its first day, if that is stored."""
    source.use(SurveyLength, species, series=series)
    return source.frame(
        """SELECT series, year, survey, stock, stratum, extract(quarter FROM start_date)::float8 AS quarter,
                  length_cm, class_width_cm, length_type, number
           FROM survey_lengths JOIN surveys USING (survey) JOIN strata USING (stratum)"""
    )


def survey_frames(
    lengths: pd.DataFrame, species: str, series: Sequence[str] | None, split: list[str]
) -> Frames:
    """Return the frames `lengths` and `problems`, which names the strata that a year lacks or has twice."""
    remedy = "Load them as `survey-lengths`, or give -p source=catch to use the catch at length."
    require(len(lengths) > 0, "survey lengths", species, series, remedy)
    problems = [as_frame().assign(series="")]
    for _, rows in lengths.groupby(["series", *({"stock"} & set(split))], dropna=False):
        within = [
            column for column in ("year", "stratum", "quarter") if column != "quarter" or column in split
        ]
        surveys = rows.groupby(within, dropna=False)["survey"].nunique().reset_index()
        twice = surveys[surveys["survey"] > 1].drop_duplicates("year")
        repeated = {
            year: [f"two surveys cover stratum {stratum}, so its fish are counted twice"]
            for year, stratum in zip(twice["year"], twice["stratum"], strict=True)
        }
        found = as_frame({} if "stratum" in split else missing_strata(rows, "number"), repeated)
        problems.append(found.assign(series=rows["series"].iloc[0], stock=rows["stock"].iloc[0]))
    found = pd.concat(problems, ignore_index=True).reindex(columns=["series", "stock", "year", "problem"])
    return {"lengths": lengths, "problems": found if "stock" in split else found.drop(columns="stock")}


def catch_frames(
    source: Source, species: str, choice: str | None, split: list[str], *, include_discards: bool
) -> Frames:
    """Return the frames `lengths`, `problems` and `coverage`, and `weights` if the catch was raised here."""
    raised = read_raised(source, species, choice, include_discards=include_discards)
    require_raised(raised, species)
    years = [counted_once(year, source.warn, split) for _, year in raised["classes"].groupby("year")]
    lengths = pd.concat(years) if years else raised["classes"]
    kept = ["year", "stock", "quarter", "fate", "length_cm", "class_width_cm", "length_type"]
    coverage = raised["coverage"].assign(quarter=(raised["coverage"]["month"] + 2) // 3)
    frames = {
        "lengths": lengths.groupby(kept, dropna=False, as_index=False)[["number"]].sum(),
        "problems": raised["length_problems"],
        "coverage": coverage[["year", "stock", "quarter", "raised_t", "unraised_t"]],
    }
    for upstream in list(source.reading.upstream.values()):
        if upstream.method == "catch-at-length":
            weights = source.results(upstream.calculation, RaisingCoverage)
            frames["weights"] = weights[["year", "weight_a", "weight_b", "length_type"]]
    return frames
