"""PostgreSQL's errors, in words that say what to do."""

import re

import psycopg
from psycopg import errors

from .errors import PilchardError

_WRITE_FAILURE = re.compile(r"could not (extend|write|fsync|create)\b.* file")


def explain(error: psycopg.Error) -> str:
    message = re.split(r"\n(?:CONTEXT|QUERY): ", str(error).strip())[0]
    lost = isinstance(error, errors.AdminShutdown | errors.CrashShutdown) or (
        isinstance(error, psycopg.OperationalError) and error.sqlstate is None
    )
    if isinstance(error, errors.DiskFull | errors.IoError) or _WRITE_FAILURE.search(message):
        return (
            "The database could not write to its disk. Nothing stored before is lost, and nothing is half "
            f"written. Free some space, and try again.\n{message}"
        )
    if isinstance(error, errors.InsufficientPrivilege):
        return (
            f"Your database role may not do this: {message}\n"
            "Only custodians write, and vessel-level data need a grant of their own: see `pilchard db grant --help`."
        )
    if lost:
        return (
            "The connection to the database was lost. Each load and run is stored whole or not at all: "
            f"`pilchard status` shows which. If it happens again, check whether the server's disk is full.\n{message}"
        )
    return message


def message_of(error: Exception) -> str:
    """Return the message for any error. Only a bug gets the last, general form."""
    if isinstance(error, PilchardError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: " * bool(error.filename) + (error.strerror or str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Nothing was changed."
    if isinstance(error, UnicodeError):
        return f"Some text is not valid UTF-8: {error}"
    if isinstance(error, psycopg.Error):
        return explain(error)
    return f"Pilchard met a fault of its own ({type(error).__name__}: {error}). PILCHARD_DEBUG=1 shows where."
