"""Where a set was made: its position, 10′ cell, grid block, area and stock."""

import numpy as np
import pandas as pd
import shapely

from .text_keys import first_positions, values_at

CELLS_PER_DEGREE = 6
CELLS_ROUND_THE_WORLD = 360 * CELLS_PER_DEGREE


def _cell(degrees: pd.Series) -> pd.Series:
    # Rounding first keeps a position on a grid line, such as 10/60, from slipping into the cell before.
    return pd.Series(np.floor((degrees * CELLS_PER_DEGREE).round(9)), index=degrees.index)


def cell_centre(cell: pd.Series) -> pd.Series:
    """Return the latitude of a row of cells, or the longitude of a column."""
    return (cell + 0.5) / CELLS_PER_DEGREE


def _cell_number(rows: pd.Series, columns: pd.Series) -> pd.Series:
    return rows * 2 * CELLS_ROUND_THE_WORLD + columns


def _polygon_areas(longitude: pd.Series, latitude: pd.Series, areas: pd.DataFrame) -> pd.Series:
    """Return the area around each position; on a shared border, the first by name."""
    x, y = longitude.to_numpy(float), latitude.to_numpy(float)
    found = np.full(len(x), -1)
    drawn = areas.dropna(subset="geometry").sort_values("area")
    for number, polygon in enumerate(shapely.from_geojson(drawn["geometry"].to_numpy(object))):
        shapely.prepare(polygon)
        rest = np.flatnonzero(found < 0)
        found[rest[shapely.intersects_xy(polygon, x[rest], y[rest])]] = number
    return values_at(drawn["area"], found, longitude.index)


def locate(places: pd.DataFrame, blocks: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """Complete each `grid_block`, `latitude` and `longitude`, and add the cell, `area` and `stock`.

    A set keeps its own position, or takes its block's. Its cell is its block's, or the one around its
    position, and a set with no block takes the stored block in that cell. A block's area comes before
    a polygon's.
    """
    blocks = blocks.sort_values("grid_block", ignore_index=True)
    named = first_positions(places["grid_block"], blocks["grid_block"])
    block_latitude, block_longitude = (
        values_at(blocks[c], named, places.index) for c in ("latitude", "longitude")
    )
    latitude, longitude = (
        places["latitude"].fillna(block_latitude),
        places["longitude"].fillna(block_longitude),
    )
    row, column = _cell(block_latitude.fillna(latitude)), _cell(block_longitude.fillna(longitude))

    cells = _cell_number(_cell(blocks["latitude"]), _cell(blocks["longitude"])).drop_duplicates()
    around = pd.Series(cells.index, index=cells).reindex(_cell_number(row, column), fill_value=-1)
    block = np.where(named < 0, around, named)
    area = values_at(blocks["area"], block, places.index).fillna(_polygon_areas(longitude, latitude, areas))
    return places.assign(
        grid_block=values_at(blocks["grid_block"], block, places.index),
        latitude=latitude,
        longitude=longitude,
        cell_row=row,
        cell_column=column,
        area=area,
        stock=values_at(areas["stock"], first_positions(area, areas["area"]), places.index),
    )
