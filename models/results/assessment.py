"""Results of the stock assessment: the population, its movement and its biology."""

from typing import Any

from sqlalchemy.orm import Mapped

from ..base import Result
from ..columns import column, key

SPAWNER_BIOMASS = "Mature biomass of age 1 and over at spawning (by default the year's start), in tonnes."


def low(of: str) -> Any:
    return column(f"Lower limit of the 95% interval of {of}.")


def high(of: str) -> Any:
    return column(f"Upper limit of the 95% interval of {of}.")


def model_year() -> Any:
    return key("Model year, named for the calendar year in which it starts (see year_start_month).")


def stock_key() -> Any:
    return key("The stock; 'all' if the stocks were pooled.")


class AssessmentResult(Result):
    __abstract__ = True

    species: Mapped[str] = key("Scientific name of the species.", sort_order=-2)


class _Trajectory(AssessmentResult):
    __abstract__ = True

    year: Mapped[int | None] = key(
        "Model year, named for the calendar year in which it starts; NULL if no fit could be tried."
    )
    biomass_t: Mapped[float | None] = column("Biomass of age 1 and over at the start of the year, in tonnes.")
    biomass_low_t: Mapped[float | None] = low("biomass_t")
    biomass_high_t: Mapped[float | None] = high("biomass_t")
    spawner_biomass_t: Mapped[float | None] = column(SPAWNER_BIOMASS)
    spawner_biomass_low_t: Mapped[float | None] = low("spawner_biomass_t")
    spawner_biomass_high_t: Mapped[float | None] = high("spawner_biomass_t")
    recruits: Mapped[float | None] = column(
        "Fish born in the year; NULL until some observation has met them."
    )
    recruits_low: Mapped[float | None] = low("recruits")
    recruits_high: Mapped[float | None] = high("recruits")
    catch_t: Mapped[float | None] = column(
        "Reported catch and bycatch over the model year, in tonnes; NULL unless the whole year is known."
    )
    harvest_proportion: Mapped[float | None] = column("catch_t over biomass_t. It can pass 1, as fish grow.")
    harvest_proportion_low: Mapped[float | None] = low("harvest_proportion")
    harvest_proportion_high: Mapped[float | None] = high("harvest_proportion")
    status: Mapped[str] = column(
        "ok; or what this year's estimates lack, such as a survey or some catch; or why there are none."
    )


class Assessment(_Trajectory):
    """Assessed biomass, recruitment and harvest of each stock, by year. It holds no totals."""

    __tablename__ = "assessment"

    stock: Mapped[str | None] = key(
        "The stock; 'all' if the stocks were pooled; NULL if no fit could be tried.", sort_order=-1
    )


class AssessmentTotal(_Trajectory):
    """Assessed biomass, recruitment and harvest of the stocks together, by year."""

    __tablename__ = "assessment_total"


class AssessmentNumbers(AssessmentResult):
    """Assessed numbers at age at the start of each year, after movement."""

    __tablename__ = "assessment_numbers"

    stock: Mapped[str] = stock_key()
    year: Mapped[int] = model_year()
    age: Mapped[int] = key("Age in years. The oldest is a plus group.")
    number: Mapped[float] = column("Number of fish.")
    number_low: Mapped[float] = low("number")
    number_high: Mapped[float] = high("number")
    prevalence: Mapped[float | None] = column("Proportion infected, at the mode; NULL with one stock.")
    net_arrivals: Mapped[float | None] = column(
        "Fish that have just arrived, at the mode; negative for those that left; NULL with one stock."
    )


