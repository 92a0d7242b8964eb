"""The batches of a file that holds whole cruises, with each fish inside its part and each part inside its haul."""

import pandas as pd

from ....database.errors import PilchardError
from ..readers import Batch, Reading
from ..records import Records, among, batch
from . import CATCH, HAUL
from .hauls import haul_batches
from .raising import LENGTH_TYPES, raise_catches, rejected_catches

_FISH = (
    "fish length_cm class_width_cm length_type weight_g gonad_g sex age maturity_scale maturity_stage random"
)


def cruise_batches(
    reading: Reading, hauls: Records, parts: Records, classes: Records | None, fish: Records
) -> list[Batch]:
    """Return every row that the file gives. A bad record takes its haul, or its species in that haul, with it.

    Parts, classes and fish have `survey`, `sample` and `species`. Classes and fish have their `part`.
    """
    if not len(hauls):
        raise PilchardError("it holds no hauls")
    hauls.flag(
        hauls.frame.duplicated(HAUL, keep=False), "sample", "is a haul that the file has twice. Remove one"
    )
    under = [records for records in (parts, classes, fish) if records is not None]
    lost = hauls.frame[hauls.bad()]
    for records in under:
        records.set_aside(among(records.frame, lost, HAUL))
    _tell_fish_apart(fish)
    rejected = rejected_catches(*under)
    good = hauls.frame[~hauls.bad()]
    for kind, records in {"trawl-hauls": hauls, "catches": parts, "lengths": classes, "fish": fish}.items():
        if records is not None and (bad := int(records.bad().sum())):
            reading.rejected[kind] = bad

    parts, rows = parts.take(~parts.bad()), fish.frame[~fish.bad()]
    tallies = rows.iloc[:0].assign(measured=1.0) if classes is None else classes.frame[~classes.bad()]
    raised = raise_catches(parts, tallies, rows)
    types = parts["length_type"].where(parts["length_type"].isin(LENGTH_TYPES), "")
    length_cm = rows["length_cm"].where(rows["length_cm"] > 0)
    rows = rows.assign(
        length_cm=length_cm,
        class_width_cm=rows["class_width_cm"].where(length_cm.notna()),
        length_type=rows["part"].map(types).astype(str).where(length_cm.notna(), ""),
        random=rows["part"].isin(raised.random_parts),
    )
    return [
        *haul_batches(good, good),
        *raised.batches(rejected[among(rejected, good, HAUL)]),
        batch("fish", rows, [*CATCH, *(name for name in _FISH.split() if name in rows)]),
    ]


def _tell_fish_apart(fish: Records) -> None:
    """Number the second and later fish that the file gives one name, since every fish is stored."""
    place: pd.Series = fish.frame.groupby([*HAUL, "fish"], sort=False).cumcount() + 1
    if (again := place > 1).any():
        fish.warn(again, "fish", "is the number of an earlier fish of its part too. Both are stored")
        fish.frame["fish"] = fish["fish"].mask(again, fish["fish"] + " (" + place.astype(str) + ")")
