"""Parquet, by pyarrow, with its types and with pandas' index."""

import json

from ...common import ceilings
from ..file import File
from ..tables.table import Table
from ..tables.typed import frame_table


def parquet_table(file: File) -> Table:
    arrow, parquet = file.library("pyarrow"), file.library("pyarrow.parquet")
    try:
        source = parquet.ParquetFile(arrow.BufferReader(file.content))
        facts = source.metadata
        ceilings.check_cells(facts.num_rows * facts.num_columns, f" in {file.path}")
        ceilings.check_bytes(sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups)), file.path)
        frame = source.read().to_pandas(integer_object_nulls=True, split_blocks=True)
        # pyarrow gives categories back only if they are words.
        described = (source.schema_arrow.pandas_metadata or {}).get("columns", [])
        categories = {column["name"] for column in described if column["pandas_type"] == "categorical"}
    except (arrow.ArrowException, OSError, UnicodeError, KeyError, json.JSONDecodeError) as error:
        raise file.error(None, f"not a whole Parquet file ({error})") from None
    return frame_table(frame.astype(dict.fromkeys(categories & set(frame), "category")), file)
