"""One algorithm on one instance, with its bound: the work of `ruwsm solve`."""

from pathlib import Path
from typing import Any

from ..common.resources import Resources
from ..picks import why_nothing_is_picked
from ..problems.registry import PROBLEMS
from ..result import Result, figures_of, instance_of
from ..result_folder import NUMBER_FORMAT, as_spreadsheet_text, as_written, write_atomically
from ..status import Show
from .narrowing import narrow_true_gap
from .plan import Task, Workload
from .workbench import Workbench


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_rounded, value))
    return as_written(value) if isinstance(value, float) else value


def solve_once(workload: Workload, resources: Resources, show: Show | None, gap: float | None = None) -> Result:
    resources = resources._replace(many_runs=False)
    if gap is not None:
        return narrow_true_gap(workload, workload.runs()[0], resources, show, gap)
    return Workbench(workload, resources).solve(workload.runs()[0], bounded=True, show=show)


def _remedy(workload: Workload, run: Task) -> str:
    point = dict(run.point)
    if penalties := [name for name in PROBLEMS[workload.config.problem].penalties if name in point]:
        return f"lower --{penalties[0]}, or give your own --costs"
    if "unit_value" in point:
        return "check that --unit-value is in the costs' currency"
    weights = (
        ", or what each is worth with --weights"
        if workload.dataset.direction and workload.dataset.weights is None
        else ""
    )
    return f"say what one unit of utility is worth in the costs' currency with --unit-value{weights}"


def as_answer(workload: Workload, result: Result) -> dict[str, Any]:
    """It holds no timing and no file name, so that the same input gives the same answer."""
    dataset, (run,) = workload.dataset, workload.runs()
    answer = {
        "problem": workload.config.problem,
        "algorithm": run.algorithm,
        "question": result.question,
        "unused": result.unused,
        **dataset.size(),
        **{key: _rounded(value) for key, value in figures_of(result).items()},
        "optimal": result.optimal,
        "stopped": result.stopped,
        "synthetic": dataset.synthetic,
        **workload.selection(result.selected),
    }
    if len(result.selected) == len(dataset.include) and (
        not result.stopped or result.details.get("stopped_by") == "profit"
    ):
        answer["why_empty"] = why_nothing_is_picked(instance_of(result), workload.name_of, _remedy(workload, run))
    return answer


def _write_table(path: Path, table: Any, texts: list[str]) -> None:
    for column in texts:
        table[column] = table[column].map(lambda label: as_spreadsheet_text(str(label)), na_action="ignore")
    content = table.to_csv(index=False, float_format=NUMBER_FORMAT, lineterminator="\n")
    write_atomically(path, [content.encode()], advice="")


def write_picks(path: Path, workload: Workload, result: Result) -> None:
    table = result.to_frame()
    table["label"] = workload.dataset.names(table.index) or workload.dataset.labels(table.index)
    _write_table(path, table, ["label"])


def write_assignments(path: Path, workload: Workload, result: Result) -> None:
    _write_table(path, result.assignments(), ["customer", "site"])


def write_map(path: Path, workload: Workload, result: Result) -> None:
    from ..report.draw import map_file
    from ..report.names import titled

    point = workload.runs()[0].point
    sketch, title = workload.sketch(point, result.selected) or {}, titled(workload.dataset.title, dict(point))
    write_atomically(path, [map_file(sketch, title, path.suffix[1:].lower())], advice="")
