"""Writing an extract as GeoJSON (RFC 7946), for QGIS and other maps."""

import datetime
import json
import math
from collections.abc import Callable
from typing import Any, BinaryIO

from ..errors import PilchardError
from .reading import Extract

Row = dict[str, Any]
_SHAPES = ("geometry", "cell_geojson")


def _point(row: Row) -> Row | None:
    if row["latitude"] is None or row["longitude"] is None:
        return None
    # Longitudes may be stored from 0 to 360, and GeoJSON has them from -180 to 180.
    east = row["longitude"] - 360 if row["longitude"] > 180 else row["longitude"]
    return {"type": "Point", "coordinates": [east, row["latitude"]]}


def _geometry_of(extract: Extract) -> Callable[[Row], Row | None]:
    """Return what gives a row's geometry: a stored shape, which it takes out of the row, or else its position."""
    columns = extract.rows.column_names
    for name in _SHAPES:
        if name in columns:
            return lambda row, name=name: json.loads(row.pop(name) or "null")
    if {"latitude", "longitude"} <= set(columns):
        return _point
    raise PilchardError(
        f"{extract.name} has neither latitude and longitude nor a geometry, so it cannot be GeoJSON. "
        "Export it as CSV, xlsx or Parquet."
    )


def _plain(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value.isoformat() if isinstance(value, datetime.date) else value


def write_features(extract: Extract, stream: BinaryIO) -> int:
    """Write a feature for each row. Return how many have no position, and so a null geometry."""
    geometry_of, unplaced, separator = _geometry_of(extract), 0, "\n"
    stream.write(f'{{"type": "FeatureCollection", "name": {json.dumps(extract.name)}, "features": ['.encode())
    for batch in extract.rows.to_batches(10_000):
        for row in batch.to_pylist():
            geometry = geometry_of(row)
            unplaced += geometry is None
            properties = {name: _plain(value) for name, value in row.items()}
            feature = {"type": "Feature", "geometry": geometry, "properties": properties}
            stream.write((separator + json.dumps(feature, ensure_ascii=False, default=str)).encode())
            separator = ",\n"
    stream.write(b"\n]}\n")
    return unplaced
