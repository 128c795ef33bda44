import os
import subprocess
import sys

import pytest

from support import COMMAND, config, write


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["solve", "--help"], ["datasets", "list"]])
def test_help_imports_no_heavy_package(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in trace.splitlines()}
    assert "click" in imported
    assert not {"numba", "pandas", "matplotlib"} & imported


def launch(**environment):
    command = [*COMMAND, "run", config(algorithms="up"), "--no-plots", "--fresh"]
    environment = os.environ | {"NUMBA_DEBUG_CACHE": "1"} | environment
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


def test_a_second_launch_compiles_nothing(tmp_path):
    first, second = (launch(RUWSM_CACHE_DIR=str(tmp_path / "cache")) for _ in range(2))
    assert first.count("data saved") == second.count("data loaded") > 0
    assert "saved" not in second


def test_it_runs_without_a_place_for_the_cache():
    output = launch(RUWSM_CACHE_DIR=str(write("a-file", "").resolve() / "cache"))
    assert "2 runs computed" in output and "saved" not in output
