"""Times the first minute: each job with an empty cache, here and with another release's command.

    python scripts/bench_first_minute.py --beside ../other/.venv/bin/ruwsm

Run it alone on the machine. The real data and the paper's experiments need the registered datasets.
"""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import numpy as np
import pandas as pd

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
DEMOS = "demo_vertex_cover demo_profit demo_a_optimal demo_facility_location demo_regression"
JOBS = {
    "tiny": [
        "solve vertex_cover tiny-hubs",
        "solve profit tiny-bridge",
        "solve a_optimal {examples}/assays.csv --cost-column cost --unit-value 1000 --budget 300",
        "solve facility_location {examples}/towns.csv --max-size 3",
        "solve regression {examples}/assays.csv --target cost --price 0.05",
        "run vertex_cover --set datasets=tiny-hubs --no-plots",
    ],
    "real": [
        "solve vertex_cover eu-email --q 6",
        "solve profit gnutella08",
        "solve a_optimal housing",
        "solve facility_location segment --max-size 20",
        "solve regression {table} --target y --max-size 8",
    ],
    "demo": [f"run {DEMOS} --out results", f"run {DEMOS} demo_d_optimal --out results"],
    "reproduce": ["reproduce --fresh --out results"],
    "compile": ["compile"],
}


def _write_table(file: Path) -> None:
    """Correlated columns, many enough that the proof has to search."""
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(500, 60)) @ rng.normal(size=(60, 60))
    target = columns[:, :10].sum(axis=1) + 30 * rng.normal(size=500)
    pd.DataFrame(columns).add_prefix("x").assign(y=target).to_csv(file, index=False)


def _times(command: list[str], job: str, warm: bool) -> list[str]:
    """The seconds of the first run, with its processor time, and of a second. A dash if the release cannot do it."""
    cells = []
    with tempfile.TemporaryDirectory() as cache:
        _write_table(table := Path(cache, "table.csv"))
        arguments = [word.format(examples=EXAMPLES, table=table) for word in shlex.split(job)]
        environment = os.environ | {"RUWSM_CACHE_DIR": cache, "NUMBA_CACHE_DIR": cache, "RUWSM_ALWAYS_COMPILE": "0"}
        for _ in range(1 + warm):
            with tempfile.TemporaryDirectory() as folder:
                started, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
                if subprocess.run([*command, *arguments], cwd=folder, env=environment, capture_output=True).returncode:
                    return ["–", "–"]
                used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used
                cells.append(f"{time.perf_counter() - started:.1f} ({used:.1f})")
    return [*cells, ""][:2]


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(JOBS)))
@click.option("--beside", multiple=True, type=click.Path(exists=True, path_type=Path), help="Another `ruwsm`.")
@click.option("--cold-only", is_flag=True, help="Leave out the second, warm run.")
def main(parts: tuple[str, ...], beside: tuple[Path, ...], cold_only: bool) -> None:
    if "RUWSM_DATA_DIR" not in os.environ:
        from ruwsm_core.common.locations import user_cache

        os.environ["RUWSM_DATA_DIR"] = str(user_cache() / "datasets")  # An empty cache would download them again.
    os.environ["RUWSM_DATA_DIR"] = str(Path(os.environ["RUWSM_DATA_DIR"]).absolute())
    commands = [[sys.executable, "-m", "ruwsm_cli"], *([str(other.absolute())] for other in beside)]
    versions = [subprocess.check_output([*command, "--version"], text=True).split()[-1] for command in commands]
    names = ["here", *versions[1:]]
    print("Seconds on the clock, and in brackets on all cores together.\n")
    print("| job |", " | ".join(f"{name}, {state}" for name in names for state in ("first", "again")), "|")
    print("|---|" + "--:|" * 2 * len(names))
    for part in parts or JOBS:
        for job in JOBS[part]:
            cells = [cell for command in commands for cell in _times(command, job, not cold_only)]
            print(f"| `{job.format(examples='examples', table='table.csv')}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
