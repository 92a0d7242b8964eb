"""What an xlsx file's XML shows and the workbook reader does not: its true size, and cells with no usable value."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from ..spelling.words import UNCALCULATED
from .error_cells import SheetScan, check_span
from .form import column_number

_FILLED = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>')
_ERROR = re.compile(rb"""t=(?:"e"|'e')""")
_FORMULA = re.compile(rb"[<:]f[ >]")
# A formula that is followed by a value, as a spreadsheet writes it.
_CALCULATED = re.compile(rb"<f[ >](?:[^<]*</f>|[^<>]*/>)<v>[^<]")


def scan_xlsx(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    # A program that cannot calculate asks for this, and may write 0 for each formula meanwhile.
    pending = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): PurePosixPath(link.get("Target", "")).name.lower() for link in links}
    parts = {PurePosixPath(name).name.lower(): name for name in archive.namelist() if "/worksheets/" in name}
    return {
        sheet.get("name", ""): _faulty_cells(archive, part, pending)
        for sheet in book.iterfind(".//{*}sheet")
        for name, value in sheet.attrib.items()
        if name.endswith("}id")
        and (part := parts.get(targets[value]))
        and _may_have_errors(archive, part, pending)
    }


def _whole_cells(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as stream:
        while block := stream.read(1 << 22):
            whole, end, rest = (rest[-(1 << 20) :] + block).rpartition(b"c>")
            yield whole + end


def _may_have_errors(archive: zipfile.ZipFile, name: str, pending: bool) -> bool:
    """A quick look: whether a sheet may have faulty cells. Refuses one that would not fit in memory."""
    columns, suspect = 0, False
    for block in _whole_cells(archive, name):
        if not suspect:
            calculated = 0 if pending else len(_CALCULATED.findall(block))
            suspect = bool(_ERROR.search(block)) or len(_FORMULA.findall(block)) > calculated
        if cells := _FILLED.findall(block):
            columns = max(columns, *map(column_number, {cell[0].decode() for cell in cells}))
            check_span(int(cells[-1][1]), columns)
    return suspect


def _faulty_cells(archive: zipfile.ZipFile, name: str, pending: bool) -> SheetScan:
    found, line = SheetScan(), 0
    with archive.open(name) as stream:
        for _, row in ElementTree.iterparse(stream):
            if row.tag.endswith("}row"):
                line, space = int(row.get("r", line + 1)), row.tag.removesuffix("row")
                for place, cell in enumerate(row):
                    if (error := _fault(cell, space, pending)) is not None:
                        found.mark([line], [_column(row, place)], error)
                row.clear()
    return found


def _fault(cell: ElementTree.Element, space: str, pending: bool) -> str | None:
    if cell.get("t") == "e":
        return cell.findtext(f"{space}v", "")
    if cell.find(f"{space}f") is None or cell.get("t") in ("str", "inlineStr"):
        return None
    value = cell.findtext(f"{space}v")
    return UNCALCULATED if not value or (pending and value == "0") else None


def _column(row: ElementTree.Element, place: int) -> int:
    """Counted from 0. A cell that does not state its place follows the one before it."""
    for before in range(place, -1, -1):
        if reference := row[before].get("r"):
            return column_number(reference.rstrip("0123456789")) - 1 + place - before
    return place
