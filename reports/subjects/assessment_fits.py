"""The figures of how an assessment fits its data."""

import numpy as np
import pandas as pd

from ..drawing import bars, colour_bar, curve, dots, label_axes, label_prevalence, panels_for, zero_line
from ..reading import Run, groups
from ..sheet import BLUE, INK, Sheet

_SERIES = ("data", "series", "stock")
_COMPOSITIONS = ("data", "series", "category", "stock")
_INDICES = {"biomass": "biomass_t", "spawners": "spawner_biomass_t", "numbers": "number"}
_VISIBLE_RESIDUAL, _LARGEST_RESIDUAL = 0.5, 3


def _time(rows: pd.DataFrame) -> pd.Series:
    """Return each row's place on the axis of years. A year's quarters lie about its number."""
    return rows["year"] + ((rows["quarter"] - 2.5) / 4).fillna(0)


def surveys(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    for panel, years in panels_for(sheet, rows, _SERIES):
        sheet.key("fitted", curve(panel, years, "year", "fitted", color=BLUE))
        panel.vlines(years["year"], years["observed_low"], years["observed_high"], color=INK, linewidth=0.5)
        sheet.key("observed", dots(panel, years["year"], years["observed"], markersize=2.5))
        label_axes(sheet, panel, "year", _INDICES.get(years["data"].iloc[0], "recruits"), from_zero=True)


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


def _classes(rows: pd.DataFrame) -> str:
    """Return the column by which the fish are grouped: their length or their age."""
    return "length_cm" if rows["length_cm"].notna().any() else "age"


def compositions(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    along = _classes(rows)
    for panel, members in panels_for(sheet, rows, _COMPOSITIONS, height=1.5):
        means = _by_class(members).groupby(along, as_index=False)[["observed", "fitted"]].mean()
        sheet.key("fitted", curve(panel, means, along, "fitted", color=BLUE))
        sheet.key("observed", dots(panel, means[along], means["observed"], markersize=2.5))
        label_axes(sheet, panel, along, ("Mean proportion", ""), from_zero=True)


def _by_class(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with the minus group, whose bound is 0, moved to just below the first class."""
    bounds = np.unique(rows.loc[rows["length_cm"] > 0, "length_cm"])
    below = 2 * bounds[0] - bounds[1] if len(bounds) > 1 else 0
    return rows.assign(length_cm=rows["length_cm"].replace(0, below))


def composition_residuals(sheet: Sheet, rows: pd.DataFrame, run: Run) -> None:
    along = _classes(rows)
    scale = {"cmap": "PuOr_r", "vmin": -_LARGEST_RESIDUAL, "vmax": _LARGEST_RESIDUAL}
    for name, members in groups(rows, _COMPOSITIONS):
        (panel,) = sheet.row(height=1.2, right=0.75)
        members = _by_class(members)
        # A column for every quarter, so that a gap in the data stays a gap. A whole year fills its four.
        whole = members[members["quarter"].isna()]
        members = pd.concat(
            [members.dropna(subset="quarter"), *(whole.assign(quarter=q) for q in range(1, 5))]
        )
        times = np.arange(rows["year"].min() - 0.375, rows["year"].max() + 0.5, 0.25)
        cells = members.assign(time=_time(members)).pivot_table("residual", along, "time")
        cells = cells.reindex(columns=times)
        mesh = panel.pcolormesh(times, cells.index, cells, shading="nearest", rasterized=True, **scale)
        sheet.name(panel, name)
        label_axes(sheet, panel, "year", along)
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
