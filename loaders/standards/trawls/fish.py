"""The lengths, weights, ages and maturity stages of individual fish."""

import numpy as np
import pandas as pd

from ....database.driver import Connection
from ...checks.class_widths import wider_than_coded
from ..readers import Batch
from ..records import Records

ICES_SCALE = "DATRAS"
# The values of ICES's MaturityScale whose stages the built-in scale holds.
ICES_BUILT_IN = ["M4", "M6", "SMSF"]
ICES_SEXES = {"F": "F", "M": "M", "U": "U", "B": "U", "N": "U", "T": "U"}
ICES_LENGTH_TYPES = {"1": "total", "2": "standard"}
_MOST_YEARS = 300


def add_lengths(records: Records, length_cm: pd.Series, width_cm: pd.Series, origin: str) -> None:
    """Add `length_cm` and `class_width_cm`. A length beyond the records' `max_length_cm` is left out."""
    impossible = (length_cm < 0) | (length_cm > records["max_length_cm"])
    records.warn(impossible, origin, "is no possible length of its species, so the length is left out")
    records.derive("length_cm", length_cm.round(9).mask(impossible), origin)
    records.frame["class_width_cm"] = width_cm.astype(float)
    alike = [records[name] for name in ("survey", "species", "Country", "Ship") if name in records.frame]
    groups = records.frame.groupby(alike).ngroup().to_numpy()
    for rows, message in wider_than_coded(records["length_cm"].to_numpy(), width_cm.to_numpy(float), groups):
        records.warn(rows, origin, message)


def add_weight(fish: Records, weight_g: pd.Series, origin: str) -> None:
    fish.warn(weight_g <= 0, origin, "is no weight, and is stored as unknown")
    fish.derive("weight_g", weight_g.where(weight_g > 0).round(9), origin)


def ages(records: Records, name: str) -> pd.Series:
    age = records.numbers(name)
    records.warn(age < 0, name, "is negative, and is stored as unknown")
    records.flag(age > _MOST_YEARS, name, f"is no possible age. Correct it, or {records.blank}")
    return age.where(age >= 0)


def add_stages(
    connection: Connection, fish: Records, scale: pd.Series, stage: pd.Series, origin: str
) -> list[Batch]:
    """Add `maturity_scale` and `maturity_stage`, and return the stages to store.

    A stage that is not stored yet is added as saying nothing, so that its fish load and no L50 guesses at it.
    """
    stored = connection.execute("SELECT scale, stage FROM ref.maturity_scales ORDER BY 1, 2").fetchall()
    spellings = {(name.lower(), code.lower()): (name, code) for name, code in stored} | {
        each: each for each in stored
    }
    given = pd.DataFrame({"scale": scale.where(stage != "", ""), "stage": stage})
    distinct, new = given.drop_duplicates(), {}
    resolved = []
    for index, name, code in distinct.itertuples(name=None):
        folded = (name.lower(), code.lower())
        if code and folded not in spellings:
            spellings[folded] = new[index] = (name, code)
        resolved.append(spellings.get((name, code)) or spellings.get(folded, ("", "")))
    places = given.groupby(["scale", "stage"], sort=False).ngroup().to_numpy()
    for column, name in enumerate(("maturity_scale", "maturity_stage")):
        values = pd.Series([pair[column] for pair in resolved], dtype=str)
        fish.derive(name, values.iloc[places].set_axis(fish.frame.index), origin)
    for name in dict.fromkeys(name for name, _ in new.values()):
        codes = sorted(code for of, code in new.values() if of == name)
        fish.log.caution(
            f"It is not known whether a fish is mature at the stages {', '.join(codes[:20])} of the scale {name!r}. "
            "They are stored as saying nothing, so L50 leaves their fish out. To settle it, load a file of "
            "the kind maturity-scales, with the columns scale, stage and mature"
        )
    if not new:
        return []
    scales, stages = zip(*new.values(), strict=True)
    return [
        Batch(
            "maturity-scales",
            np.zeros(len(new)),
            {"scale": scales, "stage": stages, "mature": None},
            implied=True,
        )
    ]
