"""With NUMBA_DISABLE_JIT=1 arithmetic follows NumPy's rules, under which small integers stay small and overflow."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from support import solve, write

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


def test_plain_python_gives_the_same_answers_without_a_warning():
    random = np.random.default_rng(0)
    labels = [7, 255, 256, 300, 65_536, 999_999_999, *range(1000, 1034)]
    write("g.txt", "".join(f"{u} {v}\n" for u, v in random.choice(labels, (160, 2))))
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", SOLVE_ALL, json.dumps(CASES)]
    plain = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert plain.returncode == 0, plain.stderr
    for arguments, output in zip(CASES, plain.stdout.split("\0")[:-1], strict=True):
        answer, compiled = json.loads(output), solve(*arguments)
        assert answer["selected"] == compiled["selected"] != []
        for key in ("objective", "utility", "upper_bound", "holdout_objective"):
            assert (answer.get(key) or 0) == pytest.approx(compiled.get(key) or 0, rel=1e-9)
