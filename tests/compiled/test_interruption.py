"""A compiled loop hears the time limit and Ctrl-C, and lets other threads run. Nothing here is timed."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ruwsm_core as ruwsm
from ruwsm_core.common.interruption import interrupted


def run_without_end(**options):
    """The threshold falls so slowly that it would take years to reach the second element."""
    f = ruwsm.Coverage(np.eye(2), [100, 2])
    return ruwsm.maximize(f, 1, "threshold_roi", epsilon=1e-15, progress=False, **options)


def test_the_time_limit_ends_a_loop_and_keeps_its_picks():
    result = run_without_end(time_limit=0.5)
    assert result.stopped
    assert result.selected == [0]


def test_ctrl_c_raises_inside_a_loop_on_the_main_thread():
    # The timer is a Python thread, so this also needs the loop to release the GIL.
    timer = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt) as caught:
            run_without_end()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert caught.value.result.stopped


def test_the_commands_ctrl_c_ends_a_loop_on_another_thread():
    timer = threading.Timer(0.5, interrupted.set)
    try:
        timer.start()
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(run_without_end).result().stopped
    finally:
        timer.join()
        interrupted.clear()
