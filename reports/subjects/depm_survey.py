"""The figures of one egg survey: its map, its fits of egg production, and its fecundity."""

from typing import cast

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import LogNorm
from matplotlib.patches import Patch
from matplotlib.path import Path
from shapely.plotting import patch_from_polygon

from ..drawing import as_map, colour_bar, curve, dots, label_axes, map_height, unwrapped
from ..reading import Run, alike, groups
from ..sheet import BLUE, GREY, INK, ORANGE, Sheet
from ..wording import number, quantity, with_unit

MODELS = {
    "log_linear": "log-linear",
    "nls": "non-linear least squares",
    "quasi": "quasi GLM",
    "quasi_poisson": "quasi-Poisson",
    "negative_binomial": "negative binomial",
    "fixed_z": "fixed Z",
}
_SPAWNING = "#cfe5f3"


def _outline(geojson: str, near: float) -> Path:
    cell = cast(shapely.Polygon | shapely.MultiPolygon, shapely.from_geojson(geojson))
    shift = unwrapped(cell.centroid.x, near) - cell.centroid.x
    path = patch_from_polygon(shapely.orient_polygons(cell)).get_path()
    return Path(np.add(path.vertices, (shift, 0)), path.codes)


def _cells(sheet: Sheet, panel: Axes, tows: pd.DataFrame) -> None:
    tows = tows.dropna(subset="cell_geojson")
    positive = tows["is_positive"].eq(True)
    for name, cells, fill in (
        ("other cells", tows[~positive], "white"),
        ("spawning area", tows[positive], _SPAWNING),
    ):
        if len(cells):
            paths = [_outline(cell, tows["longitude"].iloc[0]) for cell in cells["cell_geojson"]]
            style = {"facecolor": fill, "edgecolor": "#b0b0b0", "linewidth": 0.4}
            panel.add_collection(PathCollection(paths, **style), autolim=False)
            panel.update_datalim(np.concatenate([path.vertices for path in paths]))
            sheet.key(name, Patch(**style))


def tow_map(sheet: Sheet, tows: pd.DataFrame, run: Run) -> None:
    tows = tows.assign(longitude=unwrapped(tows["longitude"], tows["longitude"].iloc[0]))
    size = float(np.clip(5000 / len(tows), 6, 30))
    (panel,) = sheet.row(height=map_height(tows, 6, 1.7, 4.2), right=0.75)
    _cells(sheet, panel, tows)
    density = tows["density_per_m2"]
    for name, chosen, marker in (("no eggs", density == 0, "."), ("density unknown", density.isna(), "x")):
        if chosen.any():
            places = tows.loc[chosen, "longitude"], tows.loc[chosen, "latitude"]
            sheet.key(name, dots(panel, *places, color=GREY, marker=marker))
    if len(found := tows[density > 0].sort_values("density_per_m2")):
        values = found["density_per_m2"]
        scale = LogNorm(10 ** np.floor(np.log10(values.min())), 10 ** np.floor(np.log10(values.max()) + 1))
        eggs = panel.scatter(
            found["longitude"],
            found["latitude"],
            size,
            values,
            cmap="magma_r",
            norm=scale,
            ec=INK,
            lw=size / 100,
        )
        eggs.set_zorder(3)
        colour_bar(sheet, panel, eggs, "Egg density (eggs/m²)")
    as_map(sheet, panel)
    palettes = {"temperature_c": "cividis", "chlorophyll_ug_l": "viridis"}
    measured = [column for column in palettes if tows[column].notna().any()]
    for panel, column in zip(
        sheet.row(len(measured), map_height(tows, 6 / len(measured), 1.6, 2.6), right=0.75)
        if measured
        else [],
        measured,
        strict=True,
    ):
        known = tows.dropna(subset=column)
        points = panel.scatter(
            known["longitude"], known["latitude"], size * 0.7, known[column], cmap=palettes[column], lw=0
        )
        as_map(sheet, panel)
        colour_bar(sheet, panel, points, with_unit(*quantity(column)))


def density_at_age(sheet: Sheet, cohorts: pd.DataFrame, run: Run) -> None:
    for model in MODELS:
        sheet.style(model)
    fits = alike(run.view("depm"), cohorts, ["survey"]).set_index("p0_model")
    curves = alike(run.view("depm_curves"), cohorts, ["survey"])
    density = cohorts["fitted_density_per_m2"]
    top = 1.5 * curves["density_per_m2"].max()
    panels = sheet.row(2 if density.max() > 2 * top > 0 else 1, 2.5)
    for panel in panels:
        seen = dots(panel, cohorts["age_days"], density, color=GREY, alpha=0.45, markersize=3, mew=0)
        for model, points in groups(curves, ["p0_model"]):
            fit = fits.loc[model].to_dict()
            line = curve(panel, points, "age_days", "density_per_m2", **sheet.style(model))
            line.set_linewidth(2.2 if fit["is_preferred"] else 1.2)
            name = MODELS.get(model, model) + " (preferred)" * bool(fit["is_preferred"])
            sheet.key(f"{name}: P0 {number(fit['p0_per_m2_day'])}", line)
        sheet.key("a cohort in a tow", seen)
    if len(panels) > 1:
        panels[1].set_ylim(-0.02 * top, top)
        sheet.name(panels[0], "All cohorts")
        sheet.name(panels[1], f"Closer: {(density > top).sum():,} of {len(density):,} lie above")
    for panel in panels:
        label_axes(sheet, panel, "age_days", ("Egg density", "eggs/m²"))


def fecundity(sheet: Sheet, females: pd.DataFrame, run: Run) -> None:
    (panel,) = sheet.row(height=2.0)
    fit = alike(run.view("depm_fecundity"), females, ["survey"]).iloc[0]
    sheet.key("a female", dots(panel, females["fecundity_weight_g"], females["batch_fecundity"], color=BLUE))
    if females["fitted_batch_fecundity"].notna().any():
        line = curve(panel, females, "fecundity_weight_g", "fitted_batch_fecundity", color=ORANGE)
        years = " of all years" if fit["is_all_years"] else ""
        sheet.key(f"{fit['fecundity_model']} fit to {fit['n']:,.0f} females{years}", line)
    weight = "Gonad-free weight" if fit["fecundity_weight"] == "gonad_free" else "Total weight"
    label_axes(sheet, panel, (weight, "g"), "batch_fecundity", from_zero=True)
