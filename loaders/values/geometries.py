"""Columns that hold shapes."""

from typing import Any

import numpy as np

from ..cells import Cells
from ..spelling.numbers import BadValue


def read_geometry(text: str) -> str:
    """Check a shape written as GeoJSON or WKT, and return it as two-dimensional GeoJSON."""
    import shapely

    try:
        shape = shapely.force_2d(
            shapely.from_geojson(text) if text.startswith("{") else shapely.from_wkt(text)
        )
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise BadValue(f"is not a geometry ({str(error).strip()[:100]}). Mend it in a GIS") from None
    if shape.is_empty or not shape.is_valid:
        reason = "it is empty" if shape.is_empty else shapely.is_valid_reason(shape)
        raise BadValue(f"is not a valid shape ({reason}). Mend it in a GIS")
    west, south, east, north = shape.bounds
    if max(-south, north) > 90 or max(-west, east) > 360:
        raise BadValue("lies off the globe. Give longitude and then latitude, in degrees")
    return shapely.to_geojson(shape)


def unite_polygons(geometry: Cells, group: Any) -> Cells:
    """Give each row the union of its group's polygons, so that a boundary may come in several features."""
    import shapely

    texts = geometry.array().to_pylist()
    for number in np.flatnonzero(np.bincount(group) > 1):
        rows = np.flatnonzero(group == number).tolist()
        shapes = [shapely.from_geojson(texts[row]) for row in rows if texts[row]]
        if len(shapes) == len(rows) and all("Polygon" in shape.geom_type for shape in shapes):
            united = shapely.to_geojson(shapely.union_all(shapes))
            for row in rows:
                texts[row] = united
    return Cells.text(texts)
