"""Results on maturity, weight at length, annual egg production and parasites."""

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Result
from ..columns import column, key

_STATUS = "'ok', or why there is no estimate."
_WARNINGS = "Reasons for caution, with semicolons between."


class FishGroup(Result):
    """A result for a group of sampled fish. A key that the calculation does not group by is NULL."""

    __abstract__ = True

    species: Mapped[str] = key("Scientific name of the species.", sort_order=-1)
    series: Mapped[str | None] = key("The survey series; NULL if series are pooled.", sort_order=-1)
    stock: Mapped[str | None] = key(
        "The stock; NULL if stocks are pooled, or for the samples that have no stratum.", sort_order=-1
    )
    survey: Mapped[str | None] = key("The survey; NULL if surveys are pooled.", sort_order=-1)
    year: Mapped[int | None] = key("The surveys' year; NULL if years are pooled.", sort_order=-1)
    sex: Mapped[str] = key("F, M, or 'all'.", sort_order=-1)


class L50(FishGroup):
    """Length at 50% maturity, from a logistic ogive fitted by binomial maximum likelihood."""

    __tablename__ = "l50"

    n: Mapped[int] = column("Fish in the fit.")
    n_mature: Mapped[int] = column("Mature fish among them.")
    length_type: Mapped[str | None] = c.length_type()
    l50_cm: Mapped[float | None] = column("Length at which half the fish are mature, in cm.")
    delta_cm: Mapped[float | None] = column("Width δ of the ogive, in cm: the inverse of its logit's slope.")
    l50_sd_cm: Mapped[float | None] = column("Bootstrap standard deviation of L50, in cm.")
    l50_low_cm: Mapped[float | None] = column(
        "Lower end of L50's 95% interval from the chosen bootstrap, in cm."
    )
    l50_high_cm: Mapped[float | None] = column("Upper end of that interval, in cm.")
    delta_sd_cm: Mapped[float | None] = column("Bootstrap standard deviation of δ, in cm.")
    l50_delta_correlation: Mapped[float | None] = column("Correlation of L50 and δ over the resamples.")
    resamples: Mapped[int] = column("Resamples drawn.")
    failed_resamples: Mapped[int] = column("Resamples with no finite, rising fit. The interval omits them.")
    left_out: Mapped[int] = column("Fish left out of the fit: the sum of the next five columns.")
    n_undated: Mapped[int] = column("Fish left out because months were chosen and their sample has no date.")
    n_unsexed: Mapped[int] = column("Fish left out because their sex is unknown.")
    n_no_length: Mapped[int] = column("Fish left out because they have no length.")
    n_too_short: Mapped[int] = column("Fish left out because they are below min_length_cm.")
    n_unknown_maturity: Mapped[int] = column("Fish left out because their maturity is unknown.")
    status: Mapped[str] = column(_STATUS)
    hauls: Mapped[int | None] = column("Hauls that gave the fish in the fit.")
    l50_haul_sd_cm: Mapped[float | None] = column(
        "Standard deviation of L50 over resampled hauls, in cm; NULL with one haul."
    )
    l50_haul_low_cm: Mapped[float | None] = column(
        "Lower end of L50's 95% interval from resampled hauls, in cm."
    )
    l50_haul_high_cm: Mapped[float | None] = column("Upper end of that interval, in cm.")
    warnings: Mapped[str | None] = column(_WARNINGS)


class L50Ogive(FishGroup):
    """The observed and fitted proportions mature at each length of a maturity ogive."""

    __tablename__ = "l50_ogive"

    length_cm: Mapped[float] = key("The length in the fit, in cm: as recorded, or the one for its class.")
    n: Mapped[int] = column("Fish of this length.")
    n_mature: Mapped[int] = column("Mature fish among them.")
    observed: Mapped[float] = column("Observed proportion mature.")
    fitted: Mapped[float | None] = column("Fitted proportion mature; NULL if there is no fit.")


