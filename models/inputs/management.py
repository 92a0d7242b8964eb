"""The map and the rules of a fishery: areas, coastlines, growth curves, quotas and category rules."""

import datetime
from typing import Any, ClassVar

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import ReferenceData
from ..columns import column, key
from ..loading import LoadRules
from .reference import OF_SPECIES


class Area(ReferenceData):
    """A fishing area. Sets fall into it by their grid block or, failing that, by its polygon."""

    __tablename__ = "areas"
    __kind__ = "areas"
    __checks__: ClassVar = {
        "polygon": ("geometry ->> 'type' IN ('Polygon', 'MultiPolygon')", "geometry must be a polygon")
    }

    area: Mapped[str] = key("Name of the area.")
    stock: Mapped[str | None] = column("The stock that the area's catch belongs to.")
    geometry: Mapped[dict[str, Any] | None] = column(
        "A GeoJSON polygon in longitude and latitude; NULL for an area made only of grid blocks."
    )


class Coastline(ReferenceData):
    """A coast drawn as a few straight segments, for distances along and off the shore."""

    __tablename__ = "coastlines"
    __kind__ = "coastlines"
    __checks__: ClassVar = {"line": ("geometry ->> 'type' = 'LineString'", "geometry must be a LineString")}

    coastline: Mapped[str] = key("Name of the coastline.")
    sea_side: Mapped[str] = column(
        "The side that the sea is on, going from the line's first point to its last.",
        choices=("left", "right"),
    )
    geometry: Mapped[dict[str, Any]] = column("A GeoJSON LineString in longitude and latitude.")


class GrowthCurve(ReferenceData):
    """A von Bertalanffy growth curve."""

    __tablename__ = "growth_curves"
    __kind__ = "growth-curves"
    __refers__ = (OF_SPECIES,)

    species: Mapped[str] = c.species(key=True)
    growth_curve: Mapped[str] = key("Name of the curve, such as its author.")
    k_per_year: Mapped[float] = column("The growth rate K, per year.", above=0)
    l_inf_cm: Mapped[float] = column("The asymptotic length L∞, in cm.", above=0, maximum=2000)
    t0_years: Mapped[float | None] = column("The age at length zero, in years.")
    length_type: Mapped[str | None] = c.length_type()


class Quota(ReferenceData):
    """A total allowable catch or a bycatch allowance."""

    __tablename__ = "quotas"
    __kind__ = "quotas"
    __loading__ = LoadRules("quota", ("season",))
    __refers__ = (OF_SPECIES,)

    year: Mapped[int] = c.year(key=True)
    species: Mapped[str] = c.species(key=True)
    allowance: Mapped[str] = key(
        "The catch that counts against it: total, directed, bycatch, or an allowance that a category rule names."
    )
    season: Mapped[str | None] = key("The season, if the quota is given in parts. The parts are added.")
    tonnes: Mapped[float] = column("The quota, in tonnes.", minimum=0)


class CategoryRule(ReferenceData):
    """How landings of a species are categorised, from a date until the next rule."""

    __tablename__ = "category_rules"
    __kind__ = "category-rules"
    __refers__ = (OF_SPECIES,)
    __checks__: ClassVar = {
        "allowances": (
            "lower(juvenile_allowance) NOT IN ('total', 'directed') "
            "AND lower(adult_allowance) NOT IN ('total', 'directed')",
            "a bycatch allowance cannot be named total or directed",
        )
    }

    species: Mapped[str] = c.species(key=True)
    start_date: Mapped[datetime.date] = key("The first day on which the rule applies.")
    directed_share: Mapped[float] = column(
        "A landing is directed at the species above this proportion of its mass.", minimum=0, maximum=1
    )
    juvenile_share: Mapped[float] = column(
        "Where juveniles are above this proportion of a landing's mass, all of the species is juvenile bycatch.",
        minimum=0,
        maximum=1,
    )
    adult_length_cm: Mapped[float] = column(
        "The length at which a fish is adult, in cm.", above=0, maximum=2000
    )
    length_type: Mapped[str | None] = c.length_type()
    juvenile_allowance: Mapped[str] = column("The allowance that juvenile bycatch counts against.")
    adult_allowance: Mapped[str] = column("The allowance that adult bycatch counts against.")
