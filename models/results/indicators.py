"""The fishery indicators of Fairweather and others (2006)."""

from typing import Any

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Result
from ..columns import column, key
from .catches import category_key, vessel_count


def _status() -> Any:
    return column("ok, or what is missing or doubtful.")


def _stock() -> Any:
    return column("The stock that the calculation was limited to; NULL for all.")


def _discards() -> Any:
    return column("Whether the catch holds discards: included, not included or not stated.")


class MeanLength(Result):
    """The mean length of the catch, for each year and for each of its months and areas."""

    __tablename__ = "mean_length"

    species: Mapped[str] = c.species(key=True)
    stock: Mapped[str | None] = _stock()
    year: Mapped[int] = c.year(key=True)
    month: Mapped[int | None] = key("Month; NULL for all.")
    area: Mapped[str | None] = key("Fishing area; NULL for all, and unknown for catch that lies in none.")
    n: Mapped[float] = column("Fish in the raised catch.")
    mean_cm: Mapped[float | None] = column("Mean length, weighted by numbers, in cm.")
    sd_cm: Mapped[float | None] = column("Standard deviation of length, in cm.")
    l95_cm: Mapped[float | None] = column("The class in which the catch reaches 95% by number, in cm.")
    length_type: Mapped[str | None] = c.length_type()
    raised_t: Mapped[float | None] = column("Catch behind the mean, in tonnes; NULL for a loaded table.")
    unraised_t: Mapped[float | None] = column("Catch with no lengths, in tonnes; NULL for a loaded table.")
    status: Mapped[str] = _status()
    discards: Mapped[str | None] = _discards()


class Exploitation(Result):
    """Fishing mortality, total mortality and exploitation rate, for each year and growth curve."""

    __tablename__ = "exploitation"

    species: Mapped[str] = c.species(key=True)
    stock: Mapped[str | None] = _stock()
    year: Mapped[int] = c.year(key=True)
    growth_curve: Mapped[str | None] = key("The growth curve behind Z; NULL where there is F alone.")
    series: Mapped[str | None] = column("The survey series that gave the biomass.")
    catch_t: Mapped[float | None] = column("Catch, in tonnes.")
    catch_source: Mapped[str | None] = column("annual totals, landings, or annual totals and landings.")
    biomass_t: Mapped[float | None] = column("Survey biomass, in tonnes.")
    mean_cm: Mapped[float | None] = column("Mean length of the catch, in cm.")
    lc_cm: Mapped[float | None] = column("Length at first capture, in cm.")
    fishing_mortality: Mapped[float | None] = column("F, catch over biomass, per year.")
    total_mortality: Mapped[float | None] = column("Z, from the mean length, per year.")
    exploitation_rate: Mapped[float | None] = column("E, which is F / Z.")
    reference_rate: Mapped[float] = column("The reference point for E.")
    is_above_reference: Mapped[bool | None] = column("Whether E is above the reference point.")
    status: Mapped[str] = _status()
    discards: Mapped[str | None] = _discards()


class CentreOfGravity(Result):
    """The catch-weighted mean position of a year's catch, on the map and along a straightened coast."""

    __tablename__ = "centre_of_gravity"

    species: Mapped[str] = c.species(key=True)
    category: Mapped[str] = category_key()
    year: Mapped[int] = c.year(key=True)
    n: Mapped[int] = column("Catch records with a position.")
    placed_t: Mapped[float] = column("Catch with a position, in tonnes.")
    unplaced_t: Mapped[float] = column("Catch with no position, in tonnes. It is in no mean.")
    latitude: Mapped[float | None] = c.latitude("Mean latitude")
    longitude: Mapped[float | None] = c.longitude("Mean longitude")
    latitude_sd_km: Mapped[float | None] = column("Standard deviation from north to south, in km.")
    longitude_sd_km: Mapped[float | None] = column("Standard deviation from east to west, in km.")
    latitude_cv: Mapped[float | None] = column("SD over mean latitude. It depends on the origin.")
    longitude_cv: Mapped[float | None] = column("SD over mean longitude. It depends on the origin.")
    coastline: Mapped[str | None] = column("The coastline that was straightened, if any.")
    alongshore_km: Mapped[float | None] = column("Mean distance along it from its first point, in km.")
    offshore_km: Mapped[float | None] = column("Mean distance out to sea, in km.")
    alongshore_sd_km: Mapped[float | None] = column("Standard deviation along the shore, in km.")
    offshore_sd_km: Mapped[float | None] = column("Standard deviation off the shore, in km.")
    coast_latitude: Mapped[float | None] = c.latitude("Latitude of the straightened mean, mapped back")
    coast_longitude: Mapped[float | None] = c.longitude("Longitude of the straightened mean, mapped back")
    beyond_coast_t: Mapped[float | None] = column(
        "Placed catch too far from the coastline to be in the straightened mean, in tonnes."
    )
    status: Mapped[str] = _status()
    vessels: Mapped[int | None] = vessel_count()


