"""Exporting a view or a table to a file, together with its data dictionary."""

from .reading import Extract, extract

__all__ = ["Extract", "extract"]
