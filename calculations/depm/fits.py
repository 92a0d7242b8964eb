"""The fits to one survey, or to all years together. Each is made when it is first needed."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import get_args

import numpy as np
import pandas as pd

from ...models.inputs.depm import Quantity
from .eggs import EggSurvey
from .fecundity import Fecundity, fit_fecundity
from .fish import AdultSurvey
from .hauls import Hauls
from .notes import Notes
from .production import MODELS, Production, fit_production, fixed_z_production
from .settings import Settings
from .strata import COUNT_MODELS, StrataFit, fit_strata, fixed_z_strata
from .uncertainty import Estimate, NotEstimable, given_estimate


@dataclass(frozen=True)
class SurveyData:
    survey: str
    year: int
    eggs: EggSurvey
    adults: AdultSurvey
    notes: Notes = field(default_factory=Notes)


class SurveyFits:
    def __init__(self, surveys: list[SurveyData], p: Settings, rng: np.random.Generator) -> None:
        self.surveys, self._p = surveys, p
        # Separate streams, so that correcting a fish does not move the interval of P0.
        self._egg_rng, self._fixed_z_rng, self._adult_rng, self._batch_rng = rng.spawn(4)

    @cached_property
    def given(self) -> dict[str, Estimate]:
        """The parameters that were given, each with draws if it has a CV."""
        p, names = self._p, get_args(Quantity)
        return {
            name: given_estimate(getattr(p, name), p.cv(name), p.resamples, rng)
            for name, rng in zip(names, self._batch_rng.spawn(len(names)), strict=True)
            if getattr(p, name) is not None
        }

    @cached_property
    def area(self) -> Estimate:
        areas = [s.eggs.area.value for s in self.surveys if not s.eggs.area.problem]
        return Estimate(float(np.mean(areas))) if areas else self.surveys[0].eggs.area

    @cached_property
    def stratum_areas(self) -> pd.Series:
        """Each stratum's spawning area, summed over the surveys."""
        return pd.concat([s.eggs.stratum_areas() for s in self.surveys]).groupby(level=0).sum(min_count=1)

    @cached_property
    def production(self) -> dict[str, Production]:
        """P0 and Z under each model."""
        p = self._p
        if p.is_recommended:
            return self.production_over(self.stratum_areas)
        try:
            models = fit_production(self._stacked("records"), p.resamples, self._egg_rng)
        except NotEstimable as problem:
            models = dict.fromkeys(MODELS, Production(Estimate.missing(problem)))
        if p.z_per_day is not None:
            try:
                by_tow, weight = self._stacked("fixed_z")[["p0_per_m2_day", "area_weight"]].to_numpy(float).T
                models["fixed_z"] = fixed_z_production(
                    by_tow, weight, p.z_per_day, p.resamples, self._fixed_z_rng
                )
            except NotEstimable as problem:
                models["fixed_z"] = Production(Estimate.missing(problem))
        return models

    def production_over(self, stratum_areas: pd.Series) -> dict[str, Production]:
        """Return P0 and Z under each count model, with the strata weighted by these areas."""
        return {name: fit.over(stratum_areas) for name, fit in self._by_stratum.items()}

    @cached_property
    def _by_stratum(self) -> dict[str, StrataFit]:
        p = self._p
        try:
            fits = fit_strata(self._stacked("records"), p.resamples, self._egg_rng)
        except NotEstimable as problem:
            fits = dict.fromkeys(COUNT_MODELS, StrataFit(problem=str(problem)))
        if p.z_per_day is not None:
            try:
                fits["fixed_z"] = fixed_z_strata(
                    self._stacked("fixed_z"), p.z_per_day, p.resamples, self._fixed_z_rng
                )
            except NotEstimable as problem:
                fits["fixed_z"] = StrataFit(problem=str(problem))
        return fits

    def _stacked(self, table: str) -> pd.DataFrame:
        """Return the `records` or the `fixed_z` rows of all the surveys that have some."""
        frames = [rows.assign(survey=s.survey) for s in self.surveys if len(rows := getattr(s.eggs, table))]
        if not frames:
            raise NotEstimable(
                self.surveys[0].eggs.problem or "no eggs are aged between min_age_hours and max_age_hours"
            )
        return pd.concat(frames)

    @property
    def fitted_tows(self) -> int:
        return sum(s.eggs.records["tow"].nunique() for s in self.surveys if len(s.eggs.records))

    @cached_property
    def hauls(self) -> Hauls:
        fish = pd.concat([s.adults.fish for s in self.surveys])
        return Hauls(fish, pd.concat([s.adults.summaries for s in self.surveys]), self._p, self._adult_rng)

    @cached_property
    def fecundity(self) -> Fecundity:
        batches = pd.concat([s.adults.batches for s in self.surveys])
        try:
            return fit_fecundity(batches, self._p.fecundity_model, self._p.resamples, self._batch_rng)
        except NotEstimable as problem:
            return Fecundity.missing(problem)
