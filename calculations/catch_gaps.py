"""Naming what catch statistics lack: a part that other years have, or catch that has no lengths or ages.

Each function returns phrases for a `status`. The cells are those of `catch_totals`.
"""

import calendar
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import pandas as pd

from .catch_totals import (
    PARTS,
    ROUNDING,
    Cell,
    cell_sums,
    choose_cells,
    columns_of,
    cut_to,
    overlapping,
    totals_and_parts,
    widest,
)

# These thresholds are our choice. Small fleets come and go, and hardly move a total.
USUAL_SHARE = 0.05
"""A part that other years have is missed if it holds this share of their catch. A stock is always missed."""
NOTABLE_SHARE = 0.01
"""Catch that is known to be left out is named from this share of the year's catch."""

_COMPARED = (
    *([column] for column in ("stock", "category", "country", "fleet", "area", "month")),
    ["stock", "category"],
    ["stock", "quarter"],
    ["country", "quarter"],
)
_MOST_NAMES = 6
_YEARS_OF_A_SEASON = 3
_FATES = {"landed": "landed catch", "discarded": "discards", "undersized": "undersized catch"}


def status_of(problems: Iterable[str | None]) -> str:
    """Join the problems into a status, which is ok if there are none."""
    return "; ".join(dict.fromkeys(problem for problem in problems if problem)) or "ok"


def list_names(names: Iterable[object]) -> str:
    """List the first few names, and count the rest."""
    texts = list(dict.fromkeys(map(str, names)))
    rest = len(texts) - _MOST_NAMES
    return ", ".join(texts[:_MOST_NAMES]) + (f" and {rest} more" if rest > 0 else "")


def _name_part(column: str, value: object) -> str:
    if column == "month":
        return calendar.month_name[int(float(str(value)))]
    if column == "quarter":
        return f"quarter {int(float(str(value)))}"
    if column == "fate":
        return _FATES[str(value)]
    return f"{value} fishing" if column == "category" else f"{column} {value}"


def name_cells(cells: Iterable[Cell]) -> str:
    """List the cells in words, such as "stock south, country ES in quarter 4"."""
    ordered = sorted(sorted((PARTS.index(column), value) for column, value in cell) for cell in cells)
    return list_names(" in ".join(_name_part(PARTS[at], value) for at, value in cell) for cell in ordered)


def _usual_cells(years: Iterable[dict[Cell, float]]) -> set[Cell]:
    """Return the stocks, and the other parts that hold a fair share of the catch in the years that have them."""
    shares = defaultdict(list)
    for sums in years:
        total, parts = sum(sums.values()), defaultdict(float)
        for cell, amount in sums.items():
            named = columns_of(cell)
            for columns in _COMPARED:
                if amount > 0 and named.issuperset(columns):
                    parts[cut_to(cell, columns)] += amount / total
        for cell, share in parts.items():
            shares[cell].append(share)
    return {
        cell
        for cell, found in shares.items()
        if columns_of(cell) == {"stock"} or sum(found) / len(found) >= USUAL_SHARE
    }


def _usual_quarters(years: Collection[dict[Cell, float]]) -> list[int]:
    """Return all four quarters, unless several years show that the fishery is closed in some."""
    named = [{value for cell in cells for column, value in cell if column == "quarter"} for cells in years]
    if sum(map(bool, named)) < _YEARS_OF_A_SEASON:
        return [1, 2, 3, 4]
    return [quarter for quarter in (1, 2, 3, 4) if any(quarter in year for year in named)]


def missing_cells(
    rows: pd.DataFrame, value: str, stocks: Sequence[str] = (), catch: pd.DataFrame | None = None
) -> dict[int, list[Cell]]:
    """Return the parts that each `year` of one species' loaded rows lacks. They may hold totals beside parts.

    A year should have every quarter of the season, some landed catch, the given `stocks`, and the parts that
    other years have. A row of 0 counts as present. For lengths or ages, give the annual `catch` too: a part
    in which it shows that nothing was caught is not missed.
    """
    chosen = {year: choose_cells(sums) for year, sums in _cells_by_year(rows, value).items()}
    fished = {} if catch is None else _cells_by_year(catch, "tonnes")
    season = [("quarter", quarter) for quarter in _usual_quarters(chosen.values())]
    always = [("fate", "landed"), *season, *(("stock", stock) for stock in stocks)]
    expected = _usual_cells(chosen.values()) | {frozenset([part]) for part in always}
    found = {}
    for year, cells in chosen.items():
        missing = expected - overlapping(expected, cells)
        if year in fished:
            caught = [cell for cell, tonnes in fished[year].items() if tonnes > 0]
            missing -= overlapping(missing, fished[year]) - overlapping(missing, caught)
        quarters = {quarter for cell in missing if len(cell) == 1 for c, quarter in cell if c == "quarter"}
        missing -= {frozenset([("month", 3 * q - before)]) for q in quarters for before in range(3)}
        found[year] = sorted(widest(missing), key=lambda cell: name_cells([cell]))
    return found


def short_total(rows: pd.DataFrame, value: str, what: str = "catch") -> str | None:
    """Say so if one year's rows have a total that is less than its own parts."""
    sums = cell_sums(rows, value)
    total, parts = totals_and_parts(sums, choose_cells(sums))
    return f"a total of the {what} is less than its own parts" if parts > total * (1 + ROUNDING) else None


