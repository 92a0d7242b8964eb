"""Rows of one file that share a key."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ..cells import Cells, Rows, groups, identities
from ..kinds import kinds
from ..layout.tables import Table
from ..spelling.words import counted, listed
from ..values.geometries import unite_polygons


def merge_repeats(table: Table) -> Table:
    """Return one row for each key.

    A repeated species or haul says nothing new, and is dropped. A repeated count or catch may be a
    second record or a slip, so it is refused unless the user says which.
    """
    kind = table.kind
    keys = [table[name] for name in kind.keys]
    ordered = identities(keys, len(table))
    ordered.sort()
    if not (ordered[1:] == ordered[:-1]).any():
        return table
    del ordered
    first, group = groups(keys, len(table))
    columns = dict(table.columns)
    if "geometry" in table:
        columns["geometry"] = unite_polygons(table["geometry"], group)
    harmless = (
        table.implied
        or kind.is_reference
        or "geometry" in table
        or any(map(kind.describes, kinds().values()))
    )
    harmless &= table.implied or not table.amounts()
    mode = "drop" if table.implied else table.repeats or ("drop" if harmless else "refuse")
    if mode == "refuse":
        _refuse(table, first, group)
    merged = table.take(first)
    for name in [] if mode == "refuse" else columns.keys() - set(kind.keys):
        if mode == "sum" and name in table.amounts():
            merged.columns[name] = _sum(columns[name], group)
        else:
            merged.columns[name] = _agreed_values(table, name, columns[name].compact(), first, group)
    if table.extra is not None and mode != "refuse":
        kept = table.extra.compact()
        message = (
            "has the key of an earlier line, but other values in the columns to keep. Keep fewer columns"
        )
        table.flag(kept.codes != kept.codes[first][group], None, message)
    if mode != "refuse" and not table.implied:
        done = "added to" if mode == "sum" else "merged with"
        table.log.note(
            f"{counted(len(table) - len(first), 'row')} of {kind.name} {done} an earlier row of the same key"
        )
    return replace(merged, members=(table.lines, table.lines[first][group]))


def _refuse(table: Table, first: Rows, group: Rows) -> None:
    """Flag every row of a repeated key, since nothing says that the first is the right one."""
    repeated = np.bincount(group)[group] > 1
    last = np.zeros(len(first), np.int64)
    last[group] = np.arange(len(table))
    is_first = np.zeros(len(table), bool)
    is_first[first] = True
    other = np.where(is_first, last[group], first[group])
    keys = table.kind.keys
    remedy = "Give each row its own key, or give --repeats drop for true copies"
    remedy += " or --repeats sum for parts of a total" * bool(table.amounts())
    messages = Cells.of(pa.array(np.where(repeated, table.lines[other], 0))).apply(
        lambda line: f"has the same key ({listed(keys)}) as line {line}. {remedy}", pa.string()
    )
    table.flag(repeated, next(name for name in reversed(keys) if name in table), messages)


def _sum(column: Cells, group: Rows) -> Cells:
    totals = np.bincount(group, column.numbers())
    return Cells.of(pa.array(totals, mask=np.isnan(totals)).cast(column.values.type))


def _agreed_values(table: Table, name: str, column: Cells, first: Rows, group: Rows) -> Cells:
    """Return each key's one value. Implied and reference rows may leave it blank on all their lines but one."""
    lenient = table.implied or table.kind.is_reference
    given = ~column.blank() if lenient else ~table.unread([name])
    chosen, rows = first.copy(), np.flatnonzero(given)[::-1]
    chosen[group[rows]] = rows
    differs = given & (column.codes != column.codes[chosen][group])
    if differs.any():
        text = table.written[name].cells

        def message(row: int) -> str:
            return (
                f"differs from {text[row][:60]!r} on line {table.lines[row]}, which has the same "
                f"{listed(table.kind.keys)}. Correct one of them, or make the key tell them apart"
            )

        earlier = Cells.of(pa.array(np.where(differs, chosen[group], 0)))
        table.flag(differs, name, earlier.apply(message, pa.string()))
        table.log.disputed.append(table.lines[np.isin(group, group[differs])])
    return column.take(chosen)
