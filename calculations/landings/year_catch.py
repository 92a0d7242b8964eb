"""A species' catch in a year: the official totals, and the landings for any part that those leave out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..catch_gaps import USUAL_SHARE, missing_cells, name_cells, short_total
from ..catch_totals import PARTS, ROUNDING, cells_of, count_once, discards_of, overlapping_rows
from ..engine.method import Frames
from .fleet import month_of, shared_catch
from .sharing import with_targets
from .text_keys import Grouped

# A landing is known by these alone. Its country, fleet and area cannot be matched with those of a total.
_OF_A_LANDING = ["category", "stock", "quarter", "fate"]


@dataclass(frozen=True)
class YearCatch:
    """The tonnes, which are NaN if none are stored, with their source, their discards and what they lack."""

    tonnes: float
    source: str | None
    discards: str | None
    problems: list[str | None]


def missing_totals(totals: pd.DataFrame, stocks: Sequence[str] = ()) -> pd.DataFrame:
    """Return a row for each part that a `species` and `year` of the totals lacks."""
    rows = [
        {"species": species, "year": year} | dict(cell)
        for species, own in totals.groupby("species")
        for year, cells in missing_cells(own, "tonnes", stocks).items()
        for cell in cells
    ]
    return pd.DataFrame(rows, columns=["species", "year", *PARTS]).astype({"year": int, "quarter": float})


def landed_parts(frames: Frames, species: str, target_share: float) -> pd.DataFrame:
    """Return a year's landed `tonnes` by category and quarter, and by stock if the sets were read.

    Catch that was not declared as directed or bycatch is judged by its landing's target.
    """
    catch = with_targets(frames["landings"], target_share)
    catch = (
        shared_catch(frames | {"landings": catch}, [species])
        if "sets" in frames
        else catch.assign(stock=np.nan)
    )
    is_ours = (catch["species"] == species).to_numpy()
    is_directed = (catch["declared_category"] == "directed") | (catch["category"] == "directed")
    quarter = (month_of(catch["date"]) + 2) // 3
    columns = [is_directed.to_numpy()[is_ours], catch["stock"][is_ours], quarter[is_ours]]
    parts = Grouped(*columns)
    directed, stock, quarter = (np.asarray(column)[parts.first_rows()] for column in columns)
    return pd.DataFrame(
        {
            "category": np.where(directed, "directed", "bycatch"),
            "stock": pd.array(stock, dtype="str"),
            "quarter": quarter,
            "tonnes": parts.sum(catch["tonnes"].to_numpy()[is_ours]),
        }
    )


def _overlapping_rows(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    return overlapping_rows(*(frame.reindex(columns=_OF_A_LANDING) for frame in (rows, others)))


def _below_landings(totals: pd.DataFrame, replaced: pd.DataFrame) -> str | None:
    """Say so if the totals, of all stocks or of one, are less than the landings that they stand in place of."""
    totals = totals[_overlapping_rows(totals, replaced)]
    pairs = [("", totals, replaced)]
    if totals["stock"].notna().all():
        stocks = totals.groupby("stock")
        pairs += [(f" of stock {stock}", own, replaced[replaced["stock"] == stock]) for stock, own in stocks]
    for of_stock, official, landed in pairs:
        official_t, landed_t = official["tonnes"].sum(), landed["tonnes"].sum()
        # Totals are often rounded to whole tonnes.
        if landed_t - official_t > max(ROUNDING * landed_t, 0.5):
            return (
                f"the annual total{of_stock}, {official_t:,.10g} t, is below the {landed_t:,.6g} t of landings "
                "that it replaces"
            )
    return None


def _still_missing(missing: pd.DataFrame, added: pd.DataFrame) -> str | None:
    """Name the parts that the totals lack and the landings do not supply."""
    if missing.empty:
        return None
    supplied = cells_of(added)[1]
    cells = [cell for cell in cells_of(missing)[1] if not any(cell <= landed for landed in supplied)]
    return f"no catch for {name_cells(cells)}" if cells else None


def year_catch(
    totals: pd.DataFrame,
    landed: pd.DataFrame,
    missing: pd.DataFrame,
    gaps: Sequence[str],
    warn: Callable[[str], None],
) -> YearCatch:
    """Add up one species and year. A total replaces the landings of its own category, stock and quarter only.

    `missing` are the year's `missing_totals`, and `gaps` are the problems of its landings.
    """
    landed = landed.assign(fate="landed").reindex(columns=[*_OF_A_LANDING, "tonnes"])
    problems, chosen, added = [], totals, landed
    if len(totals):
        chosen = count_once(totals, "tonnes", warn)
        is_replaced = _overlapping_rows(landed, chosen)
        added = landed[~is_replaced]
        if below := _below_landings(chosen, landed[is_replaced]):
            warn(below)
        if lacking := _still_missing(missing, added):
            warn(f"there is {lacking}")
        problems = [below, lacking, short_total(totals, "tonnes")]
    sources = [name for name, rows in (("annual totals", chosen), ("landings", added)) if len(rows)]
    if len(added):
        problems += gaps
    return YearCatch(
        chosen["tonnes"].sum() + added["tonnes"].sum() if sources else np.nan,
        " and ".join(sources) or None,
        discards_of(pd.DataFrame({"fate": [*chosen["fate"], *added["fate"]]})),
        problems,
    )


def stockless_catch(
    totals: pd.DataFrame, landed: pd.DataFrame, stock_t: float, warn: Callable[[str], None]
) -> str | None:
    """Warn of a year's tonnes that have no stock, and return a problem if they are many beside the stock's own."""
    whole = count_once(totals, "tonnes")
    tonnes = whole["tonnes"].sum() - count_once(totals.dropna(subset="stock"), "tonnes")["tonnes"].sum()
    if tonnes > ROUNDING * whole["tonnes"].sum():
        warn(f"{tonnes:,.6g} t of the annual catch have no stock, and were left out")
    else:
        tonnes = 0
    unplaced = landed[landed["stock"].isna()].assign(fate="landed")
    if unplaced_t := unplaced.loc[~_overlapping_rows(unplaced, whole), "tonnes"].sum():
        warn(f"{unplaced_t:.6g} t of the catch lie in no stock's area, and were left out")
    tonnes += unplaced_t
    return (
        f"{tonnes:,.6g} t of the catch have no stock" if tonnes > USUAL_SHARE * (tonnes + stock_t) else None
    )
