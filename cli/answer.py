"""The answer of `solve`, in words."""

import decimal
import math
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import TYPE_CHECKING, Any

import click

from ruwsm_core.errors import counted
from ruwsm_core.problems.registry import PROBLEMS

from .console import printable

if TYPE_CHECKING:
    from ruwsm_core.experiment.plan import Workload

Answer = dict[str, Any]
Lines = list[tuple[str, str]]

_MOST_LABELS_ON_A_TERMINAL = 200
_MOST_UNSERVED_ON_A_TERMINAL = 20
_STOPS = {
    None: "at the time limit; this is the best set found by then",
    "time": "short of --gap, as a larger sample would pass the time limit; raise --time-limit",
    "memory": "short of --gap, as a larger sample would not fit in memory",
    "search": "short of --gap, as even on the sample the gap is larger; try --algorithm exact, or more --effort",
}


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.6g}"


def _rounded(value: float, rounding: str, digits: int = 6) -> str:
    """Up or down, so that the sentence around it stays true."""
    digits = max(digits, len(f"{abs(value):.0f}") if abs(value) < 1e15 else 0)
    return f"{float(decimal.Context(digits, rounding).create_decimal(repr(value))):,.{digits}g}"


def _shortfall(found: float, bound: float) -> str:
    """A share of the bound, or where that would say nothing, an amount."""
    if found <= 0:
        return _rounded(bound - found, ROUND_CEILING, 3)
    return f"{math.ceil(1e4 * (bound - found) / bound) / 100:.2f} %"


def _quality(answer: Answer, scope: str = "") -> str:
    from ruwsm_core.algorithms.comparisons import OPTIMAL_WITHIN

    profit, bound = answer["objective"], answer["upper_bound"]
    if bound is None:
        return "no bound is proven"
    if bound - profit <= OPTIMAL_WITHIN * abs(profit):
        return f"optimal{scope.replace('of', 'on')}: at most 0 % below the optimum"
    return (
        f"at most {_shortfall(profit, bound)} below the optimum{scope} (upper bound {_rounded(bound, ROUND_CEILING)})"
    )


def _exact_lines(answer: Answer) -> Lines:
    amounts = {"profit": "objective", "utility": "utility", "cost": "cost"}
    return [*((name, _number(answer[key])) for name, key in amounts.items()), ("quality", _quality(answer))]


def _sampled_lines(answer: Answer) -> Lines:
    lower, upper = answer["true_lower_bound"], answer["true_upper_bound"]
    least, most = _rounded(lower, ROUND_FLOOR), _rounded(upper, ROUND_CEILING)
    confidence = f"{100 * answer['confidence']:g} % confidence"
    estimate = f"{_number(answer['holdout_objective'])} ± {answer['holdout_stderr']:.3g}"
    lines = [
        (
            "quality",
            f"at most {_shortfall(lower, upper)} below the true optimum, with {confidence}:",
        ),
        (
            "",
            f"this set earns at least {least}, and no set more than {most}",
        ),
    ]
    if "stopped_by" not in answer:
        lines.append(
            ("", f"to narrow this, ask for --gap PERCENT, or for more than these {answer['samples']:,} --samples")
        )
    return [
        *lines,
        ("profit", f"{estimate} (independent estimate and its standard error)"),
        ("in sample", f"{_number(answer['objective'])}, {_quality(answer, ' of the sample')}"),
        ("utility", f"{_number(answer['utility'])} in the sample"),
        ("cost", _number(answer["cost"])),
    ]


def _cost_quality(answer: Answer, scope: str) -> str:
    from ruwsm_core.algorithms.comparisons import OPTIMAL_WITHIN

    total, least = answer["total_cost"], answer["total_cost_bound"]
    if least is None:
        return "no bound is proven"
    if total - least <= OPTIMAL_WITHIN * total:
        word = "optimal: " * (len(answer["unserved"]) == answer.get("unserved_bound", len(answer["unserved"])))
        return f"{word}at most 0 % above the least total cost{scope}"
    # A share of the bound, or where that would say nothing, an amount.
    excess = _rounded(total - least, ROUND_CEILING, 3)
    if total < 11 * least:
        excess = f"{math.ceil(1e4 * (total - least) / least) / 100:.2f} %"
    return f"at most {excess} above the least total cost{scope} (lower bound {_rounded(least, ROUND_FLOOR)})"


def _total_cost_lines(answer: Answer, workload: "Workload") -> Lines:
    options: Any = workload.config.options
    total, unserved, radius = answer["total_cost"], answer["unserved"], options.radius
    parts = f"{_number(answer['cost'])} for the chosen rows, {_number(max(total - answer['cost'], 0))} for serving"
    scope = " of serving as many" * bool(unserved and not radius)
    lines = [("total cost", f"{_number(total)} ({parts})"), ("quality", _cost_quality(answer, scope))]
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


def _title(answer: Answer, workload: "Workload") -> str:
    settings = ["your costs"] * (workload.dataset.costs is not None)
    settings += [f"{name} = {value:,g}" for name, value in workload.runs()[0].point]
    return f"{answer['problem']} on {workload.dataset.title}, with {', '.join(settings)}, by {answer['algorithm']}"


def print_answer(answer: Answer, workload: "Workload") -> None:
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
