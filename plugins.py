"""Finding the installed plug-ins. One that cannot be used is set aside with one message, and the rest work."""

import importlib
import importlib.metadata
import logging
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType

ENTRY_POINT = "pilchard.plugins"


@dataclass(frozen=True, kw_only=True)
class Plugin:
    """What a package adds to Pilchard. Each module is given by its full name, and imported when it is needed.

    The entry point's name is the plug-in's. The names of its methods, formats, kinds and tables begin with it.
    """

    methods: Mapping[str, str] = field(default_factory=dict)
    """The name of each method, and the module that defines it as `METHOD`."""
    formats: Mapping[str, str] = field(default_factory=dict)
    """The name of each format of file, and the module that reads it."""
    models: str | None = None
    """The module that declares its results and kinds of file. Their migrations are in the package's `migrations/`."""
    report: str | None = None
    """The module whose `SUBJECTS` say what the report shows of its methods."""


@dataclass(frozen=True)
class Installed:
    """A plug-in, with its name and the package that it came in."""

    name: str
    version: str
    package: str
    folder: Path
    adds: Plugin

    def owns(self, module: str) -> bool:
        return f"{module}.".startswith(f"{self.package}.")

    def check_name(self, name: str) -> None:
        """Refuse a name that could collide with one of Pilchard's, now or in a later release."""
        if not re.match(rf"{self.name}[-_].", name):
            raise ValueError(f"the name {name!r} must begin with {self.name}- or {self.name}_")

    def migrations(self) -> dict[str, Path]:
        """Return its migrations by version, oldest first. A file's name begins with its version."""
        return {
            path.stem.partition("_")[0]: path for path in sorted(self.folder.glob("migrations/[0-9]*.sql"))
        }


faults: dict[str, str] = {}
"""Why each plug-in that is set aside cannot be used."""


def set_aside(name: str, reason: str | Exception) -> None:
    if isinstance(reason, Exception):
        reason = f"{type(reason).__name__}: {' '.join(str(reason).split()).rstrip('.')}."
    if name not in faults:
        faults[name] = reason
        logging.getLogger("pilchard").warning("Warning: the plug-in %r is not in use. %s", name, reason)


@cache
def installed() -> dict[str, Installed]:
    """Return each plug-in whose declaration can be read, by name."""
    found: dict[str, Installed] = {}
    for entry in sorted(importlib.metadata.entry_points(group=ENTRY_POINT), key=lambda entry: entry.name):
        try:
            if entry.name in found:
                raise ValueError("two installed packages give a plug-in this name")
            found[entry.name] = _declared(entry)
        except Exception as error:
            set_aside(entry.name, error)
    return found


def _declared(entry: importlib.metadata.EntryPoint) -> Installed:
    if not re.fullmatch(r"[a-z][a-z0-9]{1,19}", entry.name):
        raise ValueError("a plug-in's name is 2 to 20 small letters and digits, and begins with a letter")
    if not isinstance(adds := entry.load(), Plugin):
        raise TypeError(f"{entry.value} is not a pilchard.extend.Plugin")
    module = importlib.import_module(entry.module)
    if not (module.__package__ and module.__file__):
        raise ValueError(f"{entry.module} must be a package or a module in one")
    version = entry.dist.version if entry.dist else ""
    plugin = Installed(entry.name, version, module.__package__, Path(module.__file__).parent, adds)
    for name in (*adds.methods, *adds.formats):
        plugin.check_name(name)
    return plugin


def in_use() -> list[Installed]:
    return [plugin for plugin in installed().values() if plugin.name not in faults]


def owner_of(module: str) -> Installed | None:
    return next((plugin for plugin in installed().values() if plugin.owns(module)), None)


def import_from(plugin: Installed, module: str | None) -> ModuleType | None:
    """Import one of a plug-in's modules. If that fails, set the plug-in aside and return None."""
    try:
        return importlib.import_module(module) if module else None
    except Exception as error:
        set_aside(plugin.name, error)
        return None
