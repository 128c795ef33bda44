"""A matrix from a file of any format."""

from collections.abc import Callable
from pathlib import Path

from .file import File
from .formats.choice import TABLES, choose_format
from .formats.libsvm import read_libsvm
from .formats.matrix_market import read_market_matrix
from .formats.numpy_arrays import read_npy, read_npz
from .formats.parquet import read_parquet_matrix
from .matrix import Matrix as Matrix
from .options import Needs, ReadOptions
from .tables.matrix_table import read_matrix_table

_ROWS_TO_CHOOSE = Needs("matrix")
_READERS: dict[str, Callable[[File, Needs], Matrix]] = {
    "npy": read_npy,
    "npz": read_npz,
    "matrix_market": read_market_matrix,
    "libsvm": read_libsvm,
    "parquet": read_parquet_matrix,
}


def read_matrix(path: Path, options: ReadOptions, needs: Needs = _ROWS_TO_CHOOSE) -> Matrix:
    file = File(path, options)
    if options.undirected is not None or options.reverse is not None:
        raise file.error(None, "`undirected` and `reverse` apply to graphs, not to matrices")
    name = choose_format(file, "matrix", [*TABLES, *_READERS])
    return _READERS[name](file, needs) if name in _READERS else read_matrix_table(TABLES[name](file), needs)
