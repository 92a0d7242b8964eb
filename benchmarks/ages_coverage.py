"""`python -m benchmarks.ages_coverage`: how often the intervals of numbers at age and growth hold the truth."""

import numpy as np
import pandas as pd

from pilchard.calculations.ages import growth
from pilchard.calculations.ages.composition import at_age
from pilchard.calculations.ages.keys import Key, in_classes
from pilchard.calculations.engine.method import Group
from pilchard.demo.aged_stock import K_PER_YEAR, L_INF_CM, SPECIES, simulate
from pilchard.models.results.ages import Growth

SURVEYS, PLUS_AGE, CLASS_CM = 300, 4, 0.5


def _estimates(seed: int, hauls: int) -> pd.DataFrame:
    """Return the `value`, `low`, `high` and `truth` of each quantity in one simulated survey."""
    stock = simulate([2020], seed, hauls)
    fish = stock.tables["fish"].assign(count=1.0, mature=np.nan, year=2020, random=True, length_type=None)
    lengths = in_classes(stock.tables["survey-lengths"], "number", CLASS_CM).assign(grams=np.nan)
    key = Key.of(
        in_classes(fish, "count", CLASS_CM), ["age"], PLUS_AGE, "nearest", lengths["step"].to_numpy()
    )
    true = stock.truth.groupby(stock.truth["age"].clip(upper=PLUS_AGE))["number"].sum()
    rows = [
        (
            f"number at age {row['age']}",
            row["number"],
            row["number_low"],
            row["number_high"],
            true[row["age"]],
        )
        for row in at_age(lengths, key, 1000, np.random.default_rng(seed)).to_dict("records")
    ]
    frames = {"fish": fish.assign(t=fish["age"] + 0.5), "conversions": pd.DataFrame()}
    curve = growth.compute(frames, growth.Params.model_validate({"species": SPECIES}), Group(seed=seed))[
        Growth
    ].iloc[0]
    rows.append(("L∞", *curve[["l_inf_cm", "l_inf_low_cm", "l_inf_high_cm"]], L_INF_CM))
    rows.append(("K", *curve[["k_per_year", "k_low_per_year", "k_high_per_year"]], K_PER_YEAR))
    return pd.DataFrame(rows, columns=["quantity", "value", "low", "high", "truth"])


def main() -> None:
    for hauls in (8, 30):
        rows = pd.concat([_estimates(seed, hauls) for seed in range(SURVEYS)], ignore_index=True)
        rows["bias"] = rows["value"] / rows["truth"] - 1
        rows["covered"] = rows["truth"].between(rows["low"], rows["high"])
        print(f"\n{SURVEYS} surveys of {hauls} hauls")
        print(rows.groupby("quantity").agg({"bias": "median", "covered": "mean"}).round(3))


if __name__ == "__main__":
    main()
