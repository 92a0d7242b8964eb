"""Results that share, raise and categorise the landed catch."""

import datetime
from typing import Any

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Result
from ..columns import column, key


def target_key() -> Any:
    return key("The species that the fishing was directed at; NULL if it had no target.")


def category_key() -> Any:
    return key("Directed for the catch of the target, and otherwise bycatch.", choices=c.CATEGORIES)


def vessel_count() -> Any:
    return column("Vessels behind the row, not counting those that are not named.")


def _landing_key() -> Any:
    return key("Name or number of the landing.")


def _set_key() -> Any:
    return key("Name or number of the set; NULL for a landing with no sets.")


def _month_key() -> Any:
    return key("Month of the landing.", minimum=1, maximum=12)


def _area_key() -> Any:
    return key("Fishing area; NULL for catch that lies in none, or has no position.")


def _stock() -> Any:
    return column("The area's stock, if it has one.")


class CatchBySet(Result):
    """Each species' weighed landing, shared among the landing's sets."""

    __tablename__ = "catch_by_set"
    __bulk__ = True
    __shares_rows__ = True
    __confidential__ = True

    year: Mapped[int] = c.year()
    landing: Mapped[str] = _landing_key()
    set: Mapped[str | None] = _set_key()
    species: Mapped[str] = c.species(key=True)
    declared_category: Mapped[str | None] = key("How the catch was declared, if it was.")
    date: Mapped[datetime.date] = column("Local date of the landing.")
    tonnes: Mapped[float] = column("The set's share of the weighed catch, in tonnes.")
    shared_by: Mapped[str] = column("species estimates, total estimates, equal shares, or no sets.")
    target_species: Mapped[str | None] = column("The species that the fishing was directed at, if any.")
    category: Mapped[str] = column("Directed for the catch of the target, and otherwise bycatch.")
    grid_block: Mapped[str | None] = column("The set's grid block, or the stored block around its position.")
    latitude: Mapped[float | None] = c.latitude("Latitude of the set, or else of its block")
    longitude: Mapped[float | None] = c.longitude("Longitude of the set, or else of its block")
    cell_latitude: Mapped[float | None] = column("Latitude of the centre of the set's 10′ cell, in degrees.")
    cell_longitude: Mapped[float | None] = column(
        "Longitude of the centre of the set's 10′ cell, in degrees."
    )
    area: Mapped[str | None] = column("Fishing area, if the set lies in one.")
    stock: Mapped[str | None] = _stock()


class CatchByMonth(Result):
    """The landed catch by month, area and target. It holds every tonne once, and no subtotals."""

    __tablename__ = "catch_by_month"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    month: Mapped[int] = _month_key()
    area: Mapped[str | None] = _area_key()
    stock: Mapped[str | None] = _stock()
    target_species: Mapped[str | None] = target_key()
    category: Mapped[str] = category_key()
    tonnes: Mapped[float] = column("Catch, in tonnes.")
    unplaced_t: Mapped[float] = column("The part of it with no position, in tonnes.")
    vessels: Mapped[int | None] = vessel_count()


class LandingCoverage(Result):
    """How many of a year's landings, of all species, have sets, a position and a target."""

    __tablename__ = "landing_coverage"

    year: Mapped[int] = c.year(key=True)
    landings: Mapped[int] = column("Landings.")
    landed_t: Mapped[float] = column("Catch, in tonnes.")
    landings_without_sets: Mapped[int] = column("Landings with no sets.")
    landings_without_target: Mapped[int] = column("Landings with catch that has no target.")
    unplaced_t: Mapped[float] = column("Catch with no position, in tonnes.")
    untargeted_t: Mapped[float] = column("Catch with no target, in tonnes.")


class CatchAtLength(Result):
    """The catch in numbers at length, raised from port samples. It holds no subtotals."""

    __tablename__ = "catch_at_length"
    __bulk__ = True

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    month: Mapped[int] = _month_key()
    area: Mapped[str | None] = _area_key()
    stock: Mapped[str | None] = _stock()
    target_species: Mapped[str | None] = target_key()
    category: Mapped[str] = category_key()
    length_cm: Mapped[float] = key("Lower bound of the length class, in cm.")
    class_width_cm: Mapped[float] = key("Width of the length class, in cm.")
    length_type: Mapped[str | None] = c.length_type()
    number: Mapped[float] = column("Fish caught.")
    tonnes: Mapped[float] = column("Their weight, in tonnes.")


