"""L50 for 70 years beside an R loop, and a refresh of L50 and of DEPM after a correction, beside a full rerun."""

import math
import shutil
import sys
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd
import psycopg

from pilchard.calculations.maturity.ogive import fit_ogive, parametric_bootstrap
from pilchard.database.statements import trusted
from pilchard.demo.chapter import SARDINE
from pilchard.demo.egg_survey import KEY, Truth, write_surveys

from .archive import SPECIES, YEARS, write_archive
from .harness import PEERS, Figure, Scratch, Unavailable, median, released, scratch, timed

_IMPORTS = "import gc, os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; gc.disable(); import {}; os._exit(0)"
_ARRAYS = "click, pandas, psycopg, pydantic.main"


def beside_peers() -> Iterator[Figure]:
    if not shutil.which("Rscript"):
        raise Unavailable("its loop needs R")
    with scratch() as place:
        fish = pd.read_csv(write_archive(place.folder, 70_000)[1])
        classes = fish.assign(year=fish["survey"], length_cm=fish["length_cm"] // 0.5 * 0.5 + 0.25)
        tallies = (
            classes.assign(mature=fish["maturity_stage"] == 2)
            .groupby(["year", "length_cm"], as_index=False)
            .agg(n=("mature", "size"), mature=("mature", "sum"))
        )
        tallies.to_csv(place.folder / "tallies.csv", index=False)
        peer, peer_l50 = map(
            float, timed("Rscript", PEERS / "l50.R", place.folder / "tallies.csv", "450").output.split()
        )

    years = [
        year[["length_cm", "n", "mature"]].to_numpy(dtype=float).T for _, year in tallies.groupby("year")
    ]
    rng, l50, start = np.random.default_rng(1), [], time.perf_counter()
    for length_cm, n, mature in years:
        ogive = fit_ogive(length_cm, n, mature)
        parametric_bootstrap(length_cm, n, ogive, 450, rng)
        l50.append(ogive.l50_cm)
    ours = time.perf_counter() - start
    if not math.isclose(np.mean(l50), peer_l50, rel_tol=1e-6):
        raise SystemExit(f"The mean L50 is {np.mean(l50)}, and R's is {peer_l50}.")
    yield Figure("L50 for 70 years, 450 resamples each, fitting only", ours, "s")
    yield Figure("  an R loop of glm", peer, "s")
    yield Figure("  faster than R", peer / ours, "×", at_least=50)


def small_survey() -> Iterator[Figure]:
    """The whole command, which is nearly all start-up. The two versions and the bare imports take turns."""
    command = ("calc", "l50", "-p", f"species={SPECIES}")
    with scratch() as ours, scratch(released()) as theirs:
        parents, fish = write_archive(ours.folder, 70_000)
        rows = pd.read_csv(fish, dtype=str)
        rows[rows["survey"] == "SIM-1990"].to_csv(fish, index=False)
        for place in (ours, theirs):
            place.pilchard("load", parents)
            place.pilchard("load", "fish", fish)
        turns = [
            (
                ours.pilchard(*command),
                theirs.pilchard(*command),
                timed(sys.executable, "-c", _IMPORTS.format(_ARRAYS)),
                timed(sys.executable, "-c", _IMPORTS.format(f"{_ARRAYS}, sqlalchemy.orm")),
            )
            for _ in range(9)
        ]
    now, before, arrays, libraries = (median(list(timings)).seconds for timings in zip(*turns, strict=True))
    yield Figure("calc l50, one survey of 1,000 fish", now, "s")
    yield Figure("  the released command", before, "s")
    yield Figure("  as long as the released command", now / before, "×", at_most=0.5)
    yield Figure("  only importing the libraries", libraries, "s")
    yield Figure("  the same, without SQLAlchemy", arrays, "s")


def refresh() -> Iterator[Figure]:
    """Starting the command is most of a partial refresh, so the gain depends on how long the fitting takes."""
    with scratch() as place:
        parents, fish = write_archive(place.folder, 70_000)
        place.pilchard("load", parents)
        place.pilchard("load", "fish", fish)
        place.pilchard("calc", "l50", "-p", f"species={SPECIES}", "-p", "resamples=10000")
        yield from _correct(place, "l50", "length_cm", "SIM-1990")
    with scratch() as place:
        surveys = place.folder / "surveys"
        surveys.mkdir()
        write_surveys(surveys, [Truth(int(year)) for year in YEARS], np.random.default_rng(1))
        place.pilchard("load", surveys)
        place.pilchard("calc", "depm", "-p", f"species={SARDINE}", "-p", f"egg_age_key={KEY}")
        yield from _correct(place, "depm", "weight_g", Truth(1990).survey, at_least=5)


def _correct(
    place: Scratch, method: str, column: str, survey: str, at_least: float | None = None
) -> Iterator[Figure]:
    results = trusted(f"SELECT to_jsonb(r) - 'run_id' FROM derived.{method} r ORDER BY 1")
    with psycopg.connect(place.url(), autocommit=True) as connection:
        connection.execute(
            trusted(f"UPDATE obs.fish SET {column} = {column} + 0.1 WHERE survey = %s"), [survey]
        )
        partial = place.pilchard("refresh")
        refreshed = connection.execute(results).fetchall()
        full = place.pilchard("refresh", "--force")
        if "1 of 70 groups" not in partial.output or refreshed != connection.execute(results).fetchall():
            raise SystemExit(f"The refresh does not match a full rerun:\n{partial.output}")
    yield Figure(f"refresh of {method}, 10,000 resamples, one year of 70 corrected", partial.seconds, "s")
    yield Figure("  a full rerun, with identical results", full.seconds, "s")
    yield Figure("  faster than a full rerun", full.seconds / partial.seconds, "×", at_least=at_least)
