"""Imports a researcher's algorithm, named `module:function`."""

import importlib
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..algorithms.contract import Algorithm
from ..algorithms.custom import custom_algorithm
from ..digests import digest
from ..errors import InputError, unknown


class Plugin(NamedTuple):
    function: Callable[..., Any]
    source_digest: str
    local_modules: list[str]
    """Modules that only this computer has, which a cluster must be sent."""

    def algorithm(self) -> Algorithm:
        return custom_algorithm(self.function)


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


def _local_modules(module: types.ModuleType, folders: list[Path]) -> dict[str, Path]:
    """`module` and the modules that it uses, directly or not, as far as they lie in one of `folders`."""
    found, waiting = dict[str, Path](), [module]
    while waiting:
        current = waiting.pop()
        top = current.__name__.partition(".")[0]
        path = Path(getattr(current, "__file__", None) or "/").resolve()
        is_local = any(path.parent == folder or path.is_relative_to(folder / top) for folder in folders)
        if current.__name__ in found or top == "ruwsm_core" or not (is_local and path.is_file()):
            continue
        found[current.__name__] = path
        for name, value in vars(current).items():
            home = (
                value
                if isinstance(value, types.ModuleType)
                else sys.modules.get(str(getattr(value, "__module__", name)))
            )
            waiting += [home] if home else []
    return found


def load_plugin(reference: str, folder: Path) -> Plugin:
    """The module is looked for beside the config, then in the working folder, then among the installed ones."""
    module_name, _, function_name = reference.partition(":")
    folders = [folder.resolve(), Path.cwd()]
    sys.path += [str(place) for place in folders if str(place) not in sys.path]
    files = [path for place in folders if (path := place / f"{module_name}.py").is_file()]
    try:
        module = _import_file(files[0]) if files else importlib.import_module(module_name)
    except Exception as error:
        raise InputError(f"cannot import {module_name!r}: {type(error).__name__}: {error}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        functions = (name for name, value in vars(module).items() if isinstance(value, types.FunctionType))
        raise InputError(f"{module_name}: {unknown('function', function_name, functions)}")
    local = _local_modules(module, folders)
    paths = list(local.values()) or [Path(file) for file in [getattr(module, "__file__", None)] if file]
    return Plugin(function, digest(*sorted(path.read_bytes() for path in paths)), list(local))
