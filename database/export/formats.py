"""Writing an extract as CSV, xlsx, Parquet or GeoJSON, so that text stays text in a spreadsheet."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ..errors import PilchardError
from ..outputs import new_file, refuse_existing
from .geojson import write_features
from .reading import Extract

_FORMULA = r"^\s*[=+\-@]|^[\t\r]"
_NUMBER = r"^[+-]\d*\.?\d+$"
# Excel's limits: the rows under a header, the characters in a cell, and the digits of a whole number.
_MOST_ROWS, _LONGEST_CELL, _LARGEST_EXACT = 1_048_575, 32_767, 10**15


@dataclass(frozen=True)
class Written:
    paths: list[Path]
    guarded_cells: int = 0
    """The cells of a CSV file that got an apostrophe, so that a spreadsheet does not run them."""
    unplaced_rows: int = 0
    """The features of a GeoJSON file that have no geometry."""


def write(extract: Extract, path: Path, form: str, *, overwrite: bool = False) -> Written:
    """xlsx holds the dictionary as a second sheet. The others have it in a CSV file beside them."""
    if form == "xlsx":
        with new_file(path, overwrite=overwrite) as stream:
            _workbook(extract, stream)
        return Written([path])
    beside = path.with_name(f"{path.stem}.dictionary.csv")
    refuse_existing(beside, overwrite)
    guarded = unplaced = 0
    with new_file(path, overwrite=overwrite) as stream, new_file(beside, overwrite=overwrite) as second:
        if form == "csv":
            guarded = _csv(extract.rows, stream)
        elif form == "geojson":
            unplaced = write_features(extract, stream)
        else:
            _parquet(extract, stream)
        _csv(extract.dictionary, second)
    return Written([path, beside], guarded, unplaced)


def _call(function: str, *arguments: Any, options: Any = None) -> Any:
    return pc.call_function(function, list(arguments), options)


def _csv(table: pa.Table, stream: BinaryIO) -> int:
    columns, guarded = {}, 0
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_string(column.type):
            formula, number = (
                _call("match_substring_regex", column, options=pc.MatchSubstringOptions(pattern))
                for pattern in (_FORMULA, _NUMBER)
            )
            risky = _call("and_not", formula, number)
            guarded += _call("sum", risky).as_py() or 0
            column = _call("if_else", risky, _call("binary_join_element_wise", "'", column, ""), column)
        columns[name] = column
    pyarrow.csv.write_csv(pa.table(columns), stream)
    return guarded


def _parquet(extract: Extract, stream: BinaryIO) -> None:
    whole, *meanings = (meaning or "" for meaning in extract.dictionary["meaning"].to_pylist())
    fields = [f.with_metadata({"description": m}) for f, m in zip(extract.rows.schema, meanings, strict=True)]
    schema = pa.schema(fields, {"name": extract.name, "description": whole})
    pyarrow.parquet.write_table(extract.rows.cast(schema), stream)


def _workbook(extract: Extract, stream: BinaryIO) -> None:
    if len(extract.rows) > _MOST_ROWS:
        raise PilchardError(
            f"{extract.name} has {len(extract.rows):,} rows, and a sheet holds {_MOST_ROWS:,}. "
            "Give --where, or export CSV or Parquet."
        )
    try:
        with xlsxwriter.Workbook(stream, {"constant_memory": True, "use_zip64": True}) as book:
            _sheet(book, "data", extract.rows)
            _sheet(book, "dictionary", extract.dictionary)
    except FileCreateError as error:
        raise OSError(str(error)) from error


def _sheet(book: xlsxwriter.Workbook, title: str, table: pa.Table) -> None:
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    bold = book.add_format({"bold": True})
    for place, field in enumerate(table.schema):
        width = 100 if field.name == "meaning" else 20 if pa.types.is_timestamp(field.type) else 12
        sheet.set_column(place, place, max(len(field.name) + 2, width))
        sheet.write_string(0, place, field.name, bold)
    put = _cell_writer(book, sheet)
    batches = (zip(*batch.to_pydict().values(), strict=True) for batch in table.to_batches(10_000))
    for line, row in enumerate((row for batch in batches for row in batch), start=1):
        for place, value in enumerate(row):
            if isinstance(value, str) and len(value) > _LONGEST_CELL:
                raise PilchardError(
                    f"{table.column_names[place]} is too long for a cell. Export CSV or Parquet."
                )
            if value is not None:
                put(line, place, value)


def _cell_writer(book: xlsxwriter.Workbook, sheet: Any) -> Callable[[int, int, Any], None]:
    day, moment, text = (
        book.add_format({"num_format": f}) for f in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss", "@")
    )

    def put(line: int, place: int, value: Any) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(line, place, value)
        elif isinstance(value, datetime.datetime) and value.year > 1900:
            sheet.write_datetime(line, place, value.replace(tzinfo=None), moment)
        elif isinstance(value, datetime.date) and value.year > 1900:
            sheet.write_datetime(line, place, value, day)
        elif (
            math.isfinite(value)
            if isinstance(value, float)
            else isinstance(value, int) and abs(value) < _LARGEST_EXACT
        ):
            sheet.write_number(line, place, value)
        elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would copy this into the file as markup. In two pieces it is escaped.
            sheet.write_rich_string(line, place, value[:1], text, value[1:])
        else:
            sheet.write_string(line, place, str(value), text)

    return put
