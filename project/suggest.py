"""The calculations that the stored data allow, as the text of a project file, and what the others lack."""

import re
import textwrap
from dataclasses import dataclass, field
from typing import Any

from ..calculations.engine.registry import find_method, method_names
from ..calculations.engine.source import Source
from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.statements import rows, scalar, scalars, snapshot
from .calculations import checked, may_read
from .file import CalculationEntry
from .needs import RULES, Need, Rule

_MOST_NAMES = 4


@dataclass(frozen=True)
class Suggestion:
    entry: CalculationEntry
    is_stored: bool = False
    comment: str = ""


@dataclass(frozen=True)
class Lack:
    """Why a method is not suggested, for one species or for any."""

    method: str
    species: str | None
    reason: str


@dataclass
class Suggestions:
    calculations: list[Suggestion] = field(default_factory=list)
    """Those that are stored, and then those that could be."""
    lacks: list[Lack] = field(default_factory=list)

    def text(self) -> str:
        """Return a project file. What each of the other methods lacks follows in comments."""
        parts = [
            _comment("Stored already." if each.is_stored else each.comment)
            + each.entry.as_toml("calculation")
            for each in self.calculations
        ]
        alike: dict[tuple[str, str], list[str]] = {}
        for lack in self.lacks:
            alike.setdefault((lack.method, lack.reason), []).extend(filter(None, [lack.species]))
        lines = []
        for (method, reason), species in alike.items():
            more = f" and {len(species) - _MOST_NAMES} more species" * (len(species) > _MOST_NAMES)
            of = f" of {', '.join(species[:_MOST_NAMES])}{more}" * bool(species)
            lines.append(_comment(f"{method}{of}: {reason}", "    "))
        return "\n".join([*parts, *["# Not suggested:\n" + "".join(lines)] * bool(lines)])


def _comment(text: str, hanging: str = "") -> str:
    """Return text as lines of comment. A stored name cannot break out of them."""
    plain = "".join(character if character.isprintable() else " " for character in text)
    return "".join(f"# {line}\n" for line in textwrap.wrap(plain, 108, subsequent_indent=hanging))


def suggest(connection: Connection) -> Suggestions:
    """Return the stored calculations, the further ones that the data allow, and what the rest lack."""
    with snapshot(connection):
        adviser = _Adviser(connection)
        available = method_names()
        for method in (name for name in RULES if name in available):
            adviser.weigh(method, RULES[method])
        for method in (name for name in available if name not in RULES):
            adviser.weigh(method, Rule((), choice="its parameters"))
    return adviser.found


