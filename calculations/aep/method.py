"""Annual egg production of each stock, from a survey's numbers at length.

Eggs = Σ females × mature × weight × eggs per gram × spawnings, over 1 cm classes. Maturity, condition and the
sex ratio can come from sampled fish. Needs survey-lengths; the CVs in survey-biomass give an interval.
"""

from math import nan
from typing import Any

import numpy as np
import pandas as pd

from ...models.results.reproduction import Aep, AepAtLength
from ..engine.method import Frames, Group, Method, Results, split_by
from ..lengths import Floats, MixedLengths, to_one_type
from ..maturity.ogive import proportion_mature
from . import egg_production, refinements
from .classes import centimetre_shares
from .egg_production import Fecundity, UncertainOgive
from .inputs import Params, read
from .refinements import MissingInput

_DAYS_IN_A_YEAR = 365
_TOTALS_DIFFER = 0.1


def compute(frames: Frames, p: Params, group: Group) -> Results:
    basis = frames["basis"].iloc[0]
    row = {"species": p.species, "strata": frames["lengths"]["stratum"].nunique(), **basis}
    try:
        totals, at_length = _Estimate(frames, p, group).results()
    except (MissingInput, MixedLengths) as error:
        return {Aep: pd.DataFrame([row | {"status": str(error)}])}
    if missing := _missing_strata(frames):
        group.warn(missing)
    for warning in (*_partial_strata(frames), *frames["gaps"]["warning"]):
        group.warn(warning)
    row |= totals | {"status": missing or "ok", "warnings": "; ".join(group.warnings) or None}
    return {Aep: pd.DataFrame([row]), AepAtLength: at_length}


def _missing_strata(frames: Frames) -> str | None:
    """Name the strata with no numbers at length that have biomass this year, or fish in other years."""
    biomass = frames["biomass"]
    amount = biomass["biomass_t"].fillna(biomass["number"])
    expected = (set(frames["strata"]["stratum"]) - set(biomass.loc[amount == 0, "stratum"])) | set(
        biomass.loc[amount > 0, "stratum"]
    )
    if not (missing := sorted(expected - set(frames["lengths"]["stratum"]))):
        return None
    return (
        f"the eggs of stratum {', '.join(missing)} are missing: load its survey-lengths, "
        "or a survey-biomass of 0 if it held no fish"
    )


def _partial_strata(frames: Frames) -> list[str]:
    """Name the strata whose numbers at length do not add up to the survey's own total of fish."""
    at_length = frames["lengths"].groupby(["stratum", "survey"])["number"].sum()
    ratio = (at_length / frames["biomass"].set_index(["stratum", "survey"])["number"]).dropna()
    return [
        f"the survey-lengths of stratum {stratum} add up to {share:.0%} of its number in survey-biomass: "
        "check both for missing classes, and for their units"
        for (stratum, _), share in zip(ratio.index, ratio, strict=True)
        if abs(share - 1) > _TOTALS_DIFFER
    ]


