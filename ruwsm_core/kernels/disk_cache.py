"""Compiled kernels on disk: one file for each kernel and signature, named after all the source that went into it.

numba's own cache misses an edit to a callee in another file, and fails on a damaged file. This one stands in its place,
through private parts of numba, so it takes any failure as a miss.
"""

import contextlib
import hashlib
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import compiler, serialize
from numba.core.caching import NullCache

from ..common.digests import digest
from . import ahead
from .compiled import CACHE
from .sources import source_with_imports

_FOLDER = CACHE / f"numba-{numba.__version__}-{sys.implementation.cache_tag}"
_CHECKSUM_BYTES = 32
_COMPILER = f"{__package__}.compiler"


class DiskCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any = None, context: Any = None, *_: Any, **__: Any) -> Any:
        """On a miss, the caller is left with the claim to compile it, until `save_overload`."""
        with contextlib.suppress(Exception):
            context.refresh()
            file = self._file(signature, context.codegen())
            if loaded := _load(file, context):
                return loaded
            from . import claims

            claims.claim(self._claim(signature))
            if loaded := _load(file, context):
                claims.release(self._claim(signature))
                return loaded
            ahead.begin()
        return None

    def save_overload(self, signature: Any = None, result: Any = None, *_: Any, **__: Any) -> None:
        with contextlib.suppress(Exception), contextlib.ExitStack() as afterwards:
            from . import claims

            afterwards.callback(claims.release, self._claim(signature))
            if result.lifted or result.library.has_dynamic_globals:
                return  # It holds addresses of this process.
            file, content = self._file(signature, result.codegen), serialize.dumps(result._reduce())
            draft = file.with_suffix(f".{uuid.uuid4().hex[:8]}")
            afterwards.callback(draft.unlink, missing_ok=True)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(file)

    def take(self, signature: Any) -> bool:
        """Claim a version that is neither on disk nor claimed."""
        from . import claims

        return not any(_FOLDER.glob(f"{self._stem(signature)}-*.kernel")) and claims.try_claim(self._claim(signature))

    def _claim(self, signature: Any) -> Path:
        return _FOLDER / "claims" / self._stem(signature)

    def _file(self, signature: Any, codegen: Any) -> Path:
        return _FOLDER / f"{self._stem(signature)}-{digest(codegen.magic_tuple())[:8]}.kernel"

    def _stem(self, signature: Any) -> str:
        """Raises LookupError for code that the library's source does not settle, such as a user's state class."""
        if self._function.__closure__:
            raise LookupError("a closure")
        parts: list[Any] = [self._function, *_state_classes(signature)]
        names = [f"{part.__module__}.{part.__qualname__}" for part in parts]
        sources = [source_with_imports(module) for module in (_COMPILER, *(part.__module__ for part in parts))]
        platform = [np.__version__, numba.config.BOUNDSCHECK]
        return f"{self._function.__name__}-{digest(names, sources, str(signature), platform)[:24]}"


def _load(file: Path, context: Any) -> Any:
    with contextlib.suppress(Exception):
        stored = file.read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum == hashlib.sha256(content).digest():
            return compiler.CompileResult._rebuild(context, *pickle.loads(content))
    return None


def _state_classes(argument_types: Any) -> Iterator[type]:
    """The named tuples among the arguments, at any depth: their methods are compiled into the kernel."""
    for kind in argument_types:
        if isinstance(kind, types.BaseNamedTuple):
            yield kind.instance_class
        if isinstance(kind, types.BaseTuple):
            yield from _state_classes(kind.types)
        elif isinstance(kind, types.Container):
            yield from _state_classes([kind.dtype])
        elif isinstance(kind, types.Callable | types.FunctionType):
            raise LookupError("a function as an argument")
