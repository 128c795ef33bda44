"""Times the first minute: each job with an empty cache, here and with another release's command.

    python scripts/bench_first_minute.py --beside ../other/.venv/bin/ruwsm

The other command lies in its checkout's .venv. Run this alone on the machine. The real data and the paper's
experiments need the registered datasets.
"""

import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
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
        "solve regression table.csv --target y --max-size 8",
    ],
    "demo": ["demo"],
    "reproduce": ["reproduce --fresh --out results"],
    "compile": ["compile"],
}


def _write_table(file: Path) -> None:
    """Correlated columns, many enough that the proof has to search."""
    rng = np.random.default_rng(0)
    columns = rng.normal(size=(500, 60)) @ rng.normal(size=(60, 60))
    target = columns[:, :10].sum(axis=1) + 30 * rng.normal(size=500)
    pd.DataFrame(columns).add_prefix("x").assign(y=target).to_csv(file, index=False)


def _seconds(checkout: Path, ruwsm: Path, job: str, cache: Path) -> float | None:
    """None if the release cannot do the job."""
    environment = os.environ | {"RUWSM_CACHE_DIR": str(cache), "RUWSM_ALWAYS_COMPILE": "0"}
    with tempfile.TemporaryDirectory() as folder:
        _write_table(Path(folder, "table.csv"))
        shutil.copy(checkout / "Makefile", folder)
        command = [str(ruwsm), *(word.format(examples=ROOT / "examples") for word in shlex.split(job))]
        command = ["make", "--old-file", "install", f"BIN={ruwsm.parent}", job] if job == "demo" else command
        started = time.perf_counter()
        if subprocess.run(command, cwd=folder, env=environment, capture_output=True).returncode:
            return None
        return time.perf_counter() - started


def _cells(releases: list[tuple[Path, Path]], job: str, rounds: int, is_warm: bool) -> Iterator[str]:
    """The releases take turns, since the machine's speed drifts."""
    times: list[list[float]] = [[] for _ in releases]
    with tempfile.TemporaryDirectory() as caches:
        for turn in range(rounds + is_warm):
            for i, release in enumerate(releases):
                seconds = _seconds(*release, job, Path(caches, str(i) if is_warm else f"{i}-{turn}"))
                if seconds is not None and turn >= is_warm:
                    times[i].append(seconds)
    for own in times:
        yield f"{statistics.median(own):.1f} ({min(own):.1f} to {max(own):.1f})" if own else "–"


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(JOBS)))
@click.option("--beside", multiple=True, type=click.Path(exists=True, path_type=Path), help="Another `ruwsm`.")
@click.option("--rounds", default=3, show_default=True, help="How often each is timed.")
@click.option("--warm", is_flag=True, help="Time each job after a first run has filled the cache.")
def main(parts: tuple[str, ...], beside: tuple[Path, ...], rounds: int, warm: bool) -> None:
    if "RUWSM_DATA_DIR" not in os.environ:
        from ruwsm_core.common.locations import user_cache

        os.environ["RUWSM_DATA_DIR"] = str(user_cache() / "datasets")  # An empty cache would download them again.
    os.environ["RUWSM_DATA_DIR"] = str(Path(os.environ["RUWSM_DATA_DIR"]).absolute())
    others = [other.absolute() for other in beside]
    releases = [(ROOT, Path(sys.executable).with_name("ruwsm")), *((other.parents[2], other) for other in others)]
    versions = [subprocess.check_output([other, "--version"], text=True).split()[-1] for other in others]
    print("Median seconds, with their range.\n")
    print("| job |", " | ".join(["here", *versions]), "|\n|---|" + "--:|" * len(releases))
    for part in parts or JOBS:
        for job in JOBS[part]:
            cells = " | ".join(_cells(releases, job, rounds, warm))
            print(f"| `{job.format(examples='examples')}` | {cells} |", flush=True)


if __name__ == "__main__":
    main()