class _Estimate:
    """One stock in one year."""

    def __init__(self, frames: Frames, p: Params, group: Group) -> None:
        self.frames, self.p, self.group = frames, p, group
        basis = frames["basis"].iloc[0]
        self.weight_a, self.weight_b = basis["weight_a"], basis["weight_b"]
        self.length_type = basis["length_type"] if pd.notna(basis["length_type"]) else None
        self.totals: dict[str, Any] = {}

    def results(self) -> tuple[dict[str, Any], pd.DataFrame]:
        p = self.p
        by_stratum = self._numbers()
        lower_cm, number = by_stratum.columns.to_numpy(dtype=float), by_stratum.to_numpy().sum(axis=0)
        length_cm = lower_cm + (0.5 if p.length_at == "midpoint" else 0)
        fecundity = Fecundity(
            p.fecundity_slope,
            p.fecundity_intercept,
            p.mature_from_cm,
            p.spawns_at_maturity,
            p.spawns_increase,
            p.max_spawns,
        )
        ogive = self._ogive()
        sexes = self._sexes(lower_cm)
        females = number * sexes["female_fraction"]
        knife_edge = np.clip(lower_cm + 1 - p.mature_from_cm, 0, 1)
        mature = proportion_mature(length_cm, ogive.l50_cm, ogive.delta_cm) if ogive else knife_edge
        weight_g = self._expected_g(length_cm) * self._condition()
        eggs_per_gram, spawns = fecundity.eggs_per_gram(length_cm), fecundity.spawns(lower_cm)
        eggs_if_mature = females * weight_g * eggs_per_gram * spawns
        eggs = eggs_if_mature * mature
        if not np.isfinite(eggs.sum()):
            raise MissingInput("the spawnings are too many to count: set max_spawns")
        if (too_often := lower_cm[(spawns > _DAYS_IN_A_YEAR) & (females * mature > 0)]).size:
            self.group.warn(f"fish from {too_often[0]:g} cm spawn more than 365 times a year: set max_spawns")

        spawner_biomass_t = (number * mature) @ weight_g / 1e6
        self.totals |= {
            "eggs": eggs.sum(),
            "mature_females": females @ mature,
            "spawner_biomass_t": spawner_biomass_t,
            "eggs_per_spawner_tonne": eggs.sum() / spawner_biomass_t if spawner_biomass_t else nan,
            "ogive_cv": egg_production.ogive_cv(length_cm, eggs_if_mature, ogive) if ogive else 0.0,
        }
        self._add_interval(by_stratum @ (eggs / np.where(number > 0, number, 1)))
        at_length = {
            "species": p.species,
            "length_cm": lower_cm,
            "number": number,
            "females": females,
            "mature": mature,
            "weight_g": weight_g,
            "eggs_per_gram": eggs_per_gram,
            "spawns": spawns,
            "eggs": eggs,
        }
        return self.totals, pd.DataFrame(at_length | sexes)

    def _converted(self, name: str) -> pd.DataFrame:
        frame, self.length_type = to_one_type(
            self.frames[name], self.frames["conversions"], self.length_type, self.group.warn
        )
        return frame

    def _expected_g(self, length_cm: Floats) -> Floats:
        return self.weight_a * length_cm**self.weight_b

    def _numbers(self) -> pd.DataFrame:
        """Return the fish in each stratum (a row) and 1 cm class (a column)."""
        lengths = self._converted("lengths")
        covered = lengths[["stratum", "survey"]].drop_duplicates()["stratum"]
        if (twice := covered[covered.duplicated()]).size:
            raise MissingInput(
                f"two surveys cover stratum {twice.iloc[0]}: exclude one, or give it its own series"
            )
        classes, shares = centimetre_shares(
            lengths["length_cm"].to_numpy(), lengths["class_width_cm"].to_numpy()
        )
        if (np.count_nonzero(shares, axis=1) > 1).any():
            self.group.warn("classes that cross a whole centimetre were spread evenly over their width")
        # A conversion's negative intercept can carry the very smallest classes below zero.
        numbers = pd.DataFrame(shares * lengths[["number"]].to_numpy(), columns=np.maximum(classes, 0))
        return numbers.groupby(lengths["stratum"]).sum().T.groupby(level=0).sum().T

    def _ogive(self) -> UncertainOgive | None:
        if not self.p.l50:
            return None
        frames = self.frames
        ogive = refinements.choose_ogive(
            frames["ogives"], frames["conversions"], self.length_type, self.p.l50
        )
        self.totals["l50_cm"] = ogive.l50_cm
        for warning in frames["ogives"]["warnings"].dropna():
            self.group.warn(f"the ogive of {self.p.l50!r} has a warning: {warning}")
        return ogive

    def _condition(self) -> float:
        if not self.p.condition:
            return 1.0
        mean, n = refinements.mean_relative_weight(
            self._converted("females"), self._expected_g, self.p.min_fish
        )
        self.totals |= {"relative_weight": mean, "n_weighed": n}
        return mean

    def _sexes(self, lower_cm: Floats) -> dict[str, Any]:
        p = self.p
        if p.sex_ratio == "fixed":
            return {"female_fraction": p.female_fraction, "is_fraction_sampled": False}
        ratio = refinements.sex_ratio_at_length(
            self._converted("sexes"), lower_cm, p.female_fraction, p.min_fish
        )
        self.totals |= {
            "n_sexed": self.frames["sexes"]["n"].sum(),
            "sex_trend_per_cm": ratio.trend_per_cm,
            "sex_trend_p_value": ratio.trend_p_value,
        }
        return {
            "female_fraction": ratio.fraction,
            "is_fraction_sampled": ratio.is_sampled,
            "n_sexed": ratio.n_sexed,
        }

    def _add_interval(self, eggs_by_stratum: pd.Series) -> None:
        strata = self.frames["lengths"][["stratum", "survey"]].drop_duplicates()
        surveyed = strata.merge(self.frames["biomass"], how="left").set_index("stratum")
        eggs, ogive_cv = self.totals["eggs"], self.totals["ogive_cv"]
        survey_cv = egg_production.survey_cv(
            eggs_by_stratum.to_numpy(), surveyed["cv"].reindex(eggs_by_stratum.index).to_numpy()
        )
        cv = egg_production.product_cv(survey_cv, ogive_cv)
        low, high = egg_production.lognormal_interval(eggs, cv)
        problems = {
            "no eggs": eggs == 0,
            "no survey CV: load survey-biomass with a cv for each stratum": np.isnan(survey_cv),
            "the ogive has no interval: see its resamples": np.isnan(ogive_cv),
        }
        self.totals |= {
            "survey_biomass_t": surveyed["biomass_t"].sum(skipna=False),
            "survey_cv": survey_cv,
            "eggs_cv": cv,
            "eggs_low": low,
            "eggs_high": high,
            "interval_status": next((problem for problem, applies in problems.items() if applies), "ok"),
        }


METHOD = Method(
    parameters=Params,
    read=read,
    split=lambda frames, p: split_by(frames, ["series", "stock", "year"]),
    compute=compute,
    writes=[Aep, AepAtLength],
    show=["series", "stock", "year", "eggs", "eggs_low", "eggs_high", "status"],
)