class LengthWeight(FishGroup):
    """Mean weight in grams = weight_a × (length in cm)^weight_b, fitted by least squares on logs."""

    __tablename__ = "length_weight"

    n: Mapped[int] = column("Fish in the fit.")
    length_type: Mapped[str | None] = c.length_type()
    weight_a: Mapped[float | None] = column("The coefficient, corrected to predict the mean weight.")
    weight_b: Mapped[float | None] = column("The exponent.")
    weight_b_se: Mapped[float | None] = column("Standard error of the exponent.")
    sd_log: Mapped[float | None] = column("Residual standard deviation of the natural log of weight.")
    min_length_cm: Mapped[float | None] = column("The shortest fish, in cm.")
    max_length_cm: Mapped[float | None] = column("The longest fish, in cm.")
    left_out: Mapped[int] = column("Fish left out because they have no length or no weight.")
    status: Mapped[str] = column(_STATUS)
    warnings: Mapped[str | None] = column(_WARNINGS)


class LengthWeightAtLength(FishGroup):
    """The observed and fitted mean weights in each length class of a length-weight fit."""

    __tablename__ = "length_weight_at_length"

    length_cm: Mapped[float] = key("Lower bound of the length class, in cm.")
    class_width_cm: Mapped[float] = c.class_width()
    n: Mapped[int] = column("Fish in the class.")
    mean_length_cm: Mapped[float] = column("Their mean length, in cm.")
    weight_g: Mapped[float] = column("Their mean weight, in grams.")
    fitted_weight_g: Mapped[float | None] = column("The mean of their fitted weights, in grams.")


class RelativeWeight(FishGroup):
    """Condition by year: the mean of each fish's weight over the weight fitted for its length."""

    __tablename__ = "relative_weight"

    n: Mapped[int] = column("Fish weighed and measured.")
    relative_weight: Mapped[float] = column("Mean of observed over fitted weight; 1 is average condition.")
    relative_weight_sd: Mapped[float | None] = column("Its standard deviation among the fish.")
    relative_weight_se: Mapped[float | None] = column("Its standard error, taking the fish as independent.")
    warnings: Mapped[str | None] = column(_WARNINGS)


class StockYear(Result):
    """A result for one stock in one year of a survey series."""

    __abstract__ = True

    species: Mapped[str] = key("Scientific name of the species.", sort_order=-1)
    series: Mapped[str] = key("The survey series.", sort_order=-1)
    stock: Mapped[str] = key("The stock.", sort_order=-1)
    year: Mapped[int] = key("The survey's year.", sort_order=-1)


class Aep(StockYear):
    """Annual egg production of a stock, from a survey's numbers at length."""

    __tablename__ = "aep"

    eggs: Mapped[float | None] = column("Eggs produced in the year.")
    eggs_low: Mapped[float | None] = column("Lower end of the 95% interval, in eggs.")
    eggs_high: Mapped[float | None] = column("Upper end of the 95% interval, in eggs.")
    eggs_cv: Mapped[float | None] = column("CV of the eggs, from the survey and the ogive together.")
    survey_cv: Mapped[float | None] = column("CV that the survey gives to the eggs.")
    ogive_cv: Mapped[float | None] = column("CV that the ogive gives to the eggs; 0 for a knife edge.")
    mature_females: Mapped[float | None] = column("Number of mature females.")
    spawner_biomass_t: Mapped[float | None] = column(
        "Mature fish of both sexes, in tonnes, by the same maturity and weight at length as the eggs."
    )
    survey_biomass_t: Mapped[float | None] = column("The survey's own biomass for these strata, in tonnes.")
    eggs_per_spawner_tonne: Mapped[float | None] = column("Eggs over spawner_biomass_t.")
    strata: Mapped[int] = column("Strata summed.")
    length_type: Mapped[str | None] = c.length_type()
    weight_a: Mapped[float] = column("Coefficient of weight at length, as given or fitted.")
    weight_b: Mapped[float] = column("Exponent of weight at length, as given or fitted.")
    l50_cm: Mapped[float | None] = column("L50 of the ogive that was used, in cm; NULL for a knife edge.")
    relative_weight: Mapped[float | None] = column("The condition that scales weight; NULL if not used.")
    n_weighed: Mapped[int | None] = column("Females behind relative_weight.")
    n_sexed: Mapped[int | None] = column("Fish behind the sex ratio at length; NULL if it is fixed.")
    sex_trend_per_cm: Mapped[float | None] = column("Change in the female fraction for each cm of length.")
    sex_trend_p_value: Mapped[float | None] = column("Cochran-Armitage test that there is no such trend.")
    interval_status: Mapped[str | None] = column("'ok', or why an estimate has no interval.")
    status: Mapped[str] = column("'ok'; or why there is no estimate; or the strata that the estimate lacks.")
    warnings: Mapped[str | None] = column(_WARNINGS)


