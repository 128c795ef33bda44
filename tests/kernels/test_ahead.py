"""Other processes compile what this one is about to need."""

import importlib
import json
import pkgutil
import subprocess
import sys

import ruwsm_core
from ruwsm_core.common.locks import try_acquire
from ruwsm_core.kernels import ahead, claims
from ruwsm_core.kernels.compiled import Kernel
from ruwsm_core.problems import rehearsal
from support import as_a_newcomer

ASSISTED = """
import json
import numpy as np
from scipy.sparse import eye
import ruwsm_core as ruwsm
from ruwsm_core.algorithms.up import _up
from ruwsm_core.kernels import ahead

ahead.spare_processes = lambda: 1
ahead.expect([ahead.Piece("vertex_cover", "up", False)])
ahead.begin()
ahead._assistants[0].result()
result = ruwsm.maximize(ruwsm.VertexCover(eye(30_000, k=15_000)), np.full(30_000, 1.5), "up")
stats = _up.compiled().stats
print(json.dumps([len(ahead._assistants), len(stats.cache_hits), len(stats.cache_misses), result.objective]))
"""


def test_what_an_assistant_compiles_from_a_small_instance_serves_a_large_one():
    assert json.loads(as_a_newcomer(ASSISTED)[0]) == [1, 1, 0, 7500.0]


def test_an_assistant_leaves_if_others_have_all_seats(tmp_path, monkeypatch):
    monkeypatch.setattr(ahead, "CACHE", tmp_path)
    monkeypatch.setattr(ahead, "spare_processes", lambda: 1)
    monkeypatch.setattr(rehearsal, "compile_for", (asked := []).append)
    assert ahead.assist(["first"])
    with try_acquire(tmp_path / "seats/0"):
        assert ahead.assist(["second"])
        with try_acquire(tmp_path / "seats/1"):
            assert not ahead.assist(["third"])
    assert asked == [["first"], ["second"]]


WAITING = """
import os, subprocess, sys
import numba, numpy as np
from ruwsm_core.algorithms.comparisons import merits
from ruwsm_core.kernels import ahead, compiler, notice

arguments = np.full(10**5, 6.0), np.full(10**5, 2.0), 0.0
version = compiler.Version(merits, tuple(map(numba.typeof, arguments)))
if sys.argv[1:]:
    print(version._take(), flush=True)
    input()
    version.compile()
else:
    other = subprocess.Popen([sys.executable, *sys.orig_argv[1:], "other"], stdin=-1, stdout=-1, bufsize=0)
    print(other.stdout.readline().decode(), version._take())
    notice._QUIET_SECONDS, ahead.lend_core = 0.0, lambda: other.stdin.closed or other.communicate(b"go\\n")
    print(merits(*arguments)[0], len(merits.compiled().stats.cache_hits))
"""


def test_a_kernel_that_another_process_has_claimed_is_waited_for_and_the_wait_is_announced_once():
    printed, notices = as_a_newcomer(WAITING)
    assert printed.split() == ["True", "False", "3.0", "1"] and notices.count("compiling for") == 1


def test_a_claim_that_is_never_given_up_only_delays(tmp_path, monkeypatch):
    holding = "import sys, filelock; lock = filelock.FileLock(sys.argv[1]); lock.acquire(); print(flush=True); input()"
    monkeypatch.setattr(claims, "_MOST_PAUSES", 2)
    with subprocess.Popen([sys.executable, "-c", holding, file := tmp_path / "claim"], stdin=-1, stdout=-1) as other:
        other.stdout.readline()
        claims.claim(file)
        assert not claims.try_claim(file)
        other.communicate(b"\n")
    assert claims.try_claim(file)
    claims.release(file)


def test_the_rehearsal_reaches_every_kernel_but_those_of_noise():
    names = [module.name for module in pkgutil.walk_packages(ruwsm_core.__path__, "ruwsm_core.")]
    modules = [importlib.import_module(name) for name in names if "estimators" not in name]
    kernels = {value for module in modules for value in vars(module).values() if isinstance(value, Kernel)}
    missed = kernels - {version.kernel for version in rehearsal.every_version()}
    assert {kernel.__module__ for kernel in missed} == {"ruwsm_core.objectives.noise"}
