"""A matrix from a file of any format."""

from collections.abc import Callable
from pathlib import Path

from .file import File, opened
from .formats.choice import TABLES, choose_format
from .formats.libsvm import read_libsvm
from .formats.matrix_market import read_market_matrix
from .formats.numpy_arrays import read_npy, read_npz
from .from_table import Pricing, matrix_from_table
from .matrix import Matrix
from .options import Needs, ReadOptions
from .tables.matrix_start import matrix_table
from .tables.table import Table

_ROWS_TO_CHOOSE = Needs("matrix")
_READERS: dict[str, Callable[[File, Needs], Table]] = {
    "npy": read_npy,
    "npz": read_npz,
    "matrix_market": read_market_matrix,
    "libsvm": read_libsvm,
}


def read_matrix(
    path: Path, options: ReadOptions, needs: Needs = _ROWS_TO_CHOOSE, pricing: Pricing | None = None
) -> Matrix:
    with opened(path, options) as file:
        if options.undirected is not None or options.reverse is not None:
            raise file.error(None, "`undirected` and `reverse` apply to graphs, not to matrices")
        name = choose_format(file, "matrix", [*TABLES, *_READERS])
        found = _READERS[name](file, needs) if name in _READERS else TABLES[name](file)
        return matrix_from_table(found if isinstance(found, Table) else matrix_table(found, needs), needs, pricing)