class CoastCorner(Result):
    """The corners of the coastline that a centre of gravity was measured along, for drawing it."""

    __tablename__ = "centre_of_gravity_coast"

    coastline: Mapped[str] = key("Name of the coastline.")
    corner: Mapped[int] = key("Number of the corner, from 1.")
    latitude: Mapped[float] = c.latitude()
    longitude: Mapped[float] = c.longitude()
    alongshore_km: Mapped[float] = column("Distance along the coastline from its first point, in km.")


class BycatchRatio(Result):
    """Tonnes of another species for each tonne of the target, by year and by each area and period."""

    __tablename__ = "bycatch_ratio"

    year: Mapped[int] = c.year(key=True)
    area: Mapped[str | None] = key("Fishing area; NULL for all, and unknown for catch that lies in none.")
    period: Mapped[int | None] = key("Period of the year, from 1; NULL for all.")
    months: Mapped[str | None] = column("The period's months, such as Jan-Mar.")
    target_species: Mapped[str] = key("The species that the fishing was directed at.")
    bycatch_species: Mapped[str] = key("The other species.")
    target_t: Mapped[float] = column("Directed catch of the target, in tonnes.")
    bycatch_t: Mapped[float] = column("Catch of the other species in that fishing, in tonnes.")
    ratio: Mapped[float | None] = column("bycatch_t over target_t; NULL where none of the target was caught.")
    vessels: Mapped[int | None] = vessel_count()


class BycatchCoverage(Result):
    """The catch that a year's bycatch ratios could not use."""

    __tablename__ = "bycatch_coverage"

    year: Mapped[int] = c.year(key=True)
    landed_t: Mapped[float] = column("Catch of all species, in tonnes.")
    landings_without_target: Mapped[int] = column("Landings with catch that has no target.")
    untargeted_t: Mapped[float] = column("Catch with no target, in tonnes. It is in no ratio.")
    no_area_t: Mapped[float] = column("Catch with a target but no area, in tonnes.")


class AdultShare(Result):
    """The adults' share of a species' raised catch, under each target."""

    __tablename__ = "adult_share"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    target_species: Mapped[str | None] = key("The target; NULL if there was none, or the table was loaded.")
    category: Mapped[str | None] = key("Directed or bycatch, if known.")
    cutoff_source: Mapped[str] = column("l50 or fixed.")
    cutoff_cm: Mapped[float | None] = column("The length from which a fish counts as adult, in cm.")
    n: Mapped[float] = column("Fish in the raised catch.")
    adult_share: Mapped[float | None] = column("The adults' proportion by number.")
    adult_mass_share: Mapped[float | None] = column("Their proportion by mass; NULL for a loaded table.")
    unraised_t: Mapped[float | None] = column("Catch with no lengths, in tonnes; NULL for a loaded table.")
    status: Mapped[str] = _status()
    discards: Mapped[str | None] = _discards()


class QuotaUse(Result):
    """Catch against each total allowable catch and bycatch allowance."""

    __tablename__ = "quota_use"

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    allowance: Mapped[str] = key("total, directed, bycatch, or an allowance that a category rule names.")
    quota_t: Mapped[float] = column("The quota, with its seasons added, in tonnes.")
    catch_t: Mapped[float | None] = column("The catch that counts against it, in tonnes.")
    catch_source: Mapped[str | None] = column("annual totals, landings, both of these, or category rules.")
    unassigned_t: Mapped[float | None] = column(
        "Catch that the rules could not place and may belong here, in tonnes."
    )
    remaining_t: Mapped[float | None] = column("Quota less catch, in tonnes; negative if exceeded.")
    used_share: Mapped[float | None] = column("Catch over quota.")
    is_exceeded: Mapped[bool | None] = column("Whether the catch is above the quota.")
    status: Mapped[str] = _status()
    discards: Mapped[str | None] = _discards()
