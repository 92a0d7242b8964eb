"""Keys made from row numbers, which change when a file is cut, sorted or added to.

A row that is just like a stored one takes its key, so an extract of a loaded archive stores nothing twice.
The other rows take the stored keys that are left over, which makes them conflicts or corrections, and then new ones.
"""

import re
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from ...database.bulk import copy_out
from ...database.driver import Connection
from ...database.statements import scalar
from ..cells import groups
from ..layout.tables import Table
from ..staging import quoted, temporary_copy

if TYPE_CHECKING:
    import pandas as pd

# Besides the rest of the key, these columns say which stored rows a row could be a new version of.
_ANCHORS = ("species", "date")


def match_row_numbers(connection: Connection, table: Table, later: list[Table]) -> None:
    """Give rows the keys under which they are stored already, here and in the `later` tables of the same lines."""
    inherited = {name for ref in table.kind.references for name in ref.columns}
    own = [name for name in table.numbered if name not in inherited]
    if (
        len(own) != 1
        or not len(table)
        or not scalar(connection, f"SELECT EXISTS (SELECT FROM {table.kind.table})")
    ):
        return
    (name,) = own
    keys = _stored_keys(connection, table, name)
    if not keys:
        return
    table.log.note(f"{len(keys):,} {table.kind.name} keep the numbers under which their rows are stored")
    for each in (table, *later):
        if each.log is table.log and name in each.numbered:
            each.columns[name] = each[name].apply(lambda key: keys.get(key, key))


def _stored_keys(connection: Connection, table: Table, name: str) -> dict[str, str]:
    """Return the key that each row number must give way to."""
    kind = table.kind
    parents = [
        key for key in kind.keys if key != name and key not in _ANCHORS and not kind.fields[key].nullable
    ]
    anchors = [*parents, *(each for each in _ANCHORS if each in table)]
    compared = [each for each in table.columns if each != name and not kind.fields[each].is_json]
    first = groups([table[each] for each in parents or anchors or [name]], len(table))[0]
    sought = {each: table[each].take(first) for each in parents or anchors or [name]}
    with temporary_copy(connection, kind, sought, first) as wanted:
        query = f"""SELECT {quoted([name, *compared], "t")} FROM {kind.table} t JOIN {wanted} USING ({quoted(sought)})
                    ORDER BY t.load_id, t.line"""
        stored = copy_out(connection, query).to_pandas()
    rows = pa.table({each: table[each].array() for each in (name, *compared)}).to_pandas()
    rows = rows.dropna(subset=name).drop_duplicates(name)
    # Keys of another pattern, such as B7 beside 7, are a way to add further rows to a sample.
    shapes = set(rows[name].str.replace(r"\d+", "#", regex=True))
    stored = stored[stored[name].str.replace(r"\d+", "#", regex=True).isin(shapes)]
    if stored.empty or not anchors:
        return {}
    keys = rows[name].where(np.zeros(len(rows), bool))
    left = stored
    for alike in ([name, *compared], compared, [name, *parents], anchors):
        pairs = _ranked(rows[keys.isna()], alike, "row").merge(_ranked(left, alike, "stored"))
        keys.loc[pairs["row"]] = stored.loc[pairs["stored"], name].to_numpy()
        left = left.drop(pairs["stored"])
    # A new row keeps its own number, unless another row of the file now has it.
    taken = set(zip(*(stored[each] for each in (*parents, name)), strict=True))
    highest = max(
        int(number) for key in (*stored[name], *rows[name]) for number in re.findall(r"\d+", key)[-1:] or [0]
    )
    for row, *key in rows.loc[keys.isna(), [*parents, name]].itertuples(name=None):
        highest += tuple(key) in taken
        keys[row] = re.sub(r"\d+(?=\D*$)", str(highest), key[-1]) if tuple(key) in taken else key[-1]
    return {old: new for old, new in zip(rows[name], keys, strict=True) if old != new}


def _ranked(rows: "pd.DataFrame", alike: list[str], label: str) -> "pd.DataFrame":
    """Number the rows that are alike, so that a join pairs them one to one."""
    return rows[alike].assign(_rank=rows.groupby(alike, dropna=False).cumcount()).reset_index(names=label)
