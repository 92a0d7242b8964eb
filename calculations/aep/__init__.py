"""Annual egg production."""

METHODS = {"aep": "method"}
