"""Running the command, and finding the data."""

import functools
import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from ruwsm_cli.main import cli
from ruwsm_core.data import registry

ROOT = Path(__file__).resolve().parents[1]
COMMAND = [sys.executable, "-m", "ruwsm_cli"]
SMALL = {
    "problem": "vertex_cover",
    "datasets": ["tiny-hubs"],
    "sweeps": [{"q": [1, 2]}],
    "algorithms": ["up", "roi", {"name": "udg", "repeats": 3}],
}


def ruwsm(*arguments, code=0):
    """The command in this process. An exception that would show a traceback fails the test."""
    result = CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **options)


def solve(*arguments):
    return json.loads(ruwsm("solve", *arguments, "--json").stdout)


def write(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def config(file="c.yaml", **keys):
    return write(file, yaml.safe_dump(SMALL | keys, sort_keys=False))


def run(*flags, out="out", code=0, **keys):
    return ruwsm("run", config(**keys), "--out", out, "--no-plots", *flags, code=code)


def runs(folder="out"):
    return pd.read_csv(Path(folder) / "runs.csv")


def tables(folder="out"):
    """All results but the timings."""
    frames = [pd.read_csv(Path(folder) / name, dtype=str) for name in ("runs.csv", "summary.csv")]
    return [frame.drop(columns="seconds").to_csv() for frame in frames] + [Path(folder, "solutions.jsonl").read_text()]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def closed_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@functools.cache
def paper_data(name):
    entry, folder = registry.entry_named(name), os.environ.get("RUWSM_DATA_DIR")
    if not entry.built_in and not (folder and Path(folder, entry.file).exists()):
        pytest.skip(f"{entry.file} is not in RUWSM_DATA_DIR")
    return registry.fetch(entry)


def expected(name):
    return pd.read_csv(ROOT / "tests" / "expected" / f"{name}.csv")
