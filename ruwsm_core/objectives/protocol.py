"""What an algorithm may ask of a utility function.

An `Objective` never changes. It hands out states, each of which stands for a current set S. A state is a NamedTuple of
arrays, whose methods numba compiles into the algorithm, or any Python object with the same methods.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numba import types
from numba.extending import overload

from ..common.arrays import Floats, Ids, Ints
from ..common.concurrency import Once
from ..errors import InputError
from ..kernels.compiled import INLINE_OPTIONS, kernel

if TYPE_CHECKING:
    from .instance import Instance

T = TypeVar("T")
State = Any


def gain(f: State, e: int) -> float:
    """f(e | S) for an element outside S: one oracle call."""
    return f.gain(e)


def add(f: State, e: int) -> None:
    f.add(e)


def remove(f: State, e: int) -> None:
    """Editable states only."""
    f.remove(e)


def affected(f: State) -> Ids:
    """The elements whose gain the last `remove` may have changed. Editable states only."""
    return f.affected()


def _dispatch_on_state_class(operation: Callable[..., Any], options: dict[str, Any]) -> None:
    @overload(operation, strict=False, jit_options=options)
    def method_of(f: Any, *_: Any) -> Any:
        return getattr(f.instance_class, operation.__name__) if isinstance(f, types.BaseNamedTuple) else None


# Leave to reorder sums lets a gain's dot products use vector instructions.
_dispatch_on_state_class(gain, {**INLINE_OPTIONS, "fastmath": {"reassoc", "contract"}})
_dispatch_on_state_class(add, INLINE_OPTIONS)
_dispatch_on_state_class(remove, {"error_model": "numpy"})
_dispatch_on_state_class(affected, {"error_model": "numpy"})


def run_on(algorithm: Callable[..., T], f: State, *arguments: Any) -> T:
    """Run a kernel compiled if the state allows it, and the same source uncompiled if not."""
    return (algorithm if isinstance(f, tuple) else algorithm.py_func)(f, *arguments)  # type: ignore[attr-defined]


@kernel
def gains_of(f: State, elements: Ints) -> Floats:
    gains = np.empty(len(elements))
    for i in range(len(elements)):
        gains[i] = gain(f, elements[i])
    return gains


@kernel
def add_all(f: State, elements: Ints) -> None:
    for e in elements:
        add(f, e)


class Relaxation(NamedTuple):
    bound: float
    rounded: Ints | None = None


class Proof(NamedTuple):
    selected: Ints
    bound: float
    is_optimal: bool
    stopped: bool


ExactMethod = Callable[[float], Proof]
"""Given the seconds that it may take."""


class Objective(ABC):
    """A monotone set function over the elements 0 … n−1, with f(∅) = 0."""

    submodular = False

    def __init__(self, labels: Sequence[Any]) -> None:
        self.labels = labels
        self.n = len(labels)
        self._once = Once()

    def value(self, selected: Iterable[int]) -> float:
        """f of a set of element indices."""
        return self.score(self.indices(selected))

    def singletons(self) -> Floats:
        """f({e}) for every element."""
        return self._once.get("singletons", self._singletons).copy()

    def indices(self, selected: Iterable[int]) -> Ints:
        indices = selected if isinstance(selected, np.ndarray) else np.array(list(selected))
        if indices.size and (indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= self.n):
            raise InputError(f"a set must hold element indices from 0 to {self.n - 1}")
        return np.unique(indices).astype(np.int64)

    @abstractmethod
    def score(self, selected: Ints) -> float: ...

    @abstractmethod
    def start(self) -> State:
        """A state at S = ∅."""

    @abstractmethod
    def start_editable(self) -> State:
        """A state at S = ∅ that has `remove` and `affected` too."""

    def start_scanning(self) -> State:
        """A state at S = ∅ for an algorithm that asks for every gain after every addition."""
        return self.start()

    def _singletons(self) -> Floats:
        return run_on(gains_of, self.start(), np.arange(self.n))

    def relax(self, instance: "Instance") -> Relaxation | None:
        """A proven upper bound on f − c, if this kind of function has one."""
        return None

    def exact_method(self, instance: "Instance") -> ExactMethod | None:
        """A better way to the optimum than enumeration, if there is one. Refuses an instance that is too large."""
        return None

    def details(self, instance: "Instance", selected: Ints) -> dict[str, Any]:
        """What else there is to say about an answer."""
        return {}
