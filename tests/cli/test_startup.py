import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ruwsm_core.kernels import compiled
from ruwsm_core.problems import rehearsal
from support import COMMAND, ROOT, config, ruwsm, write


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["solve", "--help"], ["datasets", "list"]])
def test_help_imports_no_heavy_package(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    trace = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in trace.splitlines()}
    assert "click" in imported
    assert not {"numba", "pandas", "matplotlib"} & imported


def launch(**environment):
    command = [*COMMAND, "run", config(algorithms="up"), "--no-plots", "--fresh"]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def test_a_second_launch_compiles_only_what_was_damaged(tmp_path):
    def kernels_after_launch():
        launch(RUWSM_CACHE_DIR=str(tmp_path / "cache"))
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "cache").rglob("*.kernel")}

    first = kernels_after_launch()
    damaged = min(first, key=lambda path: path.stat().st_size)
    damaged.write_bytes(b"")
    second = kernels_after_launch()
    assert len(first) > 1 and damaged.stat().st_size > 0
    assert {path for path in second if second[path] != first.get(path)} == {damaged}


def test_it_runs_without_a_place_for_the_cache():
    assert "2 runs computed" in launch(RUWSM_CACHE_DIR=str(write("a-file", "").resolve() / "cache"))


def test_compile_rehearses_every_algorithm_or_says_why_it_cannot(monkeypatch):
    monkeypatch.setattr(rehearsal, "_SMALL", dict([next(iter(rehearsal._SMALL.items()))]))
    assert str(compiled.CACHE) in ruwsm("compile").stdout
    assert {"search", "_up", "_eager"} <= {file.name.split("-")[0] for file in compiled.CACHE.rglob("*.kernel")}
    monkeypatch.setattr(compiled, "CACHE", write("a-file", "") / "kernels")
    assert "RUWSM_CACHE_DIR names another folder" in ruwsm("compile", code=1).stderr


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
