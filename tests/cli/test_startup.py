import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import COMMAND, ROOT, config, ruwsm, write


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["solve", "--help"], ["datasets", "list"]])
def test_help_imports_no_heavy_package(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in trace.splitlines()}
    assert "click" in imported
    assert not {"pandas", "matplotlib"} & imported


def launch(**environment):
    command = [*COMMAND, "run", config(algorithms="up"), "--no-plots", "--fresh"]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def test_it_runs_without_a_place_for_the_cache():
    assert "2 runs computed" in launch(RUWSM_CACHE_DIR=str(write("a-file", "").resolve() / "cache"))


def test_the_released_ways_to_compile_are_still_accepted():
    assert "nothing to do" in ruwsm("compile").stdout
    assert "2 runs computed" in launch(RUWSM_ALWAYS_COMPILE="1")


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
def test_the_manuals_line_turns_on_completion():
    (line,) = re.findall(r"`(eval .*bash_source.*)`", (ROOT / "docs/options.md").read_text(encoding="utf-8"))
    script = f"""
        {line}
        COMP_WORDS=(ruwsm solve profit arcs.txt --bud) COMP_CWORD=4
        _ruwsm_completion ruwsm
        echo "${{COMPREPLY[@]}}"
    """
    path = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"]))
    done = subprocess.run(["bash", "-c", script], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.stdout.split() == ["--budget"], done.stderr
