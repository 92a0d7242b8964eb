"""The least-squares line of one yearly series on another, with each year's residual.

Name each series as SOURCE.COLUMN. The source is a stored calculation, as in aep.eggs, or a kind of file, as in
survey-biomass.biomass_t, annual-catch.tonnes and yearly-series.value.
"""

from dataclasses import asdict, replace
from typing import Literal, Self

import pandas as pd
from pydantic import Field, ValidationInfo, field_validator, model_validator

from ...database.errors import PilchardError
from ...models.results.regression import Regression, RegressionResidual
from ..catch_gaps import list_names
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.parameters import Many, Parameters, Species, check_species
from ..engine.source import Source
from .straight_line import fit_line
from .yearly import YearlyChoice

_Where = dict[str, Many[bool | int | float | str]]


class Params(Parameters):
    y: str = Field(description="The series to explain, as SOURCE.COLUMN.")
    x: str = Field(description="The series that explains it, as SOURCE.COLUMN.")
    y_where: _Where = Field(
        {}, description='Which rows make up y, such as {stock = "west"}. Lists are allowed.'
    )
    x_where: _Where = Field({}, description="Which rows make up x.")
    y_view: str | None = Field(None, description="The calculation's view, if not the first with y's column.")
    x_view: str | None = Field(None, description="The same, for x.")
    species: Species | None = Field(
        None, description="The species of both series, unless their rows say otherwise."
    )
    by: Many[Literal["stock", "series", "area"]] = Field([], description="Fit a line for each of these.")
    from_year: int | None = Field(None, description="The first year of y to use.")
    to_year: int | None = Field(None, description="The last year of y to use.")
    exclude_years: Many[int] = Field([], description="Years of y to leave out.")
    lag: int = Field(0, ge=-100, le=100, description="Pair y with the x of this many years before.")

    @field_validator("y_where", "x_where")
    @classmethod
    def _scientific_names(cls, where: _Where, info: ValidationInfo) -> _Where:
        if "species" not in where:
            return where
        return {**where, "species": [check_species(str(name), info) for name in where["species"]]}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.from_year is not None and self.to_year is not None and self.from_year > self.to_year:
            raise ValueError("from_year must not be after to_year")
        return self

    def choices(self) -> list[YearlyChoice]:
        return [
            YearlyChoice("y", self.y, self.y_where, self.y_view),
            YearlyChoice("x", self.x, self.x_where, self.x_view),
        ]

    def groups(self) -> list[str]:
        return sorted(set(self.by))


def read(source: Source, p: Params) -> Frames:
    frames = {choice.parameter: choice.read(source, p.species, p.groups()) for choice in p.choices()}
    for column in p.groups():
        if column not in frames["y"] and column not in frames["x"]:
            raise PilchardError(f"Neither series is split by {column}: take it out of the parameter by.")
    return frames


def split(frames: Frames, p: Params) -> Groups:
    """Return a group for each stock, series or area of y. A series that is not split by it serves every group."""
    y, x = frames["y"], frames["x"]
    if lacking := [column for column in p.groups() if column not in y]:
        y = y.merge(x[lacking].drop_duplicates(), how="cross")
    return split_by({"y": y, "x": x}, p.groups())


def compute(frames: Frames, p: Params, group: Group) -> Results:
    y, x = (frames[name].set_index("year")["value"].rename(name) for name in "yx")
    years = pd.concat([y, x.set_axis(x.index + p.lag)], axis=1).sort_index().loc[p.from_year : p.to_year]
    years = years.drop(p.exclude_years, errors="ignore").rename_axis("year").reset_index()
    pairs = years.dropna()
    line = fit_line(pairs["x"].to_numpy(), pairs["y"].to_numpy())
    if (doubtful := _doubtful_years(frames, p, set(pairs["year"]), group)) and line.status == "ok":
        status = f"the values of {list_names(sorted(doubtful))} are in doubt: mend them, or set exclude_years"
        line = replace(line, status=status)
    fitted = line.intercept + line.slope * pairs["x"]
    species = frames["y"]["species"].iloc[0] if "species" in frames["y"] else p.species
    row = {
        "species": species,
        **{f"{choice.parameter}_name": choice.label for choice in p.choices()},
        "left_out": len(years) - len(pairs),
        "first_year": pairs["year"].min(),
        "last_year": pairs["year"].max(),
        "ratio": pairs["y"].sum() / total if (total := pairs["x"].sum()) else None,
        "warnings": "; ".join(group.warnings) or None,
    }
    return {
        Regression: pd.DataFrame([row | asdict(line)]),
        RegressionResidual: years.assign(
            species=species, fitted=fitted, residual=years["y"] - fitted, ratio=years["y"] / years["x"]
        ),
    }


def _doubtful_years(frames: Frames, p: Params, paired: set[int], group: Group) -> set[int]:
    """Return the years of y in which either value is in doubt, and warn of them."""
    found = set()
    for name, lag in (("y", 0), ("x", p.lag)):
        rows = frames[name][(frames[name]["year"] + lag).isin(paired)]
        for doubt, years in rows.groupby("doubt")["year"]:
            group.warn(f"{name} is in doubt in {list_names(years)}: {doubt}")
            found.update(years + lag)
    return found


METHOD = Method(
    parameters=Params,
    read=read,
    split=split,
    compute=compute,
    writes=[Regression, RegressionResidual],
    show=["series", "stock", "area", "n", "slope", "intercept", "r_squared", "p_value", "status"],
)
