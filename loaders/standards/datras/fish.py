"""CA records to fish. A record stands for one fish or for several that are alike."""

import pandas as pd

from ....database.driver import Connection
from ..readers import Batch
from .hauls import KEY
from .records import Records, batch

_SCALE = "DATRAS"
# The values of MaturityScale whose stages the built-in scale holds. Any other is a scale of its own.
_BUILT_IN = ["", "M4", "M6", "SMSF"]
_CATCH = [*KEY, "species"]
_OTHER_SEXES = {"B": "U", "N": "U", "T": "U"}


def fish_batch(connection: Connection, records: Records) -> Batch:
    count, age, weight = (records.numbers(name) for name in ("NoAtLngt", "Age", "IndWgt"))
    length, scale = records.lengths_mm()[0], records["MaturityScale"]
    records.warn(~(count > 0), "NoAtLngt", "is no number of fish, so the record is left out")
    records.warn(age < 0, "Age", "is negative, and is stored as unknown")
    records.warn((records["PlusGr"] == "+") & (age >= 0), "Age", "is a plus group: the fish may be older")
    records.warn(weight <= 0, "IndWgt", "is no weight, and is stored as unknown")
    scale = (f"{_SCALE} " + scale).mask(scale.isin(_BUILT_IN), _SCALE)
    values = pd.DataFrame(
        {
            "length_cm": length.where(length > 0) / 10,
            "sex": records["Sex"].replace(_OTHER_SEXES),
            "maturity_scale": scale.where(records["Maturity"] != "", ""),
            "maturity_stage": records["Maturity"],
            "age": age.where(age >= 0),
            "weight_g": weight.where(weight > 0),
            "count": count,
        }
    )
    rows = records.frame[[*_CATCH, "line"]].join(values)[(count > 0) & ~records.bad()]
    # In the order of their values, so that a download in another order has the same keys.
    numbers = _numbers(rows.sort_values(list(values.columns), kind="stable"), _stored(connection, rows))
    rows = rows.assign(fish=rows["species"] + " " + numbers.astype(str))
    columns = {name: rows[name] for name in (*_CATCH, "fish", *values.columns)}
    return batch("fish", rows, {**columns, "random": False})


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
        return rows.groupby(_CATCH).cumcount() + 1
    number = pd.Series(float("nan"), rows.index)
    left = stored
    for alike in (list(stored.columns.drop("number")), _CATCH):
        waiting = rows[number.isna()]
        if waiting.empty or left.empty:
            break
        pairs = _ranked(waiting, alike).reset_index().merge(_ranked(left, alike).reset_index(names="stored"))
        number.loc[pairs["index"]] = stored.loc[pairs["stored"], "number"].to_numpy()
        left = left.drop(pairs["stored"])
    highest = rows[_CATCH].join(stored.groupby(_CATCH)["number"].max(), on=_CATCH)["number"].fillna(0)
    return number.fillna(highest + rows[number.isna()].groupby(_CATCH).cumcount() + 1).astype(int)


def _ranked(rows: pd.DataFrame, alike: list[str]) -> pd.DataFrame:
    return rows[alike].assign(rank=rows.groupby(alike, dropna=False).cumcount())
