"""Pilchard: a PostgreSQL data system for sardine and anchovy science.

import pilchard

with pilchard.connect("my-database") as db:
    db.load("survey/")
    db.calc("l50", species="Sardinops sagax")
    db.sql("SELECT year, l50_cm FROM analysis.l50")
"""

import sys
from typing import TYPE_CHECKING, Any

from ._aliases import MovedModules
from .database.errors import PilchardError, PilchardWarning

if TYPE_CHECKING:
    from .api import ApplyFailed, Pilchard, RefreshFailed, Status, connect

__all__ = [
    "ApplyFailed",
    "Pilchard",
    "PilchardError",
    "PilchardWarning",
    "RefreshFailed",
    "Status",
    "connect",
]

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    """Import the database driver only when it is first needed, so that `import pilchard` is instant."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import importlib

    return getattr(importlib.import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return __all__
