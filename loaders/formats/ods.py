"""What an ods file's XML shows and the workbook reader does not: its true size, merges and faulty cells."""

import re
import zipfile
from itertools import product
from xml.parsers import expat

from ..spelling.words import SHEET_ERROR, UNCALCULATED
from .error_cells import SheetScan, check_span

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 "
_PARAGRAPH = "urn:oasis:names:tc:opendocument:xmlns:text:1.0 p"
_SHEET, _ROW, _CELLS = (
    f"{_TABLE}table",
    f"{_TABLE}table-row",
    (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"),
)
_FORMULA, _TYPE = f"{_TABLE}formula", f"{_OFFICE}value-type"
_ROWS, _COLUMNS = f"{_TABLE}number-rows-repeated", f"{_TABLE}number-columns-repeated"
_SPANNED = f"{_TABLE}number-rows-spanned"
# LibreOffice calls an error an empty string, and gives its true type here.
_TRUE_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"


def scan_ods(archive: zipfile.ZipFile) -> dict[str, SheetScan]:
    scanner = _Scanner()
    with archive.open("content.xml") as stream:
        scanner.parser.ParseFile(stream)
    return scanner.sheets


class _Scanner:
    """Follows the place of each cell. One element may stand for many rows or columns that are alike."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler = self._start
        self.sheets: dict[str, SheetScan] = {}
        self.sheet, self.widest, self.days_from = SheetScan(), 0, 1900
        self.lines, self.columns = range(1, 1), range(0)
        # Of a formula's or an error's cell: its attributes, and its last paragraph, which follows any comment.
        self.cell: dict[str, str] = {}
        self.shown: list[str] | None = None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self.columns = range(self.columns.stop, self.columns.stop + int(attributes.get(_COLUMNS, 1)))
            self._open_cell(attributes)
        elif tag == _ROW:
            self.lines = range(self.lines.stop, self.lines.stop + int(attributes.get(_ROWS, 1)))
            self.columns = range(0)
        elif tag == _PARAGRAPH and self.cell:
            self.shown = []
            self.parser.CharacterDataHandler = self.shown.append
        elif tag == f"{_TABLE}null-date" and attributes.get(f"{_TABLE}date-value", "").startswith("1904"):
            self.days_from = 1904
        elif tag == _SHEET:
            self.sheet = self.sheets[attributes.get(f"{_TABLE}name", "")] = SheetScan(
                days_from=self.days_from
            )
            self.lines, self.widest = range(1, 1), 0

    def _open_cell(self, attributes: dict[str, str]) -> None:
        suspect = _FORMULA in attributes or _is_error(attributes)
        if suspect or _TYPE in attributes:
            self.widest = max(self.widest, self.columns.stop)
            check_span(self.lines[-1], self.widest)
        if attributes.get(_TYPE) == "percentage":
            self.sheet.percents.update(product(self.lines, self.columns))
        if (spanned := int(attributes.get(_SPANNED, 1))) > 1:
            self.sheet.merges.append((self.columns[0], self.lines[0], self.lines[0] + spanned - 1))
        if suspect:
            self.cell, self.shown = attributes, None
            self.parser.EndElementHandler = self._end

    def _end(self, tag: str) -> None:
        if tag == _PARAGRAPH:
            self.parser.CharacterDataHandler = None
        elif tag == f"{_OFFICE}annotation":
            self.shown = None
        elif tag in _CELLS:
            shown = "".join(self.shown or [])
            # OpenOffice stores an error as the number 0, so that only the text tells.
            if _is_error(self.cell) or re.match(SHEET_ERROR, shown):
                self.sheet.mark(self.lines, self.columns, shown)
            elif self.shown is None and _TYPE not in self.cell:
                self.sheet.mark(self.lines, self.columns, UNCALCULATED)
            self.cell, self.parser.EndElementHandler = {}, None


def _is_error(attributes: dict[str, str]) -> bool:
    return "error" in (attributes.get(_TYPE), attributes.get(_TRUE_TYPE))
