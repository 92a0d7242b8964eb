"""What a user can choose about an assessment. This module does not need JAX."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..engine.parameters import Many, Parameters

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(gt=0, lt=1)]
Month = Annotated[float, Field(ge=1, lt=13)]
Year = Annotated[int, Field(ge=1800, le=2200)]
Length = Annotated[float, Field(gt=0, le=100)]
MonthlyWeights = Annotated[list[NotNegative], Field(min_length=12, max_length=12)]

# Every draw of every parameter is held in memory.
MAX_DRAWS = 100_000


class Survey(Parameters):
    """One series of surveys, and what it measures."""

    series: str
    month: Month
    measure: Literal["biomass", "numbers", "recruits", "spawners"] = "biomass"
    min_age: int = Field(default=1, ge=0, le=20)
    selective: bool = False
    bias: Positive = 1.0
    bias_sd: NotNegative = 0.5
    max_age: int | None = Field(default=None, ge=0)
    stock: str | None = None

    def ages(self, plus_age: int) -> range:
        """Return the ages that the index counts. Fish of age 0 are never spawners."""
        if self.measure == "recruits":
            return range(1)
        youngest = max(self.min_age, self.measure == "spawners")
        return range(youngest, min(plus_age, plus_age if self.max_age is None else self.max_age) + 1)

    @property
    def in_tonnes(self) -> bool:
        return self.measure in ("biomass", "spawners")


class Settings(Parameters):
    """The model's structure, its data, its priors and how it is fitted."""

    structure: Literal["length", "age"] = Field(
        "length", description="Whether the model is fitted to lengths or to ages."
    )
    stocks: Many[str] | None = Field(
        None,
        description="One stock, or two; fish move from the first to the second. "
        "Default: west and south, or the only stock surveyed.",
    )
    single_stock: bool = Field(False, description="Pool the stocks into one, named 'all'.")
    first_year: Year | None = Field(None, description="Default: the first year with a survey and its catch.")
    last_year: Year | None = Field(None, description="Default: the last survey that the catches reach.")
    year_start_month: int = Field(
        11, ge=1, le=12, description="The model year starts on this month's first day. With ages it is 1."
    )
    birth_month: Month | None = Field(
        None, description="With ages: when age 0 enters; 7.5 is mid-July. Default: the year's start."
    )
    spawning_month: Month | None = Field(
        None, description="With ages: the date of the spawner biomass. Default: the year's start."
    )
    plus_age: int = Field(5, ge=2, le=20, description="The oldest age, a plus group.")
    natural_mortality: Many[Annotated[float, Field(gt=0, le=10)]] = Field(
        [1.0, 0.8], min_length=1, description="Per year, from age 0; the last value holds for older fish."
    )

    biomass_series: str | None = Field(
        None, description="The series that surveys biomass at age 1 and over. Default: the only one stored."
    )
    biomass_month: Month | None = Field(
        None, description="Its timing: 11.5 is mid-November. Default: the start of the model year."
    )
    biomass_bias: Positive = Field(0.76, description="Prior median of survey over true biomass.")
    biomass_bias_sd: NotNegative = Field(0.15, description="Prior SD of the log of that bias; 0 fixes it.")
    recruit_series: str | None = Field(None, description="The series that surveys numbers at age 0.")
    recruit_month: Month = Field(5.5, description="Its timing: 5.5 is mid-May.")
    recruit_bias: Positive = Field(0.55, description="Prior median of survey over true recruit numbers.")
    recruit_bias_sd: NotNegative = Field(0.5, description="Prior SD of the log of that bias; 0 fixes it.")
    recruit_coverage: Positive = Field(
        1.0, description="The recruit survey's coverage of the second stock over that of the first."
    )
    other_surveys: Many[Survey] = Field(
        [],
        description="More series: tables of series, month, measure (biomass, numbers, recruits or spawners), "
        "min_age, max_age, selective, bias, bias_sd and stock.",
    )
    partial_surveys: Literal["fit", "leave-out"] | None = Field(
        None,
        description="What to do with a survey that lacks a stratum. Default: fit with lengths, leave-out with ages.",
    )
    default_cv: Positive = Field(0.3, description="The CV of a survey estimate that has none.")
    additional_sd: NotNegative | None = Field(
        None, description="SD of log survey error beyond the CV. Default: estimated for each series."
    )

    catch_calendar: Literal["calendar", "model"] = Field(
        "calendar", description="Whether the years and quarters of catch rows are calendar or model ones."
    )
    catch_split: Share | dict[Year, Share] | Literal["survey"] | None = Field(
        None,
        description="The first stock's share of catch that names no stock: a number, a table by year, "
        "or 'survey' for its share of the surveyed biomass.",
    )
    bycatch_split: Share | dict[Year, Share] | Literal["survey"] | None = Field(
        None, description="The same for bycatch. Default: catch_split."
    )
    catch_by_month: MonthlyWeights | None = Field(
        None,
        description="Twelve weights, from January, that spread directed catch over months. Default: even.",
    )
    bycatch_by_month: MonthlyWeights | None = Field(None, description="The same for bycatch.")
    area_stocks: dict[str, str] = Field({}, description="The stock of each area, for catch at length.")
    catch_cv: Positive = Field(0.05, description="The error of a quarter's catch or bycatch.")
    bycatch_below_cm: Length = Field(14.0, description="Bycatch is taken from fish shorter than this.")
    max_harvest: Rate = Field(
        0.95, description="The most that a fleet can take of a length class in a quarter."
    )

    class_width_cm: float | None = Field(
        None, ge=0.1, le=5, description="Default: the widest class in the data, and at least 0.5."
    )
    minus_group_cm: Length = Field(9.0, description="Shorter fish are pooled in proportions at length.")
    plus_group_cm: Length | None = Field(
        None, description="Fish this long or longer are pooled. Default: where 0.1% of the fish are left."
    )
    survey_sample_size: NotNegative = Field(
        50, description="Effective sample size of a survey's proportions at length or age; 0 leaves them out."
    )
    catch_sample_size: NotNegative = Field(
        25, description="The same for one period's catch at length or age."
    )
    parasites: bool = Field(True, description="Fit parasite prevalence, where there are two stocks.")
    parasite_series: Many[str] | None = Field(
        None, description="Series whose fish stand for the biomass survey's. Default: that survey's own."
    )
    early_infection: Rate = Field(0.2, description="The yearly infection rate before it can be estimated.")
    infection_lead_years: int = Field(
        2, ge=0, description="Infection is estimated from this many years before the first parasite data."
    )

    weight_a: Positive | None = Field(
        None, description="Grams = weight_a × cm^weight_b. Default: both are fitted from stored fish."
    )
    weight_b: float | None = Field(None, ge=1, le=5, description="See weight_a.")
    l50_cm: Length | dict[Year, Length] | None = Field(
        None,
        description="Length at 50% maturity, if no stored calculation gives it: a number or a table by year.",
    )
    delta_cm: Positive | None = Field(None, description="The width of that ogive.")
    length_at_1_cm: Length = Field(14.36, description="Prior median; fixed if there are no length data.")
    length_at_3_cm: Length = Field(20.35, description="Prior median; fixed if there are no length data.")
    growth_k: Positive = Field(0.95, description="Prior median of von Bertalanffy's K; fixed likewise.")
    estimate_growth: bool = Field(True, description="False fixes those three, as when ages have given them.")
    length_sd_cm: Annotated[list[Positive], Field(min_length=3, max_length=3)] | None = Field(
        None, description="Fixes the SD of length at ages 0, 1 and 2+. Default: estimated."
    )
    selectivity_peak_cm: Length | None = Field(
        None,
        description="Prior median, fixed without catch at length. Default: midway between those lengths.",
    )
    selectivity_by_quarter: bool = Field(False, description="Let commercial selectivity differ by quarter.")
    selectivity_blocks: Many[Year] = Field([], description="Years in which commercial selectivity changes.")

    stock_recruit: Literal["hockey-stick", "beverton-holt", "ricker", "constant"] = Field(
        "hockey-stick", description="The stock-recruit curve."
    )
    inflection: Rate = Field(
        0.2,
        description="The curve's inflection, as a share of the unfished spawner biomass of its top recruitment.",
    )
    inflection_t: dict[str, Positive] | None = Field(
        None, description="The inflection in tonnes for each stock, in place of that share."
    )
    estimate_inflection: bool = Field(False, description="Estimate it, with the given value as prior median.")
    recruitment_sd: Positive | None = Field(
        None, description="SD of log recruitment about the curve. Default: estimated for each stock."
    )
    second_cohort_month: int | None = Field(
        None, ge=1, le=12, description="The last stock has a second cohort, born on this month's first day."
    )
    phi: Share | None = Field(
        None, description="Movement of older fish over that of 1-year-olds. Default: estimated."
    )
    movement_sd: Positive | None = Field(
        None, description="SD of logit movement between years. Default: estimated."
    )

    fit: Literal["mode", "nuts"] = Field("mode", description="The mode with Laplace intervals, or NUTS.")
    max_iterations: int = Field(40, ge=1, description="The most Hessians that a search for the mode may use.")
    restarts: int = Field(
        2, ge=0, le=50, description="More searches from scattered starts, to find other modes."
    )
    chains: int = Field(2, ge=1, le=16, description="NUTS chains.")
    warmup: int = Field(300, ge=10, le=10_000, description="NUTS warm-up steps in each chain.")
    draws: int = Field(2000, ge=10, le=MAX_DRAWS, description="NUTS draws kept from each chain.")
    peels: int = Field(5, ge=0, le=20, description="Years to peel off, one by one, for Mohn's rho.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.structure == "age" and "year_start_month" not in self.model_fields_set:
            # The model is frozen, and this default must not count as a value that the user gave.
            vars(self)["year_start_month"] = 1
        named = [self.biomass_series, self.recruit_series, *(s.series for s in self.other_surveys)]
        named = [series for series in named if series]
        faults = {
            "stocks must name one stock or two": self.stocks is not None and len(self.stocks) not in (1, 2),
            "stocks names one stock twice": self.stocks and len(set(self.stocks)) < len(self.stocks),
            "last_year is before first_year": (self.last_year or 9999) < (self.first_year or 0),
            "give both weight_a and weight_b, or neither": (self.weight_a is None) != (self.weight_b is None),
            "give both l50_cm and delta_cm, or neither": (self.l50_cm is None) != (self.delta_cm is None),
            "length_at_3_cm must exceed length_at_1_cm": self.length_at_3_cm <= self.length_at_1_cm,
            "plus_group_cm must exceed minus_group_cm": (self.plus_group_cm or 999) <= self.minus_group_cm,
            "second_cohort_month must not be year_start_month": self.second_cohort_month
            == self.year_start_month,
            "natural_mortality has more values than there are ages": len(self.natural_mortality)
            > self.plus_age + 1,
            "monthly weights must not all be 0": any(
                weights and not any(weights) for weights in (self.catch_by_month, self.bycatch_by_month)
            ),
            f"chains × draws must not exceed {MAX_DRAWS:,}": self.chains * self.draws > MAX_DRAWS,
            "a survey's min_age must not exceed its max_age or plus_age": not all(
                survey.ages(self.plus_age) for survey in self.other_surveys
            ),
            "only a survey of spawners can name its stock": any(
                survey.stock and survey.measure != "spawners" for survey in self.other_surveys
            ),
            "a table by year must not be empty": {} in (self.l50_cm, self.catch_split, self.bycatch_split),
            "a series may appear only once in other_surveys, and not also as biomass_series or recruit_series": any(
                named.count(survey.series) > 1 for survey in self.other_surveys
            ),
        }
        for fault, found in faults.items():
            if found:
                raise ValueError(fault)
        return self

    def time_of(self, month: float) -> float:
        """The part of the model year that has passed by a calendar month (5.5 is mid-May)."""
        return (month - self.year_start_month) % 12 / 12

    @property
    def birth_time(self) -> float:
        """The part of the model year that has passed when age 0 enters."""
        return self.time_of(self.birth_month) if self.structure == "age" and self.birth_month else 0.0

    @property
    def spawning_time(self) -> float:
        """The part of the model year that has passed at spawning."""
        return self.time_of(self.spawning_month) if self.structure == "age" and self.spawning_month else 0.0

    @property
    def mortality_at_age(self) -> list[float]:
        """The parameter `natural_mortality`, with its last value repeated up to the plus group."""
        given = self.natural_mortality
        return given + given[-1:] * (self.plus_age + 1 - len(given))
