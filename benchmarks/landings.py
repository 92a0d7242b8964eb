"""Forty simulated years of landings through all the fishery indicators, beside the released code."""

import json
import resource
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import psycopg

from pilchard.demo.acoustic_simulator import SERIES
from pilchard.demo.chapter import SARDINE, Calculation
from pilchard.demo.fleet import CALCULATIONS
from pilchard.demo.fleet_simulator import simulate

from .harness import Figure, Scratch, released, scratch, spread

_YEARS = range(1981, 2021)
_RESULTS = (
    "SELECT year, count(*), sum(tonnes * latitude) FROM derived.catch_by_set GROUP BY 1 ORDER BY 1",
    "SELECT year, length_cm, sum(number) FROM derived.catch_at_length GROUP BY 1, 2 ORDER BY 1, 2",
    "SELECT year, sum(n), sum(mean_cm) FROM derived.mean_length WHERE area IS NULL GROUP BY 1 ORDER BY 1",
    "SELECT year, sum(exploitation_rate) FROM derived.exploitation GROUP BY 1 ORDER BY 1",
    "SELECT year, sum(alongshore_km) FROM derived.centre_of_gravity GROUP BY 1 ORDER BY 1",
    "SELECT year, sum(ratio) FROM derived.bycatch_ratio WHERE area IS NULL GROUP BY 1 ORDER BY 1",
    "SELECT year, sum(adult_share) FROM derived.adult_share GROUP BY 1 ORDER BY 1",
    "SELECT year, sum(used_share) FROM derived.quota_use GROUP BY 1 ORDER BY 1",
)


def _write_fleet(folder: Path, landings_a_year: int) -> Path:
    """The demo's fleet, with three sets to a landing and one landing in ten sampled, and a survey each year."""
    fleet = simulate(_YEARS, landings_a_year, sampled_share=0.1)
    surveys = pd.DataFrame({"survey": [f"{SERIES}-{year}" for year in _YEARS], "year": _YEARS})
    fleet.tables["surveys"] = pd.concat(
        [fleet.tables["surveys"], surveys.assign(series=SERIES, commercial=False)]
    )
    fleet.tables["strata"] = pd.DataFrame([{"stratum": "all", "stock": "all"}])
    fleet.tables["survey-biomass"] = surveys[["survey"]].assign(
        stratum="all", species=SARDINE, biomass_t=500 * landings_a_year
    )
    folder.mkdir()
    fleet.write(folder)
    return folder


@dataclass(frozen=True)
class _Step:
    """A command's time and memory, and the processor time that it and the server took."""

    seconds: float
    peak_gb: float
    client_seconds: float
    server_seconds: float


def _processor_seconds(place: Scratch) -> tuple[float, float]:
    """Return the time so far of the commands, and of the server's connections, that have ended."""
    pid = next(place.folder.glob("database/**/postmaster.pid")).read_text().split()[0]
    server, commands = psutil.Process(int(pid)).cpu_times(), resource.getrusage(resource.RUSAGE_CHILDREN)
    return commands.ru_utime + commands.ru_stime, server.children_user + server.children_system


def _step(place: Scratch, *arguments: str | Path) -> _Step:
    before = _processor_seconds(place)
    timing = place.pilchard(*arguments)
    after = _processor_seconds(place)
    return _Step(timing.seconds, timing.peak_gb, after[0] - before[0], after[1] - before[1])


def _together(steps: list[_Step]) -> _Step:
    return _Step(
        sum(step.seconds for step in steps),
        max(step.peak_gb for step in steps),
        sum(step.client_seconds for step in steps),
        sum(step.server_seconds for step in steps),
    )


def _calc(place: Scratch, c: Calculation) -> _Step:
    parameters = (f"--param={key}={json.dumps(value)}" for key, value in c.parameters.items())
    return _step(place, "calc", c.method, f"--name={c.name}", *parameters)


def _figures(what: str, step: _Step, most_gb: float | None = None) -> Iterator[Figure]:
    yield Figure(what, step.seconds, "s")
    yield Figure("  processor time in Pilchard", step.client_seconds, "s")
    yield Figure("  processor time in the server", step.server_seconds, "s")
    yield Figure("  peak memory", step.peak_gb, "GB", at_most=most_gb)


def _require_same_results(ours: Scratch, theirs: Scratch) -> None:
    for query in _RESULTS:
        found = []
        for place in (ours, theirs):
            with psycopg.connect(place.url()) as connection:
                found.append(connection.execute(query).fetchall())
        if not found[0] or not np.allclose(*np.array(found, float), rtol=1e-9, equal_nan=True):
            raise SystemExit(f"The released code gives other results for: {query}")


def _refresh(place: Scratch, files: Path, year: int) -> _Step:
    """Correct every weight of one year's landings, and time the refresh."""
    landings = pd.read_csv(files / "landings.csv")
    corrected = landings[landings["date"].str.startswith(str(year))]
    corrected.assign(tonnes=(corrected["tonnes"] * 1.02).round(2)).to_csv(
        place.folder / "landings.csv", index=False
    )
    place.pilchard(
        "load",
        place.folder / "landings.csv",
        "--replace",
        "--keep-absent",
        "--reason",
        "The scales read 2% low",
    )
    return _step(place, "refresh")


def forty_years() -> Iterator[Figure]:
    with scratch() as ours, scratch(released()) as theirs:
        files = _write_fleet(ours.folder / "files", 10_000)
        load = ours.pilchard("load", files)
        yield Figure("load 400,000 landings, with 1,200,000 sets and their samples", load.seconds, "s")
        theirs.pilchard("load", files)
        pairs = {c.name: (_calc(ours, c), _calc(theirs, c)) for c in CALCULATIONS}
        _require_same_results(ours, theirs)
        now, before = (_together(list(steps)) for steps in zip(*pairs.values(), strict=True))
        yield from _figures(f"all the indicators for them, as {len(pairs)} calc commands", now, most_gb=2)
        yield from _figures("the same with the released code", before)
        yield Figure("our share of its time", now.seconds / before.seconds, "×", at_most=1 / 3)
        for name, (step, peer) in pairs.items():
            about = f"server {step.server_seconds:.1f} s; released {peer.seconds:.1f} s"
            yield Figure(f"  {name.removeprefix('sim-')} ({about})", step.seconds, "s")

        full = _step(theirs, "refresh", "--force")
        yield from _figures("the released code's refresh --force", full)
        refreshes = [_refresh(ours, files, year) for year in (1990, 2000, 2010)]
        yield from _figures("our refresh after one year is corrected, the first of three", refreshes[0])
        yield spread("  times faster", [full.seconds / step.seconds for step in refreshes], "×", at_least=8)


def _indicators(landings_a_year: int) -> tuple[_Step, _Step]:
    with scratch() as place:
        load = _step(place, "load", _write_fleet(place.folder / "files", landings_a_year))
        return load, _together([_calc(place, c) for c in CALCULATIONS])


def at_scale() -> Iterator[Figure]:
    (small_load, small), (load, large) = _indicators(10_000), _indicators(100_000)
    yield Figure("load 4,000,000 landings, with 12,000,000 sets and their samples", load.seconds, "s")
    yield Figure("  growth from a tenth of that", load.seconds / small_load.seconds, "×", at_most=13)
    yield Figure("  peak memory", load.peak_gb, "GB", at_most=2)
    yield from _figures("all the indicators for them", large, most_gb=2)
    yield Figure("  growth from a tenth of that", large.seconds / small.seconds, "×", at_most=11)
