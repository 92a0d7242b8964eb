"""Simulated egg surveys of a stock whose egg production and biomass are known. Every constant is assumed."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from .chapter import SARDINE, Calculation, Chapter, Comparison

SERIES = "Egg survey (simulated)"
KEY = "made-up key (simulated)"
_SCALE, _STOCK, _ZONE = "egg survey (simulated)", "Egg survey stock (simulated)", "Australia/Adelaide"
_WEST, _NORTH, _STEP_EAST, _STEP_SOUTH = 131.0, -33.0, 0.2, 0.12
_EARTH_RADIUS_KM = 6371.0
_STRATA = ("inshore (simulated)", "offshore (simulated)")
_STAGES = 11
_MALE_TO_FEMALE_WEIGHT, _GONAD_SHARE = 0.9, 0.04


@dataclass(frozen=True)
class Truth:
    """One survey's design, and the stock that it samples."""

    year: int = 2020
    transects: int = 16
    stations: int = 11
    # Half the length of the elliptical spawning ground, as a share of half the survey's.
    reach: float = 0.9
    p0_per_m2_day: float = 100
    z_per_day: float = 0.5
    # CV of one night's spawning between stations.
    patchiness: float = 0.8
    hauls: int = 20
    fish_per_haul: int = 60
    batch_females: int = 40
    female_weight_g: float = 58
    spawning_fraction: float = 0.12
    # P0 inshore over P0 offshore. Unless it is 1, the two halves of the survey are strata.
    inshore_ratio: float = 1

    @property
    def survey(self) -> str:
        return f"EGG-{self.year} (simulated)"

    def grid(self) -> pd.DataFrame:
        """The stations in the order of sailing, with their areas and whether fish spawn there."""
        east, south = np.divmod(np.arange(self.transects * self.stations), self.stations)
        south = np.where(east % 2, self.stations - 1 - south, south)
        x, y = (2 * east + 1) / self.transects - 1, (2 * south + 1) / self.stations - 1
        latitude = _NORTH - (south + 0.5) * _STEP_SOUTH
        cell = _EARTH_RADIUS_KM**2 * np.radians(_STEP_EAST) * np.radians(_STEP_SOUTH)
        return pd.DataFrame(
            {
                "longitude": (_WEST + (east + 0.5) * _STEP_EAST).round(4),
                "latitude": latitude.round(4),
                "area_km2": cell * np.cos(np.radians(latitude)),
                "offshore": y,
                "stratum": np.where(y < 0, *_STRATA),
                "spawning": np.hypot(x, y) < self.reach,
            }
        )

    def p0_at_stations(self) -> np.ndarray:
        """Each station's mean production. Over the spawning ground it averages `p0_per_m2_day`."""
        grid = self.grid()
        relative = np.where(grid["offshore"] < 0, self.inshore_ratio, 1) * grid["spawning"].to_numpy()
        return (
            self.p0_per_m2_day
            * relative
            * (self.spawning_area_km2 / (relative @ grid["area_km2"].to_numpy()))
        )

    @property
    def spawning_area_km2(self) -> float:
        grid = self.grid()
        return float(grid.loc[grid["spawning"], "area_km2"].sum())

    @property
    def biomass_t(self) -> float:
        eggs_per_g = _fecundity(np.array(self.female_weight_g * (1 - _GONAD_SHARE))) / self.female_weight_g
        daily = eggs_per_g * self.spawning_fraction / (1 + _MALE_TO_FEMALE_WEIGHT)
        return float(self.p0_per_m2_day * self.spawning_area_km2 / daily)

    def boundary(self) -> dict[str, object]:
        east, south = _WEST + self.transects * _STEP_EAST, _NORTH - self.stations * _STEP_SOUTH
        ring = [[_WEST, _NORTH], [_WEST, south], [east, south], [east, _NORTH], [_WEST, _NORTH]]
        return {"type": "Polygon", "coordinates": [ring]}


def _fecundity(gonad_free_g: np.ndarray) -> np.ndarray:
    return 340 * gonad_free_g - 1000


def _stage_hours(temperature_c: np.ndarray) -> np.ndarray:
    return 5.6 * np.exp(-0.06 * (temperature_c - 18))


def _noise(rng: np.random.Generator, cv: float, size: int | tuple[int, ...]) -> np.ndarray:
    """Gamma multipliers with a mean of 1."""
    return rng.gamma(cv**-2, cv**2, size)


def egg_ages() -> pd.DataFrame:
    """A made-up key, of no real species: equal stages that shorten with warmth, and then hatching."""
    passed = {str(stage): stage - 0.5 for stage in range(1, _STAGES + 1)} | {"hatching": _STAGES}
    temperature = np.arange(14, 24)
    return pd.concat(
        pd.DataFrame({"key": KEY, "stage": stage, "temperature_c": temperature}).assign(
            age_hours=(stages * _stage_hours(temperature)).round(2)
        )
        for stage, stages in passed.items()
    )


