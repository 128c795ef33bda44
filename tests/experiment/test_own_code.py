"""No result outlives the code that gave it, however that code was reached."""

import importlib
import shutil
import sys
from pathlib import Path

import pytest

from ruwsm_core.experiment import own_code
from support import run, runs, write

LIB = "str(pathlib.Path(__file__).with_name('lib'))"
WAYS = {
    "on the path": ("from aide import CHOSEN", "pass"),
    "in a package on the path": ("from kit.outer import CHOSEN", "pass"),
    "sys.path": (f"sys.path.insert(0, {LIB}); from aide import CHOSEN", "pass"),
    "sys.path, late": ("", f"sys.path.insert(0, {LIB}); from aide import CHOSEN"),
    "by name, on the path": ("import importlib", "CHOSEN = importlib.import_module('ai' + 'de').CHOSEN"),
    "by file": (
        f"import importlib.util as u; spec = u.spec_from_file_location('x', {LIB} + '/aide.py')",
        "spec.loader.exec_module(aide := u.module_from_spec(spec)); CHOSEN = aide.CHOSEN",
    ),
    "runpy": ("import runpy", f"CHOSEN = runpy.run_path({LIB} + '/aide.py')['CHOSEN']"),
}


@pytest.fixture
def launch(monkeypatch):
    """As a new process would, with `path` for PYTHONPATH. Gives the number of runs computed."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    original = list(sys.path)

    def forget():
        for name in list(sys.modules):
            if name.partition(".")[0] in ("aide", "kit", "gadget") or name.startswith("ruwsm_plugin"):
                del sys.modules[name]
        importlib.invalidate_caches()
        own_code._distributions.cache_clear()
        own_code.watched().versions.clear()

    def computed(*algorithms, path="nowhere"):
        monkeypatch.setattr(sys, "path", [str(Path(path).resolve()), *original])
        forget()
        printed = run(algorithms=list(algorithms or ["mine:pick"])).stdout
        return int(printed.partition(" runs computed")[0].split()[-1])

    yield computed
    forget()


def algorithm(name, top, inside="pass"):
    write(f"{name}.py", f"import pathlib, sys\n{top}\ndef pick(f, costs):\n    {inside}\n    return CHOSEN\n")


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_is_noticed_also_in_a_copy_of_the_project(launch, monkeypatch, tmp_path_factory, way):
    path = "lib" if "on the path" in way else "nowhere"
    algorithm("mine", *WAYS[way])
    write("lib/kit/outer.py", "from aide import CHOSEN\n")
    write("lib/aide.py", "CHOSEN = [0]\n")
    assert [launch(path=path), launch(path=path)] == [2, 0]
    monkeypatch.chdir(shutil.copytree(".", tmp_path_factory.mktemp("copy"), dirs_exist_ok=True))
    assert launch(path=path) == 0
    write("lib/aide.py", "CHOSEN = [0, 1]\n")
    assert launch(path=path) == 2 and set(runs()["size"]) == {2}


@pytest.mark.parametrize("way", ["on the path", "by name, on the path"])
def test_another_module_of_the_same_name_is_noticed(launch, way):
    algorithm("mine", *WAYS[way])
    for size, path in enumerate(["old", "new"], 1):
        write(f"{path}/aide.py", f"CHOSEN = range({size})\n")
        assert launch(path=path) == 2 and set(runs()["size"]) == {size}


@pytest.mark.parametrize(("other", "computed"), [(("CHOSEN = [0]",), 2), (WAYS["by name, on the path"], 4)])
def test_an_edit_spares_the_algorithms_that_cannot_have_used_the_module(launch, other, computed):
    algorithm("mine", *WAYS["on the path"])
    algorithm("other", *other)
    for chosen, expected in (([0], 6), ([1], computed)):
        write("lib/aide.py", f"CHOSEN = {chosen}\n")
        assert launch("mine:pick", "other:pick", "roi", path="lib") == expected


@pytest.mark.parametrize("way", ["import gadget", "__import__('gad' + 'get')"])
def test_an_upgrade_of_an_imported_package_is_noticed(launch, way):
    algorithm("mine", "CHOSEN = [0]", way)
    write("site-packages/gadget.py", "")
    write("site-packages/gadget.dist-info/top_level.txt", "gadget\n")
    for version, computed in (("1.0", 2), ("1.0", 0), ("1.1", 2)):
        write("site-packages/gadget.dist-info/METADATA", f"Name: gadget\nVersion: {version}\n")
        assert launch(path="site-packages") == computed


def test_an_edit_during_a_run_is_not_taken_for_the_code_that_ran(launch, caplog):
    edit = f"pathlib.Path({LIB}, 'aide.py').write_text('CHOSEN = [0, 1]')"
    algorithm("mine", "", f"{WAYS['sys.path, late'][1]}; {edit}")
    write("lib/aide.py", "CHOSEN = [0]\n")
    assert launch() == 2 and "runs used another aide.py" in caplog.text
    assert launch() == 2 and set(runs()["size"]) == {2}