class AepAtLength(StockYear):
    """Each step of annual egg production, for each 1 cm class."""

    __tablename__ = "aep_at_length"

    length_cm: Mapped[float] = key("Lower bound of the 1 cm class.")
    number: Mapped[float] = column("Fish of both sexes.")
    n_sexed: Mapped[int | None] = column("Sampled fish of known sex; NULL if the sex ratio is fixed.")
    female_fraction: Mapped[float] = column("Proportion female.")
    is_fraction_sampled: Mapped[bool] = column("Whether that comes from samples, and not the parameter.")
    females: Mapped[float] = column("Females, mature or not.")
    mature: Mapped[float] = column("Proportion mature.")
    weight_g: Mapped[float] = column("Weight of one female, in grams.")
    eggs_per_gram: Mapped[float] = column("Eggs in a spawning for each gram of female.")
    spawns: Mapped[float | None] = column("Spawnings of a mature female in the year.")
    eggs: Mapped[float] = column("Eggs that the class produces in the year.")


class Prevalence(Result):
    """The share of examined fish that carry the parasite."""

    __abstract__ = True

    species: Mapped[str] = key("Scientific name of the species.", sort_order=-1)
    series: Mapped[str | None] = key("The survey series; NULL if series are pooled.", sort_order=-1)
    stock: Mapped[str | None] = key("The stock; NULL for the samples that have no stratum.", sort_order=-1)
    year: Mapped[int] = key("The surveys' year.", sort_order=-1)
    n: Mapped[int] = column("Fish examined.")
    n_infected: Mapped[int] = column("Fish with at least one parasite.")
    prevalence: Mapped[float | None] = column("Proportion infected.")
    prevalence_low: Mapped[float | None] = column("Lower end of its exact (Clopper-Pearson) 95% interval.")
    prevalence_high: Mapped[float | None] = column("Upper end of that interval.")
    mean_intensity: Mapped[float | None] = column("Mean number of parasites in an infected fish.")


class ParasitePrevalence(Prevalence):
    """Parasite prevalence by stock, year and length class."""

    __tablename__ = "parasite_prevalence"

    length_cm: Mapped[float] = key("Lower bound of the length class, in cm.", sort_order=-1)
    class_width_cm: Mapped[float] = c.class_width()
    length_type: Mapped[str | None] = c.length_type()


class ParasitePrevalenceByYear(Prevalence):
    """Parasite prevalence by stock and year, over all the fish examined, whatever their length."""

    __tablename__ = "parasite_prevalence_by_year"

    n_not_examined: Mapped[int] = column("Sampled fish left out because they have no parasite_count.")
    n_no_length: Mapped[int] = column("Examined fish that count here, but are in no length class.")
    status: Mapped[str] = column("'ok', or why there is no prevalence at length.")
    warnings: Mapped[str | None] = column(_WARNINGS)
