"""What users judge a set by. Algorithms always maximize the profit; a measure translates it."""


class Measure:
    """The profit itself. An objective whose users think in other terms has a subclass."""

    def of_profit(self, profit: float) -> float:
        """The measure of a set of this profit, both in units of f. It carries a bound over too."""
        return profit
