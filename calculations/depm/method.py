"""Spawning biomass by the daily egg production method, for each egg survey.

Biomass = P0 × A / (R × F × S / W), after Ward, Ivey and Smart (2017). It reads tows, eggs, boundaries, fish and
adult-summaries. Any of the six parameters may be given, or taken from all years. For a new analysis, set
protocol=recommended.
"""

import pandas as pd

from ...database.errors import PilchardError
from ...models import AdultSummary, Egg, EggAge, Fish, Result, Survey
from ...models.results.depm import Depm, DepmAllYears, DepmDelta, DepmResample, DepmStratum
from ...models.results.depm_details import (
    DepmBatch,
    DepmCohort,
    DepmCurve,
    DepmFecundity,
    DepmFixedZ,
    DepmLeftOut,
    DepmSample,
    DepmTow,
    DepmWeightClass,
)
from ..engine.method import Frames, Group, Groups, Method, Results, split_by
from ..engine.source import Source
from . import tables
from .ageing import Key, formula_key, table_key
from .biomass import QUANTITIES
from .coverage import read_unsampled_strata
from .eggs import prepare_eggs
from .estimate import SurveyEstimate, estimate_survey
from .fish import prepare_adults
from .fits import SurveyData, SurveyFits
from .notes import Notes, list_names
from .settings import Settings

_COLUMNS = {
    "tows": """tow, time, time_zone, latitude, longitude, depth_m, volume_m3, haul_factor, temperature_c,
               chlorophyll_ug_l, area_km2, stratum FROM tows""",
    "eggs": """tow, stage, CASE WHEN eggs.excluded IS NULL THEN count END AS count, raising_factor, age_days,
               stage_duration_days FROM eggs""",
    "boundaries": "geometry::text AS geometry FROM boundaries",
    "fish": """sample, fish, sex, mature, random, count, weight_g, gonad_g, ovary_examined, pof_day, hydrated,
               batch_fecundity, oocyte_count, subsample_weight_g, weighting
               FROM fish JOIN samples USING (survey, sample)
               LEFT JOIN maturity_scales ON (scale, stage) = (maturity_scale, maturity_stage)""",
    "summaries": """sample, males, females, male_weight_g, female_weight_g, ovaries_examined, pof_day0, pof_day1,
                    pof_day2, weighting FROM adult_summaries JOIN samples USING (survey, sample)""",
}


def read(source: Source, p: Settings) -> Frames:
    series = [p.series] if p.series else None
    source.use(Egg, p.species, series=series, keep_excluded=True)
    source.use(Fish, p.species, series=series)
    source.use(AdultSummary, p.species, series=series)
    frames = {"surveys": _surveys(source, p)}
    for name, columns in _COLUMNS.items():
        frames[name] = source.frame(
            f"SELECT series, survey, {columns} JOIN surveys USING (survey) WHERE survey = ANY(%(surveys)s)",
            surveys=list(frames["surveys"]["survey"]),
        )
    frames["unsampled"] = read_unsampled_strata(source)
    if p.egg_age_key is not None:
        source.use(EggAge, p.egg_age_key)
        frames["key"] = source.frame("SELECT stage, temperature_c, age_hours FROM egg_ages")
        if frames["key"].empty:
            raise PilchardError(f"There is no egg age key {p.egg_age_key!r}. Load it as egg-ages.")
    return frames


def _surveys(source: Source, p: Settings) -> pd.DataFrame:
    """Return the surveys with data that only this method uses; failing those, or if named, any with fish."""
    found = source.frame(
        """SELECT series, survey, year, bool_or(is_for_depm) AS is_for_depm FROM (
               SELECT survey, true AS is_for_depm FROM eggs
               UNION SELECT survey, true FROM adult_summaries
               UNION SELECT survey, coalesce(ovary_examined, false)
                                    OR coalesce(batch_fecundity, oocyte_count) IS NOT NULL FROM fish
           ) data JOIN surveys USING (survey) GROUP BY series, survey, year"""
    )
    if all(getattr(p, name) for name in QUANTITIES) and (
        found.empty or set(p.surveys) - set(found["survey"])
    ):
        source.use(Survey, series=[p.series] if p.series else None)
        found = source.frame("SELECT series, survey, year, true AS is_for_depm FROM surveys")
    where = f" in series {p.series!r}" if p.series else ""
    remedy = "Load tows and eggs, and fish or adult-summaries."
    if absent := [survey for survey in p.surveys if survey not in set(found["survey"])]:
        raise PilchardError(
            f"Survey {list_names(absent)} has no eggs or adults of {p.species}{where}. {remedy}"
        )
    if found.empty:
        raise PilchardError(f"No survey{where} has eggs or adults of {p.species}. {remedy}")
    wanted = (
        found["survey"].isin(p.surveys) if p.surveys else found["is_for_depm"] == found["is_for_depm"].any()
    )
    return found.loc[wanted, ["series", "survey", "year"]]


