"""Values that must be stored already: species, stages, surveys, samples and the like."""

import re
from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa

from ...database.bulk import copy_out
from ...database.driver import Connection
from ...database.species import SpeciesNames, UnknownSpecies
from ...database.statements import scalars, trusted
from ...models.base import Reference
from ..cells import Cells, Mask, Rows, groups, pc
from ..kinds import kind_of
from ..layout.tables import Table
from ..spelling.words import NOTHING, counted, listed, nearest
from ..staging import quoted, temporary_copy

Key = tuple[Any, ...]
_HINTED = 50


class FailedRows:
    """Rows that failed in this command. The rows under them are not reported again as orphans."""

    def __init__(self) -> None:
        self.whole_tables: set[str] = set()
        self._rows: dict[str, list[Table]] = defaultdict(list)

    def add(self, rows: Table) -> None:
        if len(rows):
            self._rows[rows.kind.table].append(rows)

    def among(self, ref: Reference, keys: list[Key]) -> list[bool]:
        """Return whether each key refers to a row that failed."""
        failed = {
            key for rows in self._rows[ref.table] for key in _tuples(rows, ref.parent_columns, slice(None))
        }
        return [ref.table in self.whole_tables or key in failed for key in keys]


def _tuples(table: Table, names: tuple[str, ...], rows: Rows | slice) -> list[Key]:
    return list(zip(*(table[name].take(rows).array().to_pylist() for name in names), strict=True))


def resolve_references(connection: Connection, table: Table, failed_rows: FailedRows) -> Mask:
    """Spell each reference as it is stored, and flag those that are not. Return the rows flagged."""
    orphans = np.zeros(len(table), bool)
    if table.kind.keys == ["species"]:
        _respell_species(connection, table)
    for ref in table.kind.references:
        if not all(name in table for name in ref.columns):
            continue
        first, group = groups([table[name] for name in ref.columns], len(table))
        given = np.logical_and.reduce([~table[name].take(first).blank() for name in ref.columns])
        places = np.flatnonzero(given)
        match = _respell if kind_of(ref).is_reference else _find_orphans
        faults = match(connection, table, ref, first, group, places)
        faults = _blank_absences(table, ref, first, group, faults)
        if faults:
            reported = failed_rows.among(ref, _tuples(table, ref.columns, first[list(faults)]))
            messages = [""] * len(first)
            for (place, fault), silent in zip(faults.items(), reported, strict=True):
                messages[place] = "" if silent else fault
            cells = Cells.text(messages).take(group)
            table.flag(~cells.blank(), ref.columns[-1], cells)
            missing = np.isin(group, list(faults))
            orphans |= missing
            if ref.table == "ref.species":
                table.spoil(missing, ref.columns[0])
    return orphans


def _blank_absences(
    table: Table, ref: Reference, first: Rows, group: Rows, faults: dict[int, str]
) -> dict[int, str]:
    """In an optional column, NA and the like are blanks, unless a stored row has that name."""
    name = ref.columns[-1]
    if not faults or not table.kind.fields[name].nullable:
        return faults
    places = [place for place in faults if table[name][first[place]].lower() in NOTHING]
    rows = np.isin(group, places)
    if rows.any():
        spellings = listed({repr(table[name][first[place]]): None for place in places})
        table.log.note(f"{name}: {spellings} read as missing in {counted(int(rows.sum()), 'row')}")
        for column in (column for column in ref.columns if table.kind.fields[column].nullable):
            cells = table[column]
            absent = cells.where(pc.is_in(pc.utf8_lower(cells.values), pa.array(list(NOTHING))))
            table.columns[column] = cells.put(rows & absent, None)
    return {place: fault for place, fault in faults.items() if place not in places}


def _respell_species(connection: Connection, table: Table) -> None:
    """`sardinops SAGAX` must not become a second species."""
    stored = {_normalised(name): name for name in scalars(connection, "SELECT species FROM ref.species")}
    table.columns["species"] = table["species"].apply(
        lambda name: name and stored.setdefault(_normalised(name), name)
    )


def _normalised(value: Any) -> Any:
    """Return a name without its letter case, its extra spaces, and the .0 that a spreadsheet adds to a code."""
    return (
        re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(value.split()).casefold())
        if isinstance(value, str)
        else value
    )


