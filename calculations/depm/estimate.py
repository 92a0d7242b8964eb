"""The whole estimate for each survey: its parameters, its biomass under each model, and its warnings."""

from dataclasses import dataclass

import numpy as np

from .adults import POWERS, Adults, estimate_adults
from .biomass import QUANTITIES, estimate_biomass
from .fits import SurveyData, SurveyFits
from .production import Production
from .settings import Settings
from .uncertainty import Estimate

# Warn when more than this share of the resamples fail, or P0 rests on fewer tows than this.
_FAILURES, _FEW_TOWS = 0.01, 10


@dataclass(frozen=True)
class SurveyEstimate:
    data: SurveyData
    own: SurveyFits
    area: Estimate
    adults: Adults
    production: dict[str, Production]
    biomass: dict[str, Estimate]
    preferred: str
    # Warnings that hold under every model.
    shared_warnings: list[str]
    interval_omits: str

    def status(self, model: str) -> str:
        problems = [self.biomass[model].problem]
        if model != "fixed_z" and self.production[model].z.value <= 0:
            problems.append("Z is not above zero: eggs do not grow scarcer with age, so P0 is doubtful")
        return "; ".join(filter(None, problems)) or "ok"

    def females(self, model: str) -> float:
        """Return mature females in the sea. It needs neither W nor R."""
        adult = self.adults.estimates
        each = adult["spawning_fraction"].value * adult["batch_fecundity"].value
        return self.production[model].p0.value * self.area.value * 1e6 / each if each else np.nan

    def warnings(self, model: str, tolerance: float) -> list[str]:
        warnings, p0 = list(self.shared_warnings), self.production[model].p0
        others = [
            each.p0.value for name, each in self.production.items() if name != model and not each.p0.problem
        ]
        if model == self.preferred and others and abs(gap := p0.value / np.median(others) - 1) > tolerance:
            warnings.append(
                f"the {model} P0 of {p0.value:.4g} is {abs(gap):.0%} {'above' if gap > 0 else 'below'} the median "
                f"of the other models ({np.median(others):.4g}): consider another p0_model"
            )
        resampled = p0 if self.biomass[model].draws is None else self.biomass[model]
        if resampled.draws is not None and resampled.failed > _FAILURES * len(resampled.draws):
            effect = (
                "there is no interval"
                if np.isnan(resampled.interval()[0])
                else "the interval may be too narrow"
            )
            warnings.append(f"{resampled.failed} of {len(resampled.draws)} resamples failed, so {effect}")
        return warnings


def estimate_survey(own: SurveyFits, pooled: SurveyFits, p: Settings) -> SurveyEstimate:
    """`own` holds one survey. `pooled` holds its series, and is consulted only for `p.all_years`."""
    (data,) = own.surveys
    area = (pooled if "spawning_area_km2" in p.all_years else own).area
    if p.spawning_area_km2 is not None:
        area = Estimate(p.spawning_area_km2)
    shared_warnings = list(data.notes.warnings)
    if p.p0_per_m2_day is not None:
        production, preferred = {"given": Production(Estimate(p.p0_per_m2_day))}, "given"
    else:
        eggs = pooled if "p0_per_m2_day" in p.all_years else own
        production, preferred = eggs.production, p.p0_model
        if 0 < eggs.fitted_tows < _FEW_TOWS:
            shared_warnings.append(f"P0 rests on few tows ({eggs.fitted_tows})")
        shared_warnings += [
            f"survey {other.survey} is not in the P0 of all years ({other.eggs.problem})"
            for other in eggs.surveys
            if other.eggs.problem and eggs.fitted_tows
        ]
    adults = estimate_adults(own, pooled, p)
    biomass = {name: estimate_biomass(each.p0, area, adults) for name, each in production.items()}
    return SurveyEstimate(
        data, own, area, adults, production, biomass, preferred, shared_warnings, _interval_omits(adults, p)
    )


def given(p: Settings) -> list[str]:
    return [
        name for name in (*QUANTITIES, "gonad_free_weight_g", "z_per_day") if getattr(p, name) is not None
    ]


def _interval_omits(adults: Adults, p: Settings) -> str:
    fixed = dict.fromkeys(["spawning_area_km2", *(name for name in given(p) if name != "z_per_day")])
    omitted = [f"error in {', '.join(fixed)}"]
    if p.z_per_day is not None:
        omitted.append("error in Z and the hatching age under fixed_z")
    if any((hauls.samples["source"] == "summary").any() for hauls in adults.hauls):
        omitted.append("variation within the samples that have only summaries")
    if any(len(hauls.samples) == 1 for hauls in adults.hauls):
        omitted.append("variation between adult samples, as there is only one")
    if set(p.all_years) & {"p0_per_m2_day", *POWERS}:
        omitted.append("real differences between years in the parameters from all years")
    return "; ".join(omitted)
