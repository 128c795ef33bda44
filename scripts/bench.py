"""Prints the tables of docs/performance.md, and draws its figure. Run it alone on the machine."""

import platform

import bench_designs
import bench_facility
import bench_jobs
import bench_peers
import bench_published
import bench_quality
import bench_regression
import bench_representatives
import bench_rivals
import bench_rules
import bench_scale
import bench_small
import click
from timing import OUT

from ruwsm_core.common.machine import core_count

TABLES = {
    "peers": bench_peers,
    "scale": bench_scale,
    "rules": bench_rules,
    "rivals": bench_rivals,
    "quality": bench_quality,
    "facility": bench_facility,
    "representatives": bench_representatives,
    "regression": bench_regression,
    "designs": bench_designs,
    "published": bench_published,
    "small": bench_small,
    "jobs": bench_jobs,
}
PARTS = (*TABLES, "growth")


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(parts: tuple[str, ...]) -> None:
    OUT.mkdir(parents=True, exist_ok=True)
    print(f"{platform.system()} {platform.machine()}, {core_count()} cores, Python {platform.python_version()}")
    for part in parts or PARTS:
        print()
        if part == "growth":
            (OUT / "growth.png").write_bytes(bench_scale.growth_figure())
            print(f"drew {OUT / 'growth.png'}")
        else:
            for line in TABLES[part].table():
                print(line, flush=True)


if __name__ == "__main__":
    main()
