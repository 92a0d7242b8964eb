"""Spawning biomass by the daily egg production method, and what is said about it."""

from typing import Any

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Result
from ..columns import column, key


def p0_model(*, key: bool = True) -> Any:
    return column("The model of egg production; `given` if P0 was a parameter.", key=key)


def low(of: str) -> Any:
    return column(f"Lower end of the 95% bootstrap interval of {of}.")


def high(of: str) -> Any:
    return column(f"Upper end of the 95% bootstrap interval of {of}.")


class SurveyResult(Result):
    """Results for one egg survey."""

    __abstract__ = True

    species: Mapped[str] = column("Scientific name of the species.", sort_order=-1)
    series: Mapped[str] = column("The survey's series.", sort_order=-1)
    survey: Mapped[str] = key("Name of the survey.", sort_order=-1)
    year: Mapped[int] = column("The survey's year.", sort_order=-1)


class Depm(SurveyResult):
    """Spawning biomass and its six parameters, for each survey under each model of egg production."""

    __tablename__ = "depm"

    p0_model: Mapped[str] = p0_model()
    is_preferred: Mapped[bool] = column("Whether this is the survey's preferred model; true on one row.")
    biomass_t: Mapped[float | None] = column("Spawning biomass, in tonnes.")
    biomass_low_t: Mapped[float | None] = low("the biomass, in tonnes")
    biomass_high_t: Mapped[float | None] = high("the biomass, in tonnes")
    biomass_cv: Mapped[float | None] = column("CV of the biomass from the bootstrap, as a proportion.")
    biomass_delta_cv: Mapped[float | None] = column("CV of the biomass by the delta method, as a proportion.")
    p0_per_m2_day: Mapped[float | None] = column("P0: eggs spawned a day under each m² of the spawning area.")
    p0_low_per_m2_day: Mapped[float | None] = low("P0")
    p0_high_per_m2_day: Mapped[float | None] = high("P0")
    z_per_day: Mapped[float | None] = column("Z: instantaneous egg mortality, per day.")
    z_low_per_day: Mapped[float | None] = low("Z")
    z_high_per_day: Mapped[float | None] = high("Z")
    residual_variance: Mapped[float | None] = column(
        "σ² of the log-linear model, on n − 2 degrees of freedom."
    )
    theta: Mapped[float | None] = column("θ of the negative binomial model; 100,000 means Poisson.")
    spawning_area_km2: Mapped[float | None] = column("A: area of the positive tows, in km².")
    survey_area_km2: Mapped[float | None] = column("Area of all the survey's tows, in km².")
    female_weight_g: Mapped[float | None] = column("W: mean weight of mature females, in grams.")
    female_weight_low_g: Mapped[float | None] = low("W")
    female_weight_high_g: Mapped[float | None] = high("W")
    sex_ratio: Mapped[float | None] = column("R: females' share of the weight of mature fish.")
    sex_ratio_low: Mapped[float | None] = low("R")
    sex_ratio_high: Mapped[float | None] = high("R")
    batch_fecundity: Mapped[float | None] = column("F: mean oocytes in a batch.")
    batch_fecundity_low: Mapped[float | None] = low("F")
    batch_fecundity_high: Mapped[float | None] = high("F")
    spawning_fraction: Mapped[float | None] = column("S: share of mature females that spawn each day.")
    spawning_fraction_low: Mapped[float | None] = low("S")
    spawning_fraction_high: Mapped[float | None] = high("S")
    females: Mapped[float | None] = column("Mature females in the sea: P0 × A / (S × F).")
    tows: Mapped[int] = column("The survey's tows.")
    positive_tows: Mapped[int] = column("Those that held at least one egg.")
    adult_samples: Mapped[int] = column("The survey's samples of mature fish.")
    resamples: Mapped[int] = column("Bootstrap resamples of the biomass; 0 if it has none.")
    failed_resamples: Mapped[int] = column("Resamples that gave no biomass, and are not in its interval.")
    given: Mapped[str | None] = column(
        "The parameters that were given and not estimated, with commas between."
    )
    from_all_years: Mapped[str | None] = column("The parameters that come from all years of the series.")
    interval_omits: Mapped[str | None] = column("The uncertainty that the biomass's interval leaves out.")
    warnings: Mapped[str | None] = column("Reasons for caution, with semicolons between.")
    status: Mapped[str] = column("`ok`; or why there is no biomass; or that Z is not above zero.")
    protocol: Mapped[str] = column(
        "The rules that were followed: `ward-2017` or `recommended`.", default="ward-2017"
    )


class DepmStratum(SurveyResult):
    """Egg production and biomass in each stratum of a survey, under the `recommended` protocol. The strata's
    areas and biomasses add up to the survey's.
    """

    __tablename__ = "depm_strata"

    stratum: Mapped[str | None] = key("The stratum; NULL if the survey's tows have none.")
    p0_model: Mapped[str] = p0_model()
    is_preferred: Mapped[bool] = column("Whether this is the survey's preferred model.")
    p0_per_m2_day: Mapped[float | None] = column("P0: eggs spawned a day under each m² of the spawning area.")
    p0_low_per_m2_day: Mapped[float | None] = low("P0")
    p0_high_per_m2_day: Mapped[float | None] = high("P0")
    z_per_day: Mapped[float | None] = column("Z: egg mortality per day, which the strata share.")
    spawning_area_km2: Mapped[float | None] = column("Area of the stratum's positive tows, in km².")
    biomass_t: Mapped[float | None] = column("Spawning biomass, in tonnes, by the whole survey's adults.")
    biomass_low_t: Mapped[float | None] = low("the biomass, in tonnes")
    biomass_high_t: Mapped[float | None] = high("the biomass, in tonnes")
    tows: Mapped[int] = column("The stratum's tows.")
    positive_tows: Mapped[int] = column("Those that held at least one egg.")
    status: Mapped[str] = column("The status of the survey's estimate.")


