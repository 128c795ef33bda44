"""Parquet, by pyarrow. The table becomes CSV with a header, unless it is a matrix of nothing but numbers."""

import io
import json
import re
from typing import Any

import numpy as np

from ...common import ceilings
from ..file import File
from ..from_array import matrix_from_array
from ..matrix import Matrix
from ..options import Needs
from ..tables.matrix_table import is_index_name, read_matrix_table
from ..tables.sheet import Sheet
from ..text import as_text


def _read_table(file: File) -> Any:
    arrow, parquet = file.library("pyarrow"), file.library("pyarrow.parquet")
    try:
        source = parquet.ParquetFile(arrow.BufferReader(file.content))
        facts, advice = source.metadata, "use a part of it"
        ceilings.check(facts.num_rows * facts.num_columns, ceilings.CELLS, f"cells in {file.path}", advice)
        size = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
        ceilings.check(size, ceilings.TEXT_BYTES, f"bytes in {file.path}", advice)
        table = source.read()
        # pandas stores a frame's index last, and in CSV first.
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    except (arrow.ArrowException, OSError, UnicodeError, json.JSONDecodeError) as error:
        raise file.error(None, f"not a whole Parquet file ({error})") from None
    table = table.select(sorted(range(table.num_columns), key=lambda j: table.column_names[j] not in index))
    return table.rename_columns([re.sub(r"^__index_level_[0-9]+__$", "", name) for name in table.column_names])


def _as_sheet(file: File, table: Any) -> Sheet:
    arrow, text = file.library("pyarrow"), io.BytesIO()
    for j, column in enumerate(table.columns):
        if arrow.types.is_nested(column.type) or "binary" in str(column.type):
            table = table.set_column(j, table.column_names[j], arrow.repeat("(nested)", len(table)))
    try:
        file.library("pyarrow.csv").write_csv(table, text)
    except arrow.ArrowException as error:
        raise file.error(None, f"a column cannot be read as numbers or text ({error})") from None
    file.text = as_text(text.getvalue(), file.path, file.notes)
    file.options = file.options.model_copy(update={"comments": False, "decimal": None})
    return Sheet(file, ",", starts_with_header=True)


def parquet_sheet(file: File) -> Sheet:
    return _as_sheet(file, _read_table(file))


def read_parquet_matrix(file: File, needs: Needs) -> Matrix:
    table, types = _read_table(file), file.library("pyarrow").types
    is_numeric = all(types.is_floating(kind) or types.is_integer(kind) for kind in table.schema.types)
    if not is_numeric or not table.num_columns or file.options.names or is_index_name(table.column_names[0]):
        return read_matrix_table(_as_sheet(file, table), needs)
    return matrix_from_array(
        np.array([column.to_numpy() for column in table.columns]).T, file, needs, table.column_names
    )
