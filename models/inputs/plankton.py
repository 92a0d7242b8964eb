"""Plankton tows, the eggs in them, and where eggs drift."""

import datetime
from typing import Any, ClassVar

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation, refers
from ..columns import column, key
from ..loading import LoadRules
from ..relationships import row_above, rows_under
from .reference import IN_STRATUM, OF_SPECIES
from .surveys import IN_SURVEY, Survey, survey_key

SURVEYS_EGGS = refers("obs.eggs", "survey")


class Boundary(Observation):
    """The outline of the sea that an egg survey covered."""

    __tablename__ = "boundaries"
    __kind__ = "boundaries"
    __refers__ = (IN_SURVEY,)
    __informs__ = SURVEYS_EGGS
    __checks__: ClassVar = {
        "polygon": ("geometry ->> 'type' IN ('Polygon', 'MultiPolygon')", "the geometry must be a polygon")
    }

    survey: Mapped[str] = survey_key()
    geometry: Mapped[dict[str, Any]] = column("A GeoJSON polygon or multipolygon, in longitude and latitude.")


class Tow(Observation):
    """A plankton tow."""

    __tablename__ = "tows"
    __kind__ = "tows"
    __refers__ = (IN_SURVEY, IN_STRATUM)
    __informs__ = SURVEYS_EGGS

    survey: Mapped[str] = survey_key()
    tow: Mapped[str] = key("Name or number of the tow within its survey.")
    time: Mapped[datetime.datetime] = column("When it was made; with no offset, in the survey's time zone.")
    latitude: Mapped[float] = c.latitude()
    longitude: Mapped[float] = c.longitude()
    depth_m: Mapped[float | None] = column("Depth that the net reached, in metres.", above=0, maximum=11000)
    volume_m3: Mapped[float | None] = column("Water filtered, in cubic metres.", above=0)
    haul_factor: Mapped[float | None] = column(
        "Eggs per square metre for each egg counted, in place of depth and volume.", above=0
    )
    temperature_c: Mapped[float | None] = column("Water temperature, in °C.", minimum=-3, maximum=40)
    chlorophyll_ug_l: Mapped[float | None] = column("Chlorophyll a, in µg per litre.", minimum=0)
    area_km2: Mapped[float | None] = column("Sea area that the tow stands for, in km².", above=0)
    stratum: Mapped[str | None] = column("The stratum, if the survey is stratified.")

    in_survey: Mapped[Survey] = row_above("Survey", "Tow", "survey")
    eggs: Mapped[list["Egg"]] = rows_under("Tow", "Egg", "survey", "tow")


class Egg(Observation):
    """The eggs of one species and stage in a tow."""

    __tablename__ = "eggs"
    __kind__ = "eggs"
    __loading__ = LoadRules(absent_is_zero=True, placed_by=("survey", "tow", "species"), counted="eggs")
    __refers__ = (refers("obs.tows", "survey", "tow"), OF_SPECIES)

    survey: Mapped[str] = survey_key()
    tow: Mapped[str] = key("The tow.")
    species: Mapped[str] = c.species(key=True)
    stage: Mapped[str | None] = key("Development stage; NULL if the eggs were not staged.")
    count: Mapped[float | None] = column(
        "Eggs counted. NULL means unknown, which makes the tow's density unknown.", minimum=0, required=True
    )
    raising_factor: Mapped[float] = column("Eggs in the tow for each egg counted.", above=0, default=1)
    age_days: Mapped[float | None] = column("Age of the eggs, in days, if already known.", minimum=0)
    stage_duration_days: Mapped[float | None] = column(
        "How long an egg stays in this stage, in days. It goes with age_days.", above=0
    )

    in_tow: Mapped[Tow] = row_above("Tow", "Egg", "survey", "tow")


class ParticleRelease(Observation):
    """Eggs that a particle model released in a spawning area, and those that reached a nursery."""

    __tablename__ = "egg_transport"
    __kind__ = "egg-transport"
    __loading__ = LoadRules("release", ("nursery",))
    __refers__ = (IN_STRATUM,)
    __checks__: ClassVar = {"arrivals": ("arrived <= released", "arrived must not exceed released")}

    model: Mapped[str] = key("Name of the particle model.")
    spawning_area: Mapped[str] = key("Where the eggs were released.")
    nursery: Mapped[str] = key("The nursery.")
    stratum: Mapped[str] = column("The survey stratum that holds the spawning area.")
    released: Mapped[float] = column("Eggs released in the area; the same on each nursery's row.", above=0)
    arrived: Mapped[float] = column("Eggs that reached the nursery.", minimum=0)
