"""Containers: the one data file inside a plain, zipped or gzipped file, and what format it has."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Literal, cast

from ...database.errors import PilchardError
from .. import limits

Format = Literal["text", "workbook", "parquet", "geojson", "web page"]
SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}
SUFFIXES |= {".geojson", ".json", ".zip", ".gz"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, gzip.BadGzipFile, NotImplementedError)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(
    rb"(?is)(?P<page>(?:<\?.*?\?>|<!--.*?-->|\s)*+<(?:!doctype\s+html|html|head|body|table|meta|style|div)[\s>])|<\?xml|<!doctype"
)
_FOREIGN = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a rar archive",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
    b"SQLite format": "an SQLite database",
    b"\x1f\x8b": "an archive inside an archive",
    b"MIME-Version:": "a web page with its pictures (MHTML)",
    b"version https://git-lfs": "a Git LFS pointer",
}


class Unreadable(PilchardError):
    """A file that cannot be read as a table. The text leaves out the file's name; the caller adds it."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True)
class Content:
    """The unpacked bytes of a data file."""

    path: Path
    member: str | None = None
    gzipped: bool = False

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with _readable():
            if self.member:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as stream:
                    yield stream
            else:
                with gzip.open(self.path) if self.gzipped else self.path.open("rb") as stream:
                    yield cast(IO[bytes], stream)

    def blocks(self, limit: int | None = None) -> Iterator[bytes]:
        """Return the bytes in pieces, the first of them small."""
        limit, total = limit or limits.UNPACKED_BYTES, 0
        with self.open() as stream:
            while block := stream.read(1 << 22 if total else 1 << 16):
                total += len(block)
                check_size(total, limit, "its content")
                yield block

    def read(self, limit: int) -> bytes:
        return b"".join(self.blocks(limit))

    def format(self) -> Format:
        """Judged by the first bytes, because names lie."""
        with self.open() as stream:
            head = stream.read(4096)
        if head.startswith((b"PK\x03\x04", _OLD_EXCEL)):
            return "workbook"
        if head.startswith(b"PAR1\x15"):
            return "parquet"
        for magic, what in _FOREIGN.items():
            if head.startswith(magic):
                raise Unreadable(f"this is {what}. Save the table as CSV, xlsx, ods or Parquet")
        start = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        if start.startswith(b"<") and (markup := _MARKUP.match(start)):
            if markup["page"]:
                return "web page"
            what = "an Excel 2003 XML spreadsheet" if b"office:spreadsheet" in start else "XML"
            raise Unreadable(f"this is {what}. Save the table as CSV, xlsx, ods or Parquet")
        named = (self.member or self.path.name).lower().endswith(".geojson")
        return "geojson" if start.startswith(b"{") or (start and named) else "text"


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Unreadable(f"the archive is damaged or cut short ({error}). Get a new copy") from None
    except OSError as error:
        raise Unreadable(f"it cannot be read: {error.strerror or error}") from None


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise Unreadable(f"{what} is over the limit of {limit / 1e6:,.0f} MB. Split it into smaller files")


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name.startswith("xl/workbook.") or name == "content.xml" for name in archive.namelist())


def is_data_name(name: str, *, with_xml: bool = False) -> bool:
    """Return whether a name is a data file's, and not a note's or the litter of an operating system or editor."""
    path = PurePosixPath(name)
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts)
    suffixes = SUFFIXES | {".xml"} if with_xml else SUFFIXES
    return not hidden and path.suffix.lower() in suffixes and not path.stem.lower().startswith("readme")


def members(path: Path, *, with_xml: bool = False) -> list[str] | None:
    """Return the data files in a zip archive, or None if the file is something else."""
    with _readable():
        if not path.is_file():
            what = "is not a regular file" if path.exists() else "does not exist"
            raise Unreadable(f"it {what}. Check the path")
        check_size(path.stat().st_size, limits.FILE_BYTES, "the file")
        with path.open("rb") as stream:
            if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
                return None
        with zipfile.ZipFile(path) as archive:
            if is_workbook(archive):
                return None
            files = [entry for entry in archive.infolist() if not entry.is_dir()]
    check_size(sum(entry.file_size for entry in files), limits.UNPACKED_BYTES, "its unpacked size")
    if any(entry.flag_bits & 1 for entry in files):
        raise Unreadable("the archive has a password. Unpack it first")
    names = [entry.filename for entry in files]
    return [name for name in names if is_data_name(name, with_xml=with_xml)] or names


def unpack(path: Path, member: str | None = None, wanted: Callable[[str], bool] | None = None) -> Content:
    """Find the data. Among several files in an archive, take `member`, or the only `wanted` one."""
    names = members(path, with_xml=bool(member))
    if names is None:
        with _readable(), path.open("rb") as stream:
            return Content(path, gzipped=stream.read(2) == b"\x1f\x8b")
    if not names:
        raise Unreadable("the archive is empty")
    if member:
        found = [name for name in names if member in (name, PurePosixPath(name).name)]
    else:
        found = [name for name in names if wanted and wanted(PurePosixPath(name).name)] or names
    if len(found) != 1:
        raise Unreadable(f"choose a file in the archive with --member: {', '.join(names[:30])}")
    return Content(path, found[0])
