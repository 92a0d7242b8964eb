"""The error cells of an xls file, which the workbook reader does not show."""

import io

import xlrd

from .error_cells import SheetScan


def scan_xls(data: bytes, name: str) -> SheetScan:
    found = SheetScan()
    with xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    ) as book:
        sheet = book.sheet_by_name(name)
        for row in range(sheet.nrows):
            for column, type in enumerate(sheet.row_types(row)):
                if type == xlrd.XL_CELL_ERROR:
                    code = int(sheet.cell_value(row, column))
                    found.mark([row + 1], [column], xlrd.error_text_from_code.get(code, ""))
    return found
