"""A load that is rolled back, with what a custodian needs to see before making it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...database.custody.rehearsal import rehearsal
from ...database.driver import Connection
from ...database.errors import PilchardError
from ..layout.tables import Table
from ..options import Report
from ..pipeline import load
from ..problems import Problem, Refused

Points = NDArray[np.float64]


@dataclass
class Measurements:
    """What one file gives, as rows of two numbers."""

    lengths: list[Points] = field(default_factory=list)
    """A length in cm, and how many fish have it."""
    weights: list[Points] = field(default_factory=list)
    """A length in cm, and a weight in grams."""
    positions: list[Points] = field(default_factory=list)
    """A longitude and a latitude."""
    class_width_cm: float = 0


@dataclass
class Trial:
    report: Report | None = None
    """None if the load would be refused."""
    problems: list[Problem] = field(default_factory=list)
    refusal: list[str] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    """The calculations that the load would make stale."""
    measurements: dict[str, Measurements] = field(default_factory=dict)
    """By the file's name."""


def try_load(connection: Connection, paths: Sequence[Path], **options: Any) -> Trial:
    trial = Trial()

    def measure(table: Table) -> None:
        name = next((path.name for path in paths if table.log.file.startswith(path.name)), "")
        found = trial.measurements.setdefault(name, Measurements())
        amount = next((each for each in ("count", "number") if each in table.kind.fields), "")
        pairs = (found.lengths, "length_cm", amount), (found.weights, "length_cm", "weight_g")
        for points, x, y in (*pairs, (found.positions, "longitude", "latitude")):
            if x in table and (y in table or (y == amount != "")):
                both = np.column_stack([table[x].numbers(), table[y].numbers()])
                points.append(both[np.isfinite(both).all(axis=1)])
        if "class_width_cm" in table:
            found.class_width_cm = float(
                np.nanmax(table["class_width_cm"].numbers(), initial=found.class_width_cm)
            )

    try:
        with rehearsal(connection) as trial.stale:
            trial.report = load(connection, paths, checked=measure, **options)
    except PilchardError as error:
        trial.refusal = str(error).splitlines()
        trial.problems = error.problems if isinstance(error, Refused) else []
    return trial
