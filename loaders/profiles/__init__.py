"""The profiles that are shipped, and that `--profile` finds by name."""
