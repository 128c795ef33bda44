"""How far the share of RR sets that a fixed set meets may be from its expectation.

The sets are independent, whichever way their roots are drawn. So by Chernoff and Hoeffding, a deviation of t has a
chance of at most exp(−R·t²/(2v)), where v is the largest x·(1 − x) between the share and its expectation.
"""

import math

CONFIDENCE = 0.95


def _deviation(highest_share: float, samples: int, risk: float) -> float:
    share = min(max(highest_share, 0.0), 0.5)
    return math.sqrt(2 * share * (1 - share) * math.log(1 / risk) / samples)


def most_overestimate(share: float, samples: int, risk: float) -> float:
    """Except with probability `risk`, the expectation is at least the share less this."""
    return min(_deviation(share, samples, risk), share)


def most_underestimate(highest_share: float, samples: int, risk: float) -> float:
    """The same in the other direction, for a share that is only known to be at most `highest_share`."""
    deviation = 1.0
    # Each round bounds the expectation, and so the variance, more tightly.
    for _ in range(8):
        deviation = _deviation(highest_share + deviation, samples, risk)
    return deviation
