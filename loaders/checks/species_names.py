"""Names and codes that would split one species in two, or take one species for another."""

import re

import numpy as np
import pyarrow as pa

from ...database.driver import Connection
from ...database.species import SpeciesNames, species_with_data
from ...database.statements import scalars
from ..cells import Cells, groups
from ..kinds import kinds
from ..layout.profile import Rule
from ..layout.tables import Table, Written
from ..spelling.words import BINOMIAL, listed, nearest
from .declaration import check

# How the name begins of a species that is known only by a code.
UNDER_CODE = ("Aphia ", "TSN ", "NMD ")
# Sardina and Sardinops share this many letters, as do the species of one genus.
_ALIKE = 6


@check("species", kinds=("species",))
def _species_is_new(connection: Connection, table: Table) -> None:
    names = SpeciesNames(connection)

    def second_species(name: str | None) -> str:
        known = names.matches(name) if name and not names.is_scientific(name) else []
        return (
            f"is another name for {' or '.join(known)}, and would now be a second species. "
            "Unless you mean to keep the two apart, leave out this row or undo this load"
            if known
            else ""
        )

    messages = table["species"].apply(second_species)
    table.warn(~messages.blank(), "species", messages)
    for code in (
        ("fao_code", "aphia_id", "tsn") if table.written["species"].in_file or not table.implied else ()
    ):
        if code in table:
            _warn_of_other_owners(table, names, code, "Files that use it will be refused")


@check("name", "species", kinds=("species-names",))
def _name_is_free(connection: Connection, table: Table) -> None:
    names = SpeciesNames(connection)
    owners = _other_owners(names, table["name"], table["species"])
    scientific = table["name"].where(
        [bool(name) and names.is_scientific(name) for name in table["name"].values.to_pylist()]
    )
    table.flag(
        scientific & ~owners.blank(),
        "name",
        "is the scientific name of a stored species, so it cannot be a name for another. "
        "Undo the loads that use that species and the load that added it, and then load them again",
    )
    _warn_of_other_owners(
        table.take(~scientific), names, "name", "From now on, loads take it as this row says"
    )


def _other_owners(names: SpeciesNames, codes: Cells, species: Cells) -> Cells:
    """Return the species that each row's code stands for, where that is not the row's own species."""
    first, group = groups([codes, species], len(codes))
    owners = []
    for code, own in zip(
        codes.take(first).array().to_pylist(), species.take(first).array().to_pylist(), strict=True
    ):
        found = names.matches(str(code)) if code and own else []
        owners.append("" if own in found else " or ".join(found))
    return Cells.text(owners).take(group)


def _warn_of_other_owners(table: Table, names: SpeciesNames, column: str, outcome: str) -> None:
    owners = _other_owners(names, table[column], table["species"])
    table.warn(
        ~owners.blank(), column, owners.apply(lambda owner: f"belongs to another species, {owner}. {outcome}")
    )


@check("species")
def _names_agree(connection: Connection, table: Table) -> None:
    """A column that is not read may name each row's species too, and name another."""
    names = SpeciesNames(connection) if table.other_names else None
    for header, cells in table.other_names.items():
        if names and len((cells := cells.compact()).values) <= 2000:
            # A bare number is more often an institute's own code than an AphiaID.
            owners = _other_owners(
                names, cells.apply(lambda text: "" if text.isdigit() else text), table["species"]
            )
            messages = owners.apply(
                lambda owner: (
                    f"is {owner}, but the row is stored as another species. Check which code is right"
                )
            )
            table.log.flag(table.lines, ~owners.blank(), messages, header, cells, warning=True)


@check("species")
def _code_means_the_usual_species(connection: Connection, table: Table) -> None:
    """PIL is the European sardine, but an institute that stores only Sardinops may mean its own by it."""
    written, species = table.written["species"], table["species"]
    if table.kind.is_reference or not (written.in_file or written.rule.value):
        return
    with_data, here = set(species_with_data(connection)), set(species.used().values.to_pylist())
    for name in (name for name in here - with_data if name and not name.startswith(UNDER_CODE)):
        if usual := sorted(other for other in with_data - here if other[:_ALIKE] == name[:_ALIKE]):
            spellings = written.cells.take(species.isin([name])).compact().values.to_pylist()
            if codes := [text for text in spellings if " " not in text]:
                table.log.caution(
                    f"{listed(map(repr, codes))} is {name}, but the data stored so far are of {listed(usual)}. "
                    "If you mean that species, undo this load, and give it the name with `pilchard load species-names`",
                    "species",
                )


def species_to_add(connection: Connection, table: Table) -> Table | None:
    """Return the species that a profile's `unknown_species` adds, and put their names in the table."""
    if table.unknown_species == "refuse" or "species" not in table or table.kind.is_reference:
        return None
    names, new = SpeciesNames(connection), dict[str, int | None]()
    stored = scalars(connection, "SELECT species FROM ref.species UNION SELECT name FROM ref.species_names")

    def stored_as(text: str | None) -> str | None:
        if not text or names.matches(text):
            return text
        if table.unknown_species == "aphia" and re.fullmatch(r"[1-9][0-9]{0,8}", text):
            new[name := f"Aphia {text}"] = int(text)
            return name
        # A name very like a stored one is more likely a slip than a new species.
        if BINOMIAL.fullmatch(text) and not nearest(text, stored, cutoff=0.9):
            new[text] = None
        return text

    table.columns["species"] = table["species"].used().apply(stored_as)
    if not new:
        return None
    table.log.note(f"new species: {listed(new)}")
    genera = {name.split()[0] for name in species_with_data(connection)}
    if relatives := [name for name, code in new.items() if code is None and name.split()[0] in genera]:
        table.log.caution(
            f"{listed(relatives)} is added as a new species. If it is another name for a stored one, undo this load "
            "and give that name with `pilchard load species-names`"
        )
    columns = {"species": Cells.text(new), "aphia_id": Cells.of(pa.array(list(new.values()), pa.int64()))}
    written = {name: Written(cells, name, Rule(), in_file=False) for name, cells in columns.items()}
    return Table(kinds()["species"], table.log, np.zeros(len(new), np.int32), written, True, columns=columns)
