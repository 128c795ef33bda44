"""The answer of `solve`, in words."""

import math
import sys
from typing import Any

import click

from .console import printable

_MOST_LABELS_ON_A_TERMINAL = 200


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.6g}"


def _quality(answer: dict[str, Any]) -> str:
    bound, scope = answer["upper_bound"], " of the sample" if "holdout_objective" in answer else ""
    shortfall = bound - answer["objective"]
    if shortfall <= 1e-9 * abs(bound):
        return f"optimal{scope.replace('of', 'on')}: at most 0 % below the optimum"
    if bound <= 0:
        return "no set makes a profit, so the empty set is optimal"
    # Rounded up, so that the sentence stays true.
    percent = math.ceil(1e4 * shortfall / bound) / 100
    return f"at most {percent:.2f} % below the optimum{scope} (upper bound {_number(bound)})"


def _labels(selected: list[Any]) -> str:
    shown = selected[:_MOST_LABELS_ON_A_TERMINAL] if sys.stdout.isatty() else selected
    texts = (printable(str(label)) for label in shown)
    rest = f" and {len(selected) - len(shown):,} more (--json lists all)" if len(shown) < len(selected) else ""
    return ", ".join(f'"{text}"' if "," in text else text for text in texts) + rest


def print_answer(answer: dict[str, Any], title: str, penalties: dict[str, float]) -> None:
    costs = ", ".join(f"{name} = {value:g}" for name, value in penalties.items()) or "your costs"
    click.echo(printable(f"{answer['problem']} on {title}, with {costs}, by {answer['algorithm']}"))
    lines = [("profit", _number(answer["objective"]))]
    if "holdout_objective" in answer:
        estimate = f"{_number(answer['holdout_objective'])} ± {answer['holdout_stderr']:.3g}"
        lines = [
            ("profit", f"{estimate} (independent estimate and its standard error)"),
            ("in sample", f"{lines[0][1]} (on the RR sets that chose the nodes, as are the figures below)"),
        ]
    lines += [("utility", _number(answer["utility"])), ("cost", _number(answer["cost"])), ("quality", _quality(answer))]
    if answer["stopped"]:
        lines.append(("stopped", "at the time limit; this is the best set found by then"))
    if answer["oracle_calls"] is not None:
        lines.append(("calls", f"{answer['oracle_calls']:,}"))
    lines.append(
        ("size", f"{answer['size']:,} of {answer['n']:,} {'nodes' if 'm' in answer else 'rows, numbered from 0'}")
    )
    lines.append(("selected", _labels(answer["selected"]) or "nothing"))
    for name, text in lines:
        click.echo(f"{name:<10} {text}")
