"""NumPy's .npy, and .npz with one array or with a matrix from scipy.sparse.save_npz."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ...errors import InputError

_DAMAGE = (ValueError, EOFError, KeyError, OSError, MemoryError, NotImplementedError, zipfile.BadZipFile, zlib.error)


def read_npy(path: Path, content: bytes | None) -> Any:
    """Without `content`, the file is mapped into memory rather than read."""
    try:
        return np.load(path, mmap_mode="r") if content is None else np.load(io.BytesIO(content))
    except _DAMAGE as error:
        raise InputError(f"{path}: not a whole .npy file of numbers ({error})") from None


def read_npz(path: Path, content: bytes) -> Any:
    try:
        names = list(archive := np.load(io.BytesIO(content)))
        if len(names) == 1:
            return archive[names[0]]
        if "format" in names:
            matrix = sparse.load_npz(io.BytesIO(content))
            if hasattr(matrix, "check_format"):
                matrix.check_format()
            return matrix
    except _DAMAGE as error:
        raise InputError(f"{path}: not a whole .npz file of numbers ({error})") from None
    raise InputError(f"{path}: the file holds {len(names)} arrays {names[:5]}; save the one to read with numpy.save")
