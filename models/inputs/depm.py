"""Published DEPM figures for which there are no raw data, and reference points."""

from typing import ClassVar, Literal, get_args

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation, ReferenceData
from ..columns import column, key
from .reference import OF_SPECIES

Quantity = Literal[
    "p0_per_m2_day",
    "spawning_area_km2",
    "female_weight_g",
    "sex_ratio",
    "batch_fecundity",
    "spawning_fraction",
]
"""The six terms of the biomass equation."""
_PARAMETERS = get_args(Quantity)


class DepmEstimate(Observation):
    """A published DEPM estimate for one year."""

    __tablename__ = "depm_estimates"
    __kind__ = "depm-estimates"
    __refers__ = (OF_SPECIES,)
    __checks__: ClassVar = {
        "interval": (
            "biomass_low_t <= biomass_t AND biomass_t <= biomass_high_t AND biomass_low_t <= biomass_high_t",
            "biomass_t must lie between biomass_low_t and biomass_high_t",
        )
    }

    species: Mapped[str] = c.species(key=True)
    series: Mapped[str] = key("The series of surveys that it belongs to.")
    year: Mapped[int] = c.year(key=True)
    p0_per_m2_day: Mapped[float | None] = column("Daily egg production, in eggs per m².", above=0)
    spawning_area_km2: Mapped[float | None] = column("Spawning area, in km².", above=0)
    female_weight_g: Mapped[float | None] = column("Mean weight of mature females, in grams.", above=0)
    sex_ratio: Mapped[float | None] = column(
        "Females' share of the weight of mature fish.", above=0, maximum=1
    )
    batch_fecundity: Mapped[float | None] = column("Mean oocytes in a batch.", above=0)
    spawning_fraction: Mapped[float | None] = column(
        "Share of females spawning each day.", above=0, maximum=1
    )
    biomass_t: Mapped[float | None] = column("Spawning biomass, in tonnes.", minimum=0)
    biomass_low_t: Mapped[float | None] = column("Lower end of its 95% interval, in tonnes.", minimum=0)
    biomass_high_t: Mapped[float | None] = column("Upper end of its 95% interval, in tonnes.", minimum=0)
    source: Mapped[str | None] = column("Where it was published.")


class DepmRange(Observation):
    """The published minimum, mean and maximum of a DEPM parameter over a run of years."""

    __tablename__ = "depm_ranges"
    __kind__ = "depm-ranges"
    __refers__ = (OF_SPECIES,)
    __checks__: ClassVar = {
        "years": ("first_year <= last_year", "first_year must not be after last_year"),
        "order": ("minimum <= mean AND mean <= maximum", "mean must lie between minimum and maximum"),
        "share": (
            "parameter NOT IN ('sex_ratio', 'spawning_fraction') OR maximum <= 1",
            "sex_ratio and spawning_fraction are proportions, up to 1",
        ),
    }

    species: Mapped[str] = c.species(key=True)
    series: Mapped[str] = key("The series of surveys that it sums up.")
    parameter: Mapped[str] = key("The parameter, which gives the values their unit.", choices=_PARAMETERS)
    first_year: Mapped[int] = c.year("First year covered.", key=True)
    last_year: Mapped[int] = c.year("Last year covered.", key=True)
    minimum: Mapped[float] = column("Lowest yearly value.", above=0)
    mean: Mapped[float] = column("Mean of the yearly values.", above=0)
    maximum: Mapped[float] = column("Highest yearly value.", above=0)
    n: Mapped[int | None] = column("How many yearly values; needed to join the mean to other years.", above=0)
    source: Mapped[str | None] = column("Where it was published.")


class ReferencePoint(ReferenceData):
    """A level of spawning biomass against which a stock is judged."""

    __tablename__ = "reference_points"
    __kind__ = "reference-points"
    __refers__ = (OF_SPECIES,)

    species: Mapped[str] = c.species(key=True)
    stock: Mapped[str] = key("The stock.")
    reference_point: Mapped[str] = key("Name of the reference point, such as limit or target.")
    biomass_t: Mapped[float] = column("Spawning biomass, in tonnes.", above=0)
    source: Mapped[str | None] = column("The harvest strategy or paper that sets it.")
