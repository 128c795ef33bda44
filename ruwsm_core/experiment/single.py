"""One algorithm on one instance, with its bound: the work of `ruwsm solve`."""

from typing import Any

from ..api import lowest_bound
from ..problems.contract import Resources
from ..result_folder import as_written
from .plan import Workload
from .workbench import Workbench


def _rounded(value: Any) -> Any:
    return as_written(value) if isinstance(value, float) else value


def solve_once(workload: Workload, resources: Resources) -> dict[str, Any]:
    """The answer holds no timing and no file name, so that the same input gives the same answer."""
    workbench = Workbench(workload, resources._replace(many_runs=False))
    (run,), (bound,) = workload.runs(), workload.bounds()
    resources.progress(f"running {run.algorithm}", 0, 1)
    record = workbench.compute(run)
    resources.progress(f"running {run.algorithm}", 1, 1)
    if record["upper_bound"] != record["objective"]:
        resources.progress("bounding the optimum", 0, 1)
        record["upper_bound"] = lowest_bound(record["upper_bound"], workbench.compute(bound)["upper_bound"])
        resources.progress("bounding the optimum", 1, 1)
    keys = (
        "objective",
        "utility",
        "cost",
        "size",
        "oracle_calls",
        "upper_bound",
        "holdout_objective",
        "holdout_stderr",
    )
    return {
        "problem": workload.config.problem,
        "algorithm": run.algorithm,
        **workload.dataset.size(),
        **{key: _rounded(record[key]) for key in keys if key in record},
        "stopped": bool(record["stopped"]),
        "synthetic": workload.dataset.synthetic,
        "selected": workload.dataset.labels(record["selected"]),
    }
