"""The choices that a DEPM calculation offers."""

import datetime
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ...models.inputs.depm import Quantity
from ..engine.parameters import DEFAULT_SEED, FromHauls, Many, Seed, Species

# Younger cohorts are still being spawned, so a tow holds only part of them.
YOUNGEST_WHOLE_COHORT_HOURS = 4.0
# The defaults that differ under the protocol `recommended`.
_RECOMMENDED = {
    "min_age_hours": YOUNGEST_WHOLE_COHORT_HOURS,
    "max_age_hours": None,
    "area_weighting": "regression",
    "p0_model": "quasi_poisson",
    "pof_days": [1, 2],
}


def _cv(symbol: str) -> Any:
    return Field(default=None, gt=0, le=5, description=f"CV of the given {symbol}, as a proportion.")


class AgeFormula(BaseModel):
    """Age in hours = a × exp(b T + c stage) × stage^d × T^e."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    a: float = Field(gt=0)
    b: float = 0
    c: float = 0
    d: float = 0
    e: float = 0


class Settings(FromHauls):
    species: Species
    series: str | None = Field(default=None, description="Use only this series of surveys.")
    surveys: Many[str] = Field(default=[], description="Use only these surveys.")
    protocol: Literal["ward-2017", "recommended"] = Field(
        default="ward-2017",
        description="Follow Ward and others (2017); or fit counts by stratum, between spawning and hatching, "
        "with ICES's spawning fraction.",
    )

    egg_age_key: str | None = Field(default=None, description="The key in egg-ages that ages staged eggs.")
    egg_age_formula: AgeFormula | None = Field(
        default=None,
        description="In place of a key: {a=…, b=…, c=…, d=…, e=…} of "
        "age in hours = a × exp(b T + c stage) × stage^d × T^e.",
    )
    peak_spawning_time: datetime.time = Field(
        default=datetime.time(2), description="Local time of peak spawning; standard time if recommended."
    )
    min_age_hours: float = Field(
        default=0, ge=0, description="Youngest age that is fitted; 4 if recommended."
    )
    max_age_hours: float | None = Field(
        default=48,
        gt=0,
        le=2400,
        description="Cohorts below this age are fitted; if recommended, those below 90% of the hatching age.",
    )
    area_weighting: Literal["density", "regression", "none"] = Field(
        default="density",
        description="A tow's relative area multiplies its densities, weights the fit (if recommended), or neither.",
    )
    p0_model: Literal["log_linear", "nls", "quasi_poisson", "quasi", "negative_binomial", "fixed_z"] = Field(
        default="log_linear",
        description="The preferred model of egg production; quasi_poisson if recommended.",
    )
    model_tolerance: float = Field(
        default=0.25, gt=0, description="Warn when the preferred P0 is this far from the others' median."
    )
    z_per_day: float | None = Field(
        default=None, ge=0, le=10, description="An assumed egg mortality; adds the fixed_z model."
    )
    hatching_age_hours: float | None = Field(default=None, gt=0, description="Age at hatching.")
    hatching_stage: str | None = Field(
        default=None,
        description="Or the stage that gives the age at hatching in each tow; by default, the oldest.",
    )

    sex_ratio_weighting: Literal["weight", "count"] = Field(
        default="weight", description="Ratio of total weights, or samples' ratios weighted by their numbers."
    )
    pof_days: Many[Annotated[int, Field(ge=0, le=30)]] = Field(
        default=[0, 1, 2],
        min_length=1,
        description="Follicle days averaged in the spawning fraction; [1, 2] if recommended.",
    )
    fecundity_model: Literal["linear", "allometric"] = Field(
        default="linear", description="Batch fecundity as a straight line in weight, or as α × weight^β."
    )
    fecundity_weight: Literal["gonad_free", "total"] = Field(
        default="gonad_free", description="The weight that batch fecundity is related to."
    )
    weight_class_width_g: float | None = Field(
        default=None,
        ge=0.01,
        description="Average fecundity and weight over female weight classes this wide.",
    )
    all_years: Many[Quantity] = Field(
        default=[], description="Parameters to estimate from all the surveys of the series together."
    )

    p0_per_m2_day: float | None = Field(default=None, gt=0, description="P0, given and not estimated.")
    spawning_area_km2: float | None = Field(default=None, gt=0, description="A, given and not estimated.")
    female_weight_g: float | None = Field(default=None, gt=0, description="W, given and not estimated.")
    sex_ratio: float | None = Field(default=None, gt=0, le=1, description="R, given and not estimated.")
    batch_fecundity: float | None = Field(default=None, gt=0, description="F, given and not estimated.")
    spawning_fraction: float | None = Field(
        default=None, gt=0, le=1, description="S, given and not estimated."
    )
    gonad_free_weight_g: float | None = Field(
        default=None, gt=0, description="Mean gonad-free weight of females, given and not estimated."
    )
    p0_per_m2_day_cv: float | None = _cv("P0")
    spawning_area_km2_cv: float | None = _cv("A")
    female_weight_g_cv: float | None = _cv("W")
    sex_ratio_cv: float | None = _cv("R")
    batch_fecundity_cv: float | None = _cv("F")
    spawning_fraction_cv: float | None = _cv("S")

    resamples: int = Field(default=10_000, ge=0, le=200_000, description="Bootstrap resamples; 0 for none.")
    seed: Seed = DEFAULT_SEED

    @property
    def is_recommended(self) -> bool:
        return self.protocol == "recommended"

    def cv(self, name: str) -> float | None:
        """Return the CV that came with a given parameter."""
        return getattr(self, f"{name}_cv", None)

    @field_validator("peak_spawning_time", mode="before")
    @classmethod
    def _is_no_number(cls, time: object) -> object:
        """Refuse a bare number: 2 would be read as two seconds past midnight."""
        if isinstance(time, int | float):
            raise ValueError("give a time of day, such as 02:00")
        return time

    @field_validator("peak_spawning_time")
    @classmethod
    def _is_local(cls, time: datetime.time) -> datetime.time:
        if time.tzinfo is not None:
            raise ValueError("give a local time of day with no offset, such as 02:00")
        return time

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.is_recommended:
            # Written past the model, so that `model_fields_set` still names only what the user gave.
            vars(self).update({k: v for k, v in _RECOMMENDED.items() if k not in self.model_fields_set})
        has_key = self.egg_age_key is not None or self.egg_age_formula is not None
        hatching = (self.hatching_age_hours is not None) + (self.hatching_stage is not None)
        faults = {
            "give egg_age_key or egg_age_formula, not both": self.egg_age_key and self.egg_age_formula,
            "min_age_hours must be below max_age_hours": self.max_age_hours
            and self.min_age_hours >= self.max_age_hours,
            "pof_days names a day twice": len(set(self.pof_days)) < len(self.pof_days),
            "p0_model fixed_z needs z_per_day": self.p0_model == "fixed_z" and self.z_per_day is None,
            "give one of hatching_age_hours and hatching_stage, not both": hatching > 1,
            "z_per_day goes with one of hatching_age_hours and hatching_stage": (
                self.z_per_day is not None and not hatching and not has_key
            ),
            "the protocol recommended has the p0_model quasi_poisson, negative_binomial or fixed_z": (
                self.is_recommended and self.p0_model in ("log_linear", "nls", "quasi")
            ),
            "the protocol recommended fits counts, so its area_weighting is regression or none": (
                self.is_recommended and self.area_weighting == "density"
            ),
            "the protocol recommended leaves out the females of day 0, so pof_days can't hold 0": (
                self.is_recommended and 0 in self.pof_days
            ),
            **{
                f"{name}_cv needs {name}": self.cv(name) and not getattr(self, name)
                for name in get_args(Quantity)
            },
            "hatching_stage needs egg_age_key or egg_age_formula": self.hatching_stage and not has_key,
            "give p0_per_m2_day or z_per_day, not both": self.p0_per_m2_day and self.z_per_day is not None,
            "gonad_free_weight_g can't be used with weight classes or with fecundity_weight total": (
                self.gonad_free_weight_g and (self.weight_class_width_g or self.fecundity_weight == "total")
            ),
            **{f"{name} is both given and in all_years": getattr(self, name) for name in self.all_years},
        }
        if broken := [rule for rule, fault in faults.items() if fault]:
            raise ValueError("; ".join(broken))
        return self
