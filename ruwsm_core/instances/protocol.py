"""What an algorithm may ask of a utility function.

An `Objective` never changes. It hands out states, each of which stands for a current set S.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from ..common.arrays import Floats, Ints
from ..common.concurrency import Once
from ..common.pace import Pace
from ..errors import InputError
from ..model.state import State
from .measure import Measure
from .question import Aim

if TYPE_CHECKING:
    from .instance import Instance


class Relaxation(NamedTuple):
    bound: float
    preferred: Ints | None = None
    """Candidates that the relaxation favours, the surest first. Local search starts from as many as fit."""
    bounds_with: Floats | None = None
    """For each candidate, a bound on the allowed sets that hold it."""
    sharpened: "Callable[[], Relaxation] | None" = None
    """A slower step that may give a lower bound. It is apart so that Ctrl-C during it does not lose this one."""


class Proof(NamedTuple):
    selected: Ints
    bound: float
    """With its allowance for rounding, or infinite if nothing is proven."""
    stopped: bool = False
    calls: int | None = None


class Attempt(NamedTuple):
    """The terms on which a proof is sought. Once either limit is reached, the best set and bound so far will do."""

    work: float = math.inf
    """Counted, not timed, so that results repeat. A unit is about a nanosecond."""
    is_over: Callable[[], bool] = lambda: False
    tell: Callable[[Proof], None] = lambda _: None
    """Hears of progress, which is then not lost to Ctrl-C."""


ExactMethod = Callable[[Ints], Proof]
"""It is given the best set known."""


class Kick(NamedTuple):
    """Where one walk of an objective's own search ended. `work` and `calls` include those of the earlier walks."""

    selected: Ints
    value: float
    work: float
    calls: int


Search = Callable[["Instance"], Ints]


class Observer(Protocol):
    gains: int
    evaluations: int

    def check_time(self) -> None:
        """Raises once the time is up."""

    def saw(self, chosen: frozenset[int], utility: float) -> None: ...


class Objective(ABC):
    """A monotone set function over the elements 0 … n−1, with f(∅) = 0.

    Users rely on `n`, `labels`, `value` and `singletons`. The other methods serve the algorithms, and may change.
    """

    submodular = False
    is_slow = False
    """Each value runs Python code, so an algorithm should ask for no more than it must."""
    has_slow_details = False
    is_built = True
    """If not, `built` has slow work to do, which otherwise happens on first use."""
    is_hurried = False
    """A time limit cut its building short."""
    has_profit = True
    """If not, costs count only against the budget, a set whose f is 0 is no answer, and only `own_search` serves."""
    replicates = 1
    """How often a set may hold each element. Algorithms get the objective `of_copies`, whose sets repeat nothing."""
    folds = 0
    """How many folds `held_out` repeats a run on, if any."""
    measure = Measure()
    aim = Aim()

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
        return (np.sort if self.counts_repeats else np.unique)(indices).astype(np.int64)

    @property
    def counts_repeats(self) -> bool:
        """An element that a user names twice is meant twice."""
        return self.replicates > 1 or not self.has_profit

    @abstractmethod
    def score(self, selected: Ints) -> float:
        """f of sorted, distinct indices, computed afresh."""

    def scores(self, sets: Ints) -> Floats:
        """`score` of each row."""
        return np.array([self.score(selected) for selected in sets])

    def rounding(self, elements: Ints) -> float:
        """How far `scores` may be off for a subset of `elements`, beyond the last few bits."""
        return 0.0

    def amounts(self) -> Floats:
        """Where f is a sum: its terms, or a sample of them. They tell how little two sets can differ by."""
        return np.empty(0)

    @abstractmethod
    def start(self) -> State:
        """A state at S = ∅."""

    @abstractmethod
    def start_editable(self) -> State:
        """A state at S = ∅ from which elements can also be removed."""

    def start_revisiting(self) -> State:
        """A state at S = ∅ for an algorithm that keeps coming back to the most promising elements."""
        return self.start()

    def start_scanning(self) -> State:
        """A state at S = ∅ for an algorithm that asks for every gain after every addition."""
        return self.start()

    def _singletons(self) -> Floats:
        return self.start().compute_gains(np.arange(self.n))

    def resolution(self, selected: Ints) -> float:
        """Where f is an estimate: the least difference that means something near this set."""
        return 0.0

    def edit_work(self, selected: Ints) -> float:
        """Roughly the nanoseconds that adding or removing an element takes near this set. It paces local search."""
        return float(self.n)

    def score_work(self, selected: Ints) -> float:
        """The same for one of `scores`. It decides whether all sets are few enough to score."""
        return 5000 + self.n + 2 * self.edit_work(selected)

    def among(self, elements: Ints) -> "Objective":
        """The same f on the subsets of these elements, if it is quicker without the others."""
        return self

    def of_copies(self, count: int) -> "Objective":
        """Where there are `replicates`: f on so many copies of each element, of which copy j of i is i·count + j."""
        raise NotImplementedError

    def own_search(
        self, instance: "Instance", preferred: Ints, seed: int, is_over: Callable[[], bool]
    ) -> Iterator[Kick]:
        """Where there is no profit: an endless search, which begins with the preferred elements."""
        raise NotImplementedError

    def relax(
        self, instance: "Instance", good_set: Callable[[], Ints], is_over: Callable[[], bool]
    ) -> Relaxation | None:
        """A proven upper bound on the profit of allowed sets, if this kind of function has one.

        `good_set` runs a greedy algorithm, should a start help. Once `is_over`, give the best bound so far.
        """
        return None

    def has_bound(self) -> bool:
        """Tell whether this kind of function has a `relax` of its own."""
        return type(self).relax is not Objective.relax

    def exact_method(self, instance: "Instance", attempt: Attempt) -> ExactMethod | None:
        """A better way to the optimum than enumeration, if there is one that the attempt's work could suffice for.

        With unlimited work, it may raise an `ExactRefusedError` for an instance that is too large.
        """
        return None

    def details(self, instance: "Instance", selected: Ints, bound: float | None) -> dict[str, Any]:
        """What else there is to say about an answer, in the costs' currency."""
        return {}

    def held_out(self, select: "Callable[[Objective], Ints]") -> dict[str, Any]:
        """Details on how well the whole method does on new data. `select` redoes the run on another objective."""
        return {}

    def priced(self, costs: Any) -> "tuple[Objective, Any]":
        """Itself and a caller's costs, without the elements that need no cost and were given none."""
        return self, costs

    def built(self, pace: Pace) -> "Objective":
        """Itself, ready for use, or a hurried stand-in for one run."""
        return self

    def second_chance(self, instance: "Instance", found: Ints, greedy: Search, search: Search, pace: Pace) -> Ints:
        """Where f only stands in for the measure, and may have misled a search: an allowed set that is no worse."""
        return found

    def for_run(self, instance: "Instance", observer: Observer) -> "Objective":
        """The objective as one run uses it. A slow one tells the observer of each set that it evaluates."""
        return self
