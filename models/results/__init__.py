"""The tables in `derived`, which methods fill. A module holds one subject."""
