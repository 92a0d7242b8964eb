"""The names of the methods and the modules that define them. Listing them imports none of the science."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType

from ... import calculations, plugins
from ...database.errors import PilchardError


@cache
def _built_in() -> dict[str, str]:
    found = {}
    for subject in pkgutil.iter_modules(calculations.__path__, f"{calculations.__name__}."):
        methods = getattr(importlib.import_module(subject.name), "METHODS", {}) if subject.ispkg else {}
        found |= {name: f"{subject.name}.{module}" for name, module in methods.items()}
    return found


def method_names() -> list[str]:
    return sorted({*_built_in(), *(name for plugin in plugins.in_use() for name in plugin.adds.methods)})


def plugin_of(method: str) -> plugins.Installed | None:
    """Return the plug-in that adds a method, or None for one of ours."""
    adding = (plugin for plugin in plugins.installed().values() if method in plugin.adds.methods)
    return None if method in _built_in() else next(adding, None)


def method_module(name: str) -> ModuleType:
    """Return the module that defines a method as `METHOD`."""
    if name in _built_in():
        return importlib.import_module(_built_in()[name])
    if (plugin := plugin_of(name)) is None:
        raise PilchardError(
            f"There is no method {name!r}. If a plug-in adds it, install that. "
            f"The methods are {', '.join(method_names())}."
        )
    module = plugins.import_from(plugin, plugin.adds.methods[name])
    if module and not hasattr(module, "METHOD"):
        plugins.set_aside(plugin.name, f"Its module {module.__name__} defines no METHOD.")
    if module is None or plugin.name in plugins.faults:
        raise PilchardError(
            f"The method {name!r} belongs to the plug-in {plugin.name!r}, which is not in use."
        )
    return module
