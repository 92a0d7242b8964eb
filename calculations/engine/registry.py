"""Finding a method by its name, with its help and the version of its code."""

import hashlib
import importlib.metadata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ... import calculations
from .catalogue import method_module, method_names

if TYPE_CHECKING:
    from .method import Method

__all__ = ["code_version", "find_method", "method_help", "method_names"]


def find_method(name: str) -> "Method[Any]":
    return method_module(name).METHOD


def method_help(name: str) -> str:
    return (method_module(name).__doc__ or "").strip()


@cache
def code_version() -> str:
    """Return the release, and a digest of the calculation code that tells apart builds of the same release."""
    digest = hashlib.sha256()
    for path in sorted(Path(calculations.__file__).parent.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{importlib.metadata.version('pilchard')}+{digest.hexdigest()[:10]}"
