"""The code that a researcher's runs depend on, so that no result outlives an edit or an upgrade.

What their import statements name is known beforehand, and is part of a run's identity. What a run loads in other ways
is only seen as it happens, and is kept in its record.
"""

import ast
import contextlib
import functools
import importlib.util
import inspect
import os
import re
import sys
import sysconfig
from collections.abc import Collection, Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from ..common.digests import digest
from ..common.locations import PACKAGE

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
_OURS = ("ruwsm_core", "ruwsm_cli")
_IMPORTS_BY_NAME = re.compile(rb"importlib|__import__|sys\.modules")


class Imports(NamedTuple):
    """All that the import statements of a module lead to, wherever they stand."""

    files: dict[str, Path]
    digest: str
    """Of the files, and of the versions of the installed packages that they name."""
    is_complete: bool
    """None of the files imports a module by a name that it computes."""


class Loaded(NamedTuple):
    name: str
    """Empty for a file that was run without becoming an importable module."""
    digest: str | None


def _is_installed(path: Path) -> bool:
    return path.is_relative_to(_STANDARD_LIBRARY) or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


def _own_path(file: Any) -> Path | None:
    if not isinstance(file, str) or not os.path.isfile(file):  # noqa: PTH113  Unlike Path's, it never raises.
        return None
    path = Path(file).resolve()
    return None if _is_installed(path) or path.is_relative_to(PACKAGE) else path


def _digest_of(path: Path) -> str | None:
    try:
        return digest(path.read_bytes())[:16]
    except (OSError, ValueError):
        return None


def _file_of(name: str) -> Path | None:
    """Where an import of this name would lead. It imports nothing."""
    top, _, rest = name.partition(".")
    try:
        spec = importlib.util.find_spec(top) if top and top not in _OURS else None
    except (ImportError, ValueError):
        return None
    if not spec or not rest:
        return Path(spec.origin) if spec and spec.origin and spec.has_location else None
    files = (f"{rest.replace('.', '/')}{ending}" for ending in ("/__init__.py", ".py"))
    places = (Path(folder, file) for file in files for folder in spec.submodule_search_locations or ())
    return next(filter(Path.is_file, places), None)


_distributions = functools.cache(metadata.packages_distributions)


def _version(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _versions(names: Iterable[str]) -> dict[str, str]:
    tops = {name.partition(".")[0] for name in names}.difference(_OURS, sys.stdlib_module_names)
    return {package: _version(package) or "" for top in tops for package in _distributions().get(top, ())}


def _imported_names(source: bytes, package: str) -> Iterator[str]:
    """`from a import b` may name the module a.b."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            yield from (".".join(filter(None, [*parents, node.module, alias.name])) for alias in node.names)


def imports_of(module: str, file: Path | None) -> Imports:
    """It stops at installed packages, other than the module's own."""
    files, seen, waiting, is_complete = dict[str, Path](), set[str](), [module], True
    while waiting:
        if not (name := waiting.pop()) or name in seen:
            continue
        seen.add(name)
        waiting.append(parent := name.rpartition(".")[0])
        path = file if file and name == module else _file_of(name)
        if path and (name.partition(".")[0] == module.partition(".")[0] or not _is_installed(path)):
            files[name] = path
            with contextlib.suppress(SyntaxError, ValueError, OSError):  # The run that imports it reports that.
                source = path.read_bytes()
                is_complete &= not _IMPORTS_BY_NAME.search(source)
                waiting += _imported_names(source, name if path.name == "__init__.py" else parent)
    contents = {name: _digest_of(path) for name, path in files.items()}
    return Imports(files, digest(contents, _versions(seen - set(files))), is_complete)


class _Loads:
    """The files that were loaded since watching began, each as it was at that moment, and the packages."""

    def __init__(self) -> None:
        self.files: dict[Path, Loaded] = {}
        self.versions: dict[str, str] = {}
        self._seen = sys.modules.copy()
        sys.addaudithook(self._hear)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        """Python raises `exec` for every module that it runs, also for one that never enters `sys.modules`."""
        if event == "exec" and (path := _own_path(getattr(arguments[0], "co_filename", None))):
            self.files[path] = Loaded("", _digest_of(path))

    def look(self) -> None:
        fresh = {name: module for name, module in sys.modules.copy().items() if self._seen.get(name) is not module}
        for name, module in fresh.items():
            if path := _own_path(inspect.getattr_static(module, "__file__", None)):
                self.files[path] = Loaded(name, self.files[path].digest if path in self.files else _digest_of(path))
        self.versions.update(_versions(fresh))
        self._seen.update(fresh)


watched = functools.cache(_Loads)
"""The first call begins the watch, so it comes before any of the researcher's code runs."""


def forget_old_loads() -> None:
    """A process that serves one command after another has seen modules that are no longer in use."""
    watched().look()
    for path, (name, loaded) in watched().files.copy().items():
        if _digest_of(path) != loaded or (name and name not in sys.modules):
            del watched().files[path]


def used_by(mine: Collection[Imports], others: Collection[Imports], folder: Path) -> dict[str, Any]:
    """For the record of a run that has just ended. Paths lead from `folder`, so that a project can be moved.

    Runs share a process, so all that it has loaded counts, except what only `others` are known to need.
    """
    watched().look()
    files = watched().files.copy()
    if all(imports.is_complete for imports in mine):
        for path in _paths(others) - _paths(mine):
            files.pop(path, None)
    places = {os.path.relpath(path, folder) if path.drive == folder.drive else str(path): path for path in files}
    return {"files": {place: files[path] for place, path in places.items()}, "versions": watched().versions.copy()}


def _paths(codes: Collection[Imports]) -> set[Path]:
    return {path.resolve() for imports in codes for path in imports.files.values()}


def first_change(used: dict[str, Any], folder: Path) -> str | None:
    """A file or a package that is not as a run found it. A package that only a worker has cannot be compared."""
    for place, (name, loaded) in used["files"].items():
        if _digest_of(_file_of(name) or folder / place) != loaded:
            return Path(place).name
    return next((package for package, was in used["versions"].items() if _version(package) not in (None, was)), None)
