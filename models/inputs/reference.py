"""Reference data: species, strata, scales and keys."""

from typing import ClassVar

from sqlalchemy.orm import Mapped

from .. import columns as c
from ..base import ReferenceData, refers
from ..columns import column, key
from ..loading import LoadRules

OF_SPECIES = refers("ref.species", "species")
IN_STRATUM = refers("ref.strata", "stratum")


class Species(ReferenceData):
    """A species. Files and parameters may name it by its scientific name or by any alias."""

    __tablename__ = "species"
    __kind__ = "species"
    __loading__ = LoadRules(replaces_built_in=True)

    species: Mapped[str] = c.species(key=True)
    common_name: Mapped[str | None] = column("Common name; an alias.")
    fao_code: Mapped[str | None] = column("FAO three-letter code; an alias.")
    aphia_id: Mapped[int | None] = column("WoRMS AphiaID; an alias.", above=0)
    tsn: Mapped[int | None] = column("ITIS taxonomic serial number; an alias.", above=0)
    max_length_cm: Mapped[float | None] = column(
        "Loads refuse a longer fish, in cm. A guard against wrong units, not a biological estimate.", above=0
    )


class SpeciesName(ReferenceData):
    """Another name or code for a species: a common name, an older scientific name or an institute's code."""

    __tablename__ = "species_names"
    __kind__ = "species-names"
    __refers__ = (OF_SPECIES,)

    name: Mapped[str] = key(
        "The name, as files write it. Letter case, accents and punctuation do not matter."
    )
    species: Mapped[str] = c.species()


class Stratum(ReferenceData):
    """A survey stratum, and the stock that lives there."""

    __tablename__ = "strata"
    __kind__ = "strata"

    stratum: Mapped[str] = key("Name of the stratum.")
    stock: Mapped[str] = column("The stock that the stratum's fish belong to.")


class MaturityStage(ReferenceData):
    """A stage of a maturity scale, and whether it counts as mature."""

    __tablename__ = "maturity_scales"
    __kind__ = "maturity-scales"

    scale: Mapped[str] = key("Name of the scale.")
    stage: Mapped[str] = key("The stage, as files write it.")
    mature: Mapped[bool | None] = column(
        "Whether a fish at this stage is mature; NULL for a stage that does not say.", required=True
    )


class EggAge(ReferenceData):
    """An egg development key: the age of each stage at each temperature."""

    __tablename__ = "egg_ages"
    __kind__ = "egg-ages"
    __scope__ = "key"

    key: Mapped[str] = c.key("Name of the key.")
    stage: Mapped[str] = c.key("Egg stage.")
    temperature_c: Mapped[float] = c.key("Water temperature, in °C.", minimum=-3, maximum=40)
    age_hours: Mapped[float] = column("Mean age of the stage at that temperature, in hours.", minimum=0)


class GridBlock(ReferenceData):
    """A block of the grid in which skippers report their sets."""

    __tablename__ = "grid_blocks"
    __kind__ = "grid-blocks"

    grid_block: Mapped[str] = key("Name or number of the block.")
    latitude: Mapped[float] = c.latitude("Latitude of the block's centre")
    longitude: Mapped[float] = c.longitude("Longitude of the block's centre")
    area: Mapped[str | None] = column("The fishing area that holds the block.")


class LengthConversion(ReferenceData):
    """A straight line from one type of length to another. It is used in both directions."""

    __tablename__ = "length_conversions"
    __kind__ = "length-conversions"
    __refers__ = (OF_SPECIES,)
    __checks__: ClassVar = {"two_types": ("from_type <> to_type", "from_type and to_type must differ")}

    species: Mapped[str] = c.species(key=True)
    from_type: Mapped[str] = key("The type of length that goes in.", choices=c.LENGTH_TYPES)
    to_type: Mapped[str] = key("The type of length that comes out.", choices=c.LENGTH_TYPES)
    slope: Mapped[float] = column("Centimetres out per centimetre in.", above=0)
    intercept_cm: Mapped[float] = column("Added after the slope, in cm.", default=0)
