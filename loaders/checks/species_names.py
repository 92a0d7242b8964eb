"""New species and new names that would split one species in two."""

from ...database.driver import Connection
from ...database.species import SpeciesNames
from ..layout.tables import Table


def check_species_names(connection: Connection, table: Table) -> None:
    """Warn of a new species that is stored under another name, and refuse a name that is itself a species."""
    names = SpeciesNames(connection)

    def second_species(name: str | None) -> str:
        known = names.matches(name) if name and not names.is_scientific(name) else []
        return (
            f"is another name for {' or '.join(known)}, and would now be a second species. "
            "Unless you mean to keep the two apart, leave out this row or undo this load"
            if known
            else ""
        )

    def hidden_species(name: str | None) -> str:
        return (
            "is the scientific name of a stored species, so it cannot be a name for another. "
            "Undo the loads that use that species and the load that added it, and then load them again"
            if name and names.is_scientific(name)
            else ""
        )

    if table.kind.name == "species":
        messages = table["species"].apply(second_species)
        table.warn(~messages.blank(), "species", messages)
    else:
        messages = table["name"].apply(hidden_species)
        stands_for = table["species"].apply(lambda name: name and "".join(names.matches(name)))
        itself = table["name"].apply(lambda name: name and "".join(names.matches(name))).array()
        differs = [a != b for a, b in zip(itself.to_pylist(), stands_for.array().to_pylist(), strict=True)]
        table.flag(~messages.blank() & differs, "name", messages)
