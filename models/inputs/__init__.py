"""The tables in `ref` and `obs`, which files fill. A module holds one subject."""
