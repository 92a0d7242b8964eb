"""Which columns of a wide table are unpivoted."""

import re

from ..formats.files import Unreadable
from ..spelling.dates import month_number
from ..spelling.words import listed
from .headers import place_of, places_of
from .profile import Layout, pattern_of


def wide_columns(headers: list[str], layout: Layout) -> dict[int, str]:
    """Return the places of the columns to unpivot, and the name that each gives its cells."""
    if not (wide := layout.unpivot):
        return {}
    places: list[int] = list(range(len(headers)))
    if wide.columns:
        places = [place_of(header, headers) for header in wide.columns]
    elif wide.first or wide.last:
        places = places[place_of(wide.first, headers) if wide.first else 0 :]
        places = [place for place in places if not wide.last or place <= place_of(wide.last, headers)]
    elif not wide.pattern:
        numbered = [place for place in places if re.match(r"[<>≤≥]?=? ?\d", headers[place])]
        places = numbered or [place for place in places if month_number(headers[place]) != headers[place]]
    pattern = pattern_of(wide.pattern or "{}")
    ignored = {place for name in layout.ignore for place in places_of(name, headers)}
    matches = {place: pattern.fullmatch(headers[place]) for place in places if place not in ignored}
    if wide.columns and not all(matches.values()):
        raise Unreadable(f"some of the columns to unpivot do not fit the pattern {wide.pattern!r}")
    if not any(matches.values()):
        raise Unreadable(f"there is no column to unpivot. The headers are {listed(headers, 70)}")
    return {place: match[1].strip() for place, match in matches.items() if match}
