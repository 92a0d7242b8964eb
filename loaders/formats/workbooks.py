"""Workbooks (xlsx, xls, ods) and Parquet to a grid. Typed cells become text that has one reading."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from .. import limits
from ..cells import pc
from ..problems import Log
from ..spelling.words import listed, simplify
from .error_cells import SheetScan
from .files import Content, Unreadable, check_size, is_workbook
from .form import Form
from .grid import Grid, GridBuilder, Known, Merge, check_width
from .ods import scan_ods
from .xlsx import scan_xlsx


@contextmanager
def _reading_as(what: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise Unreadable(
            f"it cannot be read as {what} ({error}). Save it again, without a password"
        ) from None


class Workbook:
    def __init__(self, content: Content) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        data = content.read(limits.WORKBOOK_UNPACKED_BYTES)
        with _reading_as("a workbook"):
            self._xls = None if data.startswith(b"PK") else data
            self._scans = {} if self._xls else _scan_zipped(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def _sheet(self, name: str, count: int | None = None) -> tuple[list[list[Any]], list[Merge]]:
        with _reading_as("a workbook"):
            sheet = self._book.get_sheet_by_name(name)
            ranges = sheet.merged_cell_ranges or []
            merges = [(left, top + 1, bottom + 1) for (top, left), (bottom, _) in ranges if bottom > top]
            return sheet.to_python(skip_empty_area=False, nrows=count), merges

    def choose(self, sheet: str | None, kinds: list[str], known: Known, log: Log) -> str:
        """Return the sheet asked for; else the only one with cells, with the kind's name or with its columns."""
        if sheet is not None:
            found = [name for name in self.names if name == sheet]
            found = found or [name for name in self.names if simplify(name) == simplify(sheet)]
            if not found and sheet.isdecimal():
                found = self.names[int(sheet) - 1 : int(sheet)]
        elif len(found := self.visible) > 1:
            tops = {name: rows for name in found if (rows := self._sheet(name, 100)[0])}
            fitting = [name for name, rows in tops.items() if any(_names_in(row, known) > 1 for row in rows)]
            named = [name for name in tops if simplify(name) in map(simplify, kinds)]
            found = named or fitting or list(tops) or found[:1]
            alike = [name for name in fitting if name not in found and tops[name][0] == tops[found[0]][0]]
            if len(found) == 1 and alike:
                log.caution(
                    f"{listed(map(repr, alike))} is laid out like {found[0]!r}, but was not loaded. See --sheet"
                )
        if len(found) != 1:
            absent = f"there is no sheet {sheet!r}. " if sheet else "it has several sheets. "
            raise Unreadable(f"{absent}Choose one with --sheet: {', '.join(self.names)}")
        return found[0]

    def grid(self, name: str, form: Form) -> Grid:
        cells, merges = self._sheet(name)
        scan = self._scan_of(name)
        for (line, column), error in scan.faults.items():
            cells += [[] for _ in range(line - len(cells))]
            cells[line - 1] += [""] * (column + 1 - len(cells[line - 1]))
            cells[line - 1][column] = error
        builder, mark = GridBuilder(), form.decimal or "."
        for line, column in scan.percents:
            row = cells[line - 1] if line <= len(cells) else []
            if column < len(row) and type(row[column]) in (int, float):
                row[column] = f"{Decimal(repr(row[column])).scaleb(2):f}%".replace(".", mark)
        for start in range(0, len(cells), 20_000):
            block = cells[start : start + 20_000]
            text = [[_cell_text(cell, mark) for cell in row] for row in block]
            builder.add_rows(text, range(start + 1, start + 1 + len(block)))
            numbers = {cell for row in block for cell in row if isinstance(cell, float)}
            builder.add_typed(pa.array([_cell_text(number, mark) for number in numbers], pa.string()))
        grid = builder.grid()
        grid.sheet, grid.merges, grid.days_from = name, merges + scan.merges, scan.days_from
        if len(self.names) > 1:
            grid.notes.append(f"sheet {name!r}, of {len(self.names)}")
        return grid

    def _scan_of(self, name: str) -> SheetScan:
        if self._xls:
            from .xls import scan_xls

            with _reading_as("a workbook"):
                return scan_xls(self._xls, name)
        return self._scans.get(name, SheetScan())


def _scan_zipped(data: bytes) -> dict[str, SheetScan]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not is_workbook(archive):
            raise Unreadable("this is an archive inside an archive. Unpack it first")
        size = sum(entry.file_size for entry in archive.infolist())
        check_size(size, limits.WORKBOOK_UNPACKED_BYTES, "the unpacked workbook")
        if "xl/workbook.bin" in archive.namelist():
            raise Unreadable(
                "this is an xlsb workbook, whose error cells would pass for blanks. Save it as xlsx"
            )
        return scan_ods(archive) if "content.xml" in archive.namelist() else scan_xlsx(archive)


def _names_in(row: list[Any], known: Known) -> int:
    return sum(known(cell.strip()) for cell in row if isinstance(cell, str))


def _cell_text(cell: Any, decimal: str) -> str:
    if isinstance(cell, str):
        return cell.replace("\0", "")
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e18:
            return str(int(cell))
        # A formula can leave 28.999999999999996 where the sheet shows, and means, 29.
        shown = f"{cell:.15g}"
        return (shown if len(shown) < 13 else repr(cell)).replace(".", decimal)
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(milliseconds=500)).isoformat(timespec="seconds")
    return str(cell)


def read_parquet(content: Content, form: Form) -> Grid:
    """Return the table as a grid. The header counts as line 1, as it would in a CSV file."""
    import pyarrow.parquet as parquet

    builder, line = GridBuilder(), 2
    with content.open() as stream, _reading_as("Parquet"):
        packed = content.member or content.gzipped
        file = parquet.ParquetFile(io.BytesIO(content.read(limits.UNPACKED_BYTES)) if packed else stream)
        meta, schema = file.metadata, file.schema_arrow
        check_width(len(schema))
        size = sum(meta.row_group(number).total_byte_size for number in range(meta.num_row_groups))
        check_size(size, limits.UNPACKED_BYTES, "its unpacked size")
        if meta.num_rows * len(schema) > limits.TABLE_CELLS:
            raise Unreadable(f"it is over the limit of {limits.TABLE_CELLS:,} cells. Split it")
        builder.add_rows([schema.names], [1])
        for batch in file.iter_batches(1 << 17):
            columns = [_array_as_text(column, form.decimal or ".") for column in batch.columns]
            builder.add_columns(columns, np.arange(line, line + batch.num_rows))
            for column, text in zip(batch.columns, columns, strict=True):
                if _is_fractional(column.type):
                    builder.add_typed(text.unique())
            line += batch.num_rows
    return builder.grid()


def _array_as_text(array: pa.Array, decimal: str) -> pa.Array:
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if pa.types.is_floating(array.type):
        array = pc.if_else(pc.is_nan(array), None, array)
    try:
        text = array.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.array(
            [None if value is None else repr(value)[:100] for value in array.to_pylist()], pa.string()
        )
    return pc.replace_substring(text, *((".", decimal) if _is_fractional(array.type) else ("\0", "")))


def _is_fractional(type: pa.DataType) -> bool:
    return pa.types.is_floating(type) or pa.types.is_decimal(type)
