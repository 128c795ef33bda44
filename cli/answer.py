"""The answer of `solve`, in words."""

import sys
from typing import Any

import click

from ruwsm_core.errors import counted
from ruwsm_core.experiment.plan import Workload
from ruwsm_core.problems.registry import PROBLEMS

from .console import printable
from .quality import Answer, cost_quality, number, quality, true_quality

Lines = list[tuple[str, str]]

_MOST_LABELS_ON_A_TERMINAL = 200
_MOST_UNSERVED_ON_A_TERMINAL = 20
_STOPS = {
    None: "at the time limit; this is the best set found by then",
    "time": "short of --gap, as a larger sample would pass the time limit; raise --time-limit",
    "memory": "short of --gap, as a larger sample would not fit in memory",
    "profit": "short of --gap, as without a profit there is nothing to take a percentage of",
    "search": "short of --gap, as even on the sample the gap is larger; try --algorithm exact, or more --effort",
}


def _exact_lines(answer: Answer) -> Lines:
    amounts = {"profit": "objective", "utility": "utility", "cost": "cost"}
    return [*((name, number(answer[key])) for name, key in amounts.items()), ("quality", quality(answer))]


def _sampled_lines(answer: Answer) -> Lines:
    gap, bounds = true_quality(answer)
    estimate = f"{number(answer['holdout_objective'])} ± {answer['holdout_stderr']:.3g}"
    advice = f"to narrow this, ask for --gap PERCENT, or for more than these {answer['samples']:,} --samples"
    return [
        ("quality", gap),
        ("", bounds),
        *[("", advice)] * ("stopped_by" not in answer),
        ("profit", f"{estimate} (independent estimate and its standard error)"),
        ("in sample", f"{number(answer['objective'])}, {quality(answer, ' of the sample')}"),
        ("utility", f"{number(answer['utility'])} in the sample"),
        ("cost", number(answer["cost"])),
    ]


def _total_cost_lines(answer: Answer, workload: Workload) -> Lines:
    options: Any = workload.config.options
    total, unserved, radius = answer["total_cost"], answer["unserved"], options.radius
    parts = f"{number(answer['cost'])} for the chosen rows, {number(max(total - answer['cost'], 0))} for serving"
    scope = " of serving as many" * bool(unserved and not radius)
    lines = [("total cost", f"{number(total)} ({parts})")]
    if answer["size"] or not scope:  # Of the sets that serve nobody, the empty one is trivially the cheapest.
        lines.append(("quality", cost_quality(answer, scope)))
    if not unserved:
        return lines
    if radius:
        meaning = f"with no chosen row within the radius, counted as {radius:,g} away"
    elif answer.get("unserved_bound") == len(unserved):
        meaning = "left out of the total cost; no allowed set serves more"
    else:
        meaning = "left out of the total cost; another allowed set may serve more"
    names = _labels(unserved, _MOST_UNSERVED_ON_A_TERMINAL)
    names += " (columns are numbered from 1)" * (options.table != "points" and not workload.dataset.content.names)
    return [*lines, ("unserved", f"{counted(len(unserved), 'customer')} {meaning}:"), ("", names)]


def _labels(selected: list[Any], most: int = _MOST_LABELS_ON_A_TERMINAL) -> str:
    shown = selected[:most] if sys.stdout.isatty() else selected
    texts = (printable(str(label)) for label in shown)
    rest = f" and {len(selected) - len(shown):,} more (--json lists all)" if len(shown) < len(selected) else ""
    return ", ".join(f'"{text}"' if "," in text else text for text in texts) + rest


def _title(answer: Answer, workload: Workload) -> str:
    settings = ["your costs"] * (workload.dataset.costs is not None)
    settings += [f"{name} = {value:,g}" for name, value in workload.runs()[0].point]
    return f"{answer['problem']} on {workload.dataset.title}, with {', '.join(settings)}, by {answer['algorithm']}"


def print_answer(answer: Answer, workload: Workload) -> None:
    if "total_cost" in answer:
        lines = _total_cost_lines(answer, workload)
    else:
        lines = _sampled_lines(answer) if "true_upper_bound" in answer else _exact_lines(answer)
    if note := PROBLEMS[answer["problem"]].note:
        lines.append(("note", note))
    if answer["stopped"]:
        lines.append(("stopped", _STOPS[answer.get("stopped_by")]))
    if answer["oracle_calls"] is not None:
        lines.append(("calls", f"{answer['oracle_calls']:,}"))
    if direction := workload.dataset.direction:
        lines.append(("direction", f"arcs run {direction}"))
    elements = workload.dataset.elements()
    numbering = ", numbered from 0" * (elements.noun == "row" and "names" not in answer)
    lines.append(("size", f"{answer['size']:,} of {len(elements.labels):,} {elements.noun}s{numbering}"))
    if "why_empty" in answer:
        lines.append(("why", answer["why_empty"]))
    lines.append(("selected", _labels(answer.get("names") or answer["selected"]) or "nothing"))
    click.echo(printable(_title(answer, workload)))
    for name, text in lines:
        click.echo(printable(f"{name:<10} {text}"))