def _respell(
    connection: Connection, table: Table, ref: Reference, first: Rows, group: Rows, places: Rows
) -> dict[int, str]:
    """Match keys to a reference table, which is small enough to read whole."""
    stored = set(connection.execute(trusted(f"SELECT {quoted(ref.parent_columns)} FROM {ref.table}")))
    alike: dict[Key, list[Key]] = defaultdict(list)
    for key in stored:
        alike[tuple(map(_normalised, key))].append(key)
    species = SpeciesNames(connection) if ref.table == "ref.species" else None
    keys, faults = _tuples(table, ref.columns, first), {}
    for place in places.tolist():
        key = keys[place]
        matches = [key] if key in stored else alike.get(tuple(map(_normalised, key)), [])
        if len(matches) == 1:
            keys[place] = matches[0]
        elif species and len(faults) < 1000:
            try:
                keys[place] = (species.resolve(_normalised(key[0]) if key[0][0].isdigit() else key[0]),)
            except UnknownSpecies as error:
                faults[place] = error.reason
            else:
                table.log.note(f"{key[0]!r} is {keys[place][0]}")
        else:
            near = sorted(str(k[-1]) for k in stored if k[:-1] == key[:-1]) if len(faults) < _HINTED else []
            faults[place] = _not_stored(table, ref, key, f" Stored are {listed(near)}." * bool(near))
    _set_keys(table, ref, keys, group)
    return faults


def _set_keys(table: Table, ref: Reference, keys: list[Key], group: Rows) -> None:
    for number, name in enumerate(ref.columns):
        values = Cells.of(pa.array([key[number] for key in keys], table[name].values.type))
        table.columns[name] = values.take(group)


def _find_orphans(
    connection: Connection, table: Table, ref: Reference, first: Rows, group: Rows, places: Rows
) -> dict[int, str]:
    columns = {name: table[name].take(first[places]) for name in ref.columns}
    with temporary_copy(connection, table.kind, columns, places) as keys:
        orphans = f"FROM {keys} k WHERE NOT EXISTS (SELECT FROM {ref.table} p WHERE {ref.match('k', 'p')})"
        absent = np.sort(copy_out(connection, f"SELECT place {orphans}")["place"].to_numpy())
        spelt = _stored_spellings(connection, ref, orphans) if len(absent) else {}
    if spelt:
        written, example = _tuples(table, ref.columns, first), next(iter(spelt))
        table.log.note(
            f"matched to stored {kind_of(ref).name} that are spelt a little differently: "
            f"{' / '.join(written[example])} is {' / '.join(spelt[example])}"
            + f", and {len(spelt) - 1:,} more"
            * (len(spelt) > 1)
        )
        _set_keys(table, ref, [spelt.get(place, key) for place, key in enumerate(written)], group)
        absent = absent[~np.isin(absent, list(spelt))]
    faults = {}
    for place, key in zip(absent.tolist(), _tuples(table, ref.columns, first[absent]), strict=True):
        hint = ""
        if len(faults) < _HINTED:
            same = " AND ".join(["true", *(f"{quoted([name])} = %s" for name in ref.parent_columns[:-1])])
            query = f"SELECT {quoted(ref.parent_columns[-1:])}::text FROM {ref.table} WHERE {same} LIMIT 2000"
            near = [n for n in scalars(connection, query, key[:-1]) if _bare(n) == _bare(str(key[-1]))]
            hint = nearest(near[0], near) if near else ""
        faults[place] = _not_stored(table, ref, key, hint)
    return faults


def _stored_spellings(connection: Connection, ref: Reference, orphans: str) -> dict[int, Key]:
    """Return the stored key of each orphan that differs from it, and from no other, only in letter case or a .0."""

    def plain(alias: str, names: tuple[str, ...]) -> str:
        return ", ".join(rf"""lower(regexp_replace({alias}."{n}", '^(\d+)\.0$', '\1'))""" for n in names)

    query = f"""SELECT place, {", ".join(f'min(p."{name}")' for name in ref.parent_columns)}
                FROM (SELECT * {orphans}) k
                JOIN (SELECT DISTINCT {quoted(ref.parent_columns)} FROM {ref.table}) p
                  ON ({plain("k", ref.columns)}) = ({plain("p", ref.parent_columns)})
                GROUP BY place HAVING count(*) = 1 ORDER BY place"""
    return {place: tuple(key) for place, *key in connection.execute(trusted(query))}


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", _normalised(name)).lstrip("0")


def _not_stored(table: Table, ref: Reference, key: Key, hint: str) -> str:
    parent, name = kind_of(ref).name, ref.columns[-1]
    within = "".join(f" for {column} {value!r}" for column, value in zip(ref.columns, key[:-1], strict=False))
    remedy = f"Correct it, or load it first with `pilchard load {parent}`"
    if table.kind.fields[name].nullable:
        remedy += f". If it stands for a missing value, declare it with --missing {name}=CODE"
    return f"is not among the stored {parent}{within}.{hint} {remedy}"


def survey_facts(connection: Connection, table: Table, column: str) -> Cells:
    """Return a column of each row's survey, as text."""
    stored = dict(connection.execute(trusted(f"SELECT survey, {column}::text FROM obs.surveys")).fetchall())
    return table["survey"].used().apply(stored.get)