def split(frames: Frames, p: Settings) -> Groups:
    """Parameters from all years tie the surveys of a series together."""
    return split_by(frames, ["series"] if p.all_years else ["survey"])


def compute(frames: Frames, p: Settings, group: Group) -> Results:
    key = (
        table_key(frames["key"]) if "key" in frames else p.egg_age_formula and formula_key(p.egg_age_formula)
    )
    surveys = [_prepare(parts, key, p) for _, parts in split_by(frames, ["survey"])]
    labels = {"species": p.species, "series": frames["surveys"]["series"].iloc[0]}
    pooled = SurveyFits(surveys, p, group.rng)
    parts: dict[type[Result], list[pd.DataFrame]] = {}
    for data in surveys:
        estimate = estimate_survey(SurveyFits([data], p, group.rng), pooled, p)
        status = estimate.status(estimate.preferred)
        for warning in [status] * (status != "ok") + estimate.warnings(estimate.preferred, p.model_tolerance):
            group.warn(f"{data.survey}: {warning}" if p.all_years else warning)
        for model, frame in _tables(estimate, p).items():
            if len(frame):
                rows = frame.assign(**labels, survey=data.survey, year=data.year)
                parts.setdefault(model, []).append(
                    rows[[c.name for c in model.data_columns() if c.name in rows]]
                )
    if p.all_years:
        parts[DepmAllYears] = [tables.all_years(pooled, p).assign(**labels)]
    return {model: pd.concat(each, ignore_index=True) for model, each in parts.items()}


def _prepare(frames: Frames, key: Key | None, p: Settings) -> SurveyData:
    survey, notes = frames["surveys"].iloc[0], Notes()
    eggs = prepare_eggs(frames["tows"], frames["eggs"], list(frames["boundaries"]["geometry"]), key, p, notes)
    if "unsampled" in frames and p.spawning_area_km2 is None:
        notes.warnings += list(frames["unsampled"]["warning"])
    adults = prepare_adults(frames["fish"], frames["summaries"], p, notes)
    return SurveyData(survey["survey"], int(survey["year"]), eggs, adults, notes)


def _tables(e: SurveyEstimate, p: Settings) -> Results:
    return {
        Depm: tables.estimates(e, p),
        DepmStratum: tables.strata(e, p),
        DepmDelta: tables.delta_terms(e),
        DepmResample: tables.resamples(e),
        DepmTow: tables.tows(e),
        DepmCohort: e.data.eggs.records,
        DepmCurve: tables.curves(e),
        DepmFixedZ: e.data.eggs.fixed_z,
        DepmSample: tables.samples(e),
        DepmBatch: tables.batches(e),
        DepmFecundity: tables.fecundity(e, p),
        DepmWeightClass: tables.weight_classes(e, p),
        DepmLeftOut: pd.DataFrame(e.data.notes.left_out),
    }


METHOD = Method(
    parameters=Settings,
    read=read,
    split=split,
    compute=compute,
    writes=[
        Depm,
        DepmStratum,
        DepmDelta,
        DepmResample,
        DepmAllYears,
        DepmTow,
        DepmCohort,
        DepmCurve,
        DepmFixedZ,
        DepmSample,
        DepmBatch,
        DepmFecundity,
        DepmWeightClass,
        DepmLeftOut,
    ],
    show=[
        "survey",
        "p0_model",
        "is_preferred",
        "p0_per_m2_day",
        "biomass_t",
        "biomass_low_t",
        "biomass_high_t",
    ],
)
