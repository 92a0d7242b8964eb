"""The parameters that only the age structure has, and their priors."""

import numpy as np

from ..data import Problem
from ..priors import (
    Prior,
    first_year_priors,
    movement_priors,
    recruitment_priors,
    rough_recruitment,
    survey_priors,
)

SELECTIVITY_STEP_SD = 1.0


def priors(problem: Problem) -> dict[str, Prior]:
    """Return every parameter of the age structure, with its prior."""
    level = _rough_recruitment(problem)
    return {
        **recruitment_priors(problem, level),
        **first_year_priors(level),
        **movement_priors(problem),
        **_selectivity(problem),
        **survey_priors(problem),
    }


def _rough_recruitment(problem: Problem) -> np.ndarray:
    known, surveys, _ = problem.data
    alive = np.cumprod(known.to_year_end[0], axis=-1) / known.to_year_end[0]
    seen = (alive * known.to_survey * known.per_fish * surveys.sees[:, None]).sum(axis=-1)
    return rough_recruitment(problem, (alive * known.weight.mean(axis=0))[:, 1:].sum(axis=-1), seen)


def _selectivity(problem: Problem) -> dict[str, Prior]:
    """A step is the ratio of an age's selectivity to that of the age before."""
    known, surveys, fishery = problem.data
    fished = np.einsum("yb,yqfs->bqs", fishery.block, fishery.tonnes)
    used = np.einsum("bqs,qc->bcs", fished, np.eye(4)[known.curve_of_quarter]) > 0
    # In a quarter before age 0 enters, nothing depends on the step from it.
    born = np.eye(4)[known.curve_of_quarter].T @ known.to_mid_quarter[0, :, 0, :-1] > 0
    sees = surveys.sees[:, 0] > 0
    walked = surveys.selective[:, None] & sees[:, :-1] & sees[:, 1:]
    return {
        "selectivity_step": Prior(
            ("block", "quarter", "stock", "age"), 1.0, SELECTIVITY_STEP_SD, used[..., None] & born[:, None]
        ),
        "survey_selectivity_step": Prior(("series", "age"), 1.0, SELECTIVITY_STEP_SD, walked),
    }
