"""Surveys, their samples, and the fish in them."""

import datetime
from typing import Any, ClassVar

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation, refers
from ..columns import column, key
from ..loading import LENGTH_FREQUENCY, LoadRules
from ..relationships import row_above, rows_under
from .reference import IN_STRATUM, OF_SPECIES

IN_SURVEY = refers("obs.surveys", "survey")
IN_SAMPLE = refers("obs.samples", "survey", "sample")
WHOLE_POSITION = {
    "position": ("(latitude IS NULL) = (longitude IS NULL)", "give both latitude and longitude, or neither")
}


def survey_key() -> Any:
    return key("Name of the survey.")


def sample_key() -> Any:
    return key("Name or number of the sample within its survey.")


class Survey(Observation):
    """One cruise, or one year of a commercial sampling programme."""

    __tablename__ = "surveys"
    __kind__ = "surveys"
    __checks__: ClassVar = {"dates": ("start_date <= end_date", "start_date must not be after end_date")}

    survey: Mapped[str] = survey_key()
    series: Mapped[str] = column("The series that joins like surveys over the years.")
    year: Mapped[int] = c.year("The year that the survey stands for.")
    time_zone: Mapped[str] = column(
        "The zone of the survey's local times, such as Australia/Adelaide.", default="UTC"
    )
    commercial: Mapped[bool] = column("Whether the samples come from commercial catches.", default=False)
    start_date: Mapped[datetime.date | None] = column("First day.")
    end_date: Mapped[datetime.date | None] = column("Last day.")
    vessel: Mapped[str | None] = column("The survey vessel.")

    samples: Mapped[list["Sample"]] = rows_under("Survey", "Sample", "survey")
    tows: Mapped[list[Any]] = rows_under("Survey", "Tow", "survey")


class Sample(Observation):
    """A haul, a set or a port sample."""

    __tablename__ = "samples"
    __kind__ = "samples"
    __refers__ = (IN_SURVEY, IN_STRATUM)
    __refers_loosely__ = (refers("obs.landings", "landing"),)
    __checks__ = WHOLE_POSITION

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    date: Mapped[datetime.date | None] = column("Local date of capture.")
    latitude: Mapped[float | None] = c.latitude()
    longitude: Mapped[float | None] = c.longitude()
    stratum: Mapped[str | None] = column("The stratum, which gives the sample's stock.")
    landing: Mapped[str | None] = column("The landing that a port sample was taken from.")
    weighting: Mapped[float | None] = column(
        "The sample's weight among its survey's adult samples, such as the biomass that it stands for.",
        minimum=0,
    )
    gear: Mapped[str | None] = column("The fishing gear.")
    fleet: Mapped[str | None] = column("The fleet or métier.")
    effort: Mapped[float | None] = column("Fishing effort, in effort_unit.", minimum=0)
    effort_unit: Mapped[str | None] = column("The unit of the effort, such as hours, days at sea or sets.")

    in_survey: Mapped[Survey] = row_above("Survey", "Sample", "survey")
    fish: Mapped[list["Fish"]] = rows_under("Sample", "Fish", "survey", "sample")
    lengths: Mapped[list["LengthFrequency"]] = rows_under("Sample", "LengthFrequency", "survey", "sample")


class Fish(Observation):
    """One fish, or several that are alike."""

    __tablename__ = "fish"
    __kind__ = "fish"
    __bulk__ = True
    __refers__ = (
        IN_SAMPLE,
        OF_SPECIES,
        refers("ref.maturity_scales", maturity_scale="scale", maturity_stage="stage"),
    )
    __checks__: ClassVar = {
        "gonad_lighter": ("gonad_g < weight_g", "gonad_g must be less than weight_g"),
        "stage_has_scale": (
            "maturity_stage IS NULL OR maturity_scale IS NOT NULL",
            "a maturity_stage needs its maturity_scale",
        ),
    }

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    fish: Mapped[str] = key("Name or number of the fish within its sample.")
    species: Mapped[str] = c.species()
    length_cm: Mapped[float | None] = column("Length, in cm.", above=0, maximum=2000)
    length_type: Mapped[str | None] = c.length_type()
    weight_g: Mapped[float | None] = column("Whole wet weight, in grams.", above=0)
    gonad_g: Mapped[float | None] = column("Weight of the gonads, in grams.", minimum=0)
    sex: Mapped[str | None] = column("Female, male or undetermined.", choices=("F", "M", "U"))
    age: Mapped[float | None] = column("Age, in years.", minimum=0, maximum=300)
    maturity_scale: Mapped[str | None] = column("The scale of the maturity stage.")
    maturity_stage: Mapped[str | None] = column("Maturity stage on that scale.")
    count: Mapped[int] = column("How many fish the row stands for.", above=0, default=1)
    random: Mapped[bool] = column("Whether the fish was taken at random from its sample.", default=True)
    ovary_examined: Mapped[bool | None] = column("Whether the ovary was examined for recent spawning.")
    pof_day: Mapped[int | None] = column(
        "Age of the post-ovulatory follicles, in days; NULL if there were none.", minimum=0, maximum=30
    )
    hydrated: Mapped[bool | None] = column("Whether the ovary held hydrated oocytes.")
    batch_fecundity: Mapped[float | None] = column("Oocytes in the batch.", minimum=0)
    oocyte_count: Mapped[float | None] = column(
        "Hydrated oocytes counted in the ovary's subsamples, where there is no batch_fecundity.", minimum=0
    )
    subsample_weight_g: Mapped[float | None] = column("Total weight of those subsamples, in grams.", above=0)
    parasite_count: Mapped[int | None] = column("Parasites found; NULL if not examined.", minimum=0)
    class_width_cm: Mapped[float | None] = column(
        "Width of the fish's length class, in cm. If it is given, length_cm is the class's lower bound.",
        above=0,
        maximum=100,
    )

    in_sample: Mapped[Sample] = row_above("Sample", "Fish", "survey", "sample")


