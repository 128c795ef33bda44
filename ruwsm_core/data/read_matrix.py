"""A matrix from a file of any format."""

import io
from pathlib import Path

from ..errors import InputError
from .formats.numpy_arrays import read_npy, read_npz
from .from_array import matrix_from_array
from .matrix import Matrix as Matrix
from .options import Needs, ReadOptions
from .tables.matrix_table import read_matrix_table
from .tables.sheet import Sheet
from .text import NPY_MARK, read_bytes

_PLAIN = Needs("matrix")


def read_matrix(path: Path, options: ReadOptions, needs: Needs = _PLAIN) -> Matrix:
    if options.undirected is not None or options.reverse is not None:
        raise InputError(f"{path}: `undirected` and `reverse` apply to graphs, not to matrices")
    if path.suffix == ".npy" and path.is_file():
        return matrix_from_array(read_npy(path, None), path, options, needs)
    content = read_bytes(path)
    if content.startswith(NPY_MARK):
        return matrix_from_array(read_npy(path, content), path, options, needs)
    if content.startswith(b"PK\x03\x04"):
        return matrix_from_array(read_npz(path, content), path, options, needs)
    sheet = Sheet(content, path, options)
    if any("matrixmarket" in comment.lower() for comment in sheet.comments[:1]):
        from scipy.io import mmread

        try:
            array = mmread(io.BytesIO(sheet.text))
        except ValueError as error:
            raise InputError(f"{path}: {error}") from None
        return matrix_from_array(array, path, options, needs)
    return read_matrix_table(sheet, needs)
