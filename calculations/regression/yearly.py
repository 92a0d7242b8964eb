"""Reading any stored column, loaded or derived, as one value a year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from ...database.errors import PilchardError
from ...models import AnnualCatch, Landing, Result, Survey, SurveyBiomass, Tracked, tracked_models
from ..catch_totals import count_once
from ..engine.registry import find_method
from ..engine.source import Source
from .doubts import doubts_of_years

Where = Mapping[str, Sequence[Any]]

# In these columns of a result, NULL stands for the total over all values.
_TOTALS = ("month", "area", "period")
_MOST_CHOICES = 12


@dataclass(frozen=True)
class _Table:
    """Rows with a `year` and a `value`, and the columns that tell a year's rows apart."""

    rows: pd.DataFrame
    keys: Sequence[str]
    parts: Sequence[str] = ()
    """The keys that a year's value is summed over."""


@dataclass(frozen=True)
class YearlyChoice:
    """A yearly series as a user names it. `parameter` is the name that they give it under, for messages."""

    parameter: str
    name: str
    where: Where
    view: str | None = None

    @property
    def label(self) -> str:
        terms = [f"{column} {' or '.join(map(str, values))}" for column, values in self.where.items()]
        return f"{self.name} ({', '.join(terms)})" if terms else self.name

    def read(self, source: Source, species: str | None, by: Sequence[str]) -> pd.DataFrame:
        """Return `year`, `value`, `doubt`, `species`, and those of the `by` columns that the series is split by."""
        origin, _, column = self.name.rpartition(".")
        kinds = {model.__kind__: model for model in tracked_models() if _is_yearly(model)}
        if not origin:
            raise PilchardError(
                f"Write {self.parameter} as SOURCE.COLUMN, such as l50.l50_cm. "
                f"SOURCE is a stored calculation, or one of: {', '.join(kinds)}."
            )
        where = ({"species": [species]} if species else {}) | dict(self.where)
        if origin in kinds:
            table, remedy = self._loaded(source, kinds[origin], column, where), f"Load it as {origin}."
        else:
            table, remedy = self._derived(source, origin, column), f"See the results of {origin!r}."
        if "species" not in self.where and (
            "species" not in table.rows or table.rows["species"].isna().all()
        ):
            where.pop("species", None)
        rows = self._matching_rows(table.rows, where, remedy)
        split = [name for name in by if name in rows and rows[name].notna().any()]
        if origin not in kinds:
            rows = _totals(rows, split)
            if "is_preferred" in rows and not {"p0_model", "is_preferred"} & {*where}:
                rows = rows[rows["is_preferred"]]
        self._refuse_mixture(rows, table, split)
        groups = [*split, *(["species"] if "species" in rows else []), "year"]
        kind, is_whole = origin if origin in kinds else None, not {"quarter", "month", "fate"} & {*where}
        found = []
        for _, one in rows.groupby(split, dropna=False) if split else [((), rows)]:
            doubts = {
                year: "; ".join(each) for year, each in doubts_of_years(one, kind, is_whole).items() if each
            }
            counted = count_once(one, "value", source.warn) if kinds.get(origin) is AnnualCatch else one
            years = counted.groupby(groups, dropna=False)["value"].sum(skipna=False).reset_index()
            found.append(years.assign(doubt=years["year"].map(doubts).astype("str")))
        return pd.concat(found, ignore_index=True).astype({"year": int, "value": float})

    def _loaded(self, source: Source, model: type[Tracked], column: str, where: Where) -> _Table:
        self._check_column(column, _numeric_columns(model))
        scopes = where.get(model.scope_column() or "", ())
        source.use(model, str(scopes[0]) if len(scopes) == 1 else None)
        if model is SurveyBiomass:
            query = f"""SELECT year, species, series, stock, stratum, survey, "{column}" AS value
                        FROM survey_biomass JOIN surveys USING (survey) JOIN strata USING (stratum)"""
            rows = source.frame(query)
            return _Table(rows, ["species", "series", "stratum"], ["stratum"])
        if model is Landing:
            query = """SELECT extract(year FROM date)::int AS year, species, category,
                              extract(month FROM date)::int AS month, sum(tonnes::numeric) AS value
                       FROM landings GROUP BY 1, 2, 3, 4"""
            return _Table(source.frame(query), ["species", "category", "month"], ["category", "month"])
        names = ", ".join(f'"{c.name}"' for c in model.data_columns() if c.name != "value")
        rows = source.frame(f'SELECT {names}, "{column}" AS value FROM "{model.table().name}"')
        parts = (
            ["category", "stock", "quarter", "country", "fleet", "area", "fate"]
            if model is AnnualCatch
            else []
        )
        return _Table(rows, model.key_columns(), parts)

    def _derived(self, source: Source, calculation: str, column: str) -> _Table:
        methods = {stored.calculation: stored.method for stored in source.calculations()}
        if calculation not in methods:
            raise PilchardError(
                f"{self.parameter}: {calculation!r} is neither a yearly kind of file nor a stored calculation. "
                f"Run it first with `pilchard calc`, or choose from: {', '.join(methods) or 'none yet'}."
            )
        views = [
            m for m in find_method(methods[calculation]).writes if _is_yearly(m) and not m.__confidential__
        ]
        if self.view and self.view not in (names := [m.view_name() for m in views]):
            raise PilchardError(f"{self.parameter}_view must be one of {names}, not {self.view!r}.")
        views = [m for m in views if self.view in (None, m.view_name())]
        self._check_column(column, list(dict.fromkeys(name for m in views for name in _numeric_columns(m))))
        model = next(m for m in views if column in _numeric_columns(m))
        source.use_results(calculation, model)
        names = ", ".join(f'"{c.name}"' for c in model.data_columns() if c.name != "value")
        rows = source.frame(f'SELECT {names}, "{column}" AS value FROM "{model.view_name()}"')
        if len(rows) and rows["year"].isna().all():
            raise PilchardError(f"{calculation!r} pools its years: run it with year in the parameter by.")
        return _Table(rows.dropna(subset="year"), model.key_columns())

    def _check_column(self, column: str, measures: list[str]) -> None:
        if column not in measures:
            raise PilchardError(
                f"{self.parameter}: {self.name} is not a yearly number. "
                f"The columns there are: {', '.join(measures) or 'none'}."
            )

    def _matching_rows(self, rows: pd.DataFrame, where: Where, remedy: str) -> pd.DataFrame:
        for column, values in where.items():
            if column not in rows:
                names = ", ".join(name for name in rows.columns if name != "value")
                raise PilchardError(
                    f"{self.parameter}_where: there is no column {column!r}. There are: {names}."
                )
            stored = rows[column].dropna()
            wanted = list(map(str, values)) if pd.api.types.is_string_dtype(stored) else values
            if len(rows) and (absent := [value for value in wanted if not stored.isin([value]).any()]):
                raise PilchardError(
                    f"{self.parameter}: {self.name} has no row with {column} {absent[0]!r}. {remedy} "
                    f"It has: {_list_values(stored)}."
                )
            rows = rows[rows[column].isin(wanted)]
        if rows["value"].isna().all():
            raise PilchardError(f"{self.parameter}: {self.label} has no values. {remedy}")
        return rows

    def _refuse_mixture(self, rows: pd.DataFrame, table: _Table, split: list[str]) -> None:
        """Refuse a series unless it is of one species, in one unit, with one value a year."""
        years = rows.groupby([*split, "year"], dropna=False)
        mixed = [name for name in ("species", "unit") if name in rows and rows[name].nunique() > 1]
        mixed += [
            name
            for name in table.keys
            if name not in (*table.parts, "year") and (years[name].nunique(dropna=False) > 1).any()
        ]
        if mixed:
            raise PilchardError(
                f"{self.parameter}: {self.label} is not one series, because {mixed[0]} differs "
                f"({_list_values(rows[mixed[0]])}). Choose with -p '{self.parameter}_where={{{mixed[0]} = ...}}'."
            )
        if table.parts and (twice := rows[rows.duplicated([*table.keys, "year"])]).size:
            raise PilchardError(
                f"{self.parameter}: two surveys of one series cover the same stratum in {twice['year'].iloc[0]}. "
                "Exclude one, or give it its own series."
            )
        if "length_type" in rows and self.name.endswith("_cm") and rows["length_type"].nunique() > 1:
            raise PilchardError(
                f"{self.parameter}: {self.label} mixes types of length. Rerun it with length_type."
            )


def _is_yearly(model: type[Tracked] | type[Result]) -> bool:
    return model in (SurveyBiomass, Landing) or ("year" in model.table().columns and model is not Survey)


def _numeric_columns(model: type[Tracked] | type[Result]) -> list[str]:
    numbers = [c.name for c in model.data_columns() if isinstance(c.type, sa.Double | sa.Integer)]
    # A survey's strata are summed, which makes no sense of their CVs.
    omitted = {*model.key_columns(), "year", *(["cv"] if model is SurveyBiomass else [])}
    return [name for name in numbers if name not in omitted]


def _totals(rows: pd.DataFrame, split: list[str]) -> pd.DataFrame:
    """Keep only the rows of totals, where a result has them and no single month, area or period was chosen."""
    for name in _TOTALS:
        if name in rows and rows[name].isna().any():
            rows = rows[rows[name].notna() if name in split else rows[name].isna()]
    return rows


def _list_values(values: pd.Series) -> str:
    distinct = [str(value) for value in values.dropna().drop_duplicates().sort_values()]
    return ", ".join(distinct[:_MOST_CHOICES]) + (", …" if len(distinct) > _MOST_CHOICES else "")
