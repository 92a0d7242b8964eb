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
from ..kinds import Kind, kind_of
from ..layout.tables import Table
from ..options import Options
from ..receipt import Counts
from ..staging import quoted, stage
from .appending import append
from .comparison import compare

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
                columns = _given(table) | self._origin(table)
                append(self.connection, table.kind, columns, _stored_lines(table), self._progress(table))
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
        columns = {name: table[name] for name in (*kind.keys, *ruled)} | _given(table)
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
        compared = compare(self.connection, table, self.options.replace)
        names, tests = list(compared), [each.conflicts for each in compared.values()]
        if not names:
            return
        ours = f"t.load_id IN (SELECT load_id FROM audit.loads WHERE revision = {self.revision})"
        selected = ", ".join(
            f"""CASE WHEN {test} THEN coalesce(left(t."{name}"::text, 60), '') END AS "{name}\""""
            for name, test in zip(names, tests, strict=True)
        )
        found = copy_out(
            self.connection,
            f"SELECT s.place, {selected} FROM {staged} s "
            f"JOIN {table.kind.table} t ON {same_key(table.kind.model, 's', 't')} "
            f"WHERE ({' OR '.join(tests)})"
            + " AND t.load_id IS NOT NULL" * table.kind.rules.replaces_built_in
            + f" AND {ours}" * self.options.replace,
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
        compared = compare(self.connection, table, self.options.replace)
        may_change = self.options.replace or kind.rules.replaces_built_in
        if tests := [
            each.differs for each in compared.values() if may_change or each.differs != each.conflicts
        ]:
            condition = f"{match} AND ({' OR '.join(tests)})"
            values = {name: each.value for name, each in compared.items()}
            differences += self._changes(table, staged, condition, values)
            assignments = "".join(f'"{name}" = {value}, ' for name, value in values.items())
            changed = execute(
                trusted(
                    f"UPDATE {kind.table} t SET {assignments} load_id = {self.load_id}, line = s.line "
                    f"FROM {staged} s WHERE {condition}"
                )
            ).rowcount
        columns = quoted([*_given(table), "line"])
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
            f'ARRAY[left(t."{n}"::text, 60), left(({new})::text, 60)] AS "{n}"' for n, new in values.items()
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
                or "a long value"
            )
            for row in rows(self.connection, query)
        ]

    def mark_unknown(self, rejected: Table, counts: Counts, with_parents: bool) -> None:
        """Store each rejected row with unknown values, since a tow or haul with no row would count as a zero."""
        kind, log = rejected.kind, rejected.log
        (ref,) = (ref for ref in kind.model.__refers__ if not kind_of(ref).is_reference)
        parent = ref.columns[-1]
        unplaced = np.logical_or.reduce([rejected[name].blank() for name in kind.rules.placed_by])
        message = f"this row cannot be set aside, as its {parent} might then pass for empty. Correct the row"
        log.flag(rejected.lines, unplaced, message, fatal=True)
        rejected = rejected.take(~unplaced)
        keys = {name: rejected[name] for name in kind.keys}
        staged = stage(self.connection, kind, keys, {"line": rejected.lines})
        placed = f"EXISTS (SELECT FROM {ref.table} p WHERE {ref.match('s', 'p')})"
        added = self.connection.execute(
            trusted(
                f"INSERT INTO {kind.table} ({quoted(kind.keys)}, line, load_id, revision) "
                f"SELECT {quoted(kind.keys, 's')}, s.line, {self.load_id}, {self.revision} "
                f"FROM {staged} s WHERE {placed} ON CONFLICT DO NOTHING"
            )
        ).rowcount
        counts.added += added
        if added:
            log.note(
                f"{added:,} rejected rows of {kind.name} are stored as unknown, so that they are not zeros"
            )
        stray = (
            0
            if with_parents
            else scalar(self.connection, f"SELECT count(*) FROM {staged} s WHERE NOT {placed}")
        )
        if stray:
            log.caution(
                f"{stray:,} rejected rows are of {parent}s that are not stored. If one is a slip for a stored "
                f"{parent}, that {parent} now lacks its {kind.name}"
            )


def describe_key(kind: Kind, row: dict[str, Any]) -> str:
    return f"{kind.name} " + " / ".join(str(row[name]) for name in kind.keys if row[name] is not None)


def _given(table: Table) -> dict[str, Cells]:
    return table.columns | ({} if table.extra is None else {"extra": table.extra})


def _stored_lines(table: Table) -> Rows:
    """Rows that a profile itself lists have no line in the file. A negative number is sent as NULL."""
    return table.lines if table.lines.all() else np.where(table.lines == 0, -1, table.lines)


def _mask(places: Rows, size: int) -> Mask:
    mask = np.zeros(size, bool)
    mask[places] = True
    return mask
