"""One answer as a page, for a reader who has never heard of ruwsm."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

import numpy as np
import pandas as pd

from .. import __version__
from ..alternatives import Standing
from ..common.wording import number, rounded
from ..instances.certificate import distance_in_words
from ..instances.measure import Line
from ..instances.terms import PROFIT
from ..result import Result, figures_of, instance_of
from ..solving import scored
from . import answer
from .numbers import as_text, exact, measured
from .templates import as_table, filled

_MOST_BARS, _MOST_ROWS = 30, 300
_HEADS = {"label": "name", "gain": "adds", "saving": "saves"}
_HEADS |= {"loss_if_dropped": "lost if dropped", "total_cost": "total cost so far", "unserved": "still unserved"}


def _verdict(result: Result) -> str:
    """The certificate in a sentence."""
    certificate, noun = result.certificate, answer.noun_of(result)
    better, rounding = ("higher", ROUND_CEILING) if certificate.more_is_better else ("lower", ROUND_FLOOR)
    others = "no other choice within these limits"
    if shortfall := answer.shortfall_of(result):
        others += " that serves as many"
    unserved = f" It leaves {shortfall:,} unserved, who are not in the {noun}." * bool(shortfall)
    if certificate.bound is None:
        return f"This is the best choice that was found. How close it is to the best possible is not proven.{unserved}"
    if certificate.optimal:
        return f"This is the best possible choice: it is proven that {others} has a {better} {noun}.{unserved}"
    distance, bound = distance_in_words(certificate, "the best possible"), rounded(certificate.bound, rounding)
    if certificate.confidence:
        return (
            f"With {100 * certificate.confidence:g} % confidence, the expected {noun} of this choice is {distance}: "
            f"it is at least {rounded(certificate.value, ROUND_FLOOR)}, and {others} has more than {bound}."
        )
    return f"The {noun} is {distance}: it is proven that {others} has a {noun} {better} than {bound}.{unserved}"


def _headline(result: Result) -> list[tuple[str, str]]:
    instance = instance_of(result)
    budget, noun = instance.limits.budget, answer.noun_of(result)
    figures = [(f"{len(result.selected):,}", f"{instance.objective.aim.elements} chosen")]
    if instance.costs.any():
        figures.append((number(result.cost), "spent" + f", of {number(budget)}" * (budget < math.inf)))
    if noun == PROFIT.noun:
        figures.append((number(answer.value_of(result) + result.cost), "value gained"))
    meaning = f"value: {instance.objective.aim.quantity}" if noun == "value" and instance.unit_value == 1 else noun
    figures.append((answer.value_in_words(result), meaning))
    return figures + instance.objective.measure.highlights(instance, figures_of(result))


def _shown(picks: pd.DataFrame, result: Result) -> pd.DataFrame:
    """Without the columns that hold a constant of the search, or nothing at all."""
    hidden = [] if instance_of(result).objective.measure.has_plain_gains else ["gain", "running_profit"]
    hidden += [name for name in ("cost", "unserved") if name in picks and not picks[name].any()]
    so_far = {"running_profit": f"{answer.noun_of(result)} so far"}
    return picks.drop(columns=hidden, errors="ignore").dropna(axis=1, how="all").rename(columns=so_far)


def _table(picks: pd.DataFrame) -> dict[str, Any]:
    numbers = picks.select_dtypes("number")
    amounts = [name for name in numbers if name in {*_HEADS, "cost"} or name.endswith(" so far")]
    cells = (
        picks.astype(str).assign(**as_text(numbers, exact)).assign(**as_text(numbers[amounts]).replace("inf", "needed"))
    )
    cells["label"] = cells.pop("order") + ". " + cells["label"]
    return as_table(cells.rename(columns=_HEADS), text_columns=[0])


def _bars(picks: pd.DataFrame, result: Result) -> dict[str, Any] | None:
    if column := next((name for name in ("saving", "gain") if name in picks), None):
        amounts = picks.filter([column, "cost"]).rename(columns=_HEADS | {"cost": "costs"})
    elif len(picks) > 1 and "unserved" in picks:
        everyone = answer.shortfall_of(scored(instance_of(result), np.empty(0, np.int64), None))
        amounts = pd.DataFrame({"adds in customers served": -np.diff(picks["unserved"], prepend=everyone)})
    else:
        return None
    longest, as_number = np.nanmax(amounts.to_numpy()) or 1.0, measured(amounts.to_numpy().flat)
    rows = [
        (label, [(max(np.nan_to_num(62 * amount / longest), 0), as_number(amount)) for amount in row])
        for label, row in zip(picks["label"], amounts.to_numpy(), strict=True)
    ]
    return {"kinds": list(amounts), "rows": rows}


def _grouped(lines: list[Line]) -> list[tuple[str, list[Line]]]:
    groups: list[tuple[str, list[Line]]] = []
    for line in lines:
        if line.name or not groups:
            groups.append((line.name, []))
        groups[-1][1].append(line)
    return groups


def _alternatives(result: Result) -> dict[str, Any]:
    ranked, noun = [result, *result.alternatives], answer.noun_of(result)
    amounts = {noun: [Standing.of(it).certificate.value for it in ranked], "cost": [it.cost for it in ranked]}
    cells = as_text(pd.DataFrame(amounts)).iloc[:, : 1 + any(amounts["cost"])]
    changes = ["the answer", *map(answer.change_to, result.alternatives)]
    cells.insert(0, "choice", [f"{place}. {change}" for place, change in enumerate(changes, 1)])
    cells.insert(2, "difference", ["", *(answer.difference(it, result) for it in result.alternatives)])
    return as_table(cells, text_columns=[0])


def render_handout(result: Result, picks: pd.DataFrame, alternatives: int, **about: Any) -> bytes:
    """`about` has the `dataset`, the `command`, the `notes`, and the `map` if there is one."""
    picks, objective = _shown(picks, result), instance_of(result).objective
    return filled(
        "handout.html",
        title=f"Which {objective.aim.elements} to choose: {about['dataset'].title}",
        question=result.question,
        headline=_headline(result),
        verdict=_verdict(result),
        names=list(picks.get("label", [])),
        picks=_table(picks[:_MOST_ROWS]) if len(picks) else None,
        bars=_bars(picks[:_MOST_BARS], result),
        is_estimate=objective.measure.is_estimate,
        rules=_grouped(answer.rule_lines(result)),
        plan=_grouped(answer.plan_lines(result)),
        order=alternatives and answer.order_in_words(result, alternatives),
        alternatives=_alternatives(result),
        figures=_grouped(answer.measure_lines(result)),
        version=__version__,
        **about,
    )
