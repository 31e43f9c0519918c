"""Parquet."""

import pyarrow.parquet

from estimation.limits import Limits
from estimation.registers.formats.source import Source
from estimation.registers.table import Table


def read(source: Source) -> Table:
    with pyarrow.parquet.ParquetFile(source.path) as file:
        limits, about = Limits.current(), file.metadata
        limits.check("rows", about.num_rows, "Split the file")
        limits.check("columns", about.num_columns, "Delete the columns that are not needed")
        unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        limits.check("unpacked_megabytes", unpacked / 1e6, "Delete the columns that are not needed")
        frame = file.read().to_pandas(integer_object_nulls=True)
    return Table.from_frame(frame.reset_index() if frame.index.name else frame)
