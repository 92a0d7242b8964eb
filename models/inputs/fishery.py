"""What the commercial fleet caught."""

import datetime
from typing import ClassVar

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import Observation, refers
from ..columns import column, key
from ..loading import LENGTH_FREQUENCY, LoadRules
from ..relationships import rows_under
from .reference import OF_SPECIES
from .surveys import WHOLE_POSITION


class Landing(Observation):
    """The weighed catch of one species in a vessel's landing."""

    __tablename__ = "landings"
    __kind__ = "landings"
    __loading__ = LoadRules("landing", ("species", "category"))
    __bulk__ = True
    __confidential__ = True
    __refers__ = (OF_SPECIES,)
    __indexes__ = (("date",),)

    landing: Mapped[str] = key("Name or number of the landing.")
    species: Mapped[str] = c.species(key=True)
    category: Mapped[str | None] = key("How the catch was declared, if it was.", choices=c.CATEGORIES)
    date: Mapped[datetime.date] = column("Local date of the landing.")
    tonnes: Mapped[float] = column("Weighed catch, in tonnes.", minimum=0)
    vessel: Mapped[str | None] = column("The vessel.")
    port: Mapped[str | None] = column("The port.")
    gear: Mapped[str | None] = column("The fishing gear.")
    fleet: Mapped[str | None] = column("The fleet or métier.")
    effort: Mapped[float | None] = column("Fishing effort, in effort_unit.", minimum=0)
    effort_unit: Mapped[str | None] = column("The unit of the effort, such as hours, days at sea or sets.")

    sets: Mapped[list["FishingSet"]] = rows_under("Landing", "FishingSet", "landing", "species")


class FishingSet(Observation):
    """A skipper's estimate of one species in one set of the net."""

    __tablename__ = "sets"
    __kind__ = "sets"
    __loading__ = LoadRules("landing's logbook", ("set", "species"))
    __bulk__ = True
    __confidential__ = True
    __refers__ = (OF_SPECIES, refers("ref.grid_blocks", "grid_block"))
    __refers_loosely__ = (refers("obs.landings", "landing"),)
    __checks__ = WHOLE_POSITION

    landing: Mapped[str] = key("The landing that the set went into.")
    set: Mapped[str] = key("Name or number of the set within its landing.")
    species: Mapped[str] = c.species(key=True)
    estimated_t: Mapped[float] = column("The skipper's estimate, in tonnes.", minimum=0)
    grid_block: Mapped[str | None] = column("The grid block of the set.")
    latitude: Mapped[float | None] = c.latitude()
    longitude: Mapped[float | None] = c.longitude()


class AnnualCatch(Observation):
    """An official catch total for a year or a quarter."""

    __tablename__ = "annual_catch"
    __kind__ = "annual-catch"
    __loading__ = LoadRules(
        "year's catch", ("category", "stock", "quarter", "country", "fleet", "area", "fate")
    )
    __refers__ = (OF_SPECIES,)

    year: Mapped[int] = c.year(key=True)
    species: Mapped[str] = c.species(key=True)
    category: Mapped[str] = key("Directed catch or bycatch.", choices=c.CATEGORIES)
    stock: Mapped[str | None] = key("The stock; NULL if the total is not split by stock.")
    quarter: Mapped[int | None] = key("Calendar quarter; NULL for the whole year.", minimum=1, maximum=4)
    tonnes: Mapped[float] = column("Catch, in tonnes.", minimum=0)
    country: Mapped[str | None] = c.country()
    fleet: Mapped[str | None] = c.fleet()
    area: Mapped[str | None] = key("Fishing area, if the catch is split by area.")
    fate: Mapped[str | None] = c.fate()


class RaisedLength(Observation):
    """Catch in numbers at length that was raised elsewhere, such as a historical table."""

    __tablename__ = "raised_lengths"
    __kind__ = "raised-lengths"
    __loading__ = LENGTH_FREQUENCY
    __refers__ = (OF_SPECIES,)
    __checks__: ClassVar = {"month_in_quarter": ("(month + 2) / 3 = quarter", "month must lie in quarter")}

    species: Mapped[str] = c.species(key=True)
    year: Mapped[int] = c.year(key=True)
    quarter: Mapped[int | None] = key("Calendar quarter, if known.", minimum=1, maximum=4)
    month: Mapped[int | None] = key("Month, if known.", minimum=1, maximum=12)
    area: Mapped[str | None] = key("Fishing area, if known.")
    stock: Mapped[str | None] = key("Stock, if known.")
    category: Mapped[str | None] = key("Directed catch or bycatch, if known.", choices=c.CATEGORIES)
    length_cm: Mapped[float] = c.length_class()
    class_width_cm: Mapped[float] = c.class_width()
    number: Mapped[float] = column("Fish caught.", minimum=0)
    length_type: Mapped[str | None] = c.length_type()
    country: Mapped[str | None] = c.country()
    fleet: Mapped[str | None] = c.fleet()
    fate: Mapped[str | None] = c.fate()
