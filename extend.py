"""Everything that a plug-in needs. Each name is imported when it is first used, so a declaration stays quick."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import models
    from .calculations.engine.method import Frames, Group, Method, Results, split_by
    from .calculations.engine.parameters import FromHauls, Many, Parameters, Seed, Species
    from .calculations.engine.source import Source
    from .database.errors import PilchardError
    from .loaders.standards.readers import Batch, Reading
    from .models.base import Observation, ReferenceData, Result, refers
    from .models.columns import column, key
    from .plugins import Plugin
    from .reports.drawing import label_axes, panels_for, yearly_lines
    from .reports.reading import Run, view
    from .reports.sheet import Sheet
    from .reports.subject import Chart, Indicator, Subject, Table

_NAMES = {
    "calculations.engine.method": "Frames Group Method Results split_by",
    "calculations.engine.parameters": "FromHauls Many Parameters Seed Species",
    "calculations.engine.source": "Source",
    "database.errors": "PilchardError",
    "loaders.standards.readers": "Batch Reading",
    "models.base": "Observation ReferenceData Result refers",
    "models.columns": "column key",
    "plugins": "Plugin",
    "reports.drawing": "label_axes panels_for yearly_lines",
    "reports.reading": "Run view",
    "reports.sheet": "Sheet",
    "reports.subject": "Chart Indicator Subject Table",
}

__all__ = [
    "Batch", "Chart", "Frames", "FromHauls", "Group", "Indicator", "Many", "Method", "Observation", "Parameters",
    "PilchardError", "Plugin", "Reading", "ReferenceData", "Result", "Results", "Run", "Seed", "Sheet", "Source",
    "Species", "Subject", "Table", "column", "key", "label_axes", "models", "panels_for", "refers", "split_by",
    "view", "yearly_lines",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name == "models":
        return importlib.import_module(".models", __package__)
    for module, names in _NAMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f".{module}", __package__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
