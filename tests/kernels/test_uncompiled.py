"""Uncompiled, arithmetic follows NumPy's rules, under which small integers stay small and overflow."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from ruwsm_core.algorithms.registry import ALGORITHMS
from ruwsm_core.kernels.compiled import Kernel
from support import ROOT, as_a_newcomer, config, solve, write

SOLVE_ALL = """
import json, sys
from ruwsm_cli.main import cli

for arguments in json.loads(sys.argv[1]):
    cli(["solve", *arguments, "--json"], standalone_mode=False)
    print("\\0")
"""
CASES = [
    ["vertex_cover", "g.txt", "--q", "3"],
    ["profit", "g.txt", "--samples", "300", "--algorithm", "up"],
    ["profit", "g.txt", "--samples", "100", "--algorithm", "up", "--probability", "0.6"],
    ["profit", "g.txt", "--samples", "100", "--algorithm", "up", "--model", "lt"],
]
TINY = [
    ["vertex_cover", "tiny-hubs"],
    ["vertex_cover", "tiny-bridge", "--budget", "3", "--algorithm", "exact"],
    ["profit", "tiny-bridge"],
    ["facility_location", str(ROOT / "examples/towns.csv"), "--max-size", "3"],
    [
        "a_optimal",
        str(ROOT / "examples/assays.csv"),
        "--cost-column",
        "cost",
        "--budget",
        "300",
        "--unit-value",
        "1000",
    ],
    ["d_optimal", "m.csv", "--max-size", "4"],
    ["regression", "m.csv", "--target", "a", "--price", "0.01"],
]


def assert_as_compiled(cases, printed):
    for arguments, output in zip(cases, printed.split("\0")[:-1], strict=True):
        answer, compiled = json.loads(output), solve(*arguments)
        assert answer["selected"] == compiled["selected"] != [] and answer["optimal"] == compiled["optimal"]
        for key in ("objective", "utility", "upper_bound", "holdout_objective"):
            assert (answer.get(key) or 0) == pytest.approx(compiled.get(key) or 0, rel=1e-9)


def test_tiny_instances_do_not_even_import_numba_and_get_the_same_answers():
    rows = np.random.default_rng(0).normal(size=(9, 4))
    write("m.csv", "a,b,c,d\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    smoke = f"cli(['run', '{config()}', '--no-plots'], standalone_mode=False)\nassert 'numba' not in sys.modules"
    # The allowance is for one command, and this process runs many.
    lavish = "from ruwsm_core.kernels import compiled\ncompiled._SECONDS_TO_COMPILE *= 8\n"
    printed, notices = as_a_newcomer(lavish + SOLVE_ALL + smoke, json.dumps(TINY))
    assert_as_compiled(TINY, printed)
    assert "compiling" not in notices


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_plain_kernels_return_pythons_own_numbers_as_compiled_ones_do(monkeypatch, algorithm):
    monkeypatch.setattr(Kernel, "prefers_plain", lambda *_: True)
    write("m.csv", "a,b,c,d\n1,2,0,3\n4,1,1,0\n2,2,7,1\n0,5,3,3\n9,1,4,2\n3,8,1,7\n")
    for problem in (
        ["a_optimal"],
        ["facility_location", "--price", 1],
        ["regression", "--target", "a", "--price", 0.01],
    ):
        answer = solve(problem[0], "m.csv", *problem[1:], "--max-size", 2, "--algorithm", algorithm)
        assert answer["oracle_calls"] is None or type(answer["oracle_calls"]) is int


GROWING = """
import numpy as np, sys
from ruwsm_core.algorithms.comparisons import merits
from ruwsm_core.kernels import compiled
size, calls = map(int, sys.argv[1:])
compiled._SECONDS_TO_START_NUMBA = compiled._SECONDS_TO_COMPILE = 0.02
for _ in range(calls):
    assert merits(np.full(size, 6.0), np.full(size, 2.0), 0.0).tolist() == [3.0] * size
print(len(list(compiled.CACHE.rglob("*.kernel"))))
"""


@pytest.mark.parametrize(("size", "calls"), [(100_000, 1), (1000, 500)])
def test_one_large_call_is_compiled_and_so_are_many_small_ones(size, calls):
    assert as_a_newcomer(GROWING, str(size), str(calls))[0] == "1\n"


def test_plain_python_gives_the_same_answers_without_a_warning():
    random = np.random.default_rng(0)
    labels = [7, 255, 256, 300, 65_536, 999_999_999, *range(1000, 1034)]
    write("g.txt", "".join(f"{u} {v}\n" for u, v in random.choice(labels, (160, 2))))
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", SOLVE_ALL, json.dumps(CASES)]
    plain = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert plain.returncode == 0, plain.stderr
    assert_as_compiled(CASES, plain.stdout)
