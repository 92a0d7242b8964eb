"""GeoJSON as a table: a feature is a row, its properties are columns, and so is its geometry."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import Cells, Rows, as_text
from .decoding import detect_encoding
from .files import Content, Unreadable
from .form import Form
from .grid import check_width


def read_geojson(content: Content, form: Form) -> tuple[list[str], list[Cells], Rows]:
    """Return the headers, the columns and the number of each feature."""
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
        as_text(pa.array([_cell_text(row.get(name), form) for row in rows], pa.string())) for name in headers
    ]
    return [_cell_text(name, form) for name in headers], columns, np.arange(1, len(rows) + 1)


def _is_feature(feature: Any) -> bool:
    return isinstance(feature, dict) and isinstance(feature.get("properties") or {}, dict)


def _cell_text(value: Any, form: Form) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value).replace(".", form.decimal or ".")
    if isinstance(value, str):
        return value.replace("\0", "").encode(errors="replace").decode()
    return "" if value is None else json.dumps(value)
