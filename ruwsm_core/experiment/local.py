"""Runs tasks on this computer's cores. Kernels release the GIL, so threads suffice and share one sample."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed

from ..common.concurrency import one_blas_thread
from ..common.resources import Resources
from .failures import Failure
from .plan import Task, Workload
from .workbench import Record, Workbench

Batch = tuple[Workload, list[Task]]
Finished = tuple[Workload, Task, Record | Failure]


def _run_batch(workload: Workload, tasks: list[Task], resources: Resources) -> Iterator[Finished]:
    workbench = Workbench(workload, resources)
    # Some builds of BLAS keep their limit for each thread.
    pool = ThreadPoolExecutor(resources.threads, initializer=one_blas_thread)
    try:
        futures = {pool.submit(workbench.attempt, task): task for task in tasks}
        for future in as_completed(futures):
            yield workload, futures.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def run_locally(batches: list[Batch], resources: Resources) -> Iterator[Finished]:
    """One dataset and seed at a time, so that only one sample is in memory."""
    for workload, tasks in batches:
        with one_blas_thread():
            yield from _run_batch(workload, tasks, resources)
