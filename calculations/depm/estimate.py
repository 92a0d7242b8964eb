"""The whole estimate for each survey: its parameters, its biomass under each model, and its warnings."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from .adult_checks import adult_warnings
from .adults import POWERS, Adults, estimate_adults
from .biomass import QUANTITIES, estimate_biomass
from .fits import SurveyData, SurveyFits
from .notes import list_names
from .production import Production
from .settings import Settings
from .uncertainty import Estimate

# Warn when more than this share of the resamples fail, or P0 rests on fewer tows than this.
_FAILURES, _FEW_TOWS = 0.01, 10
# Warn when the log-linear P0 is this share above the quasi-Poisson one.
_LOG_LINEAR_EXCESS = 0.1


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
    # Those that hold under every model that is fitted to the records.
    fit_warnings: list[str] = field(default_factory=list)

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
        if model not in ("fixed_z", "given"):
            warnings += self.fit_warnings
        if model == self.preferred == "log_linear":
            excess = p0.value / self.production["quasi_poisson"].p0.value - 1
            if excess > _LOG_LINEAR_EXCESS:
                warnings.append(
                    f"the log_linear P0 is {excess:.0%} above the quasi_poisson one, as happens when eggs are "
                    "patchy: set protocol=recommended"
                )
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
    area = own.given.get("spawning_area_km2", area)
    shared_warnings, fit_warnings, lone_tows = list(data.notes.warnings), [], []
    if p.p0_per_m2_day is not None:
        production, preferred = {"given": Production(own.given["p0_per_m2_day"])}, "given"
    else:
        eggs = pooled if "p0_per_m2_day" in p.all_years else own
        production, preferred = eggs.production, p.p0_model
        fit_warnings = [
            warning if other is data else f"in survey {other.survey}, {warning}"
            for other in eggs.surveys
            for warning in other.eggs.fit_warnings
        ]
        if p.is_recommended:
            if len(own.stratum_areas):
                production = eggs.production_over(own.stratum_areas)
            lone_tows = _strata_of_one_tow(eggs)
            fit_warnings += _stratum_warnings(production[preferred], own.stratum_areas, lone_tows)
        if 0 < eggs.fitted_tows < _FEW_TOWS:
            shared_warnings.append(f"P0 rests on few tows ({eggs.fitted_tows})")
        shared_warnings += [
            f"survey {other.survey} is not in the P0 of all years ({other.eggs.problem})"
            for other in eggs.surveys
            if other.eggs.problem and eggs.fitted_tows
        ]
    adults = estimate_adults(own, pooled, p)
    shared_warnings += adult_warnings(adults, (pooled if "sex_ratio" in p.all_years else own).hauls, p)
    biomass = {name: estimate_biomass(each.p0, area, adults) for name, each in production.items()}
    omits = _interval_omits(adults, lone_tows, p)
    return SurveyEstimate(
        data, own, area, adults, production, biomass, preferred, shared_warnings, omits, fit_warnings
    )


def _strata_of_one_tow(eggs: SurveyFits) -> list[str]:
    fitted = [s.eggs.records.drop_duplicates("tow")["stratum"] for s in eggs.surveys if len(s.eggs.records)]
    tows = pd.concat(fitted).value_counts() if fitted else pd.Series()
    return list(tows.index[tows == 1])


def _stratum_warnings(production: Production, areas: pd.Series, lone_tows: list[str]) -> list[str]:
    warnings = []
    if barren := [name for name, p0 in production.strata.items() if p0.value == 0]:
        warnings.append(f"stratum {list_names(barren)} has eggs only outside the fitted ages, so its P0 is 0")
    if lone := [name for name in lone_tows if name in areas]:
        warnings.append(
            f"the P0 of stratum {list_names(lone)} rests on one tow, so the interval is too narrow"
        )
    return warnings


def given(p: Settings) -> list[str]:
    return [
        name for name in (*QUANTITIES, "gonad_free_weight_g", "z_per_day") if getattr(p, name) is not None
    ]


def _interval_omits(adults: Adults, lone_tows: list[str], p: Settings) -> str:
    fixed = dict.fromkeys(["spawning_area_km2", *(name for name in given(p) if name != "z_per_day")])
    exact = [name for name in fixed if not p.cv(name)]
    omitted = [f"error in {', '.join(exact)}"] if exact else []
    if lone_tows:
        omitted.append("variation between tows in the strata that have only one")
    if p.z_per_day is not None:
        omitted.append("error in Z and the hatching age under fixed_z")
    if any((hauls.samples["source"] == "summary").any() for hauls in adults.hauls):
        omitted.append("variation within the samples that have only summaries")
    if any(len(hauls.samples) == 1 for hauls in adults.hauls):
        omitted.append("variation between adult samples, as there is only one")
    if set(p.all_years) & {"p0_per_m2_day", *POWERS}:
        omitted.append("real differences between years in the parameters from all years")
    return "; ".join(omitted)
