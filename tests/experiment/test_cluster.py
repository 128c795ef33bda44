"""A real scheduler and two worker processes on loopback. The workers' folder has none of the files."""

import os
import signal
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

from support import closed_port, config, run, runs, ruwsm, start, tables, wait_until, write

PLUGIN = """
import os, time
from helper import FIRST

def pick(f, costs):
    if os.path.exists({hold!r}):
        os.rename({hold!r}, {hold!r} + str(os.getpid()))
        time.sleep(600)
    return [FIRST]
"""
KEYS = {
    "problem": "profit",
    "datasets": ["g.txt", {"generator": "power_law", "nodes": 300, "arcs": 1500}],
    "sweeps": {"lambda1": [0.2, 0.5, 1]},
    "algorithms": ["up", "mine:pick", {"name": "udg", "repeats": 5}, "refine"],
}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """Shared, because it is slow to start. The first test needs both workers; the last spoils those that are left."""
    address, elsewhere = f"tcp://127.0.0.1:{closed_port()}", tmp_path_factory.mktemp("workers")
    loopback = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = ["scheduler", "--host", address, *loopback]
    worker = ["worker", address, "--host", "127.0.0.1", "--nthreads", "2", "--no-nanny", *loopback]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *arguments], cwd=elsewhere, stderr=subprocess.DEVNULL)
        for arguments in (scheduler, worker, worker)
    ]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            yield client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_tables_equal_the_local_ones_also_when_a_worker_dies(cluster):
    write("g.txt", "ann bob\nbob cy\ncy ann\nann dee\n")
    write("helper.py", "FIRST = 1\n")
    write("mine.py", PLUGIN.format(hold=str(Path("hold").resolve())))
    flags = ["run", config(**KEYS), "--no-plots", "--scheduler", cluster.scheduler.address, "--out"]
    run(out="local", **KEYS)

    ruwsm(*flags, "healthy")
    assert tables("healthy") == tables("local")
    builds = Counter((event["built"], event["worker"]) for _, event in cluster.get_events("ruwsm"))
    assert set(builds.values()) == {1} and len({worker for _, worker in builds}) == 2

    write("hold", "")
    process = start(*flags, "wounded")
    try:
        journal = Path("wounded/.ruwsm/journal")
        wait_until(lambda: list(Path().glob("hold?*")) and journal.read_bytes().count(b"\n") > 5)
        os.kill(int(next(Path().glob("hold?*")).name.removeprefix("hold")), signal.SIGKILL)
        errors = process.communicate(timeout=120)[1]
    finally:
        process.kill()
    assert process.returncode == 0, errors
    assert tables("wounded") == tables("local")


def test_an_own_problem_travels_with_its_data(cluster):
    source = "import os\ndef build(data, seed, fee):\n    weights = list(map(float, data.read_text().split()))\n"
    source += f"    assert (data.parent == pathlib.Path({str(Path.cwd())!r})) == (os.getpid() == {os.getpid()})\n"
    write(
        "roots.py",
        "import pathlib\n" + source + "    return lambda s: sum(weights[e] for e in s) ** 0.5, [fee + seed] * 3\n",
    )
    keys = {"problem": "roots:build", "datasets": str(write("w.txt", "9 1 16")), "sweeps": {"fee": [0.1, 0.5]}}
    keys |= {"seed": [0, 1], "algorithms": "roi"}
    run(out="local", **keys)
    run("--scheduler", cluster.scheduler.address, **keys)
    assert tables() == tables("local")


def test_a_worker_with_another_scipy_or_python_or_too_little_memory_is_refused(cluster):
    flags, worker = ["--scheduler", cluster.scheduler.address], min(cluster.nthreads())
    cluster.run(lambda dask_worker: setattr(dask_worker.memory_manager, "memory_limit", 10**9))
    large = {"problem": "profit", "sweeps": {"lambda1": 1}, "options": {"samples": 10_000_000}, "algorithms": "up"}
    message = run(*flags, code=2, **large).stderr
    assert "on the worker at tcp://127.0.0.1:" in message and "more than the limit of 0.45 GB" in message

    cluster.run(lambda: setattr(__import__("scipy"), "__version__", "1.0.0"), workers=[worker])
    assert f"the worker at {worker} has SciPy 1.0.0 and this computer has" in run(*flags, code=2).stderr

    cluster.run(lambda: setattr(__import__("platform"), "python_version", lambda: "3.99.0"), workers=[worker])
    assert f"the worker at {worker} has Python 3.99.0 and this computer has" in run(*flags, code=2).stderr


KILLER = """
import os, pathlib, time

def pick(f, costs, kills):
    began = pathlib.Path({folder!r}, "began")
    if not kills and not began.exists():
        began.touch()
        time.sleep(600)
    while not began.exists():
        time.sleep(0.01)
    return os._exit(1) if kills else [0]
"""


def test_a_run_that_kills_its_worker_fails_alone_and_a_lack_of_workers_is_told(monkeypatch):
    monkeypatch.setattr("ruwsm_core.experiment.cluster._SECONDS_BETWEEN_COUNTS", 0.02)
    write("killer.py", KILLER.format(folder=str(Path.cwd())))
    keys = {"sweeps": {"q": 1}, "algorithms": {"name": "killer:pick", "params": {"kills": [0, 1]}}}
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"allowed_failures": 0}}
    with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as restarting:
        errors = run("--scheduler", restarting.scheduler_address, code=1, **keys).stderr
    assert "kills=1): it kills its worker" in errors and "kills=0" not in errors and len(runs()) == 1
    assert "no worker is left at tcp://127.0.0.1" in errors


def test_an_unreachable_scheduler_gets_a_clear_error(monkeypatch):
    monkeypatch.setattr("ruwsm_core.experiment.cluster._CONNECT_SECONDS", 0.3)
    address = f"127.0.0.1:{closed_port()}"
    assert f"no Dask scheduler answered at {address}" in run("--scheduler", address, code=1).stderr


def test_without_dask_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert 'pip install ".[cluster]"' in run("--scheduler", "127.0.0.1:1", code=2).stderr
