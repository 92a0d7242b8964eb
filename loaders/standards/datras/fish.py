"""CA records to fish. A record stands for one fish or for several that are alike."""

import pandas as pd

from ....database.driver import Connection
from ..readers import Batch
from ..records import Records, batch
from ..trawls import CATCH
from ..trawls.fish import ICES_BUILT_IN, ICES_SCALE, ICES_SEXES, add_stages, add_weight, ages
from .records import read_lengths

_VALUES = ["length_cm", "sex", "maturity_scale", "maturity_stage", "age", "weight_g", "count"]


def fish_batches(connection: Connection, records: Records) -> list[Batch]:
    """Return the maturity stages to store, and the fish."""
    frame, count = records.frame, records.numbers("NoAtLngt")
    read_lengths(records)
    add_weight(records, records.numbers("IndWgt"), "IndWgt")
    frame["age"], frame["count"] = ages(records, "Age"), count
    frame["length_cm"], frame["sex"] = (
        frame["length_cm"].mask(frame["length_cm"] == 0),
        frame["Sex"].replace(ICES_SEXES),
    )
    records.warn(~(count > 0), "NoAtLngt", "is no number of fish, so the record is left out")
    records.skip(~(count > 0), "a CA record with no number of fish")
    records.warn(
        (records["PlusGr"] == "+") & frame["age"].notna(), "Age", "is a plus group: the fish may be older"
    )
    scale = records["MaturityScale"]
    scale = (f"{ICES_SCALE} " + scale).mask(scale.isin(["", *ICES_BUILT_IN]), ICES_SCALE)
    stages = add_stages(connection, records, scale, records["Maturity"], "Maturity")

    rows = frame.loc[(count > 0) & ~records.bad(), [*CATCH, "line", *_VALUES]]
    # In the order of their values, so that a download in another order has the same keys.
    numbers = _numbers(rows.sort_values(_VALUES, kind="stable"), _stored(connection, rows))
    rows = rows.assign(
        fish=rows["species"] + " " + numbers.astype(str),
        class_width_cm=frame["class_width_cm"].where(frame["length_cm"].notna()).loc[rows.index],
        random=False,
    )
    return [*stages, batch("fish", rows, list(rows.columns.drop("line")), completes=("class_width_cm",))]


def _stored(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """The fish that earlier exchange files gave, with the numbers in their keys."""
    found = connection.execute(
        r"""SELECT survey, sample, species, length_cm, coalesce(sex, ''), coalesce(maturity_scale, ''),
                   coalesce(maturity_stage, ''), age, weight_g, count, substring(fish, '\d+$')::int AS number
            FROM obs.fish WHERE survey = ANY(%s) AND substr(fish, length(species) + 1) ~ '^ \d{1,9}$'
            ORDER BY number""",
        [rows["survey"].unique().tolist()],
    )
    types = rows.dtypes.drop("line").to_dict() | {"number": int}
    return pd.DataFrame(found.fetchall(), columns=list(types)).astype(types)


def _numbers(rows: pd.DataFrame, stored: pd.DataFrame) -> pd.Series:
    """Number the fish of each haul and species, since most records have no key.

    A record keeps the number of a stored fish that is just like it. The others take the numbers left over,
    which makes them corrections, and then new ones. So one more fish does not shift the rest.
    """
    if stored.empty:
        return rows.groupby(CATCH).cumcount() + 1
    number = pd.Series(float("nan"), rows.index)
    left = stored
    for alike in (list(stored.columns.drop("number")), CATCH):
        waiting = rows[number.isna()]
        if waiting.empty or left.empty:
            break
        pairs = _ranked(waiting, alike).reset_index().merge(_ranked(left, alike).reset_index(names="stored"))
        number.loc[pairs["index"]] = stored.loc[pairs["stored"], "number"].to_numpy()
        left = left.drop(pairs["stored"])
    highest = rows[CATCH].join(stored.groupby(CATCH)["number"].max(), on=CATCH)["number"].fillna(0)
    return number.fillna(highest + rows[number.isna()].groupby(CATCH).cumcount() + 1).astype(int)


def _ranked(rows: pd.DataFrame, alike: list[str]) -> pd.DataFrame:
    return rows[alike].assign(rank=rows.groupby(alike, dropna=False).cumcount())
