"""How close a set is to the best, as one value and in words."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import NamedTuple

from ..common.wording import rounded

# Outside this range a percentage would say nothing, and the gap is given as an amount.
_LEAST_SHARE, _MOST_SHARE = 1e-6, 10


class Certificate(NamedTuple):
    """A set's value and a bound on every allowed set's, both in the terms that users judge sets by.

    Attributes
    ----------
    measure : str
        The key under which a result gives the value, such as "objective" for the profit.
    value : float
        The set's. With a `confidence`, a lower limit of it.
    bound : float or None
        No allowed set is better than this. None if nothing is known.
    optimal : bool
        It is proven that no allowed set is better than this one.
    more_is_better : bool
        Whether `bound` is an upper bound.
    confidence : float or None
        The probability with which `value` and `bound` hold, if they come from a sample.
    """

    measure: str
    value: float
    bound: float | None
    optimal: bool = False
    more_is_better: bool = True
    confidence: float | None = None

    @property
    def is_proof(self) -> bool:
        """Whether there is a bound that holds for certain."""
        return self.bound is not None and self.confidence is None

    @property
    def gap(self) -> float:
        """The most by which an allowed set can be better. Infinite without a bound."""
        if self.bound is None:
            return math.inf
        return max(self.bound - self.value if self.more_is_better else self.value - self.bound, 0.0)

    @property
    def relative_gap(self) -> float:
        """The gap as a share of the bound. Infinite if there is a gap, but no positive bound."""
        if not self.gap:
            return 0.0
        return self.gap / self.bound if self.bound is not None and self.bound > 0 else math.inf


def distance_in_words(certificate: Certificate, best: str) -> str:
    """Rounded up, so that it stays true. The last bits are noise."""
    share, side = certificate.relative_gap, "below" if certificate.more_is_better else "above"
    if certificate.optimal or not share:
        amount = "0 %"
    elif certificate.value > 0 and _LEAST_SHARE < share < _MOST_SHARE:
        amount = f"{math.ceil(round(1e4 * share, 8)) / 100:.2f} %"
    else:
        amount = rounded(certificate.gap, ROUND_CEILING, 3)
    return f"at most {amount} {side} {best}"


def quality_in_words(certificate: Certificate, best: str) -> str:
    """For a proof, or its absence. `best` is what the optimum is called."""
    if certificate.bound is None:
        return "no bound is proven"
    if certificate.optimal:
        return f"optimal: {distance_in_words(certificate, best)}"
    side, rounding = ("upper", ROUND_CEILING) if certificate.more_is_better else ("lower", ROUND_FLOOR)
    return f"{distance_in_words(certificate, best)} ({side} bound {rounded(certificate.bound, rounding)})"
