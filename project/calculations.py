"""The order of a project's calculations, and whether each must run."""

from collections.abc import Sequence
from typing import Any

from ..calculations.engine import official
from ..calculations.engine.chains import direct_sources
from ..calculations.engine.parameters import Parameters, check_parameters
from ..calculations.engine.registry import code_version, find_method
from ..database.driver import Connection
from ..database.errors import PilchardError
from ..database.species import SpeciesNames
from ..database.statements import rows
from .file import CalculationEntry

STALE = "its inputs have changed"


def checked(entry: CalculationEntry, species: SpeciesNames | None = None) -> Parameters:
    """Return an entry's parameters. Without `species`, names of species are taken on trust."""
    return check_parameters(find_method(entry.method).parameters, entry.parameters, species)


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        return [
            text for item in (value.values() if isinstance(value, dict) else value) for text in _texts(item)
        ]
    return [value] if isinstance(value, str) else []


def may_read(entry: CalculationEntry, other: CalculationEntry) -> bool:
    """Return whether a calculation names another, or has a parameter for the other's method, such as `l50`."""
    if entry.method == other.method:
        return False
    named = any(other.name in (text, text.rpartition(".")[0]) for text in _texts(entry.parameters))
    return named or other.method.replace("-", "_") in find_method(entry.method).parameters.model_fields


def in_order(entries: Sequence[CalculationEntry]) -> list[CalculationEntry]:
    """Return the entries with each after those that it may read.

    Those of one method keep the file's order, since of two that overlap the first is official.
    """
    ordered: list[CalculationEntry] = []
    seen: set[str] = set()

    def place(entry: CalculationEntry) -> None:
        if entry.name in seen:
            return
        seen.add(entry.name)
        for earlier in entries[: entries.index(entry)]:
            if earlier.method == entry.method:
                place(earlier)
        for other in entries:
            if may_read(entry, other):
                place(other)
        ordered.append(entry)

    for entry in entries:
        place(entry)
    return ordered


def reason_to_run(
    connection: Connection, entry: CalculationEntry, *, new_species: bool = False
) -> str | None:
    """Return why a calculation must run, or None if its parameters, inputs and code version are unchanged.

    `new_species` says that loads are still to come, which may bring a species that it names.
    """
    query = "SELECT * FROM audit.run_states WHERE calculation = %s AND is_current"
    run = next(iter(rows(connection, query, [entry.name])), None)
    try:
        parameters = checked(entry, SpeciesNames(connection))
    except PilchardError:
        if not new_species:
            raise
        parameters = checked(entry)
    if run is None:
        return "it is new"
    if run["method"] != entry.method:
        raise PilchardError(f"The name belongs to a {run['method']} calculation. Choose another name.")
    now, stored = parameters.model_dump(mode="json"), run["parameters"]
    # TOML has no way to give None.
    given = {name for name in run["given"] if stored.get(name) is not None}
    changed = given ^ parameters.model_fields_set | {name for name in given if now.get(name) != stored[name]}
    if changed:
        return f"its parameters have changed: {', '.join(sorted(changed))}"
    chain = direct_sources(connection)[entry.name]
    if entry.trial and run["is_official"]:
        return "it is now a trial"
    rests_on_trial = any(official.is_chosen_trial(connection, name) for name in chain)
    if not entry.trial and not rests_on_trial and official.is_chosen_trial(connection, entry.name):
        return "it is no longer a trial"
    if run["code_version"] != code_version(entry.method):
        return "the code version has changed"
    return STALE if run["is_stale"] else None
