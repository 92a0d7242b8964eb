"""Which of one survey's adults are used for what (Ward and others 2017, section 2.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .notes import Notes, list_names
from .settings import Settings
from .spawning import count_spawning_fish, count_spawning_summaries, spawning_warnings

# Warn when leaving out unweighed fish changes the females' share of numbers by more than this.
_SEX_BIAS = 0.01


@dataclass(frozen=True)
class AdultSurvey:
    # Mature fish taken at random, with each one's part in S: `examined`, and `spawnings` a day.
    fish: pd.DataFrame
    # The samples that are known by their summaries, with `examined` and `spawnings` in all.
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
    chosen, summaries = _fuller_source(_random_adults(fish, notes), summaries, notes)
    _note_gaps(chosen, summaries, p, notes)
    chosen, summaries = count_spawning_fish(chosen, p, notes), count_spawning_summaries(summaries, p, notes)
    if p.spawning_fraction is None:
        notes.warnings += spawning_warnings(chosen, summaries, p)
    return AdultSurvey(chosen, summaries, _batches(fish, notes))


def _random_adults(fish: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    reasons = {
        "not taken at random": ~fish["random"],
        "sex unknown": ~fish["sex"].isin(["F", "M"]),
        "maturity unknown": ~fish["maturity_known"],
        "immature": ~fish["mature"],
    }
    return _without(fish, reasons, "W, R and S", notes)


def _fuller_source(
    fish: pd.DataFrame, summaries: pd.DataFrame, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Where a sample has both fish and a summary, keep the one with more mature fish."""
    listed = fish.groupby("sample")["count"].sum().reindex(summaries["sample"], fill_value=0).to_numpy()
    replaced = (listed > 0) & (listed >= summaries["females"] + summaries["males"])
    notes.leave_out("adult-summaries", replaced.sum(), "W, R and S", "the sample has individual fish")
    if listed.any():
        notes.warnings.append(
            f"sample {list_names(summaries.loc[listed > 0, 'sample'])} has both fish and adult-summaries: "
            "the one with more mature fish is used"
        )
    summaries = summaries[~replaced]
    summarised = {"the sample's summary has more fish": fish["sample"].isin(summaries["sample"])}
    return _without(fish, summarised, "W, R and S", notes), summaries


def _note_gaps(fish: pd.DataFrame, summaries: pd.DataFrame, p: Settings, notes: Notes) -> None:
    count, female, weighed = fish["count"], fish["sex"] == "F", fish["weight_g"].notna()
    notes.leave_out("fish", count[~weighed].sum(), "W and R", "not weighed")
    no_gonad = female & weighed & fish["fecundity_weight_g"].isna()
    notes.leave_out("fish", count[no_gonad].sum(), "gonad-free weight", "ovary not weighed")
    if weighed.any() and p.sex_ratio is None:
        shift = count[female & weighed].sum() / count[weighed].sum() - count[female].sum() / count.sum()
        if abs(shift) > _SEX_BIAS:
            notes.warnings.append(
                f"more {'males' if shift > 0 else 'females'} went unweighed, which biases R"
            )
    if p.weight_class_width_g:
        notes.leave_out("adult-summaries", len(summaries), "W and F", "weight classes need individual fish")
    elif p.fecundity_weight == "gonad_free" and not p.gonad_free_weight_g:
        notes.leave_out(
            "adult-summaries", len(summaries), "gonad-free weight", "summaries have no ovary weights"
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
