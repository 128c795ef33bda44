"""How close an answer is to the optimum, in words. Every figure is rounded so that its sentence stays true."""

import decimal
import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from ruwsm_core.instances.tolerance import OPTIMAL_WITHIN

Answer = dict[str, Any]


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.6g}"


def _rounded(value: float, rounding: str, digits: int = 6) -> str:
    digits = max(digits, len(f"{abs(value):.0f}") if abs(value) < 1e15 else 0)
    return f"{float(decimal.Context(digits, rounding).create_decimal(repr(value))):,.{digits}g}"


def _shortfall(found: float, bound: float) -> str:
    """A share of the bound, or where that would say nothing, an amount."""
    if found <= 0:
        return _rounded(bound - found, ROUND_CEILING, 3)
    return f"{math.ceil(1e4 * (bound - found) / bound) / 100:.2f} %"


def quality(answer: Answer, scope: str = "") -> str:
    profit, bound = answer["objective"], answer["upper_bound"]
    if bound is None:
        return "no bound is proven"
    if bound - profit <= OPTIMAL_WITHIN * abs(profit):
        return f"optimal{scope.replace('of', 'on')}: at most 0 % below the optimum"
    return (
        f"at most {_shortfall(profit, bound)} below the optimum{scope} (upper bound {_rounded(bound, ROUND_CEILING)})"
    )


def cost_quality(answer: Answer, scope: str) -> str:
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


def true_quality(answer: Answer) -> tuple[str, str]:
    lower, upper = answer["true_lower_bound"], answer["true_upper_bound"]
    least, most, confidence = _rounded(lower, ROUND_FLOOR), _rounded(upper, ROUND_CEILING), 100 * answer["confidence"]
    return (
        f"at most {_shortfall(lower, upper)} below the true optimum, with {confidence:g} % confidence:",
        f"this set earns at least {least}, and no set more than {most}",
    )
