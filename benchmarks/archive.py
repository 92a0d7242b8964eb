"""A simulated archive of biological samples. Every constant here is assumed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

SPECIES = "Sardine (simulated)"
YEARS = np.arange(1951, 2021)
FISH_PER_SAMPLE = 100


def write_archive(folder: Path, fish: int, *, own_keys: bool = False) -> tuple[Path, Path]:
    """Write a folder of surveys, samples and reference data, and a file of fish over 70 years.

    Fish are numbered within samples of a hundred. With `own_keys`, all are in one sample, as n0, n1 and so on.
    """
    parents = folder / "parents"
    parents.mkdir()
    sample = np.arange(fish // FISH_PER_SAMPLE)
    survey = np.char.add("SIM-", YEARS.astype(str))[sample * len(YEARS) // len(sample)]
    tables = {
        "species": {"species": [SPECIES]},
        "maturity-scales": {"scale": "simulated", "stage": [1, 2], "mature": [False, True]},
        "surveys": {"survey": np.unique(survey), "series": "SIM", "year": YEARS},
        "samples": {"survey": survey, "sample": sample},
    }
    for kind, columns in tables.items():
        pd.DataFrame(columns).to_csv(parents / f"{kind}.csv", index=False)

    rng = np.random.default_rng(1)
    with (folder / "fish.csv").open("wb") as file:
        for part in np.array_split(sample, max(1, fish // 500_000)):
            of = np.repeat(part, FISH_PER_SAMPLE)
            length = rng.normal(17, 2.5, len(of)).clip(8, 26).round(1)
            weight = (0.009 * length**3 * rng.lognormal(0, 0.08, len(of))).round(2)
            mature = rng.random(len(of)) < 1 / (1 + np.exp(-(length - 17) / 1.1))
            columns = {
                "survey": survey[of],
                "sample": of,
                "fish": np.tile(np.arange(FISH_PER_SAMPLE), len(part)),
                "species": pa.repeat(SPECIES, len(of)),
                "length_cm": length,
                "weight_g": weight,
                "gonad_g": (weight * np.where(mature, 0.04, 0.005)).round(2),
                "sex": rng.choice(["F", "M"], len(of)),
                "maturity_scale": pa.repeat("simulated", len(of)),
                "maturity_stage": 1 + mature,
            }
            if own_keys:
                numbers = np.arange(len(of)) + part[0] * FISH_PER_SAMPLE
                columns |= {
                    "survey": survey[of * 0],
                    "sample": of * 0,
                    "fish": np.char.add("n", numbers.astype(str)),
                }
            csv.write_csv(
                pa.table(columns),
                file,
                csv.WriteOptions(include_header=not file.tell(), quoting_style="none"),
            )
    return parents, folder / "fish.csv"
