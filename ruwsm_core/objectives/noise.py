"""The approximate oracle f̃(S) = f(S) + δ·u(S), where u(S) in [−1, 1] depends on the seed and the set alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Ints
from ..instances.affected import Affected
from ..instances.protocol import Objective, State, add, gain, remove
from ..kernels.compiled import kernel
from ..kernels.splitmix import uniform


@kernel
def _error(signature: np.uint64) -> float:
    """u(S), from the XOR of the tokens in S, which no order of insertion changes."""
    return 2.0 * uniform(signature) - 1.0 if signature else 0.0


@kernel
def _error_of(tokens: NDArray[np.uint64]) -> float:
    signature = np.uint64(0)
    for token in tokens:
        signature ^= token
    return _error(signature)


class NoisyState(NamedTuple):
    inner: State
    delta: float
    tokens: NDArray[np.uint64]
    signature: NDArray[np.uint64]
    affected: Affected

    def gain(self, e: int) -> float:
        signature = self.signature[0]
        return gain(self.inner, e) + self.delta * (_error(signature ^ self.tokens[e]) - _error(signature))

    def add(self, e: int) -> None:
        add(self.inner, e)
        self.signature[0] ^= self.tokens[e]

    def remove(self, e: int) -> None:
        remove(self.inner, e)
        self.signature[0] ^= self.tokens[e]


class Noisy(Objective):
    """An objective as an algorithm sees it through an oracle that is off by at most `delta`."""

    def __init__(self, inner: Objective, delta: float, seed: int) -> None:
        super().__init__(inner.labels)
        self._inner, self._delta, self.is_slow = inner, float(delta), inner.is_slow
        self._tokens = np.random.default_rng(seed).integers(1, 2**64, inner.n, dtype=np.uint64)

    def score(self, selected: Ints) -> float:
        return self._inner.score(selected) + self._delta * _error_of(self._tokens[selected])

    def rounding(self, elements: Ints) -> float:
        return self._inner.rounding(elements)

    def edit_work(self, selected: Ints) -> float:
        return self._inner.edit_work(selected)

    def _wrap(self, inner: State) -> State:
        return NoisyState(inner, self._delta, self._tokens, np.zeros(1, np.uint64), Affected.everything(self.n))

    def start(self) -> State:
        return self._wrap(self._inner.start())

    def start_scanning(self) -> State:
        return self._wrap(self._inner.start_scanning())

    def start_editable(self) -> State:
        return self._wrap(self._inner.start_editable())
