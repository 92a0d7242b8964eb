"""What an xlsx file's XML shows and the workbook reader does not: its true size, percentages and faulty cells."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from ..spelling.words import UNCALCULATED
from .error_cells import SheetScan, check_span, shows_percent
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
    in_1904 = any(each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr"))
    percent_styles, scans = _percent_styles(archive), {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.attrib.items() if name.endswith("}id")), None)
        scan = scans[sheet.get("name", "")] = SheetScan(days_from=1904 if in_1904 else 1900)
        part = parts.get(targets.get(link, ""))
        if part and _needs_a_closer_look(archive, part, pending, percent_styles):
            _scan_cells(archive, part, pending, percent_styles, scan)
    return scans


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    """Return the numbers of the cell styles that show a percentage. Formats 9 and 10 are built in."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {
        each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")
    }
    formats = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(number) for number, code in enumerate(formats) if shows_percent(code)}


def _whole_cells(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(name) as stream:
        while block := stream.read(1 << 22):
            whole, end, rest = (rest[-(1 << 20) :] + block).rpartition(b"c>")
            yield whole + end


def _needs_a_closer_look(
    archive: zipfile.ZipFile, name: str, pending: bool, percent_styles: set[str]
) -> bool:
    """Return whether a sheet may have faulty cells or percentages. Refuse one that would not fit in memory."""
    styled = re.compile(f" s=[\"'](?:{'|'.join(percent_styles) or '-'})[\"']".encode())
    columns, suspect = 0, False
    for block in _whole_cells(archive, name):
        if not suspect:
            calculated = 0 if pending else len(_CALCULATED.findall(block))
            suspect = (
                bool(_ERROR.search(block) or styled.search(block))
                or len(_FORMULA.findall(block)) > calculated
            )
        if cells := _FILLED.findall(block):
            columns = max(columns, *map(column_number, {cell[0].decode() for cell in cells}))
            check_span(int(cells[-1][1]), columns)
    return suspect


def _scan_cells(
    archive: zipfile.ZipFile, name: str, pending: bool, percent_styles: set[str], found: SheetScan
) -> None:
    line = 0
    with archive.open(name) as stream:
        for _, row in ElementTree.iterparse(stream):
            if row.tag.endswith("}row"):
                line, space = int(row.get("r", line + 1)), row.tag.removesuffix("row")
                for place, cell in enumerate(row):
                    if (error := _fault(cell, space, pending)) is not None:
                        found.mark([line], [_column(row, place)], error)
                    elif cell.get("s") in percent_styles:
                        found.percents.add((line, _column(row, place)))
                row.clear()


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
