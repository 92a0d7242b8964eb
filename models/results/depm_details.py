"""The tows, eggs and adults behind each DEPM estimate."""

import datetime

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..columns import column, key
from .depm import SurveyResult, high, low, p0_model


class DepmTow(SurveyResult):
    """Each tow's egg density and area."""

    __tablename__ = "depm_tows"

    tow: Mapped[str] = key("The tow.")
    time: Mapped[datetime.datetime] = column("When it was made.")
    latitude: Mapped[float] = c.latitude()
    longitude: Mapped[float] = c.longitude()
    eggs: Mapped[float | None] = column("Eggs in the tow, raised; NULL if unknown.")
    density_per_m2: Mapped[float | None] = column("Eggs of all ages under a m² of sea; NULL if unknown.")
    is_positive: Mapped[bool | None] = column("Whether it held an egg; NULL if unknown.")
    temperature_c: Mapped[float | None] = column("Water temperature, in °C.")
    temperature_is_filled: Mapped[bool] = column(
        "Whether the temperature comes from the tows before and after."
    )
    chlorophyll_ug_l: Mapped[float | None] = column("Chlorophyll a, in µg per litre.")
    area_km2: Mapped[float | None] = column("Sea area that the tow stands for, in km².")
    area_source: Mapped[str | None] = column(
        "`given`, or a Voronoi cell within the `boundary` or an `outline`."
    )
    area_weight: Mapped[float | None] = column("Its weight in P0: its area over the fitted tows' mean area.")
    cell_geojson: Mapped[str | None] = column(
        "Its Voronoi cell as a GeoJSON polygon or multipolygon. Longitudes run on past ±180°."
    )
    left_out: Mapped[str | None] = column("Why a tow that held eggs, or may have, is not in the fit of P0.")
    stratum: Mapped[str | None] = column("The tow's stratum.")
    hatching_age_hours: Mapped[float | None] = column(
        "Age at which its eggs hatch, in hours, if that is known."
    )


class DepmCohort(SurveyResult):
    """The egg densities at age to which the models are fitted."""

    __tablename__ = "depm_cohorts"

    tow: Mapped[str] = key("The tow.")
    cohort_day: Mapped[int | None] = key(
        "0 for the last night's eggs, 1 for the night before; NULL if ages were given."
    )
    stage: Mapped[str | None] = key("The stage, where ages were given.")
    age_days: Mapped[float] = column("Age, in days.")
    density_per_m2: Mapped[float] = column("Eggs under a m² of sea, for each day of spawning.")
    fitted_density_per_m2: Mapped[float] = column(
        "The density that the models see, after any area weighting."
    )
    fit_weight: Mapped[float] = column("The record's weight in the fits.")
    stratum: Mapped[str | None] = column("The tow's stratum.")
    eggs: Mapped[float | None] = column(
        "Eggs in the record, raised, with their share of those that had no age."
    )
    sampled_m2: Mapped[float | None] = column("Sea surface that the net sampled, in m².")
    duration_days: Mapped[float | None] = column(
        "Days of spawning that the record holds; 1 for a daily cohort."
    )


class DepmCurve(SurveyResult):
    """Points on each model's curve of mean egg density against age."""

    __tablename__ = "depm_curves"

    p0_model: Mapped[str] = p0_model()
    age_days: Mapped[float] = key("Age, in days.")
    density_per_m2: Mapped[float] = column("The model's mean density, in eggs per m².")


class DepmFixedZ(SurveyResult):
    """Each positive tow's daily egg production under an assumed mortality."""

    __tablename__ = "depm_fixed_z"

    tow: Mapped[str] = key("The tow.")
    z_per_day: Mapped[float] = column("The assumed egg mortality, per day.")
    hatching_age_days: Mapped[float] = column("Age at hatching, in days.")
    area_weight: Mapped[float] = column("The tow's weight in the mean.")
    p0_per_m2_day: Mapped[float] = column("Σ density × exp(Z × age) / hatching age.")


