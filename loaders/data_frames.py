"""A data frame as a file, so that it is checked and kept like any other."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from ..database.errors import PilchardError

FILE_NAME = "data frame.parquet"


@contextmanager
def as_file(frame: pd.DataFrame) -> Iterator[Path]:
    """Write the frame to a temporary Parquet file. A named index becomes columns."""
    if frame.columns.nlevels > 1:
        raise PilchardError("The data frame has several rows of column names. Give each column one name.")
    if named := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(named)
    names = [str(name) for name in frame.columns]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise PilchardError(f"The data frame has more than one column named {repeated[0]!r}.")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FILE_NAME)
        pyarrow.parquet.write_table(pa.table([_array(column) for _, column in frame.items()], names), path)
        yield path


def _array(column: pd.Series) -> pa.Array:
    """Return a column in its own type, or as text if it mixes types."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        return pa.array(column.map(str, na_action="ignore"), pa.string(), from_pandas=True)
