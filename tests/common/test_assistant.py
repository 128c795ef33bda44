import os
import subprocess
import sys

from ruwsm_core.common.assistant import Assistant


def test_it_gives_the_result_or_none_and_prints_nothing(capfd):
    calls = [("os", "getenv", "GIVEN"), ("builtins", "print", "noise"), ("math", "sqrt", -1), ("os", "getpid")]
    *results, process = [Assistant(*call, GIVEN="value").result() for call in calls]
    assert results == ["value", None, None] and process not in (None, os.getpid()) and capfd.readouterr() == ("", "")


def test_a_missing_interpreter_is_no_error(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/missing/python")
    failed = Assistant("os", "getpid")
    assert not failed.is_at_work() and failed.result() is None


def test_it_ends_with_the_process_that_started_it():
    # The assistant inherits the standard error, whose end therefore comes only when both have ended.
    script = (
        "import os, subprocess; subprocess.DEVNULL = None; from ruwsm_core.common.assistant import Assistant; "
        "print(Assistant('time', 'sleep', 600).is_at_work(), flush=True); os._exit(1)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120).stdout.strip() == b"True"
