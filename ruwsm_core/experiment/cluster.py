"""Runs tasks on a Dask cluster. Data travels through the scheduler, so workers need no shared disk."""

import contextlib
import logging
import pickle
import platform
import sys
import threading
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from ..common.concurrency import Once, one_blas_thread
from ..common.machine import core_count, limit_memory
from ..common.resources import Resources
from ..errors import InputError, RunError
from .failures import Failure
from .local import Batch, Finished
from .own_code import watched
from .plan import Task, Workload
from .workbench import Record, Workbench

logger = logging.getLogger(__name__)

_CONNECT_SECONDS = 5
_SECONDS_BETWEEN_COUNTS = 5
_KILLED = Failure("it kills its worker, also when it runs alone; the worker's log may say why, such as lack of memory")

Versions = dict[str, str]

# On a worker: the workbenches of the datasets in progress.
_workbenches = Once()


def _hold(packed: bytes) -> bytes:
    return packed


def _attempt(packed: bytes, token: str, python: str, versions: Versions, task: Task) -> Record | Failure:
    from distributed import get_worker

    worker = get_worker()
    # Checked here too, since a worker may join after the client did.
    _check_python(worker.address, platform.python_version(), python)
    _check_versions(worker.address, _version_finder()(), versions)

    def build() -> Workbench:
        watched()
        workload = pickle.loads(packed)
        worker.log_event("ruwsm", {"built": workload.dataset.name, "token": token, "worker": worker.address})
        limit_memory(worker.memory_manager.memory_limit)
        one_blas_thread()
        try:
            return Workbench(workload, Resources(min(worker.state.nthreads, core_count())))
        except InputError as error:
            raise InputError(f"on the worker at {worker.address}: {error}") from None

    return _workbenches.get(token, build).attempt(task)


def _release(token: str) -> None:
    _workbenches.forget(token)


def _pack(workload: Workload) -> bytes:
    import cloudpickle

    for plugin in workload.config.plugins.values():
        for name in plugin.local_modules:
            cloudpickle.register_pickle_by_value(sys.modules[name])
    return cloudpickle.dumps(workload)


def _version_finder() -> Callable[[], Versions]:
    """A closure travels by value, so it also runs on a worker that lacks ruwsm."""

    def versions() -> Versions:
        """Of all that a run's identity names."""
        try:
            from importlib import metadata

            import numpy
            import scipy

            source = __import__("ruwsm_core.common.digests").common.digests.source_digest()
            highs = metadata.version("highspy")
        except ImportError:
            return {}
        return {"ruwsm": source, "NumPy": numpy.__version__, "SciPy": scipy.__version__, "highspy": highs}

    return versions


def _check_python(worker: str, found: str, wanted: str) -> None:
    """This comes before any code is sent by value, since another minor version's bytecode can crash Python."""
    if found.split(".")[:2] != wanted.split(".")[:2]:
        raise InputError(
            f"the worker at {worker} has Python {found} and this computer has {wanted}; "
            f"start it with Python {wanted.rpartition('.')[0]}"
        )


def _check_versions(worker: str, found: Versions, wanted: Versions) -> None:
    if found.get("ruwsm") != wanted["ruwsm"]:
        lacks = "another version of" if found else "no"
        raise InputError(f"the worker at {worker} has {lacks} ruwsm; install the same one everywhere")
    for package, version in wanted.items():
        if found[package] != version:
            raise InputError(
                f"the worker at {worker} has {package} {found[package]} and this computer has {version}, so their "
                f"results may differ; run pip install {package.lower()}=={version} there, and restart the worker"
            )


def _warn_without_workers(client: Any, done: threading.Event) -> None:
    """Only at the second count in a row that finds none, since Dask may be restarting them."""
    empty_counts = 0
    with contextlib.suppress(Exception):  # The runs report a lost connection.
        while not done.wait(_SECONDS_BETWEEN_COUNTS):
            empty_counts = 0 if client.nthreads() else empty_counts + 1
            if empty_counts == 2:
                logger.warning(
                    "no worker is left at %s; waiting for one. Start one, or press Ctrl-C: finished runs are saved",
                    client.scheduler.address,
                )


@contextlib.contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: in a checkout of ruwsm, run pip install ".[cluster]"') from None
    # It logs a lost connection with a traceback, which the error here says in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")  # Those that matter are checked below.
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--scheduler {address}: {error}; an address looks like tcp://HOST:8786") from None
    except (OSError, RuntimeError):
        raise RunError(
            f"no Dask scheduler answered at {address} within {_CONNECT_SECONDS} s; "
            "check the address, and that `dask scheduler` runs there"
        ) from None
    with client:
        # A function of the standard library travels by name.
        pythons, versions = client.run(platform.python_version), _version_finder()
        if not pythons:
            logger.warning("the scheduler at %s has no workers; waiting for one", address)
        for worker, python in pythons.items():
            _check_python(worker, python, platform.python_version())
        for worker, found in client.run(versions, workers=list(pythons)).items():
            _check_versions(worker, found, versions())
        done = threading.Event()
        threading.Thread(target=_warn_without_workers, args=(client, done), daemon=True).start()
        try:
            yield client
        finally:
            done.set()


def run_on_cluster(batches: list[Batch], client: Any) -> Iterator[Finished]:
    """Dask gives up on every run that was on a dying worker too often, so each of those is tried again alone."""
    suspects: list[Batch] = []
    for workload, task, result in _run_together(batches, client):
        if result is _KILLED:
            suspects.append((workload, [task]))
        else:
            yield workload, task, result
    for batch in suspects:
        yield from _run_together([batch], client)


def _run_together(batches: list[Batch], client: Any) -> Iterator[Finished]:
    from distributed import KilledWorker, as_completed

    futures, tokens = {}, [uuid.uuid4().hex for _ in batches]
    python, versions = platform.python_version(), _version_finder()()
    for token, (workload, tasks) in zip(tokens, batches, strict=True):
        with warnings.catch_warnings():
            # As a task, unlike scattered data, it stays with the scheduler and survives the death of any worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            packed = client.submit(_hold, _pack(workload), key=f"data-{token}")
        for i, task in enumerate(tasks):
            future = client.submit(_attempt, packed, token, python, versions, task, key=f"run-{token}-{i}")
            futures[future] = (token, workload, task)
    unfinished = Counter(token for token, _, _ in futures.values())
    try:
        for future in as_completed(futures, loop=client.loop):
            token, workload, task = futures.pop(future)
            if future.cancelled():
                raise ConnectionError
            try:
                result = future.result()
            except KilledWorker:
                result = _KILLED
            yield workload, task, result
            unfinished[token] -= 1
            if not unfinished[token]:
                client.run(_release, token, on_error="ignore")
    except OSError:
        raise RunError("the connection to the scheduler was lost; the same command goes on from here") from None
    finally:
        if futures and client.status == "running":
            with contextlib.suppress(OSError):
                client.cancel(list(futures))
                for token in tokens:
                    client.run(_release, token, on_error="ignore")
