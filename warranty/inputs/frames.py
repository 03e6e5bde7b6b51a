"""Put a pandas or polars frame in a Parquet file, to be read like any other input."""

from pathlib import Path
from typing import Any

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet

from warranty.errors import RefusedInput, located


def write_frame(frame: Any, path: Path) -> None:
    """Messages call the frame by the file's name, and count its rows from 1."""
    if isinstance(frame, (pl.DataFrame, pl.LazyFrame)):
        frame.lazy().collect().write_parquet(path)
    elif isinstance(frame, pd.DataFrame):
        pyarrow.parquet.write_table(_as_arrow(frame), path)
    else:
        cause = f"must be a pandas or polars DataFrame, not {type(frame).__name__}"
        raise RefusedInput(located(cause, path.name))


def _as_arrow(frame: pd.DataFrame) -> pa.Table:
    # A named index holds data, as after a groupby.
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(level=named)
    headers = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else str(c) for c in frame]
    return pa.Table.from_arrays([_as_array(column) for _, column in frame.items()], headers)


def _as_array(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if isinstance(column.dtype, pd.PeriodDtype) and column.dtype.freq.name.startswith("W"):
        column = column.dt.start_time
    # Python objects may be of any mix of kinds. As text, each is read as it would be in a CSV.
    if column.dtype == object or isinstance(column.dtype, pd.PeriodDtype):
        column = column.astype("string")
    return pa.array(column, from_pandas=True)
