"""Each tow's egg density and area, and the spawning area (Ward and others 2017, sections 2.2.3 and 2.2.5)."""

import numpy as np
import pandas as pd

from .ageing import fill_temperatures
from .areas import voronoi_cells
from .notes import Notes, list_names
from .uncertainty import Estimate, NotEstimable

# Warn when cells this many times the size of the usual wide one hold this share of the survey's area.
_STRETCHED, _NOTABLE_AREA = 4, 0.1


def measure_tows(tows: pd.DataFrame, eggs: pd.DataFrame) -> pd.DataFrame:
    """Return the tows in time order, indexed by name, with their eggs and densities.

    A count that is NaN is unknown. So is its tow's density, and unless the tow held other eggs, so is whether
    it was positive.
    """
    tows = tows.sort_values(["time", "tow"]).set_index("tow")
    raised = eggs["count"] * eggs["raising_factor"]
    seen = raised.groupby(eggs["tow"]).sum().reindex(tows.index, fill_value=0.0)
    unknown = tows.index.isin(eggs.loc[raised.isna(), "tow"])
    factor = (tows["depth_m"] / tows["volume_m3"]).fillna(tows["haul_factor"])
    temperature = fill_temperatures(tows["temperature_c"])
    return tows.assign(
        eggs=seen.mask(unknown),
        per_m2=factor,
        density_per_m2=(seen * factor).where(seen > 0, 0.0).mask(unknown),  # equation 2
        is_positive=(seen > 0).astype("boolean").mask(unknown & (seen == 0)),
        temperature_is_filled=tows["temperature_c"].isna() & temperature.notna(),
        temperature_c=temperature,
    )


def add_areas(tows: pd.DataFrame, boundaries: list[str], notes: Notes) -> tuple[pd.DataFrame, Estimate]:
    """Return the tows with their areas and cells, and the spawning area A."""
    known = tows["is_positive"].notna().to_numpy()
    given = tows["area_km2"].notna().to_numpy()
    tows = tows.assign(area_km2=tows["area_km2"].where(known), area_source=None, cell_geojson=None)
    tows.loc[known & given, "area_source"] = "given"
    _note_unknown(tows.index[~known], bool(given[~known].any()), notes)
    if not known.any():
        return tows, Estimate.missing("no tow has a known egg count: load eggs with their counts")
    wanted = ~given[known]
    try:
        placed = tows[known]
        cells = voronoi_cells(placed["longitude"].to_numpy(), placed["latitude"].to_numpy(), boundaries)
    except NotEstimable as problem:
        if wanted.any():
            return tows, Estimate.missing(problem)
    else:
        tows.loc[known, "cell_geojson"] = cells.geojson
        tows.loc[known & ~given, "area_km2"] = cells.area_km2[wanted]
        tows.loc[known & ~given, "area_source"] = "boundary" if boundaries else "outline"
        outside = placed.index[cells.outside & wanted]
        if wanted.any() and not boundaries:
            notes.warnings.append(
                "no boundary is stored, so the cells end half a station spacing beyond the outer tows"
            )
        if 2 * len(outside) > len(placed):
            tows.loc[known & ~given, "area_km2"] = np.nan
            return tows, Estimate.missing(
                "most tows lie outside the survey's boundary: correct one or the other"
            )
        _note_unsampled_water(tows[known & ~given], notes)
        if len(outside):
            notes.warnings.append(f"tow {list_names(outside)} lies outside the survey's boundary")
    return tows, Estimate(float(tows.loc[positive(tows), "area_km2"].sum()))


def positive(tows: pd.DataFrame) -> pd.Series:
    return tows["is_positive"].fillna(False).astype(bool)


def _note_unsampled_water(tows: pd.DataFrame, notes: Notes) -> None:
    """Where a part of the survey has no tows, the cells around it stretch to fill it."""
    area = tows["area_km2"]
    if (stretched := area > _STRETCHED * area.quantile(0.75)).any():
        share = area[stretched].sum() / area.sum()
        if share > _NOTABLE_AREA:
            notes.warnings.append(
                f"there is no tow within much of the survey's area, so tow {list_names(area.index[stretched])} "
                f"stands for {share:.0%} of it: load the missing tows, or a boundary of the water that was covered"
            )


def _note_unknown(names: pd.Index, area_lost: bool, notes: Notes) -> None:
    notes.leave_out("tows", len(names), "area and P0", "an egg count is unknown or excluded")
    if len(names):
        fate = (
            "its given area is left out, so A may be too small"
            if area_lost
            else "its neighbours take its area"
        )
        notes.warnings.append(f"whether tow {list_names(names)} held eggs is unknown: {fate}")
