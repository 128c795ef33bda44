"""Digests of the source that goes into a kernel."""

import functools
import importlib.util
import re

from ..common.digests import digest
from ..common.locations import PACKAGE

_RELATIVE_IMPORT = re.compile(r"^from (\.[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)

_FILES = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
# Read at once, so that an edit made while the program runs is not taken for the code that it compiles.
_SOURCES = {module: path.read_text(encoding="utf-8") for module, path in _FILES.items()}


@functools.cache
def source_with_imports(module: str) -> str:
    """A digest of a module and of all that its top level imports from the library, directly or not."""
    found, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _imports(name)
    if any(_FILES[name].read_text(encoding="utf-8") != _SOURCES[name] for name in found):
        raise LookupError("a file was edited since the program started")
    return digest({name: _SOURCES[name] for name in found})


@functools.cache
def _imports(module: str) -> list[str]:
    candidates = []
    for relative, names in _RELATIVE_IMPORT.findall(_SOURCES[module]):
        origin = importlib.util.resolve_name(relative, module.rpartition(".")[0])
        candidates += [origin, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))]
    return [name for candidate in candidates for name in (candidate, f"{candidate}.__init__") if name in _SOURCES]
