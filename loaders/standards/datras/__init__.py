"""ICES DATRAS exchange files: hauls (HH), length frequencies (HL) and individual fish (CA)."""

import re
from pathlib import Path

from ....database.errors import PilchardError
from ...formats.files import Content, Unreadable, members, unpack
from ..readers import Batch, Reading
from .fish import fish_batch
from .hauls import haul_batches, name_samples, read_hauls
from .lengths import length_batch
from .records import split_records
from .species import name_species

# A header, and the type of the record under it. R writes a column of row numbers before both.
_OPENING = re.compile(r"\W*Record(?:Type|Header)\W[^\r\n]*[\W\d]*(HH|HL|CA)\W", re.IGNORECASE)


def read(reading: Reading) -> list[Batch]:
    _check_options(reading)
    # A download also holds a disclaimer and a list of units.
    if not reading.form.member and len(found := _exchange_members(reading.path)) == 1:
        reading.form = reading.form.model_copy(update={"member": found[0]})
        reading.log.note(f"read {found[0]} in the archive")
    hauls, lengths, fish = split_records(reading.grid(), reading.log)
    for records in (hauls, lengths, fish):
        name_samples(records, reading.options.constants.get("programme"))
    species = name_species(reading.connection, [lengths, fish])
    known = read_hauls(reading.connection, hauls, lengths, fish)
    # A batch that comes out empty still tells a correction what to remove.
    measured = [length_batch(lengths, known)] if len(lengths.lines) else []
    measured += [fish_batch(reading.connection, fish)] if len(fish.lines) else []
    for kind, records in {"trawl-hauls": hauls, "lengths": lengths, "fish": fish}.items():
        if bad := int(records.bad().sum()):
            reading.rejected[kind] = bad
    return [*species, *haul_batches(hauls, fish), *measured]


def turn(path: Path) -> int | None:
    """Files that open with hauls go first, since lengths are raised by what their hauls say."""
    try:
        first = _first_record(unpack(path, next(iter(_exchange_members(path)), None)))
    except Unreadable:
        return None
    return None if first is None else int(first != "HH")


def _check_options(reading: Reading) -> None:
    options = reading.options
    if unknown := sorted(options.constants.keys() - {"programme"}):
        raise PilchardError(f"only programme can be set for a DATRAS file, not {unknown[0]}")
    if options.headers or options.units or options.missing or options.ignore or options.repeats:
        raise PilchardError(
            "ICES fixes the layout. Leave out --map, --unit, --missing, --ignore and --repeats"
        )


def _exchange_members(path: Path) -> list[str]:
    return [name for name in members(path) or [] if _first_record(Content(path, name))]


def _first_record(content: Content) -> str | None:
    with content.open() as stream:
        opening = _OPENING.match(stream.read(8192).replace(b"\0", b"").decode("ascii", "ignore"))
    return opening[1].upper() if opening else None
