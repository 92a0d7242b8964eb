"""GeoJSON as a table: a feature is a row, its properties are columns, and so is its geometry."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import Cells, as_text
from ..formats.decoding import detect_encoding
from ..formats.files import Content, Unreadable
from ..formats.form import Form
from ..formats.grid import check_width
from ..spelling.numbers import BadValue
from .sheet import Sheet


def read_geojson(content: Content, form: Form) -> Sheet:
    data = content.read(limits.GEOJSON_BYTES)
    try:
        document = json.loads(data.decode(detect_encoding(content, form.encoding)).lstrip("\ufeff"))
    except json.JSONDecodeError as error:
        raise Unreadable(
            f"it is not valid JSON at line {error.lineno}: {error.msg}. Export it again"
        ) from None
    except (ValueError, RecursionError):
        raise Unreadable("it is not valid JSON in UTF-8. Export it again, or give --encoding") from None
    system = json.dumps(document.get("crs") or "CRS84")
    if not any(name in system for name in ("CRS84", "4326")):
        raise Unreadable(f"its coordinates are in {system[:120]}. Export it in WGS 84 longitude and latitude")
    if "coordinates" in document:
        document = {"geometry": document}
    features = [document] if "geometry" in document else document.get("features")
    if not isinstance(features, list) or not all(map(_is_feature, features)):
        raise Unreadable(
            "it is JSON, but not a GeoJSON feature or collection of features. Export it as GeoJSON"
        )
    rows = [(feature.get("properties") or {}) | {"geometry": feature.get("geometry")} for feature in features]
    headers = list(dict.fromkeys(name for row in rows for name in row))
    check_width(len(headers))
    columns = [
        as_text(pa.array([_spell(row.get(name), form) for row in rows], pa.string())) for name in headers
    ]
    return Sheet([_spell(name, form) for name in headers], columns, np.arange(1, len(rows) + 1))


def _is_feature(feature: Any) -> bool:
    return isinstance(feature, dict) and isinstance(feature.get("properties") or {}, dict)


def _spell(value: Any, form: Form) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value).replace(".", form.decimal or ".")
    if isinstance(value, str):
        return value.replace("\0", "").encode(errors="replace").decode()
    return "" if value is None else json.dumps(value)


def read_geometry(text: str) -> str:
    """GeoJSON or WKT, checked, as two-dimensional GeoJSON."""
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