class RaisingCoverage(Result):
    """How much of a year's catch found a pool of samples. Raised and unraised tonnes add up to those landed."""

    __tablename__ = "raising_coverage"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    landed_t: Mapped[float] = column("Catch, in tonnes.")
    raised_t: Mapped[float] = column("Catch that was raised to numbers at length, in tonnes.")
    unraised_t: Mapped[float] = column("Catch with no pool in reach, in tonnes.")
    borrowed_t: Mapped[float] = column("The part of raised_t that took a nearby pool, in tonnes.")
    unplaced_t: Mapped[float] = column("Catch with no position, raised or not, in tonnes.")
    landings: Mapped[int] = column("Landings of the species.")
    sampled_landings: Mapped[int] = column("Those with a length sample of their own.")
    unraised_landings: Mapped[int] = column("Those with unraised catch.")
    weight_a: Mapped[float] = column("Weight at length: grams = weight_a × cm ^ weight_b.")
    weight_b: Mapped[float] = column("The exponent of weight at length.")
    length_type: Mapped[str | None] = c.length_type()


class RaisingByMonth(Result):
    """Raised and unraised catch by month, area and target. It holds no subtotals."""

    __tablename__ = "raising_by_month"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    month: Mapped[int] = _month_key()
    area: Mapped[str | None] = _area_key()
    stock: Mapped[str | None] = _stock()
    target_species: Mapped[str | None] = target_key()
    category: Mapped[str] = category_key()
    raised_t: Mapped[float] = column("Catch that was raised to numbers at length, in tonnes.")
    unraised_t: Mapped[float] = column("Catch with no pool in reach, in tonnes.")
    vessels: Mapped[int | None] = vessel_count()


class RaisingMatch(Result):
    """The pool of samples that each set's catch was raised with."""

    __tablename__ = "raising_matches"
    __bulk__ = True
    __shares_rows__ = True
    __confidential__ = True

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year()
    landing: Mapped[str] = _landing_key()
    set: Mapped[str | None] = _set_key()
    declared_category: Mapped[str | None] = key("How the catch was declared, if it was.")
    tonnes: Mapped[float] = column("The set's catch, in tonnes.")
    match: Mapped[str] = column("own, nearest, or none if the catch is unraised.")
    pool: Mapped[int | None] = column("The pool, in raising_pools for the same run and year.")
    weeks_apart: Mapped[int | None] = column("Weeks between the catch and the pool.")
    blocks_apart: Mapped[int | None] = column("10′ blocks to a nearest pool, where both have a position.")


class RaisingPool(Result):
    """The pools of port samples that raised a year's catch. Near New Year a pool can serve two years."""

    __tablename__ = "raising_pools"
    __confidential__ = True

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year("The year of the catch.", key=True)
    pool: Mapped[int] = key("Number of the pool within the year.")
    week_start: Mapped[datetime.date] = column("The Monday of the pool's week.")
    area: Mapped[str | None] = column("The pool's area, if it has one.")
    target_species: Mapped[str | None] = column("The target of the sampled landings, if they had one.")
    category: Mapped[str] = column("Whether the sampled fish were directed catch or bycatch.")
    sampled_landings: Mapped[int] = column("Landings whose samples are in the pool.")
    fish: Mapped[float] = column("Fish in the pool.")
    weight_g: Mapped[float] = column("Their weight, from their lengths, in grams.")


class RaisingPoolLength(Result):
    """The length frequency of each pool."""

    __tablename__ = "raising_pool_lengths"
    __bulk__ = True
    __confidential__ = True

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year("The year of the catch.", key=True)
    pool: Mapped[int] = key("Number of the pool within the year.")
    length_cm: Mapped[float] = key("Lower bound of the length class, in cm.")
    class_width_cm: Mapped[float] = key("Width of the length class, in cm.")
    count: Mapped[float] = column("Fish in the class.")
    weight_g: Mapped[float] = column("Their weight, in grams.")


class LandingCategory(Result):
    """Each landing's catch of a species, under the rule in force on its date. Bycatch may take two rows."""

    __tablename__ = "landing_categories"
    __bulk__ = True
    __shares_rows__ = True
    __confidential__ = True

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year()
    landing: Mapped[str] = _landing_key()
    date: Mapped[datetime.date] = column("Local date of the landing.")
    rule_start_date: Mapped[datetime.date | None] = column("The start of the rule that was applied.")
    species_share: Mapped[float] = column("The species' proportion of the landing's mass.")
    juvenile_share: Mapped[float | None] = column("Its juveniles' proportion of the landing's mass.")
    category: Mapped[str | None] = column("Directed or bycatch; NULL before the first rule.")
    allowance: Mapped[str | None] = key("What the catch counts against; NULL if that cannot be told.")
    tonnes: Mapped[float] = column("Catch, in tonnes.")
    status: Mapped[str] = column("ok, or what the rule lacked.")


class CatchByAllowance(Result):
    """A year's catch of a species by the category and allowance that the dated rules give it."""

    __tablename__ = "catch_by_allowance"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    category: Mapped[str | None] = key("Directed or bycatch; NULL before the first rule.")
    allowance: Mapped[str | None] = key("What the catch counts against; NULL if that cannot be told.")
    landings: Mapped[int] = column("Landings with such catch.")
    tonnes: Mapped[float] = column("Catch, in tonnes.")
    unsized_t: Mapped[float] = column("The part of it with no lengths to test for juveniles, in tonnes.")