class LengthFrequency(Observation):
    """The fish of one length class in a sample."""

    __tablename__ = "lengths"
    __kind__ = "lengths"
    __loading__ = LENGTH_FREQUENCY
    __bulk__ = True
    __refers__ = (IN_SAMPLE, OF_SPECIES)

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    species: Mapped[str] = c.species(key=True)
    length_cm: Mapped[float] = c.length_class()
    class_width_cm: Mapped[float] = c.class_width()
    count: Mapped[float | None] = column(
        "Fish in the class; fractional if raised. NULL means unknown, so calculations leave the sample out.",
        minimum=0,
        required=True,
    )
    length_type: Mapped[str | None] = c.length_type()
    measured: Mapped[float | None] = column(
        "Fish measured in the class. Give it only where count is raised to the whole catch.", minimum=0
    )

    in_sample: Mapped[Sample] = row_above("Sample", "LengthFrequency", "survey", "sample")


class AdultSummary(Observation):
    """The mature fish of a sample, where the individual records are not to hand."""

    __tablename__ = "adult_summaries"
    __kind__ = "adult-summaries"
    __refers__ = (IN_SAMPLE, OF_SPECIES)
    __checks__: ClassVar = {
        "male_weight": (
            "males = 0 OR male_weight_g IS NOT NULL",
            "male_weight_g is needed if there are males",
        ),
        "female_weight": (
            "females = 0 OR female_weight_g IS NOT NULL",
            "female_weight_g is needed if there are females",
        ),
        "examined": ("ovaries_examined <= females", "ovaries_examined must not exceed females"),
        "spawners": (
            "coalesce(pof_day0, 0) + coalesce(pof_day1, 0) + coalesce(pof_day2, 0) <= ovaries_examined",
            "the pof counts must not add up to more than ovaries_examined",
        ),
    }

    survey: Mapped[str] = survey_key()
    sample: Mapped[str] = sample_key()
    species: Mapped[str] = c.species(key=True)
    males: Mapped[int] = column("Mature males.", minimum=0)
    females: Mapped[int] = column("Mature females.", minimum=0)
    male_weight_g: Mapped[float | None] = column("Mean weight of the males, in grams.", above=0)
    female_weight_g: Mapped[float | None] = column("Mean weight of the females, in grams.", above=0)
    ovaries_examined: Mapped[int | None] = column("Females examined for recent spawning.", minimum=0)
    pof_day0: Mapped[int | None] = column("Females hydrated or with day-0 follicles.", minimum=0)
    pof_day1: Mapped[int | None] = column("Females with day-1 follicles.", minimum=0)
    pof_day2: Mapped[int | None] = column("Females with day-2 follicles.", minimum=0)


class SurveyLength(Observation):
    """A survey's estimate of the number of fish of one length class in a stratum."""

    __tablename__ = "survey_lengths"
    __kind__ = "survey-lengths"
    __loading__ = LoadRules("survey's length frequency", ("stratum", "length_cm"))
    __refers__ = (IN_SURVEY, IN_STRATUM, OF_SPECIES)

    survey: Mapped[str] = survey_key()
    stratum: Mapped[str] = key("The stratum.")
    species: Mapped[str] = c.species(key=True)
    length_cm: Mapped[float] = c.length_class()
    class_width_cm: Mapped[float] = c.class_width()
    number: Mapped[float] = column("Estimated number of fish in the sea.", minimum=0)
    length_type: Mapped[str | None] = c.length_type()


class SurveyBiomass(Observation):
    """A survey's estimate of the biomass or number of fish in a stratum."""

    __tablename__ = "survey_biomass"
    __kind__ = "survey-biomass"
    __loading__ = LoadRules("survey's estimate", ("stratum",))
    __refers__ = (IN_SURVEY, IN_STRATUM, OF_SPECIES)

    survey: Mapped[str] = survey_key()
    stratum: Mapped[str] = key("The stratum.")
    species: Mapped[str] = c.species(key=True)
    biomass_t: Mapped[float | None] = column("Estimated biomass, in tonnes.", minimum=0)
    number: Mapped[float | None] = column("Estimated number of fish.", minimum=0)
    cv: Mapped[float | None] = column(
        "Coefficient of variation of the estimate, as a proportion.", minimum=0, maximum=5
    )
