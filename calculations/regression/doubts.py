"""Years whose value is only a part of the whole, or has a status other than ok."""

import pandas as pd

from ..catch_gaps import missing_months, missing_parts, missing_strata

# Each says why a column is empty, and casts no doubt on the others of its row. F needs no lengths, for one.
_REASONS_FOR_A_BLANK = {
    "no catch",
    "no survey biomass",
    "no lengths",
    "no growth curve",
    "the mean length is not between Lc and L∞",
}


def doubts_of_years(rows: pd.DataFrame, kind: str | None, is_whole: bool = True) -> dict[int, list[str]]:
    """Return what is wrong with each `year` of one series, which is of a kind of file or else of a calculation.

    Catches are checked only if `is_whole`: one quarter or category that was chosen by name lacks nothing.
    """
    if kind == "survey-biomass":
        return missing_strata(rows, "value")
    if kind == "annual-catch":
        return missing_parts(rows, "value") if is_whole else {}
    if kind == "landings":
        return missing_months(rows.rename(columns={"value": "tonnes"})) if is_whole else {}
    if kind is not None or "status" not in rows:
        return {}
    known = rows[rows["value"].notna() & (rows["status"] != "ok")]
    return {
        year: [problem for problem in status.split("; ") if problem not in _REASONS_FOR_A_BLANK]
        for year, status in zip(known["year"], known["status"], strict=True)
    }