class DepmSample(SurveyResult):
    """The adult parameters of each sample."""

    __tablename__ = "depm_samples"

    sample: Mapped[str] = key("The sample.")
    source: Mapped[str] = column("`fish` or `summary`.")
    females: Mapped[int] = column("Mature females weighed.")
    males: Mapped[int] = column("Mature males weighed.")
    ovaries_examined: Mapped[int] = column("Mature females examined for recent spawning.")
    female_weight_g: Mapped[float | None] = column("Mean weight of the females, in grams.")
    male_weight_g: Mapped[float | None] = column("Mean weight of the males, in grams.")
    sex_ratio: Mapped[float | None] = column("Females' share of the weight.")
    batch_fecundity: Mapped[float | None] = column("The fecundity fit at the sample's weights.")
    spawning_fraction: Mapped[float | None] = column("Share of the females that spawn each day.")
    weighting: Mapped[float | None] = column("The sample's weighting; NULL if weightings were not used.")


class DepmBatch(SurveyResult):
    """The survey's females with a batch count."""

    __tablename__ = "depm_batches"

    sample: Mapped[str] = key("The sample.")
    fish: Mapped[str] = key("The fish.")
    count: Mapped[int] = column("How many fish the row stands for.")
    fecundity_weight_g: Mapped[float] = column("The weight that fecundity is related to, in grams.")
    batch_fecundity: Mapped[float] = column("Oocytes in the batch.")
    fitted_batch_fecundity: Mapped[float | None] = column("The fecundity fit at that weight.")


class DepmFecundity(SurveyResult):
    """The fit of batch fecundity on weight w that each survey uses: a + b w, or if allometric a × w^b."""

    __tablename__ = "depm_fecundity"

    fecundity_model: Mapped[str] = column("`linear` or `allometric`.")
    fecundity_weight: Mapped[str] = column("Whether w is the `gonad_free` or the `total` weight, in grams.")
    is_all_years: Mapped[bool] = column("Whether it is fitted to the females of all years.")
    n: Mapped[int | None] = column("Females in the fit.")
    a: Mapped[float | None] = column("The intercept, or α.")
    a_low: Mapped[float | None] = low("a")
    a_high: Mapped[float | None] = high("a")
    b: Mapped[float | None] = column("The slope, or β.")
    b_low: Mapped[float | None] = low("b")
    b_high: Mapped[float | None] = high("b")
    r_squared: Mapped[float | None] = column("Share of the batch counts' variance that the fit explains.")
    fecundity_weight_g: Mapped[float | None] = column("Mean w of the mature females, in grams.")
    status: Mapped[str] = column("`ok`, or why there is no fit.")


class DepmWeightClass(SurveyResult):
    """Mature females by weight class, where the calculation asks for classes."""

    __tablename__ = "depm_weight_classes"

    weight_g: Mapped[float] = key("Lower bound of the class, in grams of whole weight.")
    class_width_g: Mapped[float] = column("Width of the class, in grams.")
    proportion: Mapped[float] = column("The class's share of the females.")
    mean_weight_g: Mapped[float] = column("Their mean whole weight, in grams.")
    fecundity_weight_g: Mapped[float | None] = column(
        "Their mean of the weight that fecundity is related to."
    )
    batch_fecundity: Mapped[float | None] = column("The fecundity fit at that weight.")
    females: Mapped[float | None] = column("Females of the class in the sea, under the preferred model.")


class DepmLeftOut(SurveyResult):
    """What was left out of each part of the estimate, and why."""

    __tablename__ = "depm_left_out"

    item: Mapped[str] = key("What was left out: `tows`, `eggs`, `fish` or `adult-summaries`.")
    left_out_of: Mapped[str] = key("The parameters that do without them.")
    reason: Mapped[str] = key("Why.")
    n: Mapped[float] = column("How many.")
