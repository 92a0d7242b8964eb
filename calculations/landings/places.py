"""Where a set was made: its position, 10′ cell, grid block, area and stock."""

import numpy as np
import pandas as pd
import shapely

from .text_keys import coded, first_positions, numbers_at, values_at

CELLS_PER_DEGREE = 6
CELLS_ROUND_THE_WORLD = 360 * CELLS_PER_DEGREE


def _cell(degrees: np.ndarray) -> np.ndarray:
    # Rounding first keeps a position on a grid line, such as 10/60, from slipping into the cell before.
    return np.floor((degrees * CELLS_PER_DEGREE).round(9))


def cell_centre(cell: pd.Series) -> pd.Series:
    """Return the latitude of a row of cells, or the longitude of a column."""
    return (cell + 0.5) / CELLS_PER_DEGREE


def _cell_number(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return rows * 2 * CELLS_ROUND_THE_WORLD + columns


def _polygon_areas(longitude: np.ndarray, latitude: np.ndarray, areas: pd.DataFrame) -> np.ndarray:
    """Return the row of `areas` around each position, or -1. On a shared border it is the first by name."""
    found, geometries = np.full(len(longitude), -1), areas["geometry"].to_numpy(object)
    for row in np.argsort(areas["area"].to_numpy(object)):
        if isinstance(geometries[row], str) and len(rest := np.flatnonzero(found < 0)):
            polygon = shapely.from_geojson(geometries[row])
            shapely.prepare(polygon)
            found[rest[shapely.intersects_xy(polygon, longitude[rest], latitude[rest])]] = row
    return found


def locate(
    places: pd.DataFrame, blocks: pd.DataFrame, areas: pd.DataFrame
) -> dict[str, np.ndarray | pd.Categorical]:
    """Return the columns `grid_block`, `latitude` and `longitude` completed, with the cell, `area` and `stock`.

    A set keeps its own position, or takes its block's. Its cell is its block's, or the one around its
    position, and a set with no block takes the stored block in that cell. A block's area comes before
    a polygon's.
    """
    named = first_positions(places["grid_block"], blocks["grid_block"])
    position, cells, block_cells = {}, [], []
    for name in ("latitude", "longitude"):
        own, of_block = places[name].to_numpy(float), numbers_at(blocks[name], named)
        position[name] = np.where(np.isnan(own), of_block, own)
        cells.append(_cell(np.where(np.isnan(of_block), own, of_block)))
        block_cells.append(_cell(blocks[name].to_numpy(float)))

    names = coded(blocks["grid_block"])
    by_name = np.argsort(names.codes)
    with_block, first = np.unique(_cell_number(*block_cells)[by_name], return_index=True)
    around = np.append(by_name[first], -1)[pd.Index(with_block).get_indexer(pd.Index(_cell_number(*cells)))]
    block = np.where(named < 0, around, named)

    all_areas = coded(pd.concat([blocks["area"], areas["area"]]))
    area = np.append(all_areas.codes[: len(blocks)], -1)[block]
    rest = np.flatnonzero((area < 0) & ~np.isnan(position["latitude"]))
    in_polygon = _polygon_areas(position["longitude"][rest], position["latitude"][rest], areas)
    area[rest] = np.append(all_areas.codes[len(blocks) :], -1)[in_polygon]
    of_area = first_positions(pd.Series(all_areas.categories), areas["area"])
    return position | {
        "grid_block": values_at(names, block),
        "cell_row": cells[0],
        "cell_column": cells[1],
        "area": pd.Categorical.from_codes(area, dtype=all_areas.dtype, validate=False),
        "stock": values_at(areas["stock"], np.append(of_area, -1)[area]),
    }
