"""Ages and biology at age, read from what was loaded or from stored `numbers-at-age` calculations."""

import pandas as pd

from ....database.errors import PilchardError
from ....models.inputs.ages import BiologyAtAge, CatchAtAge, SurveyAge
from ....models.results.ages import NumbersAtAge
from ...catch_gaps import list_names
from ...engine.source import Source
from ..catch_rows import finest
from ..reading import IN_STRATA, choose, require_species, stacked


def _calculated(source: Source, species: str, name: str, wanted: str | None = None) -> pd.DataFrame:
    """Return a calculation's rows, after checking that they are of the `wanted` source: survey or catch."""
    require_species(source.use_results(name, NumbersAtAge).parameters, species, name)
    rows = source.frame("SELECT * FROM numbers_at_age")
    if rows.empty or (wanted and (rows["source"] != wanted).any()):
        raise PilchardError(
            f"The calculation {name!r} has no numbers at age{f' of the {wanted}' * bool(wanted)}."
        )
    if len(doubtful := rows[rows["status"] != "ok"]):
        source.warn(
            f"The numbers at age of {name!r} are used, but their status is not ok in "
            f"{list_names(sorted(set(doubtful['year'])))}. The first reads: {doubtful['status'].iloc[0]}"
        )
    return rows


def _summed(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return the numbers and tonnes of each age, summed over what the keys leave out, such as the sex."""
    rows = rows.assign(biomass_t=rows["biomass_t"].astype(float).where(rows["number"] > 0, 0.0))
    grouped = rows.groupby([*keys, "age", "is_plus_group"], dropna=False)
    return grouped[["number", "biomass_t"]].sum(skipna=False).reset_index()


def survey_ages(source: Source, species: str, calculations: list[str]) -> pd.DataFrame:
    """Return the surveys' numbers at age. A calculation replaces the loaded ages of its series and years."""
    source.use(SurveyAge, species)
    loaded = source.frame(f"SELECT series, year, stratum, stock, age, number FROM survey_ages {IN_STRATA}")
    parts = []
    for name in calculations:
        rows = _calculated(source, species, name, "survey")
        if rows["series"].isna().any():
            raise PilchardError(f"The calculation {name!r} pools the series. Add series to its `by`.")
        parts.append(_summed(rows, ["series", "year", "stratum", "stock"]))
        surveys = pd.MultiIndex.from_frame(loaded[["series", "year"]])
        loaded = loaded[~surveys.isin(pd.MultiIndex.from_frame(rows[["series", "year"]]))]
    return stacked([loaded, *parts])


def catch_ages(source: Source, species: str, calculation: str | None) -> pd.DataFrame:
    """Return the catch in numbers at age. A calculation replaces the loaded ages of its years."""
    source.use(CatchAtAge, species)
    rows = source.frame(
        "SELECT year, quarter, stock, country, fleet, area, fate, age, number FROM catch_at_age"
    )
    if not calculation:
        return finest(rows, "number", source.warn)
    calculated = _summed(_calculated(source, species, calculation, "catch"), ["year", "quarter", "stock"])
    loaded = finest(rows[~rows["year"].isin(calculated["year"])], "number", source.warn)
    return stacked([loaded, calculated.drop(columns="biomass_t")])


def _mean_biology(rows: pd.DataFrame, plus_age: int) -> pd.DataFrame:
    """Return the mean weight and maturity of each age, weighted by the numbers. The catch gives catch weights."""
    rows = rows[rows["age"].notna() & (rows["number"] > 0)]
    keys = [rows["stock"], rows["year"], rows["quarter"], rows["age"].clip(upper=plus_age)]
    of_catch = (rows["source"] == "catch").any()
    columns = (
        {"mean_weight_g": "catch_weight_g"}
        if of_catch
        else {"mean_weight_g": "weight_g", "maturity": "maturity"}
    )
    values = rows[list(columns)].astype(float).rename(columns=columns)
    totals, numbers = (
        x.mul(rows["number"], axis="index").groupby(keys, dropna=False).sum()
        for x in (values, values.notna())
    )
    return (totals / numbers.where(numbers > 0)).reset_index()


def biology(
    source: Source, species: str, calculations: list[str], series: str | None, plus_age: int
) -> pd.DataFrame:
    """Return the loaded biology at age, and after it that of the calculations."""
    source.use(BiologyAtAge, species)
    parts = [
        source.frame(
            """SELECT stock, year, quarter, age, weight_g, catch_weight_g, maturity, natural_mortality
               FROM biology_at_age"""
        )
    ]
    for name in calculations:
        rows = _calculated(source, species, name)
        if (rows["source"] == "survey").any():
            rows = choose(rows, "series", series, "biology_series", name)
        parts.append(_mean_biology(rows, plus_age))
    return stacked(parts).reindex(columns=parts[0].columns)
