"""The answer of `solve`, in words."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import Any

import click

from ruwsm_core.experiment.plan import Workload
from ruwsm_core.experiment.single import remarks
from ruwsm_core.instances.measure import Line
from ruwsm_core.report.answer import change_to, difference, measure_lines, named, order_in_words, plan_lines, rule_lines
from ruwsm_core.result import Result, instance_of

from .console import printable

Lines = list[tuple[str, str]]

_MOST_LABELS_ON_A_TERMINAL = 200
_MOST_OTHER_LABELS_ON_A_TERMINAL = 20


def _printed(line: Line, workload: Workload) -> Lines:
    if not line.labels:
        return [(line.name, line.text)]
    numbering = " (columns are numbered from 1)" * (line.are_columns and not workload.dataset.content.names)
    labels = _labels(line.labels, _MOST_OTHER_LABELS_ON_A_TERMINAL) + numbering
    return [(line.name, line.text), ("", labels)] if line.text else [(line.name, labels)]


def _alternatives(result: Result, wanted: int) -> list[Line]:
    ranked = (f"{i}. {difference(it, result)}: {change_to(it)}" for i, it in enumerate(result.alternatives, 2))
    return named("next best", [order_in_words(result, wanted), *ranked]) if wanted else []


def _labels(selected: Sequence[Any], most: int = _MOST_LABELS_ON_A_TERMINAL) -> str:
    shown = selected[:most] if sys.stdout.isatty() else selected
    texts = (printable(str(label)) for label in shown)
    rest = f" and {len(selected) - len(shown):,} more (--json lists all)" if len(shown) < len(selected) else ""
    return ", ".join(f'"{text}"' if "," in text else text for text in texts) + rest


def _question(result: Result) -> str:
    question, width = printable(result.question), min(shutil.get_terminal_size().columns, 120)
    return textwrap.fill(question, width, break_on_hyphens=False) + "\n" if sys.stdout.isatty() else question


def print_answer(workload: Workload, result: Result, alternatives: int) -> None:
    dataset, lines, said = workload.dataset, measure_lines(result), remarks(workload, result)
    lines += [Line(name, text) for name, text in said.items() if name != "why"]
    lines.append(Line("method", f"{workload.runs()[0].algorithm}, for {workload.config.problem} on {dataset.title}"))
    if result.oracle_calls is not None:
        lines.append(Line("calls", f"{result.oracle_calls:,}"))
    elements, aim, chosen = dataset.elements(), instance_of(result).objective.aim, workload.selection(result.selected)
    numbering = ", numbered from 0" * (elements.noun == "row" and "names" not in chosen)
    lines.append(Line("size", f"{len(result.selected):,} of {len(elements.labels):,} {aim.elements}{numbering}"))
    if "why" in said:
        lines.append(Line("why", said["why"]))
    lines.append(Line("selected", _labels(chosen.get("names") or chosen["selected"]) or "nothing"))
    lines += rule_lines(result) + plan_lines(result) + _alternatives(result, alternatives)
    click.echo(_question(result))
    for line in lines:
        for name, text in _printed(line, workload):
            click.echo(printable(f"{name:<10} {text}"))
