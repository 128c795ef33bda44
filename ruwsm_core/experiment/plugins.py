"""Imports a researcher's algorithm or problem, named `module:function`."""

import ast
import contextlib
import importlib
import sys
import types
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.contract import Algorithm
from ..algorithms.custom import custom_algorithm
from ..common.digests import digest
from ..errors import InputError, unknown
from .failures import place_of


class Plugin(NamedTuple):
    function: Callable[..., Any]
    source_digest: str
    local_modules: list[str]
    """Modules that only this computer has, which a cluster must be sent."""
    files: list[str]

    def algorithm(self, params: Collection[str] = ()) -> Algorithm:
        return custom_algorithm(self.function, params)


def _import_file(path: Path) -> types.ModuleType:
    """Under a name of its own, so that it can hide neither an installed module nor another config's file."""
    source = path.read_bytes()
    name = f"ruwsm_plugin_{digest(str(path), source)[:12]}"
    if name not in sys.modules:
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = str(path)
        try:
            exec(compile(source, path, "exec"), module.__dict__)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _imported_names(path: Path, package: str) -> Iterator[str]:
    """What the file's import statements name, wherever they stand. `from a import b` may name the module a.b."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            yield from (".".join(filter(None, [*parents, node.module, alias.name])) for alias in node.names)


def _local_files(name: str, folders: list[Path]) -> dict[str, Path]:
    """The module's file and those of the modules it imports, directly or not, as far as they lie in `folders`."""
    found, waiting = dict[str, Path](), [name]
    while waiting:
        name = waiting.pop()
        if not name or name in found or name.partition(".")[0] == "ruwsm_core":
            continue
        parent, stem = name.rpartition(".")[0], name.replace(".", "/")
        waiting.append(parent)
        places = (folder / file for folder in folders for file in (f"{stem}.py", f"{stem}/__init__.py"))
        if path := next(filter(Path.is_file, places), None):
            found[name] = path
            with contextlib.suppress(SyntaxError, ValueError, OSError):  # The run that imports it reports that.
                waiting += _imported_names(path, name if path.name == "__init__.py" else parent)
    return found


def load_plugin(reference: str, folder: Path) -> Plugin:
    """The module is looked for beside the config, then in the working folder, then among the installed ones."""
    module_name, _, function_name = reference.partition(":")
    folders = [folder.resolve(), Path.cwd()]
    sys.path += [str(place) for place in folders if str(place) not in sys.path]
    files = [path for place in folders if (path := place / f"{module_name}.py").is_file()]
    local = _local_files(module_name, folders)
    try:
        module = _import_file(files[0]) if files else importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        place = place_of(error, list(map(str, local.values())))
        raise InputError(f"cannot import {module_name!r}: {type(error).__name__}: {error}{place}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        functions = (name for name, value in vars(module).items() if isinstance(value, types.FunctionType))
        raise InputError(f"{module_name}: {unknown('function', function_name, functions)}")
    paths = list(local.values()) or [Path(file) for file in [getattr(module, "__file__", None)] if file]
    names = [module.__name__ if name == module_name else name for name in local]
    source_digest = digest(*sorted(path.read_bytes() for path in paths))
    return Plugin(function, source_digest, [name for name in names if name in sys.modules], list(map(str, paths)))
