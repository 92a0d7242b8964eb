"""The names of the methods and the modules that define them. Listing them imports none of the science."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType

from ... import calculations
from ...database.errors import PilchardError


@cache
def _modules() -> dict[str, str]:
    found = {}
    for subject in pkgutil.iter_modules(calculations.__path__, f"{calculations.__name__}."):
        methods = getattr(importlib.import_module(subject.name), "METHODS", {}) if subject.ispkg else {}
        found |= {name: f"{subject.name}.{module}" for name, module in methods.items()}
    return found


def method_names() -> list[str]:
    return sorted(_modules())


def method_module(name: str) -> ModuleType:
    """Return the module that defines a method as `METHOD`."""
    if name not in _modules():
        raise PilchardError(f"There is no method {name!r}. The methods are {', '.join(method_names())}.")
    return importlib.import_module(_modules()[name])
