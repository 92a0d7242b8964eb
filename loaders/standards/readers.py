"""The seam for formats that need code of their own, such as ICES DATRAS.

A reader is a module, listed in this package's `READERS`, with two functions:

    def read(reading: Reading) -> Iterable[Batch]
    def turn(path: Path) -> int | None

Its batches go through the same parsing, checks, rejects and provenance as any other rows. `turn` orders the
files of one command, and is None for a file that does not look like the format. A file is read when its turn
comes, so it sees what the files before it have stored.
"""

import importlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from ...database.driver import Connection
from ..cells import Cells, as_text
from ..formats.delimited import read_delimited
from ..formats.files import Content, unpack
from ..formats.form import Form
from ..formats.grid import Grid
from ..kinds import find_kind
from ..layout.profile import Repeats, Rule
from ..layout.sheet import Sheet
from ..layout.tables import Table, Written
from ..options import Options
from ..problems import Log
from . import READERS
from .signatures import FORMATS, fitting_members, recognise

Column = Cells | pa.Array | pa.ChunkedArray | np.ndarray | Sequence[Any] | str | float | bool | None


def reader_of(kind: str) -> ModuleType:
    """Return the module that reads a standard format."""
    return importlib.import_module(READERS[kind].module)


def format_of(path: Path) -> str | None:
    """Return the standard format that a file's first lines show, if they show one."""
    # Asking a reader means importing it, which a plain table should not wait for.
    likely = (kind for kind in READERS if kind not in FORMATS or recognise(path, FORMATS[kind]))
    return next((kind for kind in likely if reader_of(kind).turn(path) is not None), None)


@dataclass(frozen=True)
class Batch:
    """Rows of one kind, under our column names and in our units.

    A column is an array, a list or one value for all rows; text or typed. None, NaN and "" are blank.
    `lines` are the rows' lines in the file. An error on a line rejects every row that came from it.
    `implied` rows may repeat, as a survey does on each of its hauls, and their blanks conflict with nothing.
    The columns in `completes` may fill a blank in a stored row without `--replace`.
    """

    kind: str
    lines: ArrayLike
    columns: Mapping[str, Column]
    implied: bool = False
    repeats: Repeats | None = None
    completes: tuple[str, ...] = ()

    def _table(self, log: Log) -> Table:
        lines = np.asarray(self.lines, np.int32)
        written = {
            name: Written(_text(column, len(lines)), name, Rule(), in_file=False)
            for name, column in self.columns.items()
        }
        return Table(
            find_kind(self.kind), log, lines, written, self.implied, self.repeats, completes=self.completes
        )


def _text(column: Column, rows: int) -> Cells:
    if isinstance(column, Cells):
        text = as_text(column.values)
        return Cells(text.values, text.codes[column.codes])
    if column is None or isinstance(column, str | int | float):
        return Cells.constant("" if column is None else str(column), rows)
    array: Any = (
        column if isinstance(column, pa.Array | pa.ChunkedArray) else pa.array(column, from_pandas=True)
    )
    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return as_text(array.cast(pa.string()))


@dataclass
class Reading:
    """A file that a reader is asked to read.

    Report bad rows with `log.flag`, say what was detected with `log.note`, and raise `PilchardError` for a
    file that cannot be read at all.
    """

    path: Path
    options: Options  # `options.constants` holds --set
    form: Form
    log: Log
    connection: Connection  # for looking up what is stored, such as species; not for writing
    rejected: dict[str, int] = field(default_factory=dict)  # by kind, the bad lines that are in no batch
    _sheets: list[Sheet] = field(default_factory=list)

    def choose_member(self, signature: re.Pattern[str]) -> Content:
        """Return the file to read. A download may also hold a disclaimer and a list of units."""
        if not self.form.member and len(found := fitting_members(self.path, signature)) == 1:
            self.form = self.form.model_copy(update={"member": found[0]})
            self.log.note(f"read {found[0]} in the archive")
        return unpack(self.path, self.form.member)

    def grid(self) -> Grid:
        """Every cell of a delimited file, zipped or not, as trimmed text. Its rows may differ in width."""
        content = unpack(self.path, self.form.member)
        grid = read_delimited(
            content,
            self.form,
            lambda _: False,
            lambda n: self.options.progress(f"Reading {self.path.name}: {n:,} lines"),
        )
        self.log.notes += grid.notes
        headers = [f"field_{number + 1}" for number in range(len(grid.columns))]
        self._sheets.append(Sheet(headers, grid.columns, grid.lines))
        return grid

    def keep_for_rejects(self, sheet: Sheet) -> None:
        """Give the rows that --rejects writes, if they are not those of `grid`. Their lines must ascend."""
        self._sheets.append(sheet)
