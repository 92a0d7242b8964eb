"""Each female's part in the spawning fraction S (Ward and others 2017, equation 9; or ICES's rule)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from .notes import Notes
from .settings import Settings

# Warn when at least this many females are of day 0, and they are this many times those of a later day.
_MANY_OF_DAY_0, _OVER_SAMPLED = 20, 1.5
# Warn when a follicle day has no female, though the others have at least this many each.
_TOO_MANY_FOR_CHANCE = 5


def count_spawning_fish(fish: pd.DataFrame, p: Settings, notes: Notes) -> pd.DataFrame:
    """Return the fish with `examined`, their weight in the denominator of S, and `spawnings` a day."""
    female = fish["sex"] == "F"
    examined = (female & fish["ovary_examined"]).astype(float)
    hydrated = female & fish["hydrated"]
    unseen = female & ~fish["ovary_examined"] & ~hydrated
    notes.leave_out("fish", fish.loc[unseen, "count"].sum(), "S", "ovary not examined")
    if p.is_recommended:
        of_day_0 = hydrated | ((fish["pof_day"] == 0) & (examined > 0))
        notes.leave_out("fish", fish.loc[of_day_0, "count"].sum(), "S", "hydrated, or with day-0 follicles")
        examined = examined.mask(of_day_0, 0)
    else:
        # Hydrated females are known on deck, so all are seen while only some of the others are sectioned.
        on_deck = hydrated & fish["sample"].isin(fish.loc[hydrated & ~fish["ovary_examined"], "sample"])
        if on_deck.any():
            examined = examined.mask(on_deck, _share_examined(fish, female & ~hydrated))
    nights = sum(_spawned_on(fish, day) for day in p.pof_days)
    return fish.assign(examined=examined, spawnings=examined * nights / len(p.pof_days))


def _spawned_on(fish: pd.DataFrame, day: int) -> pd.Series:
    """A hydrated female with older follicles spawned on both nights, and counts for both."""
    return (fish["pof_day"] == day) | (fish["hydrated"] & (day == 0))


def _share_examined(fish: pd.DataFrame, among: pd.Series) -> pd.Series:
    """Return the share of these females that was examined in each fish's sample, or failing that in the survey."""
    present = fish["count"] * among
    examined = present * fish["ovary_examined"]
    in_sample = examined.groupby(fish["sample"]).transform("sum") / present.groupby(fish["sample"]).transform(
        "sum"
    )
    return in_sample.fillna(examined.sum() / max(present.sum(), 1))


def count_spawning_summaries(summaries: pd.DataFrame, p: Settings, notes: Notes) -> pd.DataFrame:
    """Return the summaries with their totals of `examined` females and of `spawnings` a day."""
    days = summaries.reindex(columns=[f"pof_day{day}" for day in p.pof_days]).astype(float)
    examined = summaries["ovaries_examined"].astype(float)
    if p.is_recommended:
        examined = examined - summaries["pof_day0"].astype(float)
    complete = days.notna().all(axis=1) & examined.notna()
    notes.leave_out("adult-summaries", (~complete).sum(), "S", "no count of ovaries or of one of pof_days")
    return summaries.assign(
        examined=examined.where(complete, 0), spawnings=days.mean(axis=1).where(complete, 0)
    )


def spawning_warnings(fish: pd.DataFrame, summaries: pd.DataFrame, p: Settings) -> Iterator[str]:
    """Each night should have about as many spawners as the next."""
    counted = summaries[summaries["examined"] > 0]
    females = {
        day: float((fish["count"] * fish["examined"] * _spawned_on(fish, day)).sum())
        + float(counted.reindex(columns=[f"pof_day{day}"]).to_numpy(float, na_value=0).sum())
        for day in {0, 1, 2, *p.pof_days}
    }
    later = np.mean([females[day] for day in sorted({1, 2} & set(p.pof_days) or {1, 2})])
    if p.pof_days != [0] and females[0] >= _MANY_OF_DAY_0 and females[0] > _OVER_SAMPLED * later:
        yield (
            f"{females[0]:.0f} females are hydrated or of day 0, against {later:.0f} for each later day, so the "
            "gear favours spawning fish and S is biased: protocol=recommended leaves them out"
        )
    found = [females[day] for day in p.pof_days if females[day]]
    if found and min(found) >= _TOO_MANY_FOR_CHANCE:
        for day in (day for day in p.pof_days if not females[day]):
            yield f"no female is of follicle day {day}, so S is too low if it was not scored: leave it out of pof_days"
