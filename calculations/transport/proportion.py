"""The share of a stock's eggs that currents carry to a nursery, after Coetzee."""

import pandas as pd

from ...database.errors import PilchardError


def stratum_proportions(particles: pd.DataFrame, nursery: str) -> pd.DataFrame:
    """Return q for each stratum of one particle model, plain and renormalised: the paper's Tables 2 and 3.

    `particles` has a row for each spawning area and nursery, on which `released` repeats. An area with no row
    for a nursery sent it no eggs.
    """
    areas = particles.assign(reached=particles["arrived"].where(particles["nursery"] == nursery))
    by_area = areas.groupby("spawning_area")
    for column in ("released", "stratum"):
        _refuse(by_area[column].nunique() > 1, f"has more than one value of {column}: give each row the same")
    _refuse(
        by_area["arrived"].sum() > by_area["released"].first() * (1 + 1e-9),
        "has more eggs arriving than were released: correct the counts",
    )
    strata = (
        by_area.agg(
            stratum=("stratum", "first"),
            released=("released", "first"),
            arrived=("reached", "sum"),
            arrived_anywhere=("arrived", "sum"),
        )
        .groupby("stratum", as_index=False)
        .sum()
    )
    ways = [
        strata.assign(renormalised=renormalised, proportion=strata["arrived"] / total.where(total > 0))
        for renormalised, total in ((False, strata["released"]), (True, strata["arrived_anywhere"]))
    ]
    return pd.concat(ways, ignore_index=True)


def _refuse(faulty: pd.Series, problem: str) -> None:
    if faulty.any():
        raise PilchardError(f"In egg-transport, the spawning area {faulty.idxmax()!r} {problem}.")


def weighted_proportion(biomass_t: pd.Series, q: pd.Series) -> tuple[float | None, str]:
    """Return one year's biomass-weighted mean of q, and its status. Both series are indexed by stratum."""
    if biomass_t.index.has_duplicates:
        twice = biomass_t.index[biomass_t.index.duplicated()][0]
        return None, f"two surveys cover stratum {twice}"
    if biomass_t.isna().any():
        return None, f"no biomass_t for stratum {biomass_t.isna().idxmax()}: load it as survey-biomass"
    occupied = biomass_t[biomass_t > 0]
    if occupied.empty:
        return None, "no biomass in the stock's strata"
    q = q.reindex(occupied.index)
    if q.isna().any():
        return None, f"no proportion for stratum {q.isna().idxmax()}: load its eggs as egg-transport"
    return float((occupied * q).sum() / occupied.sum()), "ok"