class _Adviser:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.found = Suggestions(_stored(connection))
        self._hidden = scalar(connection, "SELECT audit.hidden_tables()")
        self._species: dict[str, set[str]] = {}

    def weigh(self, method: str, rule: Rule) -> None:
        if hidden := [table for table in self._hidden if rule.needs and table in rule.needs[0].query]:
            self._lacks(method, None, f"your role may not read {hidden[0]}.")
            return
        candidates: list[str | None] = [*sorted(self._having(rule.needs[0]))] if rule.needs else []
        if rule.is_for_all_species or not candidates:
            candidates = [None]
        for species in candidates:
            if self._calculation(method, species, trials_too=True):
                continue
            missing = [
                need.what
                for need in rule.needs
                if not (species in self._having(need) if species else self._having(need))
            ]
            if missing:
                self._lacks(method, species, f"it lacks {'; and '.join(missing)}.")
            elif rule.choice:
                self._lacks(
                    method, species, f"you must choose {rule.choice}. See `pilchard calc {method} --help`."
                )
            else:
                self._offer(method, rule, species, is_one_of_several=len(candidates) > 1)

    def _lacks(self, method: str, species: str | None, reason: str) -> None:
        self.found.lacks.append(Lack(method, species, reason))

    def _having(self, need: Need) -> set[str]:
        if need.query not in self._species:
            is_hidden = any(table in need.query for table in self._hidden)
            query = f"SELECT DISTINCT * FROM ({need.query}) found"
            self._species[need.query] = set() if is_hidden else set(scalars(self.connection, query))
        entries = (each.entry for each in self.found.calculations)
        calculated = {
            e.parameters["species"] for e in entries if e.method == need.calculation and not e.trial
        }
        return self._species[need.query] | calculated

    def _calculation(self, method: str, species: str | None, *, trials_too: bool = False) -> str | None:
        """Return the name of a stored or suggested calculation of a method for the species."""
        for entry in (each.entry for each in self.found.calculations):
            own = entry.parameters.get("species")
            is_of_species = (
                species is None or own in (None, species) or (isinstance(own, list) and species in own)
            )
            if entry.method == method and is_of_species and (trials_too or not entry.trial):
                return entry.name
        return None

    def _offer(self, method: str, rule: Rule, species: str | None, *, is_one_of_several: bool) -> None:
        parameters = ({"species": species} if species else {}) | rule.parameters
        parameters |= {source: self._calculation(source, species) for source in rule.sources}
        try:
            for words, more, comment in self._variants(method, species):
                name = self._free_name(method, str(species) * is_one_of_several, words)
                entry = CalculationEntry(
                    name=name, method=method, trial=bool(rule.caution), parameters=parameters | more
                )
                self._try_reading(entry)
                self.found.calculations.append(Suggestion(entry, comment=rule.caution or comment))
        except PilchardError as error:
            self._lacks(method, species, str(error))

    def _variants(self, method: str, species: str | None) -> list[tuple[str, dict[str, Any], str]]:
        """Return what the data settle, for each calculation to offer: words for its name, parameters, a comment."""

        def stored(query: str) -> list[str]:
            return scalars(self.connection, f"SELECT DISTINCT {query} ORDER BY 1", {"species": species})

        if method == "depm" and stored(
            "stage FROM obs.eggs WHERE species = %(species)s AND age_days IS NULL"
        ):
            if len(keys := stored("key FROM ref.egg_ages")) > 1:
                raise PilchardError(f"you must choose its egg_age_key from: {', '.join(keys)}.")
            check = (
                "Check that the key is this species', and give its peak_spawning_time if that is not 02:00."
            )
            return [("", {"egg_age_key": key}, check) for key in keys] or [("", {}, "")]
        if method == "exploitation":
            series = stored(
                "series FROM analysis.survey_biomass WHERE species = %(species)s AND biomass_t > 0"
            )
            return [(name * (len(series) > 1), {"series": name}, "") for name in series]
        if method == "l50" and not stored("sex FROM analysis.fish WHERE species = %(species)s AND sex = 'F'"):
            return [("", {"sex": "all"}, "No fish is recorded as female, so this is of all the fish.")]
        return [("", {}, "")]

    def _free_name(self, *parts: str) -> str:
        taken = {each.entry.name for each in self.found.calculations}
        taken.update(scalars(self.connection, "SELECT calculation FROM audit.calculations"))
        name = first = "-".join(re.findall(r"\w+", " ".join(parts).lower()))[:190]
        for number in range(2, len(taken) + 2):
            name = f"{first}-{number}" if name in taken else name
        return name

    def _try_reading(self, entry: CalculationEntry) -> None:
        """Let the method itself refuse the data, unless it may read a calculation that has yet to run."""
        if not any(may_read(entry, each.entry) for each in self.found.calculations if not each.is_stored):
            with self.connection.transaction(force_rollback=True):
                find_method(entry.method).read(Source(self.connection), checked(entry))


def _stored(connection: Connection) -> list[Suggestion]:
    """Return the calculations in use with the parameters that were given, the official ones first."""
    query = """SELECT calculation, method, parameters, given, is_official FROM audit.run_states
               WHERE is_current ORDER BY NOT is_official, run_id"""
    return [
        Suggestion(
            CalculationEntry(
                name=run["calculation"],
                method=run["method"],
                trial=not run["is_official"],
                parameters=_without_nulls({name: run["parameters"][name] for name in run["given"]}),
            ),
            is_stored=True,
        )
        for run in rows(connection, query)
    ]


def _without_nulls(value: Any) -> Any:
    """Return a value that TOML can hold."""
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return [_without_nulls(item) for item in value] if isinstance(value, list) else value
