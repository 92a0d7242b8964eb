"""Numbers and biology at age that were worked out elsewhere."""

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation
from ..columns import column, key
from ..loading import AGE_FREQUENCY, LoadRules
from .reference import IN_STRATUM, OF_SPECIES
from .surveys import IN_SURVEY, survey_key


class CatchAtAge(Observation):
    """Catch in numbers at age, for a year or a quarter."""

    __tablename__ = "catch_at_age"
    __kind__ = "catch-at-age"
    __loading__ = AGE_FREQUENCY
    __refers__ = (OF_SPECIES,)

    year: Mapped[int] = c.year(key=True)
    species: Mapped[str] = c.species(key=True)
    age: Mapped[int] = c.age_class()
    stock: Mapped[str | None] = key("The stock; NULL if the catch is not split by stock.")
    quarter: Mapped[int | None] = key("Calendar quarter; NULL for the whole year.", minimum=1, maximum=4)
    country: Mapped[str | None] = c.country()
    fleet: Mapped[str | None] = c.fleet()
    area: Mapped[str | None] = key("Fishing area, if the catch is split by area.")
    fate: Mapped[str | None] = c.fate()
    number: Mapped[float] = column("Fish caught.", minimum=0)


class SurveyAge(Observation):
    """A survey's estimate of the number of fish of one age in a stratum."""

    __tablename__ = "survey_ages"
    __kind__ = "survey-ages"
    __loading__ = LoadRules("survey's age frequency", ("stratum", "age"))
    __refers__ = (IN_SURVEY, IN_STRATUM, OF_SPECIES)

    survey: Mapped[str] = survey_key()
    stratum: Mapped[str] = key("The stratum.")
    species: Mapped[str] = c.species(key=True)
    age: Mapped[int] = c.age_class()
    number: Mapped[float] = column("Estimated number of fish in the sea.", minimum=0)


class BiologyAtAge(Observation):
    """Weight, maturity and natural mortality at one age. For each column, the most specific row applies."""

    __tablename__ = "biology_at_age"
    __kind__ = "biology-at-age"
    __refers__ = (OF_SPECIES,)

    species: Mapped[str] = c.species(key=True)
    age: Mapped[int] = c.age_class()
    stock: Mapped[str | None] = key("The stock; NULL for every stock.")
    year: Mapped[int | None] = c.year("Calendar year; NULL for every year.", key=True)
    quarter: Mapped[int | None] = key("Calendar quarter; NULL for every quarter.", minimum=1, maximum=4)
    weight_g: Mapped[float | None] = column("Mean weight in the stock, in grams.", minimum=0)
    catch_weight_g: Mapped[float | None] = column("Mean weight in the catch, in grams.", minimum=0)
    maturity: Mapped[float | None] = column("The proportion that is mature.", minimum=0, maximum=1)
    natural_mortality: Mapped[float | None] = column("Natural mortality, as a yearly rate.", minimum=0)
