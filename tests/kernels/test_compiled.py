"""The cache, on a made-up library of a few one-line kernels, and the clock."""

import importlib
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest
from numba.core.compiler_lock import global_compiler_lock

from ruwsm_core.kernels import clock, disk_cache, sources
from support import write

LIBRARY = {
    "constants": "FACTOR = 2",
    "deep/helper": "from ..constants import (\n    FACTOR,\n)\n@inline\ndef scaled(x): return FACTOR * x",
    "deep/__init__": "from . import helper",
    "state": "class State(NamedTuple):\n    x: int\n    def gain(self, e): return self.x + 1",
    "algorithm": "from .deep import helper\n@kernel\ndef answer(nested): return helper.scaled(gain(nested[0], 0))",
    "unrelated": "",
}
IMPORTS = """from typing import NamedTuple
from ruwsm_core.kernels.compiled import inline, kernel
from ruwsm_core.instances.protocol import gain
"""
pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


@pytest.fixture
def launch(monkeypatch, tmp_path):
    """Imports the library afresh, with these files changed. Gives the answer, and whether it came from the cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(disk_cache, "_FOLDER", tmp_path / "cache")

    def forget():
        for name in [name for name in sys.modules if name.startswith("made_up")]:
            del sys.modules[name]
        sources._imports.cache_clear()
        sources.source_with_imports.cache_clear()

    def run(**changes):
        forget()
        for name, source in (LIBRARY | changes).items():
            module = f"made_up.{name.replace('/', '.')}"
            monkeypatch.setitem(sources._FILES, module, write(f"made_up/{name}.py", IMPORTS + source))
            monkeypatch.setitem(sources._SOURCES, module, IMPORTS + source)
        importlib.invalidate_caches()
        answer = importlib.import_module("made_up.algorithm").answer
        return answer((importlib.import_module("made_up.state").State(10),)), bool(answer.compiled().stats.cache_hits)

    yield run
    forget()


def test_an_edit_recompiles_just_the_kernels_that_it_can_reach(launch):
    assert launch() == (22, False)
    assert launch(unrelated="FACTOR = 5") == (22, True)
    assert launch(constants="FACTOR = 3") == (33, False)
    assert launch(state=LIBRARY["state"].replace("+ 1", "+ 2")) == (24, False)
    assert launch() == (22, True)


def test_a_damaged_file_is_a_miss_and_is_replaced(launch):
    launch()
    [file] = Path("cache").glob("*.kernel")
    whole = file.read_bytes()
    for damaged in (b"", whole[:-100], whole[:900] + bytes([whole[900] ^ 1]) + whole[901:]):
        file.write_bytes(damaged)
        assert [launch(), launch()] == [(22, False), (22, True)]


@pytest.mark.parametrize("private", ["_reduce", "_rebuild", "the module"])
def test_kernels_work_uncached_when_numba_changes(launch, monkeypatch, private):
    if private == "the module":
        monkeypatch.setitem(sys.modules, disk_cache.__name__, None)
    else:
        monkeypatch.delattr(numba.core.compiler.CompileResult, private)
    assert [launch(), launch()] == [(22, False), (22, False)]


def test_another_thread_sees_the_clock_stand_still_during_a_compilation():
    read = clock.own_clock()
    importlib.import_module("ruwsm_core.kernels.compiler")
    with ThreadPoolExecutor(1) as other:
        with global_compiler_lock, global_compiler_lock:
            stopped_at, others_time = other.submit(read).result(), other.submit(clock.working_clock).result()
            time.sleep(0.02)
            assert other.submit(read).result() == clock.working_clock() == stopped_at
            assert other.submit(clock.working_clock).result() > others_time
        time.sleep(0.02)
        assert other.submit(read).result() > stopped_at
