"""One algorithm on one instance, with its bound: the work of `ruwsm solve`."""

from typing import Any

from ..common.resources import Resources
from ..result_folder import as_written
from .plan import Workload
from .workbench import Workbench


def _rounded(value: Any) -> Any:
    return as_written(value) if isinstance(value, float) else value


def solve_once(workload: Workload, resources: Resources) -> dict[str, Any]:
    """The answer holds no timing and no file name, so that the same input gives the same answer."""
    workbench = Workbench(workload, resources._replace(many_runs=False))
    (run,) = workload.runs()
    resources.progress(f"running {run.algorithm}", 0, 1)
    result = workbench.solve(run, bounded=True)
    resources.progress(f"running {run.algorithm}", 1, 1)
    measured = {key: getattr(result, key) for key in ("objective", "utility", "cost")}
    measured |= {"size": len(result.selected), "oracle_calls": result.oracle_calls, "upper_bound": result.upper_bound}
    return {
        "problem": workload.config.problem,
        "algorithm": run.algorithm,
        **workload.dataset.size(),
        **{key: _rounded(value) for key, value in (measured | result.details).items()},
        "stopped": result.stopped,
        "synthetic": workload.dataset.synthetic,
        "selected": workload.dataset.labels(result.selected),
    }
