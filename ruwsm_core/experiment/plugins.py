"""Imports a researcher's algorithm or problem, named `module:function`."""

import functools
import importlib
import json
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from ..common.digests import digest
from ..errors import InputError, unknown
from .failures import place_of
from .own_code import Imports, first_change, forget_old_loads, imports_of, used_by


class Plugin(NamedTuple):
    function: Callable[..., Any]
    imports: Imports
    local_modules: list[str]
    """Modules that only this computer has, which a cluster must be sent."""
    folder: Path
    """The config's."""

    @property
    def files(self) -> list[str]:
        return list(map(str, self.imports.files.values()))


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


def load_plugin(reference: str, folder: Path) -> Plugin:
    """The module is looked for beside the config, then in the working folder, then among the installed ones."""
    module_name, _, function_name = reference.partition(":")
    folders = [folder.resolve(), Path.cwd()]
    sys.path += [str(place) for place in folders if str(place) not in sys.path]
    file = next((path for place in folders if (path := place / f"{module_name}.py").is_file()), None)
    forget_old_loads()
    try:
        module = _import_file(file) if file else importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        place = place_of(error, list(map(str, imports_of(module_name, file).files.values())))
        raise InputError(f"cannot import {module_name!r}: {type(error).__name__}: {error}{place}") from None
    function = getattr(module, function_name, None)
    if not callable(function):
        functions = (name for name, value in vars(module).items() if isinstance(value, types.FunctionType))
        raise InputError(f"{module_name}: {unknown('function', function_name, functions)}")
    imports = imports_of(module_name, file)  # Only now, since the module may have extended `sys.path`.
    local = [
        module.__name__ if name == module_name else name
        for name, path in imports.files.items()
        if path.parents[name.count(".") + (path.name == "__init__.py")] in folders
    ]
    return Plugin(function, imports, [name for name in local if name in sys.modules], folders[0])


def code_used(plugins: dict[str, Plugin], *references: str | None) -> dict[str, Any]:
    """What the record of a run says about the researcher's code, if it uses any."""
    if not (mine := [plugins[reference] for reference in references if reference in plugins]):
        return {}
    everyones = [plugin.imports for plugin in plugins.values()]
    return {"own_code": used_by([plugin.imports for plugin in mine], everyones, mine[0].folder)}


def change_finder(plugins: dict[str, Plugin]) -> Callable[[dict[str, Any]], str | None]:
    """Given a record, it names a file or a package that has changed since. Most records list the same ones."""

    @functools.cache
    def find(used: str) -> str | None:
        return first_change(json.loads(used), next(iter(plugins.values())).folder)

    return lambda record: find(json.dumps(record["own_code"])) if "own_code" in record else None