def missing_parts(
    rows: pd.DataFrame,
    value: str,
    what: str = "catch",
    stocks: Sequence[str] = (),
    catch: pd.DataFrame | None = None,
) -> dict[int, list[str]]:
    """Return the problems of each `year`: its `missing_cells`, and any `short_total`. `what` names the rows."""
    problems = {}
    for year, cells in missing_cells(rows, value, stocks, catch).items():
        missing = f"no {what} for {name_cells(cells)}" if cells else None
        problems[year] = list(filter(None, [missing, short_total(rows[rows["year"] == year], value, what)]))
    return problems


def _cells_by_year(rows: pd.DataFrame, value: str) -> dict[int, dict[Cell, float]]:
    return {int(str(year)): cell_sums(group, value) for year, group in rows.groupby("year")}


def uncovered_catch(rows: pd.DataFrame, catch: pd.DataFrame, what: str = "lengths") -> str | None:
    """Name the part of one year's `catch` in `tonnes` that no row of lengths or ages in `number` describes."""
    described = [cell for cell, number in cell_sums(rows, "number").items() if number > 0]
    stored = cell_sums(catch, "tonnes")
    total = sum(choose_cells(stored).values())
    # A total of the catch overlaps any lengths, so its parts are searched too.
    covered = overlapping(stored, described)
    bare = choose_cells({cell: t for cell, t in stored.items() if t > 0 and cell not in covered})
    if not described or not total or sum(bare.values()) < NOTABLE_SHARE * total:
        return None
    names = {_widest_uncovered(cell, described) for cell in bare}
    share = min(sum(bare.values()) / total, 1)
    return f"no {what} for {name_cells(widest(names))} ({share:.0%} of the catch)"


def _widest_uncovered(cell: Cell, described: list[Cell]) -> Cell:
    """Return the shortest description of an uncovered cell, such as its country alone."""
    for column in PARTS:
        if (part := cut_to(cell, [column])) and not overlapping([part], described):
            return part
    for column in reversed(PARTS):
        wider = cut_to(cell, columns_of(cell) - {column})
        cell = cell if overlapping([wider], described) else wider
    return cell


def missing_months(catch: pd.DataFrame) -> dict[int, list[str]]:
    """Return the problem of each `year` of landings that has no `tonnes` in a `month` that is always fished.

    Seasons vary, so a month is missed only if at least two other years are stored, all of them have it, and
    it holds a fair share of their catch.
    """
    tonnes = catch.groupby(["year", "month"])["tonnes"].sum().unstack()
    shares = tonnes.div(tonnes.sum(axis="columns"), axis="index")
    fished = tonnes.count()
    usual = tonnes.loc[:, (fished >= max(len(tonnes) - 1, 2)) & (shares.mean() >= USUAL_SHARE)]
    return {
        int(str(year)): [f"no landings for {name_cells(frozenset([('month', m)]) for m in absent)}"]
        for year, months in usual.iterrows()
        if (absent := list(months.index[months.isna()]))
    }


def missing_stocks(catch: pd.DataFrame) -> dict[int, list[str]]:
    """Return the problems of each `year` of landings that has no `tonnes` of a `stock` that other years rely on."""
    tonnes = catch.groupby(["year", "stock"])["tonnes"].sum().unstack()
    usual = tonnes.loc[:, tonnes.div(tonnes.sum(axis="columns"), axis="index").mean() >= USUAL_SHARE]
    return {
        int(str(year)): [f"no landings for stock {stock}" for stock in stocks.index[stocks.isna()]]
        for year, stocks in usual.iterrows()
    }


def missing_strata(rows: pd.DataFrame, value: str) -> dict[int, list[str]]:
    """Return the problem of each `year` of one survey series that lacks a `stratum` that other years have.

    A row of 0 counts as present. A year whose `stock` was divided into wholly other strata lacks none of them,
    and a stratum that holds next to nothing is not missed.
    """
    sums = rows.groupby(["year", "stock", "stratum"], dropna=False, as_index=False)[[value]].sum()
    sums["share"] = sums[value] / sums.groupby("year")[value].transform("sum")
    usual = sums[sums.groupby("stratum")["share"].transform("mean") >= NOTABLE_SHARE]
    problems = {}
    for year, ours in sums.groupby("year"):
        alike = sums.loc[sums["stratum"].isin(ours["stratum"]), ["year", "stock"]].drop_duplicates()
        expected = pd.concat([usual.merge(alike), usual[~usual["stock"].isin(ours["stock"])]])
        if absent := sorted(set(expected["stratum"]) - set(ours["stratum"])):
            problems[int(str(year))] = [f"the survey lacks stratum {list_names(absent)}"]
    return problems


def as_frame(*found: dict[int, list[str]]) -> pd.DataFrame:
    """Return the problems as rows of `year` and `problem`, which a method can split by year."""
    rows = [(year, problem) for years in found for year, problems in years.items() for problem in problems]
    return pd.DataFrame(rows, columns=["year", "problem"]).astype({"year": int, "problem": "str"})
