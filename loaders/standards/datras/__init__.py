"""ICES DATRAS exchange files: hauls (HH), length frequencies (HL) and individual fish (CA)."""

from pathlib import Path

import pandas as pd

from ..readers import Batch, Reading
from ..records import account_for, among, settings
from ..signatures import FORMATS, recognise
from ..trawls import HAUL
from ..trawls.hauls import haul_batches
from ..trawls.species import name_species
from .catches import catch_batches
from .fish import fish_batches
from .hauls import name_samples, read_hauls
from .records import read_species_codes, split_records

_OPENING = FORMATS["datras"]


def read(reading: Reading) -> list[Batch]:
    given = settings(reading, "a DATRAS file", "programme")
    reading.choose_member(_OPENING)
    hauls, lengths, fish = split_records(reading.grid(), reading.log)
    account_for(reading.log, hauls, lengths, fish)
    for records in (hauls, lengths, fish):
        name_samples(records, given.get("programme"))
    # A catch of no known species cannot be set aside: its haul would pass for having none of it.
    read_species_codes(lengths, fatal=True)
    read_species_codes(fish, fatal=False)
    species = name_species(reading.connection, [lengths, fish])
    known = read_hauls(reading.connection, hauls, lengths, fish)
    # A batch that comes out empty still tells a correction what to remove.
    measured = catch_batches(lengths, known) if len(lengths) else []
    measured += fish_batches(reading.connection, fish) if len(fish) else []
    for kind, records in {"trawl-hauls": hauls, "lengths": lengths, "fish": fish}.items():
        if bad := int(records.bad().sum()):
            reading.rejected[kind] = bad
    good, sampled = hauls.frame[~hauls.bad()], fish.frame[~fish.bad()]
    samples = pd.concat([good, sampled[~among(sampled, good, HAUL)].drop_duplicates(HAUL)], ignore_index=True)
    return [*species, *haul_batches(good, samples), *measured]


def turn(path: Path) -> int | None:
    """Files that open with hauls go first, since lengths are raised by what their hauls say."""
    found = recognise(path, _OPENING)
    return None if found is None else int(found[1].upper() != "HH")
