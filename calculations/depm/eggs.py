"""One survey's eggs, made ready for the models: densities at age, weighted by area."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .ageing import Key, cohort_day, cohort_records, hours_since_spawning
from .notes import Notes, list_names
from .production import tow_production
from .settings import Settings
from .tows import add_areas, measure_tows, positive
from .uncertainty import Estimate, NotEstimable


@dataclass
class EggSurvey:
    area: Estimate
    tows: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The densities at age that the models are fitted to.
    records: pd.DataFrame = field(default_factory=pd.DataFrame)
    # Each positive tow's production under a fixed Z.
    fixed_z: pd.DataFrame = field(default_factory=pd.DataFrame)
    # Why there are no records.
    problem: str | None = None


def prepare_eggs(
    tows: pd.DataFrame, eggs: pd.DataFrame, boundaries: list[str], key: Key | None, p: Settings, notes: Notes
) -> EggSurvey:
    if eggs.empty:
        problem = (
            "no tow was sorted for this species: load tows and eggs, with a count of 0 if there were none"
        )
        return EggSurvey(Estimate.missing(problem), problem=problem)
    tows, area = add_areas(measure_tows(tows, eggs), boundaries, notes)
    survey = EggSurvey(area, tows.assign(left_out=None))
    survey.tows.loc[tows["eggs"].isna(), "left_out"] = "an egg count is unknown or excluded"
    if p.p0_per_m2_day is None:
        try:
            _add_records(survey, eggs, key, p, notes)
        except NotEstimable as problem:
            survey.problem = str(problem)
    return survey


def _add_records(survey: EggSurvey, eggs: pd.DataFrame, key: Key | None, p: Settings, notes: Notes) -> None:
    tows = survey.tows
    if not positive(tows).any():
        raise NotEstimable(survey.area.problem or "no eggs were found")
    if p.area_weighting != "none" and survey.area.problem:
        raise NotEstimable(survey.area.problem)
    eggs = eggs.assign(can_age=_can_age(eggs, key is not None))
    usable = _choose_tows(tows, eggs, p, notes)
    tows["since_spawning"] = hours_since_spawning(
        tows["time"], tows["time_zone"].iloc[0], p.peak_spawning_time
    )
    area = tows.loc[usable, "area_km2"]
    tows["area_weight"] = pd.Series(1.0, area.index) if p.area_weighting == "none" else area / area.mean()

    eggs = eggs.join(tows.loc[usable, ["per_m2", "temperature_c", "since_spawning"]], on="tow", how="inner")
    eggs["density_per_m2"] = eggs["count"] * eggs["raising_factor"] * eggs["per_m2"]
    if unaged := eggs.loc[~eggs["can_age"], "count"].sum():
        notes.leave_out("eggs", unaged, "P0", "no stage or age")
        notes.warnings.append(
            f"{unaged / eggs['count'].sum():.1%} of eggs have no stage or age, so P0 is too low"
        )
    aged = eggs[eggs["can_age"] & eggs["age_days"].notna()]
    records = aged[["tow", "stage", "age_days", "density_per_m2"]].assign(cohort_day=np.nan)
    staged = eggs[eggs["can_age"] & eggs["age_days"].isna() & (eggs["count"] > 0)]
    if key and len(staged):
        staged = _age(staged, key, tows, p, notes)
        records = pd.concat([records, cohort_records(staged, p.min_age_hours, p.max_age_hours)])
        aged = pd.concat([aged, staged])

    weight = records["tow"].map(tows["area_weight"]).to_numpy(float)
    fixed_z = pd.DataFrame() if p.z_per_day is None else _fixed_z(aged, tows, p.z_per_day, key, p)
    survey.fixed_z, survey.records = (
        fixed_z,
        records.assign(
            fitted_density_per_m2=records["density_per_m2"]
            * (weight if p.area_weighting == "density" else 1),
            fit_weight=weight if p.area_weighting == "regression" else 1.0,
        ).reset_index(drop=True),
    )


def _can_age(eggs: pd.DataFrame, has_key: bool) -> pd.Series:
    """Given ages are used as they are. A tow with none is aged by the key."""
    given = eggs["age_days"].notna()
    return given | (eggs["stage"].notna() & has_key & ~eggs["tow"].isin(eggs.loc[given, "tow"]))


def _choose_tows(tows: pd.DataFrame, eggs: pd.DataFrame, p: Settings, notes: Notes) -> pd.Series:
    """Return the positive tows that can be fitted. The others get their reason in `left_out`."""
    has_ages = tows.index.isin(eggs.loc[eggs["can_age"] & (eggs["count"] > 0), "tow"])
    reasons = {
        "an egg count is unknown or excluded": tows["eggs"].isna(),
        "no depth_m and volume_m3, or haul_factor: load them with the tows": tows["per_m2"].isna(),
        "the eggs can't be aged: load stages and set egg_age_key or egg_age_formula, or load age_days": ~has_ages,
        "no area inside the boundary": (tows["area_km2"] == 0) & (p.area_weighting != "none"),
    }
    usable, found = positive(tows), []
    for reason, applies in reasons.items():
        if len(names := tows.index[usable & applies]):
            tows.loc[names, "left_out"] = reason
            notes.leave_out("tows", len(names), "P0", reason)
            found.append((reason, names))
        usable = usable & ~applies
    if not usable.any():
        raise NotEstimable("; ".join(reason for reason, _ in found))
    notes.warnings += [
        f"positive tow {list_names(names)} is left out of P0 ({reason})" for reason, names in found
    ]
    return usable


def _age(staged: pd.DataFrame, key: Key, tows: pd.DataFrame, p: Settings, notes: Notes) -> pd.DataFrame:
    day = cohort_day(key(staged), staged["since_spawning"].to_numpy())
    hours = staged["since_spawning"] + 24 * day
    beyond = (hours < p.min_age_hours) | (hours >= p.max_age_hours)
    notes.leave_out("eggs", staged.loc[beyond, "count"].sum(), "P0", "outside min_age_hours to max_age_hours")
    filled = tows.index[tows["temperature_is_filled"] & tows.index.isin(staged["tow"])]
    if len(filled):
        notes.warnings.append(
            f"tow {list_names(filled)} has no temperature: the tows before and after give it"
        )
    return staged.assign(cohort_day=day, age_days=hours / 24)


def _fixed_z(aged: pd.DataFrame, tows: pd.DataFrame, z: float, key: Key | None, p: Settings) -> pd.DataFrame:
    used = tows[tows.index.isin(aged["tow"])].reset_index()
    hours = key(used.assign(stage=p.hatching_stage)) if key and p.hatching_stage else p.hatching_age_hours
    used = used.assign(z_per_day=z, hatching_age_days=np.asarray(hours, dtype=float) / 24).set_index("tow")
    if not (used["hatching_age_days"] > 0).all():
        raise NotEstimable("hatching_stage has an age of zero: choose the stage at which eggs hatch")
    production = tow_production(aged.join(used["hatching_age_days"], on="tow"), z)
    return used.assign(p0_per_m2_day=production).reset_index()
