"""NumPy's .npy, and .npz with one array or with a matrix from scipy.sparse.save_npz."""

import io
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np
from scipy import sparse

from ..file import File
from ..options import Needs
from ..tables.table import Table
from ..tables.typed import ArrayTable
from ..text import NPY_MARK

_BAD_ARCHIVE = (KeyError, NotImplementedError, RuntimeError, zipfile.BadZipFile, zlib.error)
_DAMAGE = (ValueError, EOFError, OSError, MemoryError, SyntaxError, tokenize.TokenError, *_BAD_ARCHIVE)


def _can_be_mapped(file: File) -> bool:
    """Neither packed nor a pipe."""
    if not file.path.is_file():
        return False
    with file.path.open("rb") as stream:
        return stream.read(len(NPY_MARK)) == NPY_MARK


def read_npy(file: File, needs: Needs) -> Table:
    try:
        mapped = _can_be_mapped(file)
        array = np.load(file.path, mmap_mode="r") if mapped else np.lib.format.read_array(io.BytesIO(file.content))
    except _DAMAGE as error:
        raise file.error(None, f"not a whole .npy file of numbers ({error})") from None
    return ArrayTable(array, file)


def _only_matrix(content: bytes) -> Any:
    names = list(archive := np.load(io.BytesIO(content)))
    if len(names) == 1:
        return archive[names[0]]
    if "format" not in names:
        raise ValueError(f"it holds {len(names)} arrays {names[:5]}; save the one to read with numpy.save")
    matrix = sparse.load_npz(io.BytesIO(content))
    if hasattr(matrix, "check_format"):
        matrix.check_format()
    return matrix


def read_npz(file: File, needs: Needs) -> Table:
    content = file.content
    try:
        array = _only_matrix(content)
    except _DAMAGE as error:
        raise file.error(None, f"not an .npz file of one matrix ({error})") from None
    return ArrayTable(array, file)