class AssessmentMovement(AssessmentResult):
    """Fish that moved for good from one stock to the other, at the start of each year."""

    __tablename__ = "assessment_movement"

    year: Mapped[int] = model_year()
    from_stock: Mapped[str] = column("The stock that they left.")
    to_stock: Mapped[str] = column("The stock that they joined.")
    age1_proportion: Mapped[float] = column("Proportion of 1-year-olds that moved.")
    age1_proportion_low: Mapped[float] = low("age1_proportion")
    age1_proportion_high: Mapped[float] = high("age1_proportion")
    older_proportion: Mapped[float] = column("Proportion of older fish that moved: phi × age1_proportion.")
    older_proportion_low: Mapped[float] = low("older_proportion")
    older_proportion_high: Mapped[float] = high("older_proportion")
    number: Mapped[float] = column("Fish of all ages that moved.")
    number_low: Mapped[float] = low("number")
    number_high: Mapped[float] = high("number")
    biomass_t: Mapped[float] = column("Their biomass, at the weights of the stock that they left, in tonnes.")
    biomass_low_t: Mapped[float] = low("biomass_t")
    biomass_high_t: Mapped[float] = high("biomass_t")


class AssessmentInfection(AssessmentResult):
    """The rate at which the parasite infects clean fish of age 1 and over, at the start of each year."""

    __tablename__ = "assessment_infection"

    stock: Mapped[str] = key("The stock in which infection happens.")
    year: Mapped[int] = model_year()
    rate: Mapped[float] = column("Proportion of clean fish that became infected.")
    rate_low: Mapped[float] = low("rate")
    rate_high: Mapped[float] = high("rate")
    estimated: Mapped[bool] = column("False where the rate is assumed, before the parasite data.")


class AssessmentSelectivity(AssessmentResult):
    """Selectivity of the fishery and of the surveys, at length or at age."""

    __tablename__ = "assessment_selectivity"

    fleet: Mapped[str] = key("The gear.", choices=("directed", "survey"))
    series: Mapped[str | None] = key("The survey series; NULL for the fishery.")
    stock: Mapped[str | None] = key("The stock fished; NULL for a survey, whose trawl is the same for all.")
    from_year: Mapped[int | None] = key("First model year of the block to which a fishery's curve applies.")
    quarter: Mapped[int | None] = key("Quarter of the model year; NULL if the curve is the same in all.")
    length_cm: Mapped[float | None] = key("Midpoint of the length class, in cm; NULL for selectivity at age.")
    selectivity: Mapped[float] = column("Relative chance of capture, at most 1.")
    selectivity_low: Mapped[float] = low("selectivity")
    selectivity_high: Mapped[float] = high("selectivity")
    age: Mapped[int | None] = key("Age in years; NULL for selectivity at length.")


class AssessmentGrowth(AssessmentResult):
    """The assessment's growth curve for each stock."""

    __tablename__ = "assessment_growth"

    stock: Mapped[str] = stock_key()
    age: Mapped[float] = key("Age in years.")
    length_cm: Mapped[float] = column("Mean length, in cm.")
    length_low_cm: Mapped[float] = low("the mean length")
    length_high_cm: Mapped[float] = high("the mean length")
    sd_cm: Mapped[float] = column("SD of length among fish of this age, in cm.")


class AssessmentRecruitment(AssessmentResult):
    """Each year's recruits against the spawners credited with them, at the mode."""

    __tablename__ = "assessment_recruitment"

    stock: Mapped[str] = stock_key()
    year: Mapped[int] = model_year()
    spawner_biomass_t: Mapped[float] = column(
        "Spawner biomass, with any credit for egg transport, in tonnes."
    )
    recruits: Mapped[float] = column("Fish born in the year.")
    curve_recruits: Mapped[float] = column("Median recruitment on the stock-recruit curve.")
    residual: Mapped[float] = column("ln(recruits / curve_recruits), over the SD of recruitment.")


class AssessmentStockRecruit(AssessmentResult):
    """Points along each stock's fitted stock-recruit curve."""

    __tablename__ = "assessment_stock_recruit"

    stock: Mapped[str] = stock_key()
    spawner_biomass_t: Mapped[float] = key("Spawner biomass, in tonnes.")
    curve: Mapped[str] = column("The kind of curve.")
    recruits: Mapped[float] = column("Median recruitment.")
    recruits_low: Mapped[float] = low("the curve")
    recruits_high: Mapped[float] = high("the curve")
    replacement_recruits: Mapped[float] = column(
        "Recruitment that would just replace these spawners, with no fishing and no movement."
    )
