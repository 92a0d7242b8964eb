"""`calc depm` under both protocols, beside an R loop, and with ten times the tows.

The survey is the acceptance case sardine-depm. In a clone that lacks it, one of the same size is simulated.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from pilchard.demo import egg_survey
from pilchard.demo.chapter import SARDINE

from .harness import PEERS, SHARED, Figure, Timing, Unavailable, median, scratch, timed

_CASE = SHARED / "cases" / "sardine-depm"
_SIMULATED = egg_survey.Truth(transects=25, stations=14, reach=0.95, hauls=7, fish_per_haul=140)
_SPECIES, _KEY = ("Sardinops sagax", "test") if _CASE.is_dir() else (SARDINE, egg_survey.KEY)
_COMMAND = ("calc", "depm", "-p", f"species={_SPECIES}", "-p", f"egg_age_key={_KEY}")
# R's loop takes the same time for each resample, so a share of them is timed.
_RESAMPLES, _PEER_RESAMPLES = 10_000, 1_000


def _calculate(copies: int) -> tuple[Timing, int]:
    """The whole command, with the tows repeated side by side; and how many tows that makes."""
    with scratch() as place:
        tows = _write_survey(place.folder / "data", copies)
        place.pilchard("load", place.folder / "data")
        return median([place.pilchard(*_COMMAND) for _ in range(3)]), tows


def _write_survey(folder: Path, copies: int) -> int:
    if _CASE.is_dir():
        shutil.copytree(_CASE / "data", folder, copy_function=shutil.copyfile)
    else:
        folder.mkdir()
        egg_survey.write_surveys(folder, [_SIMULATED], np.random.default_rng(1))
    tows, eggs = (pd.read_csv(folder / name, dtype=str) for name in ("tows.csv", "eggs.csv"))
    pd.concat(
        tows.assign(tow=tows["tow"] + f"-{n}", longitude=tows["longitude"].astype(float) + n / 50)
        for n in range(copies)
    ).to_csv(folder / "tows.csv", index=False)
    pd.concat(eggs.assign(tow=eggs["tow"] + f"-{n}") for n in range(copies)).to_csv(
        folder / "eggs.csv", index=False
    )
    return len(tows) * copies


def beside_peers() -> Iterator[Figure]:
    with scratch() as place:
        _write_survey(place.folder / "data", 1)
        place.pilchard("load", place.folder / "data")
        turns = [
            (place.pilchard(*_COMMAND, "-p", "protocol=recommended"), place.pilchard(*_COMMAND))
            for _ in range(9)
        ]
        recommended, ward = (median(list(timings)) for timings in zip(*turns, strict=True))
        yield Figure(f"calc depm, {_RESAMPLES:,} resamples of five models and the adults", ward.seconds, "s")
        yield Figure("  peak memory", ward.peak_gb, "GB", at_most=1)
        yield Figure("  under protocol=recommended", recommended.seconds, "s")
        yield Figure("  as long as under ward-2017", recommended.seconds / ward.seconds, "×", at_most=1)
        if not shutil.which("Rscript"):
            raise Unavailable("its loop needs R, with MASS")
        query = "SELECT tow, age_days AS age, fitted_density_per_m2 AS density FROM derived.depm_cohorts"
        (place.folder / "cohorts.csv").write_text(
            place.pilchard("sql", "--format", "csv", query).output + "\n"
        )
        loop = timed("Rscript", PEERS / "depm.R", place.folder / "cohorts.csv", str(_PEER_RESAMPLES))
    peer = float(loop.output) * _RESAMPLES / _PEER_RESAMPLES
    yield Figure(f"  an R loop, for the eggs alone, scaled up from {_PEER_RESAMPLES:,} resamples", peer, "s")
    yield Figure("  ward-2017 is faster than R", peer / ward.seconds, "×", at_least=120)


def at_scale() -> Iterator[Figure]:
    (small, few), (large, many) = _calculate(1), _calculate(11)
    yield Figure(f"calc depm, {few} tows", small.seconds, "s")
    yield Figure(f"calc depm, {many:,} tows", large.seconds, "s")
    yield Figure("  growth", large.seconds / small.seconds, "×", at_most=13)
    yield Figure("  peak memory", large.peak_gb, "GB")
