"""The error cells and percentages of an xls file, which the workbook reader does not show."""

import io

import xlrd

from .error_cells import SheetScan, shows_percent


def scan_xls(data: bytes, name: str) -> SheetScan:
    found = SheetScan()
    with xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        on_demand=True,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    ) as book:
        sheet = book.sheet_by_name(name)
        found.days_from = 1904 if book.datemode else 1900
        codes = [book.format_map.get(style.format_key) for style in book.xf_list]
        in_percent = [bool(code) and shows_percent(code.format_str or "") for code in codes]
        for row in range(sheet.nrows):
            for column, type in enumerate(sheet.row_types(row)):
                if type == xlrd.XL_CELL_ERROR:
                    code = int(sheet.cell_value(row, column))
                    found.mark([row + 1], [column], xlrd.error_text_from_code.get(code, ""))
                elif type == xlrd.XL_CELL_NUMBER and in_percent[sheet.cell_xf_index(row, column)]:
                    found.percents.add((row + 1, column))
    return found
