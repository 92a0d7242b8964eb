"""ICES Biotic: the trawl data of the ICES acoustic portal, as XML or CSV."""

from pathlib import Path

from ....database.errors import PilchardError
from ..readers import Batch, Reading
from ..records import account_for, settings
from ..signatures import FORMATS, opening, recognise
from ..trawls import HAUL
from ..trawls.cruises import cruise_batches
from ..trawls.species import name_species, species_codes
from .conversion import read_classes, read_fish, read_hauls, read_parts
from .tables import clear_missing_codes, from_csv, from_xml

_OPENING = FORMATS["ices-biotic"]


def turn(path: Path) -> int | None:
    return 0 if recognise(path, _OPENING) else None


def read(reading: Reading) -> list[Batch]:
    given = settings(reading, "an ICES Biotic file", "series")
    content = reading.choose_member(_OPENING)
    if not (found := _OPENING.match(opening(content))):
        raise PilchardError(
            "this is no ICES Biotic file, which is XML that opens with Biotic, or CSV that opens with Cruise,Header. "
            "The portal's acoustic files are not read"
        )
    cruises, hauls, catches, fish = from_xml(reading, content) if found["xml"] else from_csv(reading)
    clear_missing_codes(hauls, catches, fish)
    account_for(reading.log, cruises, hauls, catches, fish)
    read_hauls(cruises, hauls, given.get("series"))
    for records in (catches, fish):
        records.inherit(hauls, *HAUL)
        # A catch of no known species cannot be set aside: its haul would pass for having none of it.
        records.require("SpeciesCode", fatal=True)
        records.frame["aphia_id"] = species_codes(records, "SpeciesCode", fatal=True)
    species = name_species(reading.connection, [catches, fish])
    classes = read_classes(catches)
    parts = read_parts(hauls, catches, fish)
    stages = read_fish(reading.connection, fish)
    batches = cruise_batches(reading, hauls, parts, classes, fish)
    catches.set_aside(catches["part"].isin(parts.frame.index[parts.bad()]))
    return [*species, *stages, *batches]
