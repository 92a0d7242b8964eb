"""One survey's eggs, made ready for the models: densities at age, weighted by area."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import egg_checks
from .ageing import Key
from .clock import hours_since_spawning
from .notes import Notes, list_names
from .production import tow_production
from .records import (
    age_by_key,
    cohorts,
    given_ages,
    hatching_hours,
    refuse_if_mostly_unaged,
    share_unaged,
    within_limits,
)
from .settings import Settings
from .tows import add_areas, measure_tows, positive
from .uncertainty import Estimate, NotEstimable

NO_STRATUM = ""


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
    # Warnings about the records, which say nothing of the estimate under a fixed Z.
    fit_warnings: list[str] = field(default_factory=list)

    def stratum_areas(self) -> pd.Series:
        """Return the spawning area of each stratum that has some. Tows with no stratum are in NO_STRATUM."""
        if self.tows.empty:
            return pd.Series(dtype=float)
        tows = self.tows[positive(self.tows)]
        areas = tows["area_km2"].groupby(tows["stratum"].fillna(NO_STRATUM)).sum(min_count=1)
        return areas[areas != 0]


def prepare_eggs(
    tows: pd.DataFrame, eggs: pd.DataFrame, boundaries: list[str], key: Key | None, p: Settings, notes: Notes
) -> EggSurvey:
    if eggs.empty:
        problem = (
            "no tow was sorted for this species: load tows and eggs, with a count of 0 if there were none"
        )
        return EggSurvey(Estimate.missing(problem), problem=problem)
    tows = tows if "stratum" in tows else tows.assign(stratum=None)
    eggs = eggs if "stage_duration_days" in eggs else eggs.assign(stage_duration_days=np.nan)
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
    eggs = eggs.assign(can_age=_can_age(eggs, key), eggs=eggs["count"] * eggs["raising_factor"])
    usable = _choose_tows(tows, eggs, key, p, notes)
    refuse_if_mostly_unaged(eggs)
    zone, area = tows["time_zone"].iloc[0], tows.loc[usable, "area_km2"]
    tows["since_spawning"] = hours_since_spawning(tows["time"], zone, p.peak_spawning_time, p.is_recommended)
    tows["area_weight"] = pd.Series(1.0, area.index) if p.area_weighting == "none" else area / area.mean()
    eggs = eggs.join(tows.loc[usable, ["per_m2", "temperature_c", "since_spawning"]], on="tow", how="inner")
    eggs = share_unaged(eggs, notes)

    given, staged = eggs[eggs["age_days"].notna()], eggs[eggs["age_days"].isna() & (eggs["count"] > 0)]
    if key and len(staged):
        staged = age_by_key(staged, key)
        notes.warnings += _ageing_warnings(tows.loc[staged["tow"].unique()], p)
    tows["hatching_age_hours"] = hatching_hours(tows[usable], eggs, key, p)
    if p.z_per_day is not None:
        survey.fixed_z = _fixed_z(pd.concat([given, staged]), tows, p.z_per_day)
        if not (p.hatching_stage or p.hatching_age_hours):
            notes.warnings.append(
                "fixed_z takes the oldest stage for hatching: set hatching_stage to be sure"
            )

    parts = [cohorts(staged, tows, p)] if len(staged) else []
    if len(given):
        parts.insert(0, _given_records(survey, given_ages(given), p))
    records = pd.concat(parts, ignore_index=True)
    unfitted = round(eggs["eggs"].sum() - records["eggs"].sum(), 6)
    notes.leave_out("eggs", unfitted, "P0", "outside min_age_hours to max_age_hours")
    survey.fit_warnings += egg_checks.age_warnings(records, tows)
    survey.fit_warnings += egg_checks.stratum_warnings(tows[positive(tows)], p)
    survey.records = _with_densities(records, tows, p)


def _given_records(survey: EggSurvey, given: pd.DataFrame, p: Settings) -> pd.DataFrame:
    if problem := egg_checks.missing_durations(given):
        if p.is_recommended:
            raise NotEstimable(problem)
        survey.fit_warnings.append(problem)
    survey.fit_warnings += egg_checks.missing_zeros(given)
    return within_limits(given, survey.tows, p)


def _with_densities(records: pd.DataFrame, tows: pd.DataFrame, p: Settings) -> pd.DataFrame:
    records = records.join(tows[["stratum", "per_m2", "area_weight"]], on="tow")
    density, weight = records["eggs"] * records["per_m2"] / records["duration_days"], records["area_weight"]
    return records.assign(
        sampled_m2=1 / records["per_m2"],
        density_per_m2=density,
        fitted_density_per_m2=density * (weight if p.area_weighting == "density" else 1),
        fit_weight=weight if p.area_weighting == "regression" else 1.0,
    )


def _can_age(eggs: pd.DataFrame, key: Key | None) -> pd.Series:
    """Given ages are used as they are. A tow with none is aged by the key."""
    given = eggs["age_days"].notna()
    if key is None:
        return given
    return given | (key.knows(eggs["stage"]) & ~eggs["tow"].isin(eggs.loc[given, "tow"]))


def _choose_tows(
    tows: pd.DataFrame, eggs: pd.DataFrame, key: Key | None, p: Settings, notes: Notes
) -> pd.Series:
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
        if key and eggs["stage"].notna().any():
            refuse_if_mostly_unaged(eggs)
        raise NotEstimable("; ".join(reason for reason, _ in found))
    unaged = eggs[~eggs["tow"].isin(tows.index[has_ages]) & (eggs["count"] > 0)]
    if unaged["stage"].notna().any() and key:
        notes.warnings.append(f"the key has no stage {list_names(unaged['stage'].dropna())}")
    notes.warnings += [
        f"positive tow {list_names(names)} is left out of P0 ({reason})" for reason, names in found
    ]
    return usable


def _ageing_warnings(tows: pd.DataFrame, p: Settings) -> list[str]:
    warnings = list(egg_checks.clock_warnings(tows, p))
    if len(filled := tows.index[tows["temperature_is_filled"]]):
        warnings.append(f"tow {list_names(filled)} has no temperature: the tows before and after give it")
    return warnings


def _fixed_z(aged: pd.DataFrame, tows: pd.DataFrame, z: float) -> pd.DataFrame:
    used = tows[tows.index.isin(aged["tow"])]
    used = used.assign(z_per_day=z, hatching_age_days=used["hatching_age_hours"] / 24)
    if used["hatching_age_days"].isna().any():
        raise NotEstimable("fixed_z needs the age at hatching: set hatching_age_hours")
    # The coming night's first eggs are in the sea too, and have had no time to die.
    aged = aged.assign(density_per_m2=aged["eggs"] * aged["per_m2"], age_days=aged["age_days"].clip(lower=0))
    production = tow_production(aged.join(used["hatching_age_days"], on="tow"), z)
    return used.assign(p0_per_m2_day=production).reset_index()
