"""Where the inputs came from, and how they have changed."""

import datetime
from typing import Any, ClassVar

import sqlalchemy as sa
from sqlalchemy.orm import Mapped

from ..base import Base, refers
from ..columns import column, key


class Audit(Base):
    """A table in `audit`."""

    __abstract__ = True
    __schema__ = "audit"


def serial(meaning: str, *args: Any) -> Any:
    return key(meaning, *args, sa.Identity())


def now(meaning: str) -> Any:
    return column(meaning, server_default=sa.text("clock_timestamp()"))


def actor(meaning: str) -> Any:
    return column(
        f"{meaning}: the database role, then any login name that the client gave.",
        server_default=sa.text("audit.actor()"),
    )


def revision(meaning: str, **options: Any) -> Any:
    return column(meaning, sa.BigInteger, **options)


class File(Audit):
    """A loaded file, known by its content."""

    __tablename__ = "files"

    sha256: Mapped[str] = key("SHA-256 of the file's bytes, in hexadecimal.")
    size_bytes: Mapped[int] = column("Size of the file, in bytes.", sa.BigInteger, minimum=0)


class FileChunk(Audit):
    """A piece of a loaded file. Unpacked and joined in order, the pieces are the file."""

    __tablename__ = "file_chunks"
    __refers__ = (refers("audit.files", "sha256"),)

    sha256: Mapped[str] = key("The file.")
    chunk: Mapped[int] = key("Position of the piece, from 0.", minimum=0)
    content: Mapped[bytes] = column("The piece, compressed with zlib.")


class Load(Audit):
    """One file going into the database. The loads of one command share a revision."""

    __tablename__ = "loads"
    __refers__ = (refers("audit.files", "sha256"),)

    load_id: Mapped[int] = serial("Number of the load.")
    revision: Mapped[int] = revision(
        "The revision of the database that it made.", server_default=sa.text("audit.current_revision()")
    )
    kind: Mapped[str] = column("The kind of file.")
    file_name: Mapped[str] = column("Name of the file.")
    sha256: Mapped[str] = column("The file's content.")
    profile: Mapped[str | None] = column("Text of the profile that it was read with.")
    options: Mapped[dict[str, Any]] = column(
        "Options given, and the forms detected.", server_default=sa.text("'{}'")
    )
    reason: Mapped[str | None] = column("Why it replaces stored values, for a correction.")
    is_simulated: Mapped[bool] = column("Whether the file holds simulated data.", default=False)
    loaded_at: Mapped[datetime.datetime] = now("When it was loaded.")
    loaded_by: Mapped[str] = actor("Who loaded it")


class LoadCount(Audit):
    """What a load did to one table."""

    __tablename__ = "load_counts"
    __refers__ = (refers("audit.loads", "load_id"),)

    load_id: Mapped[int] = key("The load.")
    table_name: Mapped[str] = key("The table, with its schema.")
    added: Mapped[int] = column("Rows added.", minimum=0, default=0)
    changed: Mapped[int] = column("Rows changed.", minimum=0, default=0)
    removed: Mapped[int] = column("Rows removed.", minimum=0, default=0)
    unchanged: Mapped[int] = column("Rows that were stored already.", minimum=0, default=0)
    rejected: Mapped[int] = column("Rows set aside as bad.", minimum=0, default=0)


class LoadReceipt(Audit):
    """A summary of what a load stored, and a list of the rows and columns that it did not."""

    __tablename__ = "load_receipts"
    __refers__ = (refers("audit.loads", "load_id"),)

    load_id: Mapped[int] = key("The load.")
    receipt: Mapped[dict[str, Any]] = column("The receipt, as `pilchard load --format json` gives it.")


class LoadOverlap(Audit):
    """Rows that a load gave again, and that keep the number of the earlier load that wrote them."""

    __tablename__ = "load_overlaps"
    __refers__ = (refers("audit.loads", "load_id"), refers("audit.loads", earlier_load_id="load_id"))

    load_id: Mapped[int] = key("The load.")
    table_name: Mapped[str] = key("The table, with its schema.")
    earlier_load_id: Mapped[int] = key("The load that wrote the rows.")
    row_count: Mapped[int] = column("How many rows.", sa.BigInteger, minimum=1)


class LoadWarning(Audit):
    """A value that was loaded although it is unlikely."""

    __tablename__ = "load_warnings"
    __refers__ = (refers("audit.loads", "load_id"),)
    __indexes__ = (("load_id",),)

    warning_id: Mapped[int] = serial("Number of the warning.", sa.BigInteger)
    load_id: Mapped[int] = column("The load.")
    line: Mapped[int | None] = column("Line of the file.")
    column_name: Mapped[str | None] = column("The column.")
    value: Mapped[str | None] = column("The value, as written.")
    message: Mapped[str] = column("What is unlikely about it.")


class Clock(Audit):
    """The current revision of the inputs. Each writing transaction locks this one row and advances it,
    so revisions are numbered in the order in which they commit."""

    __tablename__ = "clock"
    __checks__: ClassVar = {"one_row": ("only_row", "there is one row")}

    only_row: Mapped[bool] = key("Always true.")
    revision: Mapped[int] = revision("The latest revision.")
    writer: Mapped[str | None] = column("Identifies the transaction that made it.")


class Change(Audit):
    """A statement that changed inputs, from a load or from plain SQL."""

    __tablename__ = "changes"
    __refers__ = (refers("audit.loads", "load_id"),)
    __indexes__ = (("revision",),)

    change_id: Mapped[int] = serial("Number of the change.", sa.BigInteger)
    revision: Mapped[int] = revision("The revision that it is part of.")
    table_name: Mapped[str] = column("The table, with its schema.")
    operation: Mapped[str] = column("What it did.", choices=("insert", "update", "delete"))
    row_count: Mapped[int] = column("Rows affected.", sa.BigInteger)
    load_id: Mapped[int | None] = column("The load that made it, if one did.")
    reason: Mapped[str | None] = column("Why, if the setting pilchard.reason said.")
    changed_at: Mapped[datetime.datetime] = now("When.")
    changed_by: Mapped[str] = actor("Who")


class RowVersion(Audit):
    """A row as it was before an update or a delete."""

    __tablename__ = "row_versions"
    __indexes__ = (("table_name", "valid_to"), ("change_id",))

    version_id: Mapped[int] = serial("Number of the version.", sa.BigInteger)
    change_id: Mapped[int] = column("The change that ended this version.", sa.BigInteger)
    table_name: Mapped[str] = column("The table, with its schema.")
    old_row: Mapped[dict[str, Any]] = column("Every column of the row.")
    valid_from: Mapped[int] = revision("The first revision that held this version.")
    valid_to: Mapped[int] = revision("The first revision that no longer held it.")


class LastChange(Audit):
    """The latest revision that touched each part of the inputs. Staleness is read from here."""

    __tablename__ = "last_changes"

    table_name: Mapped[str] = key("The table, with its schema.")
    scope: Mapped[str] = key("The part of it, usually a species; empty for a table without parts.")
    revision: Mapped[int] = revision("The revision.")
