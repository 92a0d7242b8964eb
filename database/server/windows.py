"""What running PostgreSQL needs on Windows. On other systems each function here does the plain thing."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

_NO_ERROR_DIALOGS = 0x0001 | 0x8000


def ascii_path(path: Path) -> Path:
    """Return the path in ASCII if Windows has a short name for it, and otherwise as it is.

    There PostgreSQL reads paths in the system's code page, which lacks most letters, and initdb puts its own
    folder's path into SQL that must be UTF-8.
    """
    if sys.platform != "win32" or str(path).isascii():
        return path
    if not path.exists():
        return ascii_path(path.parent) / path.name if path.parent != path else path
    short = ctypes.create_unicode_buffer(32768)
    found = ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
    return Path(short.value) if found and short.value.isascii() else path


def decode(written: bytes) -> str:
    """Return the text of a file or message from PostgreSQL, whose paths are in the system's own encoding."""
    if sys.platform == "win32":
        return written.decode("mbcs", errors="replace").replace("\r\n", "\n")
    return os.fsdecode(written)


def run_detached(command: list[str], **options: Any) -> subprocess.CompletedProcess[bytes]:
    """Run a program so that a server which it starts outlives our console, our job and a Ctrl-C."""
    if sys.platform != "win32":
        return subprocess.run(command, **options)
    flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    # A program that lacks a DLL then fails at once, and does not wait for a click on a message box.
    usual = ctypes.windll.kernel32.SetErrorMode(_NO_ERROR_DIALOGS)
    try:
        return subprocess.run(command, creationflags=flags | subprocess.CREATE_BREAKAWAY_FROM_JOB, **options)
    except PermissionError:
        # The job that we run in lets no process leave it.
        return subprocess.run(command, creationflags=flags, **options)
    finally:
        ctypes.windll.kernel32.SetErrorMode(usual)
