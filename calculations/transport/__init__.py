"""The transport of eggs to a nursery."""

METHODS = {"egg-transport": "method"}
