"""The parameters that only the length structure has, and their priors."""

import numpy as np

from ..data import BYCATCH, Problem
from ..priors import (
    Prior,
    first_year_priors,
    movement_priors,
    recruitment_priors,
    rough_recruitment,
    survey_priors,
)


def priors(problem: Problem) -> dict[str, Prior]:
    """Return every parameter of the length structure, with its prior."""
    level, second = _rough_recruitment(problem), problem.settings.second_cohort_month is not None
    with_bycatch = problem.data.fishery.tonnes[:, :, BYCATCH].any(axis=1)
    return {
        **recruitment_priors(problem, level),
        "second_cohort_share": Prior((), 0.3 if second else 0.0, 1.5, second, proportion=True),
        **first_year_priors(level),
        **movement_priors(problem),
        **_infection(problem),
        **_growth_and_selectivity(problem),
        **survey_priors(problem),
        "bycatch_error": Prior(("year", "stock"), 1.0, 1.0, with_bycatch),
    }


def _rough_recruitment(problem: Problem) -> np.ndarray:
    s, (known, surveys, _) = problem.settings, problem.data
    alive = np.exp(-np.cumsum(known.mortality))[:-1]
    length = np.interp(np.arange(1, alive.size + 1), [1, 3], [s.length_at_1_cm, s.length_at_3_cm])
    tonnes = alive @ np.interp(length, known.edges[1:], known.weight)
    seen = np.where(surveys.in_tonnes, tonnes, np.exp(-known.mortality[0] * surveys.time))
    seen = np.where([survey.measure == "numbers" for survey in problem.series], alive.sum(), seen)
    return rough_recruitment(problem, tonnes, seen[:, None, None])


def _infection(problem: Problem) -> dict[str, Prior]:
    s, year = problem.settings, np.arange(problem.years.size)
    sampled = year[problem.data.surveys.examined.any(axis=(1, 2))]
    estimated = year >= (sampled.min() - s.infection_lead_years if sampled.size else year.size)
    return {
        "infection": Prior(("year",), s.early_infection, 1.5, estimated, proportion=True),
        "initial_mixing": Prior((), 0.3 if estimated[0] else 0.0, 1.5, estimated[0], proportion=True),
    }


def _growth_and_selectivity(problem: Problem) -> dict[str, Prior]:
    s, (_, surveys, fishery) = problem.settings, problem.data
    in_records = np.zeros(fishery.tonnes.size, dtype=bool)
    in_records[fishery.cells[fishery.overlap > 0]] = True
    caught = in_records.reshape(fishery.tonnes.shape).any(axis=(0, 1, 2))
    trawled = surveys.composition.any(axis=(1, 2, 3))
    measured = caught | surveys.composition.any(axis=(0, 1, 3))
    size, peak = s.length_at_1_cm, s.selectivity_peak_cm or (s.length_at_1_cm + s.length_at_3_cm) / 2
    later_quarter = s.selectivity_by_quarter & (np.arange(4) > 0)[:, None]
    later_block = (np.arange(fishery.block.shape[1]) > 0)[:, None]
    return {
        "length_at_1_cm": Prior(("stock",), size, 0.2, measured & s.estimate_growth),
        "length_at_3_cm": Prior(("stock",), s.length_at_3_cm, 0.2, measured & s.estimate_growth),
        "growth_k": Prior(("stock",), s.growth_k, 0.5, measured & s.estimate_growth),
        "length_sd_cm": Prior(
            ("age_group",), s.length_sd_cm or 0.1 * size, 0.5, measured.any() and not s.length_sd_cm
        ),
        "trawl_l50_cm": Prior(("series",), 0.7 * size, 0.3, trawled),
        "trawl_delta_cm": Prior(("series",), 0.07 * size, 0.5, trawled),
        "selectivity_peak_cm": Prior(("stock",), peak, 0.3, caught),
        "selectivity_left_cm": Prior(("stock",), 0.12 * peak, 0.7, caught),
        "selectivity_right_cm": Prior(("stock",), 0.25 * peak, 0.7, caught),
        "selectivity_quarter_factor": Prior(("part", "quarter", "stock"), 1.0, 0.3, later_quarter & caught),
        "selectivity_block_factor": Prior(("part", "block", "stock"), 1.0, 0.3, later_block & caught),
    }
