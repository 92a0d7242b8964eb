"""Finding a method by its name, with its help and the version of its code."""

import contextlib
import hashlib
import importlib.metadata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ... import calculations
from ...database.errors import PilchardError
from .catalogue import method_module, method_names, plugin_of

if TYPE_CHECKING:
    from .method import Method

__all__ = ["code_version", "find_method", "method_help", "method_names", "method_summaries"]


def find_method(name: str) -> "Method[Any]":
    return method_module(name).METHOD


def method_help(name: str) -> str:
    return (method_module(name).__doc__ or "").strip()


def method_summaries() -> dict[str, str]:
    """Return the first line of each usable method's help."""
    summaries = {}
    for name in method_names():
        with contextlib.suppress(PilchardError):
            summaries[name] = method_help(name).partition("\n")[0]
    return summaries


@cache
def code_version(method: str | None = None) -> str:
    """Return the release and a digest of the calculation code, and then those of the method's plug-in."""
    ours = f"{importlib.metadata.version('pilchard')}+{code_digest(Path(calculations.__file__).parent)}"
    plugin = plugin_of(method) if method else None
    return f"{ours}, {plugin.name} {plugin.version}+{code_digest(plugin.folder)}" if plugin else ours


def code_digest(folder: Path) -> str:
    """Return a digest of all the Python under a folder, which tells apart builds of the same release."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:10]
