"""An estimate laid out as the rows of the `depm` views."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .adults import POWERS, fecundity_classes
from .biomass import estimate_biomass
from .eggs import NO_STRATUM
from .estimate import SurveyEstimate, given
from .fits import SurveyFits
from .settings import Settings
from .tows import positive
from .uncertainty import Estimate

_CURVE_POINTS = 25


def _with_interval(estimate: Estimate, stem: str, unit: str = "") -> dict[str, float]:
    low, high = estimate.interval()
    return {f"{stem}{unit}": estimate.value, f"{stem}_low{unit}": low, f"{stem}_high{unit}": high}


def estimates(e: SurveyEstimate, p: Settings) -> pd.DataFrame:
    tows, adult = e.data.eggs.tows, e.adults.estimates
    shared = {
        "spawning_area_km2": e.area.value,
        "survey_area_km2": np.nan if e.data.eggs.area.problem else tows["area_km2"].sum(),
        **_with_interval(adult["female_weight_g"], "female_weight", "_g"),
        **_with_interval(adult["sex_ratio"], "sex_ratio"),
        **_with_interval(adult["batch_fecundity"], "batch_fecundity"),
        **_with_interval(adult["spawning_fraction"], "spawning_fraction"),
        "tows": len(tows),
        "positive_tows": int(positive(tows).sum()) if len(tows) else 0,
        "adult_samples": len(e.own.hauls.samples),
        "protocol": p.protocol,
        "given": ", ".join(given(p)) or None,
        "from_all_years": ", ".join(dict.fromkeys(p.all_years)) or None,
    }
    rows = []
    for model, production in e.production.items():
        biomass = e.biomass[model]
        rows.append(
            {
                "p0_model": model,
                "is_preferred": model == e.preferred,
                **_with_interval(biomass, "biomass", "_t"),
                **_cvs(biomass),
                **_with_interval(production.p0, "p0", "_per_m2_day"),
                **_with_interval(production.z, "z", "_per_day"),
                "residual_variance": production.residual_variance,
                "theta": production.theta,
                "females": e.females(model),
                "resamples": 0 if biomass.draws is None else len(biomass.draws),
                "failed_resamples": biomass.failed,
                "interval_omits": None if biomass.problem else e.interval_omits or None,
                "warnings": "; ".join(e.warnings(model, p.model_tolerance)) or None,
                "status": e.status(model),
                **shared,
            }
        )
    return pd.DataFrame(rows)


def strata(e: SurveyEstimate, p: Settings) -> pd.DataFrame:
    tows = e.data.eggs.tows
    if not p.is_recommended or tows.empty or e.preferred == "given":
        return pd.DataFrame()
    # An area that is given, or from all years, is divided as the survey's own is.
    own = e.own.stratum_areas.fillna(1) if len(e.own.stratum_areas) == 1 else e.own.stratum_areas
    shares, rows = own / own.sum(), []
    for name, is_positive in positive(tows).groupby(tows["stratum"].fillna(NO_STRATUM)):
        share = shares.get(name, 0.0)
        area = replace(
            e.area, value=share * e.area.value, draws=None if e.area.draws is None else share * e.area.draws
        )
        for model, production in e.production.items():
            p0 = production.strata.get(str(name), Estimate.missing("no P0"))
            biomass = estimate_biomass(p0, area, e.adults)
            if share == 0 and not e.biomass[model].problem and len(own):
                biomass = Estimate(0.0)
            rows.append(
                {
                    "stratum": name or None,
                    "p0_model": model,
                    "is_preferred": model == e.preferred,
                    **_with_interval(p0, "p0", "_per_m2_day"),
                    "z_per_day": production.z.value,
                    "spawning_area_km2": area.value,
                    **_with_interval(biomass, "biomass", "_t"),
                    "tows": len(is_positive),
                    "positive_tows": int(is_positive.sum()),
                    "status": e.status(model),
                }
            )
    return pd.DataFrame(rows)


def _cvs(biomass: Estimate) -> dict[str, float]:
    delta = np.sqrt(biomass.relative_variance) if biomass.relative_variance > 0 else np.nan
    return {"biomass_cv": biomass.bootstrap_cv(), "biomass_delta_cv": delta}


def delta_terms(e: SurveyEstimate) -> pd.DataFrame:
    powers = np.array(list(POWERS.values()))
    terms = e.adults.covariance * np.outer(powers, powers)
    shared = {
        f"{name.removesuffix('_g')}_cv": np.sqrt(term)
        for name, term in zip(POWERS, terms.diagonal(), strict=True)
    }
    return pd.DataFrame(
        {
            "p0_model": model,
            "is_preferred": model == e.preferred,
            "p0_cv": np.sqrt(production.p0.relative_variance),
            "spawning_area_cv": np.sqrt(e.area.relative_variance),
            "covariance_term": 2 * np.triu(terms, 1).sum(),
            **shared,
            **_cvs(e.biomass[model]),
        }
        for model, production in e.production.items()
    )


def resamples(e: SurveyEstimate) -> pd.DataFrame:
    biomass = e.biomass[e.preferred]
    if biomass.draws is None or np.isnan(biomass.interval()[0]):
        return pd.DataFrame()
    return pd.DataFrame({"resample": np.arange(len(biomass.draws)) + 1, "biomass_t": biomass.draws}).dropna()


def tows(e: SurveyEstimate) -> pd.DataFrame:
    rows = e.data.eggs.tows.reset_index()
    return rows if "area_weight" in rows else rows.assign(area_weight=np.nan)


def curves(e: SurveyEstimate) -> pd.DataFrame:
    records = e.data.eggs.records
    if records.empty or not records["age_days"].max():
        return pd.DataFrame()
    ages = np.linspace(0, records["age_days"].max(), _CURVE_POINTS)
    return pd.concat(
        pd.DataFrame({"p0_model": model, "age_days": ages, "density_per_m2": production.density(ages)})
        for model, production in e.production.items()
    ).dropna()


def samples(e: SurveyEstimate) -> pd.DataFrame:
    hauls, fit = e.own.hauls, e.adults.fecundity
    sums = hauls.by_sample
    (female_g, male_g), (share, _, weight) = sums.mean_weights(), sums.classes()
    return hauls.samples.assign(
        females=sums.females.astype(int),
        males=sums.males.astype(int),
        ovaries_examined=sums.examined.round().astype(int),
        weighting=np.nan if hauls.weighting is None else hauls.weighting,
        female_weight_g=female_g,
        male_weight_g=male_g,
        sex_ratio=sums.sex_ratio(),
        batch_fecundity=fit.mean(share, weight),
        spawning_fraction=sums.spawning_fraction(),
    )


def batches(e: SurveyEstimate) -> pd.DataFrame:
    rows, fit = e.data.adults.batches, e.adults.fecundity
    weight = rows["fecundity_weight_g"].to_numpy(float)
    return rows.assign(fitted_batch_fecundity=fit.at(weight)[0])


def fecundity(e: SurveyEstimate, p: Settings) -> pd.DataFrame:
    fit = e.adults.fecundity
    share, weight = fecundity_classes(e.adults.weighed.total, p)
    scale = np.exp if fit.allometric else np.asarray
    a_draws, b_draws = (
        (None, None) if fit.resampled is None else (scale(fit.resampled[:, 0]), fit.resampled[:, 1])
    )
    a, b = Estimate(float(scale(fit.coefficients[0, 0])), a_draws), Estimate(fit.coefficients[0, 1], b_draws)
    row = {
        "fecundity_model": p.fecundity_model,
        "fecundity_weight": p.fecundity_weight,
        "is_all_years": "batch_fecundity" in p.all_years,
        "n": fit.females or None,
        "r_squared": fit.r_squared,
        **_with_interval(a, "a"),
        **_with_interval(b, "b"),
        "fecundity_weight_g": (share * weight).sum(),
        "status": fit.problem or "ok",
    }
    return pd.DataFrame([row])


def weight_classes(e: SurveyEstimate, p: Settings) -> pd.DataFrame:
    hauls, fit = e.adults.weighed, e.adults.fecundity
    share, mean, weight = (each[0] for each in hauls.total.classes())
    if not p.weight_class_width_g or np.isnan(share).any():
        return pd.DataFrame()
    return pd.DataFrame(
        {
            "weight_g": hauls.class_bounds.round(9),
            "class_width_g": p.weight_class_width_g,
            "proportion": share,
            "mean_weight_g": mean,
            "fecundity_weight_g": weight,
            "batch_fecundity": fit.at(weight)[0],
            "females": share * e.females(e.preferred),
        }
    )


def all_years(pooled: SurveyFits, p: Settings) -> pd.DataFrame:
    years, total = [survey.year for survey in pooled.surveys], pooled.hauls.total
    values = {
        "spawning_area_km2": pooled.area.value,
        "female_weight_g": total.female_weight()[0],
        "sex_ratio": total.sex_ratio(p.sex_ratio_weighting)[0]
        if total.males[0] and total.females[0]
        else np.nan,
        "spawning_fraction": total.spawning_fraction()[0],
    }
    row = dict.fromkeys(["p0_per_m2_day", "z_per_day", "batch_fecundity", *values], np.nan)
    row |= {name: value for name, value in values.items() if name in p.all_years}
    if "p0_per_m2_day" in p.all_years:
        production = pooled.production[p.p0_model]
        row |= {"p0_per_m2_day": production.p0.value, "z_per_day": production.z.value}
    if "batch_fecundity" in p.all_years:
        row["batch_fecundity"] = pooled.fecundity.mean(*fecundity_classes(total, p))[0]
    return pd.DataFrame([{**row, "surveys": len(years), "first_year": min(years), "last_year": max(years)}])
