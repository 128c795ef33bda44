"""Takes configs through to result folders, computing only what the folders do not have."""

import contextlib
import functools
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..common.concurrency import Progress, no_progress
from ..common.machine import core_count
from ..common.resources import Resources
from ..data.dataset import STAND_IN_TITLE
from ..data.registry import download_missing
from ..errors import InputError, listed
from ..report.derived import changing_tables
from ..report.present import present
from ..result_folder import check_folder, locked, read_manifest
from . import cluster
from .config import Config
from .failures import Failure
from .journal import Journal
from .local import Batch, Finished, run_locally
from .plan import Task, Workload, downloadable_datasets, load_workloads
from .plugins import change_finder
from .tables import describe_run, write_results
from .workbench import Record

logger = logging.getLogger(__name__)

Executor = Callable[[list[Batch]], Iterator[Finished]]


@dataclass(frozen=True)
class RunOptions:
    jobs: int = field(default_factory=core_count)
    fresh: bool = False
    plots: bool = True
    stand_in: bool = False
    scheduler: str | None = None
    progress: Progress = no_progress


class Tally(NamedTuple):
    folder: Path
    computed: int
    reused: int
    failures: list[Failure]


def _name_run(workload: Workload, task: Task) -> str:
    """Name a run by its algorithm, its dataset and its settings, as in "up on protein (epsilon=0.1, q=2)"."""
    settings = {
        "epsilon": task.epsilon,
        **dict(task.point),
        "noise": task.noise or None,
        "repeat": task.repeat or None,
        "gamma": task.gamma,
    }
    # A quota that names a group is text.
    shown = [
        f"{name}={value!r}" if isinstance(value, str) else f"{name}={value:g}"
        for name, value in settings.items()
        if value is not None
    ]
    shown += [f"{key}={value!r}" for key, value in task.arguments().items()]
    if len(workload.config.seeds) > 1:
        shown.append(f"seed={workload.seed}")
    run = f"{task.algorithm or 'the upper bound'} on {workload.dataset.name}"
    return f"{run} ({', '.join(shown)})" if shown else run


def _fill_folder(
    folder: Path, workloads: list[Workload], execute: Executor, options: RunOptions, shared: dict[str, Record]
) -> Tally:
    """Compute the runs that a folder lacks, and write its tables.

    `shared` holds the runs that this command has computed so far, since another of its experiments may have the same.
    """
    config, journal = workloads[0].config, Journal(folder, options.fresh)
    batches: list[Batch] = []
    reused = computed = 0
    change_in = change_finder(config.plugins)
    for workload in workloads:
        # Bounds go first, because `refine` would wait for them.
        runs = workload.runs()
        keys = {task: workload.key(task) for task in workload.bounds() + runs}
        for key in keys.values():
            if change_in(journal.records.get(key, {})):
                del journal.records[key]
            if key not in journal.records and key in shared:
                journal.save(key, shared[key])
        tasks = [task for task, key in keys.items() if key not in journal.records]
        reused += len(set(runs) - set(tasks))
        if tasks:
            batches.append((workload, tasks))
    total, failed = sum(len(tasks) for _, tasks in batches), []
    for done, (workload, task, result) in enumerate(execute(batches), 1):
        if isinstance(result, Failure):
            failed.append((result._replace(run=_name_run(workload, task)), describe_run(workload, task)))
        else:
            journal.save(workload.key(task), result)
            shared[workload.key(task)] = result
            computed += task.algorithm is not None
            if changed := change_in(result):
                logger.warning(
                    "runs used another %s than this computer has now; restart any workers, and run again", changed
                )
        options.progress(config.name, done, total)
    failed.sort(key=lambda pair: pair[0].message)
    described = [run | {"message": failure.message} for failure, run in failed]
    with changing_tables(folder):
        write_results(folder, config, workloads, journal.records, described)
    return Tally(folder, computed, reused, [failure for failure, _ in failed])


@contextlib.contextmanager
def _executor(options: RunOptions) -> Iterator[Executor]:
    if options.scheduler is None:
        yield functools.partial(run_locally, resources=Resources(options.jobs, options.progress))
    else:
        with cluster.connect(options.scheduler) as client:
            yield functools.partial(cluster.run_on_cluster, client=client)


def uses_stand_ins(config: Config, options: RunOptions) -> bool:
    """Tell whether synthetic data takes the place of some of this config's datasets."""
    return options.stand_in and bool(downloadable_datasets(config))


def _is_stand_in(dataset: dict[str, Any]) -> bool:
    return bool(dataset.get("synthetic")) and str(dataset.get("title")).startswith(STAND_IN_TITLE)


def check_folders(experiments: dict[Path, Config], options: RunOptions) -> None:
    """Refuse a folder where these experiments would replace something of value."""
    for folder, config in experiments.items():
        check_folder(folder, "run")
        if not uses_stand_ins(config, options) or not (folder / "manifest.json").exists():
            continue
        datasets = read_manifest(folder).get("datasets", [])
        real = [dataset.get("name") for dataset in datasets if not dataset.get("synthetic")]
        # An earlier run with stand-ins may have used built-in datasets beside them, and can be continued.
        if real and not any(map(_is_stand_in, datasets)):
            raise InputError(
                f"{folder} holds results on real data ({listed(real)}), which --stand-in would replace with "
                "synthetic ones; give --out another folder"
            )


def run_experiments(experiments: dict[Path, Config], options: RunOptions) -> Iterator[Tally]:
    """Every folder is checked and all data is loaded before anything is computed."""
    check_folders(experiments, options)
    if not options.stand_in:
        download_missing(entry for config in experiments.values() for entry in downloadable_datasets(config))
    with _executor(options) as execute:
        loaded = {folder: load_workloads(config, options.stand_in) for folder, config in experiments.items()}
        shared: dict[str, Record] = {}
        for folder, workloads in loaded.items():
            with locked(folder):
                tally = _fill_folder(folder, workloads, execute, options, shared)
                present(folder, options.plots, options.jobs)
            yield tally
