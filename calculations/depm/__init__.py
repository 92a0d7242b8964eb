"""The daily egg production method."""

METHODS = {"depm": "method", "depm-reference-points": "reference_points", "depm-sensitivity": "sensitivity"}
