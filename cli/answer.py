"""The answer of `solve`, in words."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import Any

import click

from ruwsm_core.experiment.plan import Workload
from ruwsm_core.problems.registry import PROBLEMS
from ruwsm_core.result import Result, figures_of, instance_of

from .console import printable

Answer = dict[str, Any]
Lines = list[tuple[str, str]]

_MOST_LABELS_ON_A_TERMINAL = 200
_MOST_OTHER_LABELS_ON_A_TERMINAL = 20
_STOPS = {
    None: "at the time limit or by Ctrl-C; this is the best set found by then",
    "time": "short of --gap, as a larger sample would pass the time limit; raise --time-limit",
    "memory": "short of --gap, as a larger sample would not fit in memory",
    "profit": "short of --gap, as without a profit there is nothing to take a percentage of",
    "search": "short of --gap, as even on the sample the gap is larger; try --algorithm exact, or more --effort",
}


def _measure_lines(result: Result, workload: Workload) -> Lines:
    instance, lines = instance_of(result), []
    for line in instance.objective.measure.lines(instance, figures_of(result) | {"selected": result.selected}):
        lines.append((line.name, line.text))
        if line.labels:
            numbering = " (columns are numbered from 1)" * (line.are_columns and not workload.dataset.content.names)
            lines.append(("", _labels(line.labels, _MOST_OTHER_LABELS_ON_A_TERMINAL) + numbering))
    return lines


def _labels(selected: Sequence[Any], most: int = _MOST_LABELS_ON_A_TERMINAL) -> str:
    shown = selected[:most] if sys.stdout.isatty() else selected
    texts = (printable(str(label)) for label in shown)
    rest = f" and {len(selected) - len(shown):,} more (--json lists all)" if len(shown) < len(selected) else ""
    return ", ".join(f'"{text}"' if "," in text else text for text in texts) + rest


def _question(result: Result) -> str:
    question, width = printable(result.question), min(shutil.get_terminal_size().columns, 120)
    return textwrap.fill(question, width, break_on_hyphens=False) + "\n" if sys.stdout.isatty() else question


def print_answer(answer: Answer, workload: Workload, result: Result) -> None:
    lines = _measure_lines(result, workload)
    if note := PROBLEMS[answer["problem"]].note:
        lines.append(("note", note))
    if answer["stopped"]:
        lines.append(("stopped", _STOPS[answer.get("stopped_by")]))
    lines.append(("method", f"{answer['algorithm']}, for {answer['problem']} on {workload.dataset.title}"))
    if answer["oracle_calls"] is not None:
        lines.append(("calls", f"{answer['oracle_calls']:,}"))
    elements, aim = workload.dataset.elements(), instance_of(result).objective.aim
    numbering = ", numbered from 0" * (elements.noun == "row" and "names" not in answer)
    lines.append(("size", f"{answer['size']:,} of {len(elements.labels):,} {aim.elements}{numbering}"))
    if "why_empty" in answer:
        lines.append(("why", answer["why_empty"]))
    lines.append(("selected", _labels(answer.get("names") or answer["selected"]) or "nothing"))
    click.echo(_question(result))
    for name, text in lines:
        click.echo(printable(f"{name:<10} {text}"))
