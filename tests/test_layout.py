"""The layers of docs/development.md, read from the source's import statements."""

import ast
import re
import tomllib

import pytest

from support import ROOT

LAYERS = [
    "experiment",
    "report",
    "result_folder",
    "estimators",
    "api problems",
    "plans",
    "alternatives",
    "solving",
    "cross_validation",
    "result status",
    "picks",
    "algorithms",
    "objectives",
    "instances",
    "model",
    "data",
    "common",
    "errors __version__",
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}
FAMILIES = {path.parent.name for path in (ROOT / "ruwsm_core/objectives").glob("*/__init__.py")}
MODULES = sorted(path.relative_to(ROOT) for folder in ("ruwsm_core", "cli") for path in (ROOT / folder).rglob("*.py"))
CYTHON_FILES = sorted(path.relative_to(ROOT) for path in (ROOT / "ruwsm_core").rglob("*.p[xy][dx]"))


def imports(path, source):
    """Each imported name of the library, as its steps from the top."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            module = [*path.parts[: -node.level]] * bool(node.level) + (node.module.split(".") if node.module else [])
            yield from ([*module, alias.name] for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def faults(path, source):
    here = path.with_suffix("").parts
    for there in imports(path, source):
        if there[0] == "ruwsm_cli" and here[0] == "ruwsm_core":
            yield "the library imports the command"
        if there[0] != "ruwsm_core" or len(there) == 1:
            continue
        for depth, name in enumerate(there):
            # A private module belongs to its folder, and a private name to the folder of its module.
            owners = (tuple(there[:depth]), tuple(there[: depth - 1]))
            is_private = name.startswith("_") and not name.endswith("__")
            if is_private and here[:-1] not in owners:
                yield f"{name} is private to its folder"
        if here[0] == "cli" or here[1] == "__init__":
            continue
        if DEPTH[there[1]] < DEPTH[here[1]]:
            yield f"{here[1]} imports {there[1]}, which is above it"
        may_name_one = here[1] in ("problems", "estimators") or (here[1] == "objectives" and here[2] in FAMILIES)
        if there[1] == "objectives" and there[2] in FAMILIES and not may_name_one:
            yield f"{here[1]} names the objective {there[2]}"


def test_imports_run_downward_and_only_problems_and_estimators_name_an_objective():
    found = {str(path): list(faults(path, (ROOT / path).read_bytes())) for path in MODULES}
    assert {path: messages for path, messages in found.items() if messages} == {}


@pytest.mark.parametrize("path", CYTHON_FILES, ids=str)
def test_cython_files_keep_the_same_layers(path):
    lines = re.findall(r"^from \S+ c?import .*", (ROOT / path).read_text(encoding="utf-8"), re.MULTILINE)
    assert list(faults(path, "\n".join(lines).replace(" cimport ", " import "))) == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("from ..solving import solve", "above it"),
        ("def f():\n    from ..objectives.coverage.objective import Coverage", "names the objective"),
        ("from ..data.graph import _hidden", "private"),
        ("from ..data._labels import look_up", "private"),
    ],
)
def test_a_breach_is_noticed(source, fault):
    (message,) = faults(next(path for path in MODULES if path.name == "up.py"), source)
    assert fault in message


def test_the_wheel_holds_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert {".".join(path.parent.parts) for path in MODULES if path.parts[0] != "cli"} <= set(listed)


def test_what_python_callers_reach_warns_through_one_function():
    """`errors.warn` issues a warning and logs it. The parts that only the command reaches may just log."""
    only_for_the_command = ("cli/", "ruwsm_core/experiment/", "ruwsm_core/report/", "ruwsm_core/common/locks.py")
    others = [path for path in MODULES if not path.as_posix().startswith(only_for_the_command)]
    warning = [path.name for path in others if re.search(rb"\.warn(ing)?\(", (ROOT / path).read_bytes())]
    assert warning == ["errors.py"]
