"""The parameters of annual egg production, and what it reads."""

from typing import Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from ...database.errors import PilchardError
from ...models import Fish, SurveyBiomass, SurveyLength
from ...models.columns import LENGTH_TYPES
from ...models.results.reproduction import L50
from ..engine.method import Frames
from ..engine.parameters import FromHauls, LengthType, Many, Species
from ..engine.source import Source
from ..lengths import (
    at_midpoints,
    fit_weight_at_length,
    read_conversions,
    to_one_type,
    warn_of_unstated_classes,
)
from ..sampled_fish import FISH, MONTH, Series, require
from ..sampling_gaps import sampling_gaps

# The parameters whose defaults are figures for South African sardine, in caudal length.
_SARDINE_DEFAULTS = (
    "mature_from_cm",
    "weight_a",
    "fecundity_slope",
    "fecundity_intercept",
    "spawns_at_maturity",
    "spawns_increase",
)

# Warn of a year that lacks sampled fish which move the egg production by this share.
_NOTABLE_SHIFT = 0.05


class Params(FromHauls):
    species: Species
    series: Series = None
    length_type: LengthType | None = Field(
        None, description="The type of length that the coefficients are for, if it is not the survey's."
    )
    length_at: Literal["midpoint", "lower"] = Field("midpoint", description="The length L of a 1 cm class.")
    female_fraction: float = Field(0.5, gt=0, le=1, description="Proportion female, where it is not sampled.")
    mature_from_cm: float = Field(
        16,
        ge=0,
        le=2000,
        description="The length from which fish are mature. Its class has spawns_at_maturity.",
    )
    weight_a: float = Field(0.011639, gt=0, description="Weight in grams is weight_a × L^weight_b.")
    weight_b: float | None = Field(
        None, gt=0, le=6, description="The exponent. Without it, both are fitted from the stored fish."
    )
    fecundity_slope: float = Field(33.38, description="Eggs per gram are this × L + fecundity_intercept.")
    fecundity_intercept: float = Field(-257.16, description="See fecundity_slope.")
    spawns_at_maturity: float = Field(5, gt=0, description="Spawnings a year in the class mature_from_cm.")
    spawns_increase: float = Field(0.5, gt=-1, le=10, description="Their proportional rise with each cm.")
    max_spawns: float | None = Field(
        None, gt=0, description="The most spawnings that a female has in a year."
    )
    l50: str | None = Field(
        None, description="Name of a stored l50 calculation, whose ogives replace the knife edge."
    )
    l50_series: str | None = Field(None, description="Take the ogives of this series, for every series.")
    condition: bool = Field(False, description="Scale weight by the relative weight of the year's females.")
    sex_ratio: Literal["fixed", "yearly", "pooled"] = Field(
        "fixed", description="Use female_fraction, or the stock's sampled fish of that year or of all years."
    )
    min_fish: int = Field(
        20, ge=1, description="The fewest fish for a year's condition, or for a class's own sex ratio."
    )
    fish_series: Many[str] | None = Field(
        None, description="Take weight, condition and sex ratio only from the fish of these series."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.weight_b is None and "weight_a" in self.model_fields_set:
            raise ValueError(
                "weight_a needs its weight_b: give both, or neither to fit them from stored fish"
            )
        if self.l50_series and not self.l50:
            raise ValueError("l50_series needs l50, the name of a stored l50 calculation")
        return self


def read(source: Source, p: Params) -> Frames:
    source.use(SurveyLength, p.species, series=p.series)
    source.use(SurveyBiomass, p.species, series=p.series)
    by_stratum = """SELECT series, stock, year, stratum, survey, {}
                    JOIN surveys USING (survey) JOIN strata USING (stratum)"""
    lengths = source.frame(
        by_stratum.format("length_cm, class_width_cm, length_type, number FROM survey_lengths")
    )
    remedy = "Load them with `pilchard load survey-lengths`."
    require(len(lengths) > 0, "survey numbers at length", p.species, p.series, remedy)
    frames = {
        "lengths": lengths,
        "biomass": source.frame(by_stratum.format("biomass_t, cv, number FROM survey_biomass")),
        "strata": lengths.loc[lengths["number"] > 0, ["series", "stock", "stratum"]]
        .drop_duplicates()
        .sort_values(["series", "stock", "stratum"], ignore_index=True),
        "conversions": read_conversions(source, p.species),
    }
    if p.weight_b is None or p.condition or p.sex_ratio != "fixed":
        source.use(Fish, p.species, series=p.fish_series)
    if p.l50:
        frames["ogives"] = _ogives(source, p, p.l50, lengths)
    if p.condition:
        females = source.frame(
            f"""SELECT stock, year, length_cm, length_type, class_width_cm, stratum, {MONTH}, sum(count) AS n,
                       sum(count * weight_g::numeric) AS total_g
                FROM {FISH} WHERE random AND sex = 'F' AND length_cm > 0 AND weight_g > 0
                GROUP BY 1, 2, 3, 4, 5, 6, 7"""
        )
        warn_of_unstated_classes(females, source.warn)
        frames["females"] = at_midpoints(females)
    if p.sex_ratio != "fixed":
        columns = "stock, length_cm, length_type, class_width_cm" + (
            ", year, stratum" if p.sex_ratio == "yearly" else ""
        )
        sexes = source.frame(
            f"""SELECT {columns}, sum(count) AS n, sum(count * (sex = 'F')::int) AS females
                FROM {FISH} WHERE random AND sex IN ('F', 'M') AND length_cm > 0 GROUP BY {columns}"""
        )
        frames["sexes"] = at_midpoints(sexes)
    frames["basis"] = _basis(source, p, frames)
    frames["gaps"] = _gaps(frames)
    return frames


def _gaps(frames: Frames) -> pd.DataFrame:
    """Return a warning for each stock and year whose sampled fish lack a stratum or month that matters."""
    keys, parts = ["stock", "year"], ["stratum", "month"]
    found = [pd.DataFrame({"warning": pd.Series(dtype=str)}).reindex(columns=[*keys, "warning"])]
    if (females := frames.get("females")) is not None:
        ratio = females["total_g"] / females["length_cm"] ** frames["basis"]["weight_b"].iloc[0]
        females = females.assign(part=ratio * females["n"].sum() / ratio.sum())
        found.append(sampling_gaps(females, keys, parts, _mean_part, _NOTABLE_SHIFT))
    if (sexes := frames.get("sexes")) is not None and "year" in sexes:
        found.append(
            sampling_gaps(
                sexes.assign(part=2 * sexes["females"]), keys, ["stratum"], _mean_part, _NOTABLE_SHIFT
            )
        )
    return pd.concat([each for each in found if len(each)] or found[:1], ignore_index=True)


def _mean_part(fish: pd.DataFrame) -> float:
    return fish["part"].sum() / fish["n"].sum()


def _basis(source: Source, p: Params, frames: Frames) -> pd.DataFrame:
    """Return what every group shares: one type of length, and weight at that length."""
    surveyed = set(frames["lengths"]["length_type"].dropna())
    length_type = p.length_type or next((t for t in LENGTH_TYPES if t in surveyed), None)
    _warn_of_defaults(source, p, length_type)
    if p.mature_from_cm % 1:
        source.warn(
            f"mature_from_cm is not a whole number, so it splits the {int(p.mature_from_cm)} cm class: "
            + ("its mature fish spawn" if p.l50 else "only the part above it is mature, and spawns")
            + " spawns_at_maturity times"
        )
    a, b = p.weight_a, p.weight_b
    if b is None:
        fish = source.frame(
            """SELECT length_cm, length_type, weight_g, class_width_cm, sum(count) AS n FROM fish
               WHERE random AND length_cm > 0 AND weight_g > 0 GROUP BY 1, 2, 3, 4"""
        )
        warn_of_unstated_classes(fish, source.warn)
        fish, length_type = to_one_type(at_midpoints(fish), frames["conversions"], length_type, source.warn)
        fit = fit_weight_at_length(fish["length_cm"], fish["weight_g"], fish["n"])
        if fit is None or fit.b <= 0:
            raise PilchardError(
                f"weight_b has no default, and the stored fish of {p.species} are too few to fit it. "
                "Give -p weight_b=VALUE with its weight_a, or load fish that have a length_cm and a weight_g."
            )
        a, b = fit.a, fit.b
    if not surveyed and length_type:
        source.warn(f"the survey's lengths have no stated type, and were taken as {length_type} length")
    return pd.DataFrame([{"length_type": length_type, "weight_a": a, "weight_b": b}])


def _warn_of_defaults(source: Source, p: Params, length_type: str | None) -> None:
    given = p.model_fields_set | ({"weight_a"} if p.weight_b is None else set())
    defaults = [name for name in _SARDINE_DEFAULTS if name not in given]
    if defaults and (p.species, length_type) != ("Sardinops sagax", "caudal"):
        source.warn(
            f"the defaults of {', '.join(defaults)} are for South African sardine in caudal length, "
            f"but were applied to {p.species} in {length_type or 'an unstated type of'} length"
        )


def _ogives(source: Source, p: Params, calculation: str, lengths: pd.DataFrame) -> pd.DataFrame:
    """Return the stored ogives, with only the keys that they must share with a group. Pooled ones serve every group."""
    settings = source.use_results(calculation, L50).parameters
    if settings["species"] != p.species:
        raise PilchardError(f"{calculation!r} is an L50 of {settings['species']}, not of {p.species}.")
    fits = source.frame(
        """SELECT series, stock, year, length_type, status, l50_cm, delta_cm, l50_sd_cm, delta_sd_cm,
                  l50_delta_correlation, warnings FROM l50 WHERE sex <> 'M'"""
    )
    if fits.empty:
        raise PilchardError(f"{calculation!r} has no ogive of females: run it with sex = F.")
    keys = {"series", "year", *settings["by"]} if "survey" in settings["by"] else set(settings["by"])
    stored = sorted(fits["series"].dropna().unique())
    if p.l50_series and p.l50_series not in stored:
        raise PilchardError(
            f"{calculation!r} has no series {p.l50_series!r}: it has {stored or 'pooled them'}."
        )
    if p.l50_series or len(stored) == 1:
        fits = fits[fits["series"] == (p.l50_series or stored[0])]
        keys.discard("series")
    elif stored and not lengths["series"].isin(stored).any():
        raise PilchardError(
            f"{calculation!r} has ogives for the series {stored}: choose one with l50_series."
        )
    return fits.drop(columns=[key for key in ("series", "stock", "year") if key not in keys])
