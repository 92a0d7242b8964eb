"""Writing a checked table: straight in where no stored key can clash, and through a staged copy otherwise."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import psycopg

from ...database.bulk import copy_out
from ...database.custody.selection import same_key
from ...database.driver import Connection
from ...database.statements import rows, scalar, trusted
from ..cells import Cells, Mask, Rows, flags, pc
from ..kinds import Kind
from ..layout.tables import Table
from ..options import Counts, Options
from ..staging import copy_cells, quoted, stage

SHOWN = 20


@dataclass
class Writer:
    """Writes the tables of one load."""

    connection: Connection
    options: Options
    load_id: int
    revision: int

    def _progress(self, table: Table) -> Callable[[int], None]:
        return lambda done: self.options.progress(
            f"Storing {table.log.file}: {done:,} of {len(table):,} rows"
        )

    def _origin(self, table: Table) -> dict[str, Cells]:
        return {name: Cells.constant(getattr(self, name), len(table)) for name in ("load_id", "revision")}

    def write_directly(self, table: Table) -> bool:
        """COPY the rows straight in. Return False, with nothing written, if a key may be stored or a row is bad."""
        if self._may_clash(table):
            return False
        try:
            with self.connection.transaction():
                columns, lines = table.columns | self._origin(table), {"line": _stored_lines(table)}
                copy_cells(self.connection, table.kind.table, columns, lines, self._progress(table))
        except psycopg.errors.CheckViolation:
            return False
        return True

    def _may_clash(self, table: Table) -> bool:
        kind, tests, values = table.kind, ["true"], []
        for name in [name for name in kind.keys if not kind.fields[name].nullable][:2]:
            if len(distinct := table[name].used().values) <= 20_000:
                tests.append(f'"{name}" = ANY(%s)')
                values.append(distinct.to_pylist())
        return scalar(
            self.connection, f"SELECT EXISTS (SELECT FROM {kind.table} WHERE {' AND '.join(tests)})", values
        )

    def stage(self, table: Table) -> str:
        kind = table.kind
        ruled = [
            name for condition, _ in kind.model.__checks__.values() for name in kind.columns_in(condition)
        ]
        columns = {name: table[name] for name in (*kind.keys, *table.columns, *ruled)}
        numbers = {"line": _stored_lines(table), "place": np.arange(len(table), dtype=np.int32)}
        return stage(self.connection, kind, columns, numbers, self._progress(table))

    def check_rules(self, table: Table, staged: str) -> None:
        """Flag the rows that break the model's rules across columns."""
        kind = table.kind
        for condition, words in kind.model.__checks__.values():
            names = kind.columns_in(condition)
            query = f"SELECT place FROM {staged} s WHERE NOT ({condition})"
            if not all(name in table for name in names):
                # A stored row keeps the columns that the file lacks, so the table itself must judge it.
                match = same_key(kind.model, "s", "t")
                query += f" AND NOT EXISTS (SELECT FROM {kind.table} t WHERE {match})"
            broken = _mask(copy_out(self.connection, query)["place"].to_numpy(), len(table))
            name = next((name for name in sorted(names, key=condition.index) if name in table), None)
            remedy = "".join(
                f", or give --set {n}=VALUE" for n in names if n not in table and len(names) == 2
            )
            table.flag(
                broken & ~table.unread(names), name, f"breaks the rule: {words}. Correct the row{remedy}"
            )

    def check_conflicts(self, table: Table, staged: str) -> None:
        """Flag values that differ from stored ones. A correction may differ, but not from itself."""
        names = _compared(table)
        if not names:
            return
        tests = [
            f"({_differs(table, n)}{f' AND t.{quoted([n])} IS NOT NULL' * _fills_blanks(table)})"
            for n in names
        ]
        selected = ", ".join(
            f"""CASE WHEN {test} THEN coalesce(left(t."{name}"::text, 60), '') END AS "{name}\""""
            for name, test in zip(names, tests, strict=True)
        )
        found = copy_out(
            self.connection,
            f"SELECT s.place, {selected} FROM {staged} s "
            f"JOIN {table.kind.table} t ON {same_key(table.kind.model, 's', 't')} "
            f"WHERE ({' OR '.join(tests)})"
            # An institute's own name and codes for a species take the place of the built-in ones.
            + " AND t.load_id IS NOT NULL" * (table.kind.name == "species")
            + f" AND t.revision = {self.revision}" * self.options.replace,
        )
        places, bad = found["place"].to_numpy(), table.log.bad(table.lines)
        remedy = "To correct the stored row, give --replace --reason TEXT"
        remedy = (
            "It comes from another file of this command; make them agree" if self.options.replace else remedy
        )
        for name in names if len(places) else []:
            stored = Cells.of(found[name].combine_chunks())
            codes = np.zeros(len(table), stored.codes.dtype)
            codes[places] = stored.codes
            messages = Cells(stored.values, codes).apply(
                lambda old: f"differs from the stored value ({old or 'blank'}). {remedy}"
            )
            table.flag(_mask(places[flags(pc.is_valid(stored.array()))], len(table)) & ~bad, name, messages)

    def merge(self, table: Table, staged: str, bad: Mask, counts: Counts, differences: list[str]) -> None:
        """Write the staged rows that are not bad."""
        kind, execute = table.kind, self.connection.execute
        if bad.any():
            left_out = stage(
                self.connection,
                kind,
                {kind.keys[0]: table[kind.keys[0]].take(bad)},
                {"place": np.flatnonzero(bad)},
            )
            execute(trusted(f"DELETE FROM {staged} s USING {left_out} d WHERE s.place = d.place"))
        match, changed = same_key(kind.model, "s", "t"), 0
        new = f"FROM {staged} s WHERE NOT EXISTS (SELECT FROM {kind.table} t WHERE {match})"
        if self.options.replace:
            query = f"SELECT {quoted(kind.keys)} {new} ORDER BY place LIMIT {SHOWN}"
            differences += [f"added    {describe_key(kind, row)}" for row in rows(self.connection, query)]
        if (names := _compared(table)) and (self.options.replace or _fills_blanks(table)):
            condition = f"{match} AND ({' OR '.join(_differs(table, name) for name in names)})"
            values = {n: f'coalesce(s."{n}", t."{n}")' if _fills_blanks(table) else f's."{n}"' for n in names}
            differences += self._changes(table, staged, condition, values)
            assignments = "".join(f'"{name}" = {value}, ' for name, value in values.items())
            changed = execute(
                trusted(
                    f"UPDATE {kind.table} t SET {assignments} load_id = {self.load_id}, line = s.line "
                    f"FROM {staged} s WHERE {condition}"
                )
            ).rowcount
        columns = quoted([*table.columns, "line"])
        added = execute(
            trusted(
                f"INSERT INTO {kind.table} ({columns}, load_id, revision) "
                f"SELECT {columns}, {self.load_id}, {self.revision} {new} ORDER BY place"
            )
        ).rowcount
        counts.added += added
        counts.changed += changed
        counts.unchanged += int((~bad).sum()) - added - changed
        if counts.unchanged:
            self._record_overlaps(kind, staged)

    def _record_overlaps(self, kind: Kind, staged: str) -> None:
        """An earlier load cannot be undone while this one relies on it for these rows."""
        self.connection.execute(
            trusted(
                f"""INSERT INTO audit.load_overlaps (load_id, table_name, earlier_load_id, row_count)
                    SELECT {self.load_id}, '{kind.table}', t.load_id, count(*)
                    FROM {staged} s JOIN {kind.table} t ON {same_key(kind.model, "s", "t")}
                    WHERE t.load_id <> {self.load_id} GROUP BY t.load_id ON CONFLICT DO NOTHING"""
            )
        )

    def _changes(self, table: Table, staged: str, condition: str, values: dict[str, str]) -> list[str]:
        kind = table.kind
        pairs = ", ".join(
            f'ARRAY[left(t."{n}"::text, 60), left({new}::text, 60)] AS "{n}"' for n, new in values.items()
        )
        query = (
            f"SELECT {quoted(kind.keys, 't')}, {pairs} FROM {staged} s, {kind.table} t WHERE {condition} "
            f"ORDER BY place LIMIT {SHOWN}"
        )
        return [
            f"changed  {describe_key(kind, row)}: "
            + (
                ", ".join(
                    f"{n} {row[n][0] or 'blank'} -> {row[n][1] or 'blank'}"
                    for n in values
                    if row[n][0] != row[n][1]
                )
                or "geometry"
            )
            for row in rows(self.connection, query)
        ]

    def mark_uncounted(self, eggs: Table, counts: Counts, with_tows: bool) -> None:
        """Store an unknown count for each rejected one. A tow with no row would count as having no eggs."""
        kind = eggs.kind
        unplaced = np.logical_or.reduce([eggs[name].blank() for name in ("survey", "tow", "species")])
        message = "this egg count cannot be set aside, as its tow might then pass for empty. Correct the row"
        eggs.log.flag(eggs.lines, unplaced, message, fatal=True)
        eggs = eggs.take(~unplaced)
        staged = stage(self.connection, kind, {name: eggs[name] for name in kind.keys}, {"line": eggs.lines})
        added = self.connection.execute(
            trusted(
                f"INSERT INTO {kind.table} ({quoted(kind.keys)}, line, load_id, revision) "
                f"SELECT {quoted(kind.keys, 's')}, s.line, {self.load_id}, {self.revision} "
                f"FROM {staged} s JOIN obs.tows USING (survey, tow) ON CONFLICT DO NOTHING"
            )
        ).rowcount
        counts.added += added
        if added:
            eggs.log.note(
                f"{added:,} rejected egg counts are stored as unknown, so that their tows are not zeros"
            )
        query = f"SELECT count(*) FROM {staged} LEFT JOIN obs.tows t USING (survey, tow) WHERE t.time IS NULL"
        if not with_tows and (stray := scalar(self.connection, query)):
            eggs.log.caution(
                f"{stray:,} rejected egg counts are of tows that are not stored. If one is a slip for a stored tow, "
                "that tow now lacks its eggs"
            )


def describe_key(kind: Kind, row: dict[str, Any]) -> str:
    return f"{kind.name} " + " / ".join(str(row[name]) for name in kind.keys if row[name] is not None)


def _stored_lines(table: Table) -> Rows:
    """Rows that a profile itself lists have no line in the file. A negative number is sent as NULL."""
    return table.lines if table.lines.all() else np.where(table.lines == 0, -1, table.lines)


def _mask(places: Rows, size: int) -> Mask:
    mask = np.zeros(size, bool)
    mask[places] = True
    return mask


def _compared(table: Table) -> list[str]:
    """A column that the file lacks neither conflicts with a stored value nor clears it."""
    return [name for name in table.kind.fields if name in table and name not in table.kind.keys]


def _fills_blanks(table: Table) -> bool:
    """Return whether a blank says nothing, and a value may fill a stored blank."""
    return table.implied or table.kind.is_reference


def _differs(table: Table, name: str) -> str:
    return f's."{name}" IS DISTINCT FROM t."{name}"' + f' AND s."{name}" IS NOT NULL' * _fills_blanks(table)
