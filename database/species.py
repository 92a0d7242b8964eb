"""Finding a species by any of its names."""

import difflib
import re
import unicodedata
from collections import defaultdict

from .driver import Connection
from .errors import PilchardError

# The describer and the year that may follow a scientific name: `Sardina pilchardus (Walbaum, 1792)`.
_AUTHORITY = re.compile(r"(?<=[a-z]) +\(?(?:de |van )?[A-Z][^\d()]*\d{4}\)?$")
_ADD_NAME = "load a file of the kind species-names, with the columns name and species"
_MOST_SUGGESTED = 6


def _plain(name: object) -> str:
    """Return the name in lower case, without accents or punctuation."""
    letters = (c for c in unicodedata.normalize("NFKD", str(name)) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[?+*]", "".join(letters).casefold()))


def _stem(plain: str) -> str:
    """Return a name of two words without the ending that authors vary: caeruleus and caerulea are one epithet."""
    return re.sub(r"^([a-z]+ [a-z]{4,}?)(?:us|a|um|ii|i)$", r"\1-", plain)


class UnknownSpecies(PilchardError):
    """A name that fits no stored species, or several. `reason` is the message without the name."""

    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message)
        self.reason = reason


class SpeciesNames:
    """The stored species, by scientific name, other names and codes, in any letter case."""

    def __init__(self, connection: Connection) -> None:
        # A name means what the first of these says: the user's own word comes before a built-in name.
        self._ranks: list[dict[str, set[str]]] = [defaultdict(set) for _ in range(5)]
        scientific, loaded, described, built_in, abbreviated = self._ranks
        self._stored: set[str] = set()
        stored = connection.execute("SELECT species, common_name, fao_code, aphia_id, tsn FROM ref.species")
        for species, *aliases in stored:
            self._stored.add(species)
            scientific[_plain(species)].add(species)
            for alias in filter(None, aliases):
                described[_plain(alias)].add(species)
            if match := re.fullmatch(r"([A-Z])[a-z]+ ([a-z]+)", species):
                abbreviated[_plain(f"{match[1]} {match[2]}")].add(species)
        for name, species, load in connection.execute("SELECT name, species, load_id FROM ref.species_names"):
            (built_in if load is None else loaded)[_plain(name)].add(species)
        self._by_stem: dict[str, set[str]] = defaultdict(set)
        for name, found in (*scientific.items(), *built_in.items(), *loaded.items()):
            if _stem(name) != name:
                self._by_stem[_stem(name)] |= found

    def matches(self, name: str) -> list[str]:
        """Return the scientific names of the species that go by this name."""
        if name in self._stored:
            return [name]
        for spelling in (_plain(name), _plain(_AUTHORITY.sub("", str(name).strip()))):
            for rank in self._ranks:
                if spelling in rank:
                    return sorted(rank[spelling])
        return sorted(self._by_stem.get(_stem(_plain(name)), ()))

    def is_scientific(self, name: str) -> bool:
        """Return whether a species is stored under this very name."""
        return _plain(name) in self._ranks[0]

    def resolve(self, name: str) -> str:
        """Return the scientific name. Refuse a name that is unknown or that fits several species."""
        found = self.matches(name)
        if len(found) == 1:
            return found[0]
        if found:
            reason = f"could be {' or '.join(found)}: give the scientific name"
            raise UnknownSpecies(f"{name!r} {reason}", reason)
        advice = self._advice(_plain(name))
        raise UnknownSpecies(f"no species {name!r} is stored: {advice}", f"is not a known species: {advice}")

    def _advice(self, plain: str) -> str:
        """Suggest another name for a stored species first, since a second species would split its data."""
        names = {name: found for rank in reversed(self._ranks) for name, found in rank.items()}
        words = {name for name in names if not name.isdigit() and len(name) > 3}
        alike = [name for name in words if f" {plain} " in f" {name} "]
        alike = alike or difflib.get_close_matches(plain, words, n=1, cutoff=0.75)
        species = sorted({each for name in alike for each in names[name]})
        others = " or another" * (len(species) > _MOST_SUGGESTED)
        guess = f"did you mean {' or '.join(species[:_MOST_SUGGESTED])}{others}? " if species else ""
        return (
            f"{guess}{'If' if guess else 'if'} it is another name for a stored species, {_ADD_NAME}. "
            "Only if it is a different species, add it with `pilchard load species`"
        )


def species_with_data(connection: Connection) -> list[str]:
    """Return the species of which observations have been stored."""
    query = """SELECT DISTINCT species FROM ref.species JOIN audit.last_changes ON scope = species
               WHERE starts_with(table_name, 'obs.') ORDER BY 1"""
    return [species for (species,) in connection.execute(query)]
