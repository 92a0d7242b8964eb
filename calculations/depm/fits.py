"""The fits to one survey, or to all years together. Each is made when it is first needed."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from .eggs import EggSurvey
from .fecundity import Fecundity, fit_fecundity
from .fish import AdultSurvey
from .hauls import Hauls
from .notes import Notes
from .production import MODELS, Production, fit_production, fixed_z_production
from .settings import Settings
from .uncertainty import Estimate, NotEstimable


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
    def area(self) -> Estimate:
        areas = [s.eggs.area.value for s in self.surveys if not s.eggs.area.problem]
        return Estimate(float(np.mean(areas))) if areas else self.surveys[0].eggs.area

    @cached_property
    def production(self) -> dict[str, Production]:
        p, usable = self._p, [s for s in self.surveys if not s.eggs.problem]
        problem = self.surveys[0].eggs.problem
        models: dict[str, Production] = {}
        if usable:
            records = pd.concat([s.eggs.records.assign(survey=s.survey) for s in usable])
            try:
                models = fit_production(records, p.resamples, self._egg_rng)
            except NotEstimable as error:
                problem = str(error)
        models = models or dict.fromkeys(MODELS, Production(Estimate.missing(problem)))
        if p.z_per_day is not None and usable:
            tows = pd.concat([s.eggs.fixed_z for s in usable])
            by_tow, weight = tows["p0_per_m2_day"].to_numpy(float), tows["area_weight"].to_numpy(float)
            models["fixed_z"] = fixed_z_production(
                by_tow, weight, p.z_per_day, p.resamples, self._fixed_z_rng
            )
        elif p.z_per_day is not None:
            models["fixed_z"] = Production(Estimate.missing(problem))
        return models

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
