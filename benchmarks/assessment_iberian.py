"""Times the assessment of Iberian sardine with its ages, and sets the estimates beside those of ICES.

    python -m benchmarks.assessment_iberian

The inputs and the official estimates belong to others, and are read from a folder beside this project.
"""

import io
import json
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .harness import Figure, Unavailable, scratch

CASE = Path(__file__).parents[2] / "shared" / "targets" / "ages" / "iberian-sardine"
LIMIT_S = 60


def _official(column: str) -> pd.Series:
    """Return the official estimates by year, which the case holds in the query that checks them."""
    checks = json.loads((CASE / "case.json").read_text(encoding="utf-8"))["checks"]
    query = next(check["sql"] for check in checks if f" {column} as ours" in check["sql"])
    return pd.Series(
        {int(year): float(value) for year, value in re.findall(r"\((\d{4}), ([\d.e+]+)\)", query)}
    )


def beside_the_official() -> Iterator[Figure]:
    """The time is that of the whole command, from a cold start, with two restarts and five peels."""
    if not CASE.is_dir():
        raise Unavailable(f"it needs the Iberian sardine's data in {CASE}")
    with scratch() as db:
        db.pilchard("load", CASE / "data")
        seconds = db.pilchard("calc", "assessment", "--params", CASE / "settings.toml").seconds
        ours, rho = (
            pd.read_csv(
                io.StringIO(db.pilchard("sql", "--format", "csv", f"SELECT * FROM derived.{view}").output)
            )
            for view in ("assessment", "assessment_mohns_rho")
        )
    yield Figure(
        "assessment of Iberian sardine, with intervals and five peels", seconds, "s", at_most=LIMIT_S
    )
    for column in ("biomass_t", "spawner_biomass_t", "recruits"):
        official, estimate = _official(column), ours.set_index("year")[column]
        ratio = estimate / official
        yield Figure(
            f"{column}: correlation with the official", np.corrcoef(estimate.sort_index(), official)[0, 1], ""
        )
        for statistic in ("median", "min", "max"):
            yield Figure(f"{column}: {statistic} of ours over the official", float(ratio.agg(statistic)), "")
        yield Figure(f"{column}: Mohn's rho", rho.set_index("quantity")["rho"][column], "")


if __name__ == "__main__":
    print(*beside_the_official(), sep="\n")
