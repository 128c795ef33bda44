"""Digests of content, and the seeds derived from them."""

import functools
import hashlib
import json
from typing import Any

import numpy as np

from ._build import SOURCE_DIGEST
from .locations import PACKAGE


def digest(*parts: Any) -> str:
    """SHA-256 of arrays, bytes and JSON values, the same on every platform."""
    total = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            total.update(f"{part.dtype.kind}{part.itemsize}{part.shape}".encode())
            total.update(np.ascontiguousarray(part, dtype=part.dtype.newbyteorder("<")).reshape(-1).data)
        else:
            content = part if isinstance(part, bytes) else json.dumps(part, sort_keys=True).encode()
            total.update(b"%d:" % len(content) + content)
    return total.hexdigest()


def derive_seed(*identity: Any) -> int:
    return int(digest(*identity)[:15], 16)


@functools.cache
def source_digest() -> str:
    """Return a digest of the library's source files, and of those that its extensions were compiled from."""
    files = sorted(path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyx", ".pxd", ".h"))
    sources = (path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    return digest(SOURCE_DIGEST, *sources)[:16]
