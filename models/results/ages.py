"""Results from aged fish: age-length keys, numbers at age and growth curves."""

from typing import Any

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Result
from ..columns import column, key


def _part(what: str) -> Any:
    return key(f"{what}; NULL if the result is not split by it.")


def _year() -> Any:
    return c.year("The year; NULL if years are pooled.", key=True)


def _sex() -> Any:
    return _part("The sex, F, M or U")


def _bound(side: str, of: str) -> Any:
    return column(f"{side} bound of the 95% interval of {of}, from resampled hauls.")


def _status() -> Any:
    return column("ok, or what is missing or doubtful.")


class AgeLengthKey(Result):
    """The proportion at each age in each length class. A class that was left unfilled has one row, with no age."""

    __tablename__ = "age_length_key"

    species: Mapped[str] = c.species(key=True)
    series: Mapped[str | None] = _part("The survey series of the aged fish")
    stock: Mapped[str | None] = _part("The stock")
    stratum: Mapped[str | None] = _part("The stratum")
    sex: Mapped[str | None] = _sex()
    year: Mapped[int | None] = _year()
    quarter: Mapped[int | None] = _part("The calendar quarter")
    length_cm: Mapped[float] = key("Lower bound of the length class, in cm.")
    class_width_cm: Mapped[float] = column("Width of the length class, in cm.")
    length_type: Mapped[str | None] = c.length_type()
    age: Mapped[int | None] = key("Age, in whole years; NULL for a class that was left unfilled.")
    is_plus_group: Mapped[bool] = column("Whether the age holds all older fish too.", default=False)
    aged: Mapped[float] = column("Aged fish of this age in the class.")
    class_aged: Mapped[float] = column("Aged fish of all ages in the class.")
    proportion: Mapped[float | None] = column("The proportion of the class that is of this age.")
    proportion_low: Mapped[float | None] = _bound("Lower", "the proportion")
    proportion_high: Mapped[float | None] = _bound("Upper", "the proportion")
    is_filled: Mapped[bool] = column("Whether the class has no aged fish, and was filled from other classes.")
    hauls: Mapped[int] = column("Hauls with aged fish in the key's group.")
    status: Mapped[str] = _status()


class NumbersAtAge(Result):
    """The fish of each age in a survey's estimate or in the catch. A group's rows add up to its numbers at length."""

    __tablename__ = "numbers_at_age"

    species: Mapped[str] = c.species(key=True)
    source: Mapped[str] = column("Where the numbers at length came from: survey or catch.")
    series: Mapped[str | None] = key("The survey series; NULL for the catch, or if series are pooled.")
    stock: Mapped[str | None] = _part("The stock")
    stratum: Mapped[str | None] = _part("The stratum")
    sex: Mapped[str | None] = _sex()
    year: Mapped[int] = c.year(key=True)
    quarter: Mapped[int | None] = _part("The calendar quarter")
    age: Mapped[int | None] = key("Age, in whole years; NULL for the fish that could not be given an age.")
    is_plus_group: Mapped[bool] = column("Whether the age holds all older fish too.", default=False)
    number: Mapped[float] = column("Fish of this age.")
    number_low: Mapped[float | None] = column(
        "Lower bound of the number's 95% interval, from resampled hauls, with the numbers at length held fixed."
    )
    number_high: Mapped[float | None] = column("Upper bound of that interval.")
    proportion: Mapped[float | None] = column("The age's proportion of the group's fish.")
    mean_length_cm: Mapped[float | None] = column("Mean length, weighted by the numbers at length, in cm.")
    length_type: Mapped[str | None] = c.length_type()
    mean_weight_g: Mapped[float | None] = column("Mean weight, weighted in the same way, in grams.")
    biomass_t: Mapped[float | None] = column("The weight of the fish of this age, in tonnes.")
    maturity: Mapped[float | None] = column("The proportion that is mature, weighted in the same way.")
    filled_share: Mapped[float | None] = column(
        "The proportion of the number that came through length classes with no aged fish."
    )
    aged: Mapped[float] = column("Aged fish of this age behind the key.")
    hauls: Mapped[int] = column("Hauls with aged fish behind the key.")
    discards: Mapped[str | None] = column(
        "Whether the catch holds discards: included, not included or not stated. NULL for a survey."
    )
    status: Mapped[str] = _status()


class Growth(Result):
    """A von Bertalanffy growth curve, fitted to aged fish by least squares."""

    __tablename__ = "growth"

    species: Mapped[str] = c.species(key=True)
    series: Mapped[str | None] = _part("The survey series")
    stock: Mapped[str | None] = _part("The stock")
    sex: Mapped[str | None] = _sex()
    year: Mapped[int | None] = _year()
    first_year: Mapped[int] = c.year("The first year with aged fish.")
    last_year: Mapped[int] = c.year("The last year with aged fish.")
    n: Mapped[int] = column("Fish in the fit.")
    hauls: Mapped[int] = column("Hauls that they came from.")
    ages: Mapped[int] = column("Different whole ages among them.")
    undated: Mapped[int] = column("Aged fish that were left out because their sample has no date.")
    l_inf_cm: Mapped[float | None] = column("The asymptotic length L∞, in cm.")
    l_inf_low_cm: Mapped[float | None] = _bound("Lower", "L∞ in cm")
    l_inf_high_cm: Mapped[float | None] = _bound("Upper", "L∞ in cm")
    k_per_year: Mapped[float | None] = column("The growth rate K, per year.")
    k_low_per_year: Mapped[float | None] = _bound("Lower", "K")
    k_high_per_year: Mapped[float | None] = _bound("Upper", "K")
    t0_years: Mapped[float | None] = column("The age at length zero, in years.")
    t0_low_years: Mapped[float | None] = _bound("Lower", "t0 in years")
    t0_high_years: Mapped[float | None] = _bound("Upper", "t0 in years")
    sd_cm: Mapped[float | None] = column("Standard deviation of length about the curve, in cm.")
    length_type: Mapped[str | None] = c.length_type()
    status: Mapped[str] = _status()


class GrowthAtAge(Result):
    """The fish behind a growth curve, by whole age, for checking the fit."""

    __tablename__ = "growth_at_age"

    species: Mapped[str] = c.species(key=True)
    series: Mapped[str | None] = _part("The survey series")
    stock: Mapped[str | None] = _part("The stock")
    sex: Mapped[str | None] = _sex()
    year: Mapped[int | None] = _year()
    age: Mapped[int] = c.age_class()
    n: Mapped[int] = column("Fish of this age in the fit.")
    mean_age_years: Mapped[float] = column("Their mean age, with any part of a year since the birthday.")
    mean_length_cm: Mapped[float] = column("Their plain mean length, in cm.")
    sd_cm: Mapped[float] = column("The standard deviation of their lengths, in cm.")
    fitted_cm: Mapped[float | None] = column("The mean of the curve's lengths for them, in cm.")
