"""The approximate oracle f̃(S) = f(S) + δ·u(S), where u(S) in [−1, 1] depends on the seed and the set alone."""

import numpy as np

from ..common.arrays import Ints
from ..instances.protocol import Objective
from ..model.state import State
from ._noise import NoisyState, error_at


class Noisy(Objective):
    """An objective as an algorithm sees it through an oracle that is off by at most `delta`."""

    def __init__(self, inner: Objective, delta: float, seed: int) -> None:
        super().__init__(inner.labels)
        self._inner, self._delta, self.is_slow = inner, float(delta), inner.is_slow
        self._tokens = np.random.default_rng(seed).integers(1, 2**64, inner.n, dtype=np.uint64)

    def score(self, selected: Ints) -> float:
        signature = int(np.bitwise_xor.reduce(self._tokens[selected]))
        return self._inner.score(selected) + self._delta * error_at(signature)

    def rounding(self, elements: Ints) -> float:
        return self._inner.rounding(elements)

    def edit_work(self, selected: Ints) -> float:
        return self._inner.edit_work(selected)

    def _wrap(self, inner: State) -> State:
        return NoisyState(inner, self._delta, self._tokens)

    def start(self) -> State:
        return self._wrap(self._inner.start())

    def start_scanning(self) -> State:
        return self._wrap(self._inner.start_scanning())

    def start_editable(self) -> State:
        return self._wrap(self._inner.start_editable())
