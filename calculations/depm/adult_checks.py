"""Warnings for adults that may not stand for the spawning stock. Each names its remedy."""

from collections.abc import Iterator

import numpy as np

from .adults import Adults
from .hauls import Hauls
from .notes import list_names
from .settings import Settings

# Warn when the females with a gonad weight differ from all females by this share of their weight.
_DISSECTED_DIFFER = 0.02
# Warn when samples of at least this many fish, all of one sex, move R by this share of itself.
_MANY_FISH, _SEX_RATIO_MOVES = 15, 0.02


def adult_warnings(adults: Adults, sexed: Hauls, p: Settings) -> Iterator[str]:
    """`sexed` are the hauls that give R."""
    for hauls in adults.hauls:
        if hauls.weighting_problem:
            yield f"{hauls.weighting_problem}, so samples.weighting is ignored: load it for every sample"
    if not (p.is_recommended or p.batch_fecundity or p.gonad_free_weight_g or p.weight_class_width_g):
        total = adults.weighed.total
        if abs(gap := total.dissected_weight()[0] / total.female_weight()[0] - 1) > _DISSECTED_DIFFER:
            yield (
                f"the females with a gonad_g are {abs(gap):.0%} {'heavier' if gap > 0 else 'lighter'} than all "
                "females, so F and W are of different fish: protocol=recommended takes both at one weight"
            )
    if p.sex_ratio is None:
        females, males = sexed.by_sample.females, sexed.by_sample.males
        one_sex = (females * males == 0) & (females + males >= _MANY_FISH)
        ratio, others = (
            sums.sex_ratio(p.sex_ratio_weighting)[0] for sums in (sexed.total, sexed.without(one_sex))
        )
        if 0 < ratio < 1 and one_sex.any() and not np.isclose(ratio, others, _SEX_RATIO_MOVES, 0):
            yield (
                f"sample {list_names(sexed.samples['sample'][one_sex])} has only one sex, which biases R unless "
                "the other was truly absent: load the other sex, or give sex_ratio"
            )
