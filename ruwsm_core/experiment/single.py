"""One algorithm on one instance, with its bound: the work of `ruwsm solve`."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..common.arrays import Ints
from ..common.resources import Resources
from ..errors import InputError
from ..picks import why_nothing_is_picked
from ..plans import Inquiry
from ..problems.registry import PROBLEMS
from ..result import Result, figures_of, instance_of
from ..result_folder import as_written
from ..status import Show
from .narrowing import DEFAULT_SECONDS, narrow_true_gap
from .plan import Task, Workload
from .workbench import Workbench

_STOPS = {
    None: "at the time limit or by Ctrl-C; this is the best set found by then",
    "time": "short of --gap, as a larger sample would pass the time limit; raise --time-limit",
    "memory": "short of --gap, as a larger sample would not fit in memory",
    "profit": "short of --gap, as without a profit there is nothing to take a percentage of",
    "search": "short of --gap, as even on the sample the gap is larger; try --algorithm exact, or more --effort",
}


class Request(NamedTuple):
    """What `solve` takes and a config does not."""

    gap: float | None = None
    compare: list[str] | None = None
    alternatives: int = 0


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_rounded, value))
    if isinstance(value, dict):
        return {key: _rounded(own) for key, own in value.items()}
    return as_written(value) if isinstance(value, float) else value


def _plan(workload: Workload, labels: list[str]) -> Ints:
    """One by one, since a design may repeat a row."""
    elements, plan = workload.dataset.elements(), []
    for label in labels:
        if not len(found := elements.indices([label], "--compare")):
            raise InputError(f"--compare: {elements.noun} {label!r} was left out of the data, so it cannot be scored")
        plan += found.tolist()
    return np.array(plan, np.int64)


def solve_once(workload: Workload, resources: Resources, show: Show | None, request: Request) -> Result:
    resources, (run,) = resources._replace(many_runs=False), workload.runs()
    algorithm = workload.config.algorithm(run.algorithm or "", run.arguments())
    plan = None if request.compare is None else _plan(workload, request.compare)
    if request.gap is None:
        bench = Workbench(workload, resources)
        bench.instance(run)  # A time limit begins after this.
        inquiry = Inquiry(algorithm, run.time_limit, plan, request.alternatives)
        best = bench.solve(replace(run, time_limit=inquiry.time_for_best), bounded=True, show=show)
    else:
        inquiry = Inquiry(algorithm, run.time_limit or DEFAULT_SECONDS, plan, request.alternatives)
        timed = replace(run, time_limit=inquiry.time_for_best)
        best = narrow_true_gap(workload, timed, resources, show, request.gap)
        bench = Workbench(workload, resources, instance_of(best).objective)
    return inquiry.answered(bench.instance(run), best, bench.settings(run), show, resources.threads)


def _remedy(workload: Workload, run: Task) -> str:
    point = dict(run.point)
    if penalties := [name for name in PROBLEMS[workload.config.problem].penalties if name in point]:
        return f"lower --{penalties[0]}, or give your own --costs"
    if "unit_value" in point:
        return "check that --unit-value is in the costs' currency"
    is_unweighted_graph = workload.dataset.direction and workload.dataset.weights is None
    weights = ", or what each is worth with --weights" if is_unweighted_graph else ""
    return f"say what one unit of utility is worth in the costs' currency with --unit-value{weights}"


def _figures(result: Result) -> dict[str, Any]:
    return _rounded(figures_of(result)) | {"optimal": result.optimal}


def _other_sets(workload: Workload, result: Result, request: Request) -> dict[str, Any]:
    def told(other: Result) -> dict[str, Any]:
        figures = {key: value for key, value in _figures(other).items() if key != "oracle_calls"}
        return figures | {"allowed": other.allowed, "breaks": other.breaks} | workload.selection(other.selected)

    sets: dict[str, Any] = {"compared": told(result.compared)} if result.compared else {}
    if request.alternatives:
        sets |= {"alternatives": list(map(told, result.alternatives)), "order_proven": result.order_proven}
    return sets


def remarks(workload: Workload, result: Result) -> dict[str, str]:
    """Those that apply, by their names in the printed answer."""
    found = {"note": note} if (note := PROBLEMS[workload.config.problem].note) else {}
    if result.stopped:
        found["stopped"] = _STOPS[result.details.get("stopped_by")]
    is_empty = len(result.selected) == len(workload.dataset.include)
    if is_empty and (not result.stopped or result.details.get("stopped_by") == "profit"):
        remedy = _remedy(workload, workload.runs()[0])
        found["why"] = why_nothing_is_picked(instance_of(result), workload.name_of, remedy)
    return found


def as_answer(workload: Workload, result: Result, request: Request) -> dict[str, Any]:
    """It holds no timing and no file name, so that the same input gives the same answer."""
    dataset, (run,), why = workload.dataset, workload.runs(), remarks(workload, result).get("why")
    return {
        "problem": workload.config.problem,
        "algorithm": run.algorithm,
        "question": result.question,
        "unused": result.unused,
        **dataset.size(),
        **_figures(result),
        "stopped": result.stopped,
        "synthetic": dataset.synthetic,
        **workload.selection(result.selected),
        **({"why_empty": why} if why else {}),
        **_other_sets(workload, result, request),
    }
