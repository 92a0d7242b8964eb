"""Spawning biomass from its six parameters (Ward and others 2017, equation 1)."""

from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from ...models.inputs.depm import Quantity
from .adults import POWERS, Adults
from .uncertainty import Estimate

QUANTITIES: tuple[str, ...] = get_args(Quantity)


def biomass_t(values: Mapping[str, Any]) -> Any:
    """P0 × A / (R × F × S / W), of numbers or of arrays. The 10⁶ m² in a km² cancel the 10⁶ g in a tonne."""
    p0, area, weight, sex_ratio, fecundity, fraction = (values[name] for name in QUANTITIES)
    return p0 * area / (sex_ratio * fecundity * fraction / weight)


def estimate_biomass(p0: Estimate, area: Estimate, adults: Adults) -> Estimate:
    parts = {"p0_per_m2_day": p0, "spawning_area_km2": area, **adults.estimates}
    problems = [part.problem for part in parts.values() if part.problem]
    if parts["spawning_fraction"].value == 0:
        problems.append("no examined female had spawned: load more fish, or give spawning_fraction")
    if area.value == 0 and not p0.problem:
        problems.append("the spawning area is zero")
    if problems:
        return Estimate.missing("; ".join(dict.fromkeys(problems)))

    draws = None
    if any(part.draws is not None for part in parts.values()):
        with np.errstate(all="ignore"):
            draws = biomass_t({name: e.value if e.draws is None else e.draws for name, e in parts.items()})
        draws = np.where(np.isfinite(draws) & (draws >= 0), draws, np.nan)
    powers = np.array(list(POWERS.values()))
    variance = p0.relative_variance + area.relative_variance + powers @ adults.covariance @ powers
    return Estimate(biomass_t({name: part.value for name, part in parts.items()}), draws, float(variance))
