"""Interruptions, full disks and shared folders, with real processes."""

import json
import resource
import signal
import subprocess
from pathlib import Path

import pytest

from support import COMMAND, config, run, ruwsm, start, tables, wait_until, write

# While the file `hold` exists, its third run stays in C code for many minutes, where no signal handler can run.
HOLDING = """
import hashlib, os

def pick(f, costs):
    if costs[0] == 3 and os.path.exists("hold"):
        open("holding", "w").close()
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
    return [0]
"""
KEYS = {"sweeps": {"q": [1, 2, 3, 4]}, "algorithms": ["up", "udg", "holding:pick"]}


def start_and_hold():
    write("holding.py", HOLDING)
    write("hold", "")
    process = start("run", config(**KEYS), "--out", "out", "--no-plots", "--jobs", 1)
    wait_until(lambda: Path("holding").exists() and Path("out/.ruwsm/journal").read_bytes().count(b"\n") == 9)
    Path("hold").unlink()
    return process


@pytest.mark.parametrize(("sign", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_killed_command_goes_on_and_ends_with_the_same_tables(sign, code):
    process = start_and_hold()
    process.send_signal(sign)
    try:
        errors = process.communicate(timeout=60)[1]
    finally:
        process.kill()
    assert process.returncode == code and "Traceback" not in errors
    assert "4 runs computed, 8 reused" in run(**KEYS).stdout
    run(out="whole", **KEYS)
    assert tables() == tables("whole")


def test_a_second_command_waits_for_the_first():
    first = start_and_hold()
    second = start("run", "c.yaml", "--out", "out", "--no-plots")
    try:
        assert any("waiting for another ruwsm command" in line for line in second.stderr)
    finally:
        first.kill()
        first.communicate()
    assert "4 runs computed, 8 reused" in second.communicate()[0]


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-20], lambda text: text[:-1], lambda text: text.replace(b'"size":', b'"size":1', 1)]
)
def test_a_damaged_record_is_computed_again(damage):
    run()
    before, journal = tables(), Path("out/.ruwsm/journal")
    write(journal, damage(journal.read_bytes()))
    assert "1 run computed, 9 reused" in run().stdout
    assert "0 runs computed" in run().stdout
    assert tables() == before


def test_a_full_disk_keeps_finished_runs_and_the_earlier_tables():
    run(sweeps={"q": 1})
    earlier, journal = tables(), Path("out/.ruwsm/journal").read_bytes()
    room = len(journal) + len(journal.splitlines()[-1]) * 5 // 2  # For two more runs and a half.
    command = [*COMMAND, "run", config(), "--out", "out", "--no-plots"]
    full = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert full.returncode == 1 and "cannot write out" in full.stderr and "Traceback" not in full.stderr
    assert tables() == earlier
    assert "3 runs computed, 7 reused" in run().stdout
    run(out="whole")
    assert tables() == tables("whole")


def test_a_final_file_is_replaced_whole_or_not_at_all(monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    run(sweeps={"q": 1})
    earlier = tables()
    monkeypatch.setattr("os.fsync", fail)
    assert "runs.csv: No space left on device" in run(code=1).stderr
    assert tables() == earlier
    assert not list(Path("out").glob("*.partial"))


def test_only_untouched_figures_of_our_own_are_removed():
    ruwsm("run", config(algorithms="roi"), "--out", "out")
    foreign = [
        write(name, "mine") for name in ("out/notes.txt", "out/figures/mine.png", "out/figures/tiny-hubs_q_calls.png")
    ]
    ruwsm("run", config(algorithms="roi", datasets="tiny-bridge"), "--out", "out", "--fresh")
    assert [path.read_text() for path in foreign] == ["mine"] * 3
    assert not Path("out/figures/tiny-hubs_q_objective.png").exists()


@pytest.mark.parametrize("name", ["runs.csv", "manifest.json"])
def test_someone_elses_file_is_not_overwritten(name):
    theirs = write(f"out/{name}", "{}")
    assert "not written by ruwsm" in run(code=2).stderr
    assert theirs.read_text() == "{}"


def test_a_newer_format_is_refused_and_left_alone():
    run()
    manifest = Path("out/manifest.json")
    newer = write(manifest, json.dumps(json.loads(manifest.read_text()) | {"format_version": 3})).read_text()
    for result in (run("--fresh", code=2), ruwsm("plot", "out", code=2)):
        assert "has format version 3" in result.stderr and "upgrade ruwsm" in result.stderr
    assert manifest.read_text() == newer
