"""Lengths that are coded to the millimetre, but were measured in wider classes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...database.driver import Connection
from ..cells import Mask, Rows, identities
from ..layout.tables import Table
from .declaration import check

# Millimetres in a class, and how many different lengths must all be multiples of it. Lengths that were truly
# measured to the millimetre would do that by chance in under 1 in 500 groups.
_EVIDENCE = {10: 3, 5: 4}


def wider_than_coded(
    length_cm: NDArray[np.float64], width_cm: NDArray[np.float64], groups: Rows
) -> Iterator[tuple[Mask, str]]:
    """Yield the first row of each group whose millimetres are all multiples of 10, or else of 5, and the warning."""
    rows = np.flatnonzero((np.abs(width_cm - 0.1) < 1e-9) & (length_cm > 0) & (length_cm < 1e5))
    if not len(rows):
        return
    names, first, group = np.unique(groups[rows], return_index=True, return_inverse=True)
    group, mm = np.divmod(
        np.unique(group.astype(np.int64) * 10**7 + np.rint(length_cm[rows] * 10).astype(np.int64)), 10**7
    )
    distinct, told = np.bincount(group), np.zeros(len(names), bool)
    for step, least in _EVIDENCE.items():
        found = (np.bincount(group, mm % step) == 0) & (distinct >= least) & ~told
        told |= found
        chosen = np.zeros(len(length_cm), bool)
        chosen[rows[first[found]]] = True
        yield (
            chosen,
            (
                f"is coded in mm, but all such lengths of its species in its survey are multiples of {step} mm. "
                f"The class width looks wider than coded. If it is {step / 10:g} cm, mean lengths and L50 "
                f"come out {(step - 1) / 20:g} cm low: correct the width"
            ),
        )


@check("species", "length_cm", "class_width_cm")
def classes_wider_than_coded(_: Connection, table: Table) -> None:
    """The readers of standard formats check their own records, before they put them in common classes."""
    if table.written["length_cm"].in_file and table["class_width_cm"].isin([0.1]).any():
        alike = identities(
            [table[name] for name in ("species", "survey", "year") if name in table], len(table)
        )
        for rows, message in wider_than_coded(
            table["length_cm"].numbers(), table["class_width_cm"].numbers(), alike
        ):
            table.warn(rows, "length_cm", message)
