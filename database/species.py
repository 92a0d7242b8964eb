"""Finding a species by any of its names."""

import difflib
from collections import defaultdict

from .driver import Connection
from .errors import PilchardError


def _plain(name: object) -> str:
    return " ".join(str(name).split()).casefold()


class SpeciesNames:
    """The stored species, by scientific name, common name and code, in any letter case."""

    def __init__(self, connection: Connection) -> None:
        stored = connection.execute("SELECT species, common_name, fao_code, aphia_id, tsn FROM ref.species")
        self._scientific: dict[str, str] = {}
        self._aliases: dict[str, set[str]] = defaultdict(set)
        for species, *aliases in stored:
            self._scientific[_plain(species)] = species
            for alias in filter(None, aliases):
                self._aliases[_plain(alias)].add(species)

    def resolve(self, name: str) -> str:
        """The scientific name. Refuses a name that is unknown or that fits several species."""
        plain = _plain(name)
        if plain in self._scientific:
            return self._scientific[plain]
        matches = sorted(self._aliases.get(plain, ()))
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise PilchardError(f"{name!r} could be {' or '.join(matches)}: give the scientific name")
        close = difflib.get_close_matches(plain, self._scientific, n=1, cutoff=0.75)
        hint = f"did you mean {self._scientific[close[0]]}? If not, " if close else ""
        raise PilchardError(f"no species {name!r} is stored: {hint}add it with `pilchard load species`")
