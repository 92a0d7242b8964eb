"""The choices that a DEPM calculation offers."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from ...models.inputs.depm import Quantity
from ..engine.parameters import DEFAULT_SEED, Many, Parameters, Seed, Species


class AgeFormula(BaseModel):
    """Age in hours = a × exp(b T + c stage) × stage^d × T^e."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    a: float = Field(gt=0)
    b: float = 0
    c: float = 0
    d: float = 0
    e: float = 0


class Settings(Parameters):
    species: Species
    series: str | None = Field(default=None, description="Use only this series of surveys.")
    surveys: Many[str] = Field(default=[], description="Use only these surveys.")

    egg_age_key: str | None = Field(default=None, description="The key in egg-ages that ages staged eggs.")
    egg_age_formula: AgeFormula | None = Field(
        default=None,
        description="In place of a key: {a=…, b=…, c=…, d=…, e=…} of "
        "age in hours = a × exp(b T + c stage) × stage^d × T^e.",
    )
    peak_spawning_time: datetime.time = Field(
        default=datetime.time(2), description="Local time of peak spawning."
    )
    min_age_hours: float = Field(default=0, ge=0, description="Youngest cohort age that is fitted.")
    max_age_hours: float = Field(default=48, gt=0, le=2400, description="Cohorts below this age are fitted.")
    area_weighting: Literal["density", "regression", "none"] = Field(
        default="density",
        description="A tow's relative area multiplies its densities, weights the fit, or neither.",
    )
    p0_model: Literal["log_linear", "nls", "quasi_poisson", "quasi", "negative_binomial", "fixed_z"] = Field(
        default="log_linear", description="The preferred model of egg production."
    )
    model_tolerance: float = Field(
        default=0.25, gt=0, description="Warn when the preferred P0 is this far from the others' median."
    )
    z_per_day: float | None = Field(
        default=None, ge=0, le=10, description="An assumed egg mortality; adds the fixed_z model."
    )
    hatching_age_hours: float | None = Field(default=None, gt=0, description="Age at hatching, for fixed_z.")
    hatching_stage: str | None = Field(
        default=None,
        description="Or the stage of the key or formula that gives the age at hatching in each tow.",
    )

    sex_ratio_weighting: Literal["weight", "count"] = Field(
        default="weight", description="Ratio of total weights, or samples' ratios weighted by their numbers."
    )
    pof_days: Many[Annotated[int, Field(ge=0, le=30)]] = Field(
        default=[0, 1, 2], min_length=1, description="Follicle days averaged in the spawning fraction."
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

    resamples: int = Field(default=10_000, ge=0, le=200_000, description="Bootstrap resamples; 0 for none.")
    seed: Seed = DEFAULT_SEED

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
        has_key = self.egg_age_key is not None or self.egg_age_formula is not None
        hatching = (self.hatching_age_hours is not None) + (self.hatching_stage is not None)
        faults = {
            "give egg_age_key or egg_age_formula, not both": self.egg_age_key and self.egg_age_formula,
            "min_age_hours must be below max_age_hours": self.min_age_hours >= self.max_age_hours,
            "pof_days names a day twice": len(set(self.pof_days)) < len(self.pof_days),
            "p0_model fixed_z needs z_per_day": self.p0_model == "fixed_z" and self.z_per_day is None,
            "z_per_day goes with one of hatching_age_hours and hatching_stage": (
                hatching != (self.z_per_day is not None)
            ),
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
