import json
import signal
import subprocess

import numpy as np

from support import COMMAND


def test_ctrl_c_in_solve_prints_the_best_set_and_bound_so_far():
    np.savetxt("arcs.txt", np.argwhere(np.random.default_rng(0).random((600, 600)) < 0.05), fmt="%d")
    arguments = ["solve", "vertex_cover", "arcs.txt", "--price", "3", "--algorithm", "exact", "--effort", "0", "--json"]
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "bound" in line)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    assert process.returncode == 130 and answer["stopped"] and 0 < answer["objective"] < answer["upper_bound"]
