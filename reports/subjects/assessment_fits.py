"""The figures of how an assessment fits its data."""

import numpy as np
import pandas as pd

from ..drawing import bars, colour_bar, curve, dots, label_axes, label_prevalence, panels_for, zero_line
from ..reading import Run, groups
from ..sheet import BLUE, INK, Sheet

_SERIES = ("data", "series", "stock")
_LENGTHS = ("data", "series", "category", "stock")
_VISIBLE_RESIDUAL, _LARGEST_RESIDUAL = 0.5, 3


def _time(rows: pd.DataFrame) -> pd.Series:
    """A year is centred on its number, and its quarters lie about that."""
    return rows["year"] + ((rows["quarter"] - 2.5) / 4).fillna(0)


def surveys(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, years in panels_for(sheet, rows, _SERIES):
        sheet.key("fitted", curve(panel, years, "year", "fitted", color=BLUE))
        panel.vlines(years["year"], years["observed_low"], years["observed_high"], color=INK, linewidth=0.5)
        sheet.key("observed", dots(panel, years["year"], years["observed"], markersize=2.5))
        named = "biomass_t" if years["data"].iloc[0] == "biomass" else "recruits"
        label_axes(sheet, panel, "year", named, from_zero=True)


def residuals(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    # Catches are taken as reported unless the stock cannot bear them, so their residuals are mostly nil.
    largest = rows["residual"].abs().groupby([rows["data"], rows["stock"]]).transform("max")
    rows = rows[rows["series"].notna() | (largest > _VISIBLE_RESIDUAL)]
    reach = 1.1 * max(2, rows["residual"].abs().max())
    for panel, years in panels_for(sheet, rows, _SERIES, height=1.1):
        width = 0.25 if years["quarter"].notna().any() else 0.8
        bars(panel, _time(years), years["residual"], width=width, facecolor=BLUE)
        zero_line(panel)
        panel.set_ylim(-reach, reach)
        label_axes(sheet, panel, "year", ("Residual", "SDs"))


def lengths(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, members in panels_for(sheet, rows, _LENGTHS, height=1.5):
        means = _by_class(members).groupby("length_cm", as_index=False)[["observed", "fitted"]].mean()
        sheet.key("fitted", curve(panel, means, "length_cm", "fitted", color=BLUE))
        sheet.key("observed", dots(panel, means["length_cm"], means["observed"], markersize=2.5))
        label_axes(sheet, panel, "length_cm", ("Mean proportion", ""), from_zero=True)


def _by_class(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with the minus group, whose bound is 0, moved to just below the first class."""
    bounds = np.unique(rows.loc[rows["length_cm"] > 0, "length_cm"])
    below = 2 * bounds[0] - bounds[1] if len(bounds) > 1 else 0
    return rows.assign(length_cm=rows["length_cm"].replace(0, below))


def length_residuals(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    scale = {"cmap": "PuOr_r", "vmin": -_LARGEST_RESIDUAL, "vmax": _LARGEST_RESIDUAL}
    for name, members in groups(rows, _LENGTHS):
        (panel,) = sheet.row(height=1.2, right=0.75)
        members = _by_class(members)
        # A column for every quarter, so that a gap in the data stays a gap. A whole year fills its four.
        whole = members[members["quarter"].isna()]
        members = pd.concat(
            [members.dropna(subset="quarter"), *(whole.assign(quarter=q) for q in range(1, 5))]
        )
        times = np.arange(rows["year"].min() - 0.375, rows["year"].max() + 0.5, 0.25)
        cells = members.assign(time=_time(members)).pivot_table("residual", "length_cm", "time")
        cells = cells.reindex(columns=times)
        mesh = panel.pcolormesh(times, cells.index, cells, shading="nearest", rasterized=True, **scale)
        sheet.name(panel, name)
        label_axes(sheet, panel, "year", "length_cm")
        sheet.without_grid.add(panel)
        colour_bar(sheet, panel, mesh, "Residual (SDs)", extend="both")


def prevalence(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    rows = _by_class(rows)
    for panel, year in panels_for(sheet, rows, ["year"], 3, 1.4):
        for name, classes in groups(year, ["stock"]):
            style = sheet.style(name)
            sheet.key(f"{name}, fitted", curve(panel, classes, "length_cm", "fitted", **style))
            seen = dots(panel, classes["length_cm"], classes["observed"], markersize=2.5, **style)
            sheet.key(f"{name}, observed", seen)
        label_prevalence(sheet, panel, rows)


def retrospective(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, stock in panels_for(sheet, rows.dropna(subset="spawner_biomass_t"), ["stock"]):
        for name, years in groups(stock, ["peel"]):
            sheet.key(name, curve(panel, years, "year", "spawner_biomass_t", **sheet.style(name)))
            last = years.nlargest(1, "year")
            dots(panel, last["year"], last["spawner_biomass_t"], **sheet.style(name))
        label_axes(sheet, panel, "year", "spawner_biomass_t", from_zero=True)
