"""Parquet files, through pyarrow."""

import pyarrow
from pyarrow.parquet import ParquetFile

from exactcanon import limits
from exactcanon.model.containers import column_of
from exactcanon.reading.carriers.binary.frames import Frame, Speller, Variable
from exactcanon.reading.carriers.binary.stored import cell_text, check_cells
from exactcanon.reading.options import Options


def load(data: bytes, _extension: str, options: Options) -> Frame:
    file = ParquetFile(pyarrow.BufferReader(data), page_checksum_verification=True)
    about = file.metadata
    check_cells(about.num_rows, about.num_columns)
    size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    limits.check("FILE_BYTES", size, "the size of the file in bytes, once decompressed,")
    table = file.read(use_threads=False)
    spell, variables, left_out = Speller(), [], []
    for name, values in zip(table.column_names, table.columns):
        if pyarrow.types.is_nested(values.type):
            left_out.append(name)
            continue
        column = column_of(values, name)
        cells = column.cells()
        if "binary" in str(values.type):  # how older writers store text
            encoding = options.encoding or "utf-8"
            cells = [x.decode(encoding, "backslashreplace") if x else None for x in cells]
        levels = None if column.order is None else list(map(cell_text, column.order))
        variables.append(Variable(name, spell(cells), levels=levels))
    return Frame(variables, tuple(left_out))
