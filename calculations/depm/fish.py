"""Which of one survey's adults are used for what (Ward and others 2017, section 2.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .notes import Notes
from .settings import Settings

# Warn when leaving out unweighed fish changes the females' share of numbers by more than this.
_SEX_BIAS = 0.01


@dataclass(frozen=True)
class AdultSurvey:
    # Mature fish taken at random, with `spawnings` a day for each examined female.
    fish: pd.DataFrame
    # Samples with no such fish, with `examined` and `spawnings` in all.
    summaries: pd.DataFrame
    # Females with a batch count, random or not.
    batches: pd.DataFrame


def prepare_adults(fish: pd.DataFrame, summaries: pd.DataFrame, p: Settings, notes: Notes) -> AdultSurvey:
    flags = {
        name: fish[name].astype("boolean") for name in ("mature", "random", "ovary_examined", "hydrated")
    }
    fish = fish.assign(
        maturity_known=flags["mature"].notna(),
        **{name: flag.fillna(False).astype(bool) for name, flag in flags.items()},
        fecundity_weight_g=fish["weight_g"] - (fish["gonad_g"] if p.fecundity_weight == "gonad_free" else 0),
    )
    chosen = _random_adults(fish, p, notes)
    return AdultSurvey(chosen, _summaries(summaries, chosen, p, notes), _batches(fish, notes))


def _random_adults(fish: pd.DataFrame, p: Settings, notes: Notes) -> pd.DataFrame:
    reasons = {
        "not taken at random": ~fish["random"],
        "sex unknown": ~fish["sex"].isin(["F", "M"]),
        "maturity unknown": ~fish["maturity_known"],
        "immature": ~fish["mature"],
    }
    fish = _without(fish, reasons, "W, R and S", notes)

    count, female, weighed = fish["count"], fish["sex"] == "F", fish["weight_g"].notna()
    examined = female & fish["ovary_examined"]
    notes.leave_out("fish", count[~weighed].sum(), "W and R", "not weighed")
    notes.leave_out("fish", count[female & ~examined].sum(), "S", "ovary not examined")
    no_gonad = female & weighed & fish["fecundity_weight_g"].isna()
    notes.leave_out("fish", count[no_gonad].sum(), "gonad-free weight", "ovary not weighed")
    if weighed.any() and p.sex_ratio is None:
        shift = count[female & weighed].sum() / count[weighed].sum() - count[female].sum() / count.sum()
        if abs(shift) > _SEX_BIAS:
            notes.warnings.append(
                f"more {'males' if shift > 0 else 'females'} went unweighed, which biases R"
            )

    # A hydrated female with older follicles spawned on both nights, and counts for both.
    nights = sum((fish["pof_day"] == day) | (fish["hydrated"] & (day == 0)) for day in p.pof_days)
    return fish.assign(examined=examined, spawnings=examined * nights / len(p.pof_days))  # equation 9


def _summaries(summaries: pd.DataFrame, fish: pd.DataFrame, p: Settings, notes: Notes) -> pd.DataFrame:
    replaced = summaries["sample"].isin(fish["sample"])
    notes.leave_out("adult-summaries", replaced.sum(), "W, R and S", "the sample has individual fish")
    summaries = summaries[~replaced]
    days = summaries.reindex(columns=[f"pof_day{day}" for day in p.pof_days]).astype(float)
    complete = days.notna().all(axis=1) & summaries["ovaries_examined"].notna()
    notes.leave_out("adult-summaries", (~complete).sum(), "S", "no count of ovaries or of one of pof_days")
    if p.weight_class_width_g:
        notes.leave_out("adult-summaries", len(summaries), "W and F", "weight classes need individual fish")
    elif p.fecundity_weight == "gonad_free" and not p.gonad_free_weight_g:
        notes.leave_out(
            "adult-summaries", len(summaries), "gonad-free weight", "summaries have no ovary weights"
        )
    return summaries.assign(
        examined=summaries["ovaries_examined"].astype(float).where(complete, 0),
        spawnings=days.mean(axis=1).where(complete, 0),
    )


def _batches(fish: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    counted = fish["batch_fecundity"].notna() | fish["oocyte_count"].notna()
    from_subsamples = fish["oocyte_count"] / fish["subsample_weight_g"] * fish["gonad_g"].replace(0, np.nan)
    fish = fish.assign(batch_fecundity=fish["batch_fecundity"].fillna(from_subsamples))[counted]
    reasons = {
        "not recorded as female": fish["sex"] != "F",
        "oocyte_count without subsample_weight_g and gonad_g": fish["batch_fecundity"].isna(),
        "body or ovary not weighed": fish["fecundity_weight_g"].isna(),
    }
    return _without(fish, reasons, "the fecundity fit", notes)


def _without(fish: pd.DataFrame, reasons: dict[str, pd.Series], of: str, notes: Notes) -> pd.DataFrame:
    """Return the fish to which no reason applies. Each of the others is counted under its first."""
    kept = pd.Series(True, fish.index)
    for reason, applies in reasons.items():
        notes.leave_out("fish", fish.loc[kept & applies, "count"].sum(), of, reason)
        kept &= ~applies
    return fish[kept]
