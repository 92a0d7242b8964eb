"""Species codes to stored species. One that we cannot name is stored under its code."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ....database.driver import Connection
from ....database.errors import PilchardError
from ...spelling.words import listed
from ..readers import Batch
from ..records import Records

_UNDER_CODE = re.compile(r"(Aphia|TSN|NMD) [0-9]+")
# The most that the tables hold. It guards the species that have no limit of their own.
_LONGEST_CM = 2000.0
Codes = tuple[int, int]  # AphiaID and TSN, with 0 for none


@dataclass
class _Register:
    """The stored species, and the rows that this file adds or completes."""

    codes: dict[str, Codes]
    changed: dict[str, Codes] = field(default_factory=dict)

    def holder(self, which: int, code: int) -> str | None:
        """A name that is a code goes first: fish are stored under it, and must not be stored twice."""
        names = sorted(name for name, codes in self.codes.items() if code and codes[which] == code)
        names = [name for name in names if _UNDER_CODE.fullmatch(name)][:1] or names
        if len(names) > 1:
            raise PilchardError(f"the stored species {listed(names)} share the code {code}. Correct one")
        return names[0] if names else None

    def name(self, aphia: int, tsns: list[int]) -> str:
        by_tsn = [name for tsn in tsns if (name := self.holder(1, tsn))]
        by_tsn = [
            name for name in by_tsn if not (aphia and self.codes[name][0] and _UNDER_CODE.fullmatch(name))
        ]
        name = self.holder(0, aphia) or next(iter(by_tsn), f"Aphia {aphia}" if aphia else f"TSN {tsns[0]}")
        if _UNDER_CODE.fullmatch(name):
            held = self.codes.get(name, (0, 0))
            free = next((tsn for tsn in tsns if not self.holder(1, tsn)), 0)
            if (whole := (held[0] or aphia, held[1] or free)) != held:
                self.codes[name] = self.changed[name] = whole
        return name


def is_under_code(species: pd.Series) -> pd.Series:
    """Return which species have no name but their code."""
    return species.str.fullmatch(_UNDER_CODE.pattern)


def species_codes(records: Records, name: str, *, fatal: bool = False) -> pd.Series:
    """Return a field of species codes as whole numbers, with 0 for none."""
    is_code = records[name].str.fullmatch(r"0*[1-9][0-9]{0,8}")
    records.flag(~is_code & (records[name] != ""), name, "is not a species code. Correct it", fatal=fatal)
    return records[name].where(is_code, "0").astype(int)


def name_species(connection: Connection, coded: list[Records]) -> list[Batch]:
    """Add `species` and `max_length_cm` to the records, and return the species to store.

    The records have `aphia_id`, and may have `tsn`, with 0 for none. Those with neither may have a `local_name`.
    """
    stored = connection.execute(
        "SELECT species, coalesce(aphia_id, 0), coalesce(tsn, 0), max_length_cm FROM ref.species"
    ).fetchall()
    register = _Register({name: (aphia, tsn) for name, aphia, tsn, _ in stored})
    codes = [
        list(
            zip(
                each["aphia_id"].tolist(),
                each["tsn"].tolist() if "tsn" in each.frame else [0] * len(each),
                strict=True,
            )
        )
        for each in coded
    ]
    names = _names(register, sorted({pair for pairs in codes for pair in pairs} - {(0, 0)}))
    longest = {name: limit for name, _, _, limit in stored if limit}
    for records, pairs in zip(coded, codes, strict=True):
        species = pd.Series([names.get(pair, "") for pair in pairs], records.frame.index, dtype=str)
        if "local_name" in records.frame:
            species = species.where(species != "", records["local_name"])
            register.changed |= dict.fromkeys(sorted(set(species) - register.codes.keys() - {""}), (0, 0))
        records.frame["species"] = species
        records.frame["max_length_cm"] = species.map(longest).astype(float).fillna(_LONGEST_CM)
    found = {name for records in coded for name in records["species"].unique()}
    if unnamed := sorted(filter(_UNDER_CODE.fullmatch, found)):
        coded[0].log.note(f"{len(unnamed):,} species kept under a code: {listed(unnamed, 3)}")
    if not register.changed:
        return []
    aphia_ids, tsns = (
        [code or None for code in each] for each in zip(*register.changed.values(), strict=True)
    )
    columns = {"species": list(register.changed), "aphia_id": aphia_ids, "tsn": tsns}
    return [Batch("species", np.zeros(len(tsns)), columns, implied=True)]


def _names(register: _Register, pairs: list[Codes]) -> dict[Codes, str]:
    """Records that carry both codes tie together the records that carry only one."""
    tsns_of: dict[int, list[int]] = defaultdict(list)
    for aphia, tsn in pairs:
        tsns_of[aphia] += [tsn] * bool(tsn)
    alone = tsns_of.pop(0, [])
    by_aphia = {aphia: register.name(aphia, tsns) for aphia, tsns in tsns_of.items()}
    by_tsn = {tsn: by_aphia[aphia] for aphia, tsns in tsns_of.items() for tsn in tsns}
    by_tsn |= {tsn: register.name(0, [tsn]) for tsn in alone if tsn not in by_tsn}
    return {(aphia, tsn): by_aphia[aphia] if aphia else by_tsn[tsn] for aphia, tsn in pairs}