class DepmDelta(SurveyResult):
    """The delta-method CV of the biomass, term by term. Its square is the sum of the parameters' squared CVs
    and the covariance term.
    """

    __tablename__ = "depm_delta"

    p0_model: Mapped[str] = p0_model()
    is_preferred: Mapped[bool] = column("Whether this is the survey's preferred model.")
    p0_cv: Mapped[float | None] = column("CV of P0, from the variation between tows, or as given.")
    female_weight_cv: Mapped[float | None] = column("CV of W, from the variation between hauls, or as given.")
    sex_ratio_cv: Mapped[float | None] = column("CV of R, likewise.")
    batch_fecundity_cv: Mapped[float | None] = column("CV of F, from the hauls and the fecundity fit.")
    spawning_fraction_cv: Mapped[float | None] = column("CV of S, from the hauls.")
    covariance_term: Mapped[float | None] = column("What covariances of W, R, F and S add to the squared CV.")
    biomass_delta_cv: Mapped[float | None] = column("CV of the biomass by the delta method.")
    biomass_cv: Mapped[float | None] = column("CV of the biomass from the bootstrap.")
    spawning_area_cv: Mapped[float | None] = column("CV of A; 0 unless A was given with a CV.")


class DepmResample(SurveyResult):
    """The bootstrap's biomasses under the preferred model. Failed resamples are absent."""

    __tablename__ = "depm_resamples"
    __bulk__ = True

    resample: Mapped[int] = key("Number of the resample.")
    biomass_t: Mapped[float] = column("Spawning biomass, in tonnes.")


class DepmAllYears(Result):
    """Parameters estimated from all the surveys of a series together. Those not asked for are NULL."""

    __tablename__ = "depm_all_years"

    species: Mapped[str] = c.species()
    series: Mapped[str] = key("The series.")
    surveys: Mapped[int] = column("Surveys pooled.")
    first_year: Mapped[int] = column("Year of the first.")
    last_year: Mapped[int] = column("Year of the last.")
    p0_per_m2_day: Mapped[float | None] = column("P0 of the preferred model, from all positive tows.")
    z_per_day: Mapped[float | None] = column("Its egg mortality, per day.")
    spawning_area_km2: Mapped[float | None] = column("Mean of the surveys' spawning areas, in km².")
    female_weight_g: Mapped[float | None] = column("W from all samples, in grams.")
    sex_ratio: Mapped[float | None] = column("R from all samples.")
    batch_fecundity: Mapped[float | None] = column("F from all batch counts, at the weights of all years.")
    spawning_fraction: Mapped[float | None] = column("S from all samples.")


class DepmSensitivity(SurveyResult):
    """Spawning biomass with one parameter changed and the other five as estimated."""

    __tablename__ = "depm_sensitivity"

    parameter: Mapped[str] = key("The parameter, named as its column in `depm`.")
    scenario: Mapped[str] = key(
        "`estimate`; `minimum`, `mean` or `maximum` of earlier years; another P0 model; or `all_years_fit`."
    )
    value: Mapped[float | None] = column("The parameter's value, in its own unit.")
    biomass_t: Mapped[float | None] = column("Spawning biomass at that value, in tonnes.")
    relative_change: Mapped[float | None] = column("Change from the survey's biomass, as a proportion.")
    first_year: Mapped[int | None] = column("First of the years behind the value.")
    last_year: Mapped[int | None] = column("Last of them.")
    basis: Mapped[str | None] = column("Where the value comes from.")
    status: Mapped[str] = column("`ok`, or why there is no biomass.")
    years: Mapped[int | None] = column(
        "How many years are behind a minimum, mean or maximum, if that is known."
    )
    warnings: Mapped[str | None] = column("The warnings of the survey's estimate.")


class DepmReferencePoint(SurveyResult):
    """Each survey's preferred biomass against each reference point of its stock."""

    __tablename__ = "depm_reference_points"

    stock: Mapped[str] = column("The stock.")
    reference_point: Mapped[str] = key("Name of the reference point.")
    reference_t: Mapped[float] = column("The reference point, in tonnes.")
    biomass_t: Mapped[float | None] = column("Spawning biomass, in tonnes.")
    ratio: Mapped[float | None] = column("The biomass over the reference point.")
    is_above: Mapped[bool | None] = column("Whether the biomass is above the reference point.")
    share_above: Mapped[float | None] = column("Share of the bootstrap's biomasses that are above it.")
    position: Mapped[str | None] = column("Where the biomass lies among all the stock's reference points.")
    interval_omits: Mapped[str | None] = column("The uncertainty that the share leaves out.")
    status: Mapped[str] = column("The status of the survey's estimate.")
    warnings: Mapped[str | None] = column("The warnings of the survey's estimate.")
