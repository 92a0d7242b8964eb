"""Recognising a standard file by how it opens, whether it is plain, gzipped or one of several in a zip."""

import re
from pathlib import Path

from ..formats.files import Content, Unreadable, members, unpack

_HEAD_BYTES = 16_384


def _xml(root: str) -> str:
    """Return a regular expression for the opening of a document that has this outermost element."""
    preamble = r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*+"
    return rf"(?s:{preamble})<(?:[\w.-]+:)?{root}[\s>/]"


def _headers(*names: str) -> str:
    """Return a regular expression for a first line that has all these words."""
    return "".join(rf"(?=[^\r\n]*\b{name}\b)" for name in names)


FORMATS = {
    # A header, and the type of the record under it. R writes a column of row numbers before both.
    "datras": re.compile(r"(?i)\W*Record(?:Type|Header)\W[^\r\n]*+[\W\d]*+(HH|HL|CA)\W"),
    "ices-biotic": re.compile(rf"(?P<xml>{_xml('Biotic')})|(?i:\W*(?:Cruise|Haul|Catch|Biology)\W+Header\W)"),
    "nmd-biotic": re.compile(_xml("missions?")),
    # The format has no header, but some institutes add one.
    "intercatch": re.compile(
        r"(?i)(?:\W*RecordType[^\r\n]*+)?\W*+(?:HI|SI|SD)\W+[A-Z]{2}[\w-]*+\W+\d{4}\W+(?:Year|Quarter|Month)\W"
    ),
}
_PROFILES = {
    "rdbes-cl": re.compile(_headers("CLvesselFlagCountry", "CLspeciesCode", "CLscientificWeight")),
    "calcofi-erddap": re.compile(
        _headers("order_occupied", "standard_haul_factor", "scientific_name", "egg_count")
    ),
}


def opening(content: Content) -> str:
    """Return the first characters that are ASCII, in whatever encoding."""
    with content.open() as stream:
        return stream.read(_HEAD_BYTES).replace(b"\0", b"").decode("ascii", "ignore")


def fitting_members(path: Path, signature: re.Pattern[str]) -> list[str]:
    """Return the files in a zip that open in this way."""
    return [
        name for name in members(path, with_xml=True) or [] if signature.match(opening(Content(path, name)))
    ]


def recognise(path: Path, signature: re.Pattern[str]) -> re.Match[str] | None:
    """Return the match of the signature at the start of the file, or of a file in it."""
    try:
        return signature.match(opening(unpack(path, next(iter(fitting_members(path, signature)), None))))
    except Unreadable:
        return None


def shipped_profile_of(path: Path) -> str | None:
    """Return the name of the shipped profile that a file's headers show, if they show one."""
    return next((name for name, signature in _PROFILES.items() if recognise(path, signature)), None)