def plankton(truth: Truth, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tows, and their staged eggs. Fish spawn at 02:00, and eggs die at a constant rate until they hatch."""
    grid = truth.grid()
    n = len(grid)
    minutes = rng.integers(70, 130, n).cumsum()
    clock = pd.Timestamp(truth.year, 4, 10, 2) + pd.to_timedelta(minutes, unit="min")
    depth = (55 + 15 * grid["offshore"]).round()
    tows = grid[["latitude", "longitude"]].assign(
        survey=truth.survey,
        tow=(np.arange(n) + 1).astype(str),
        time=clock.tz_localize(_ZONE, nonexistent="shift_forward", ambiguous=np.zeros(n, dtype=bool)),
        stratum=None if truth.inshore_ratio == 1 else grid["stratum"],
        depth_m=depth,
        volume_m3=(0.14 * depth * _noise(rng, 0.05, n)).round(2),
        temperature_c=(18.3 - 1.2 * grid["offshore"] + rng.uniform(-0.8, 0.8, n)).round(1),
        chlorophyll_ug_l=(0.2 * np.exp(-grid["offshore"]) * _noise(rng, 0.3, n)).round(3),
    )
    hours = (minutes % 1440 / 60)[:, None] + 24 * np.arange(4)
    stage = (hours // _stage_hours(tows["temperature_c"].to_numpy())[:, None]).astype(int) + 1
    spawned = truth.p0_at_stations()[:, None] * _noise(rng, truth.patchiness, (n, 4))
    alive = spawned * np.exp(-truth.z_per_day * hours / 24) * (stage <= _STAGES)
    count = rng.poisson(alive * (tows["volume_m3"] / depth).to_numpy()[:, None])
    eggs = pd.DataFrame(
        {"tow": tows["tow"].repeat(4), "stage": stage.ravel().astype(str), "count": count.ravel()}
    )
    return tows, eggs[eggs["count"] > 0].assign(survey=truth.survey, species=SARDINE).reset_index(drop=True)


def adults(truth: Truth, rng: np.random.Generator) -> pd.DataFrame:
    """Random fish from hauls that differ in size, sex ratio and spawning; then females picked for batch counts."""
    at_random = truth.hauls * truth.fish_per_haul
    n = at_random + truth.batch_females
    haul, picked = np.arange(n) % truth.hauls, np.arange(n) >= at_random
    female = picked | (rng.random(n) < rng.beta(10, 10, truth.hauls)[haul])
    mature = picked | (rng.random(n) < 0.95)
    weight = truth.female_weight_g * _noise(rng, 0.12, truth.hauls)[haul] * _noise(rng, 0.15, n)
    weight *= np.where(female, 1, _MALE_TO_FEMALE_WEIGHT) * np.where(mature, 1, 0.5)
    gonad = weight * _GONAD_SHARE * _noise(rng, 0.2, n)
    # Nights since the female spawned. Follicles can be seen for three.
    night = rng.random(n) // (truth.spawning_fraction * _noise(rng, 0.3, truth.hauls)[haul])
    examined = female & mature & ~picked
    batch = (_fecundity(weight - gonad) * _noise(rng, 0.2, n)).round()
    return pd.DataFrame(
        {
            "survey": truth.survey,
            "sample": (haul + 1).astype(str),
            "fish": (np.arange(n) // truth.hauls + 1).astype(str),
            "species": SARDINE,
            "sex": np.where(female, "F", "M"),
            "maturity_scale": _SCALE,
            "maturity_stage": np.where(mature, "mature", "immature"),
            "weight_g": weight.round(2),
            "gonad_g": gonad.round(2),
            "random": ~picked,
            "ovary_examined": examined,
            "hydrated": picked,
            "pof_day": pd.Series(night).where(examined & (night < 3)).astype("Int64"),
            "batch_fecundity": np.where(picked, batch, np.nan),
        }
    )


def write_surveys(folder: Path, truths: list[Truth], rng: np.random.Generator) -> None:
    tows, eggs = zip(*(plankton(truth, rng) for truth in truths), strict=True)
    fish = pd.concat(adults(truth, rng) for truth in truths)
    files = {
        "species": pd.DataFrame({"species": [SARDINE]}),
        "maturity-scales": pd.DataFrame(
            {"scale": _SCALE, "stage": ["immature", "mature"], "mature": [False, True]}
        ),
        "egg-ages": egg_ages(),
        "strata": pd.DataFrame({"stratum": _STRATA, "stock": _STOCK}),
        "surveys": pd.DataFrame(
            {"survey": truth.survey, "series": SERIES, "year": truth.year, "time_zone": _ZONE}
            for truth in truths
        ),
        "tows": pd.concat(each.assign(time=each["time"].dt.strftime("%Y-%m-%dT%H:%M")) for each in tows),
        "eggs": pd.concat(eggs),
        "samples": fish[["survey", "sample"]].drop_duplicates(),
        "fish": fish,
    }
    for kind, table in files.items():
        table.to_csv(folder / f"{kind}.csv", index=False)
    features = [
        {"type": "Feature", "properties": {"survey": t.survey}, "geometry": t.boundary()} for t in truths
    ]
    (folder / "boundaries.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )


def write(folder: Path, seed: int) -> Chapter:
    truths = [
        Truth(2017, reach=0.7, p0_per_m2_day=70, female_weight_g=54),
        Truth(2018, reach=0.8, p0_per_m2_day=85, female_weight_g=61, spawning_fraction=0.13),
        Truth(2019, reach=0.85, p0_per_m2_day=80, spawning_fraction=0.11),
        Truth(2020),
    ]
    truths = [replace(truth, inshore_ratio=3) for truth in truths]
    write_surveys(folder, truths, np.random.default_rng(seed))
    points = pd.DataFrame({"reference_point": ["limit", "target"], "biomass_t": [70_000, 110_000]})
    points.assign(species=SARDINE, stock=_STOCK, source="assumed").to_csv(
        folder / "reference-points.csv", index=False
    )
    return Chapter(
        title="Daily egg production: four simulated egg surveys",
        simulated=True,
        calculations=_calculations(truths[-1]),
        comparisons=_comparisons(truths[-1]),
        notes=[
            "The egg age key, mortality, fecundity and reference points are assumed, and fit no real stock."
        ],
    )


def _calculations(truth: Truth) -> list[Calculation]:
    surveys = {"species": SARDINE, "series": SERIES, "egg_age_key": KEY}
    shared = surveys | {"protocol": "recommended"}
    fixed_z = {"z_per_day": truth.z_per_day, "hatching_stage": "hatching", "resamples": 2000}
    pooled = {
        "all_years": ["sex_ratio", "batch_fecundity", "spawning_fraction"],
        "fecundity_model": "allometric",
        "weight_class_width_g": 10,
        "resamples": 1000,
    }
    chained = {"species": SARDINE, "depm": "simulated-depm"}
    return [
        Calculation("simulated-depm", "depm", shared | fixed_z),
        Calculation("simulated-depm-all-years", "depm", shared | pooled, trial=True),
        Calculation(
            "simulated-depm-ward",
            "depm",
            surveys | {"surveys": [truth.survey], "resamples": 1000},
            trial=True,
        ),
        Calculation("simulated-depm-sensitivity", "depm-sensitivity", chained),
        Calculation("simulated-depm-reference-points", "depm-reference-points", chained | {"stock": _STOCK}),
    ]


def _comparisons(truth: Truth) -> list[Comparison]:
    def of(column: str, model: str = "quasi_poisson", calculation: str = "simulated-depm") -> str:
        where = f"calculation = '{calculation}' AND year = {truth.year} AND p0_model = '{model}'"
        return f"SELECT {column} FROM derived.depm WHERE {where}"

    def p0(name: str, model: str, note: str = "", calculation: str = "simulated-depm") -> Comparison:
        value, interval = (
            of(columns, model, calculation)
            for columns in ("p0_per_m2_day", "p0_low_per_m2_day, p0_high_per_m2_day")
        )
        return Comparison(f"P0 in {truth.year}, {name}", truth.p0_per_m2_day, value, note, interval)

    def biomass(quantity: str, calculation: str, note: str) -> Comparison:
        value, interval = (
            of(columns, calculation=calculation) for columns in ("biomass_t", "biomass_low_t, biomass_high_t")
        )
        return Comparison(quantity, round(truth.biomass_t), value, note, interval)

    area_km2 = round(truth.spawning_area_km2)
    return [
        p0("quasi-Poisson", "quasi_poisson"),
        p0(
            "log-linear", "log_linear", "under ward-2017; it overshoots on patchy eggs", "simulated-depm-ward"
        ),
        p0("fixed Z", "fixed_z"),
        Comparison(f"Spawning area in {truth.year}, km²", area_km2, of("spawning_area_km2")),
        Comparison(
            f"Spawning fraction in {truth.year}",
            truth.spawning_fraction,
            of("spawning_fraction"),
            interval=of("spawning_fraction_low, spawning_fraction_high"),
        ),
        biomass(
            f"Spawning biomass in {truth.year}, t",
            "simulated-depm",
            "a survey of this size has a CV of about 16%",
        ),
        biomass(
            "The same, with R, F and S from all years",
            "simulated-depm-all-years",
            "allometric fecundity over weight classes",
        ),
    ]
