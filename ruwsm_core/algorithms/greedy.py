"""The algorithms that add the best element in each round: ROI, greedy and cost-scaled greedy.

In the guarantees, O is an optimum and γ is the submodularity ratio of f. Each takes at most n(n + 1)/2 oracle calls.
For submodular f they evaluate lazily, which gives the same picks for far fewer calls.
"""

from ..instances.instance import Instance
from ._comparisons import compute_scores
from ._greedy import run_eager_greedy, run_lazy_greedy
from ._queue import PriorityQueue
from ._selection import Selection
from .comparisons import BY_DENSITY, take_all_picks, take_best_prefix, tie_order
from .contract import Outcome, Settings
from .watch import Watch


def select_greedily(
    instance: Instance,
    watch: Watch,
    *,
    ties: str = "index",
    cost_factor: float = 1.0,
    floor: float = 0.0,
    eager: bool = False,
    rebate: float = 0.0,
) -> Selection:
    """Add the element of the highest score for as long as that score exceeds `floor`.

    The score is the gain less `cost_factor` times the cost, or the density if that factor is `BY_DENSITY`.
    A `rebate` is taken off every cost, and only elements are then added that some group still lacks.
    """
    objective = instance.objective
    costs = instance.costs
    order = tie_order(instance, ties)
    slack = instance.slack()
    if rebate:
        costs = costs - rebate
        order = order[instance.needed()[order]]
        slack.admit_only_needed()

    if eager or not objective.submodular:
        chosen = Selection(instance.begin(objective.start_scanning()), slack, costs)
        run_eager_greedy(chosen, order, cost_factor, floor, watch.deadline)
        return chosen

    first_gains = instance.first_gains()
    queue = PriorityQueue(compute_scores(first_gains, costs, cost_factor), floor, order)
    chosen = Selection(instance.begin(objective.start_revisiting()), slack, costs)
    chosen.calls += len(order)
    chosen.f.prefetch(queue.peek)
    run_lazy_greedy(chosen, queue, first_gains, cost_factor, floor, watch.deadline)
    return chosen


def roi(instance: Instance, settings: Settings, watch: Watch, eager: bool = False) -> Outcome:
    """Add the element of the highest density while that exceeds γ, and return the best prefix.

    Without limits, the profit is at least γ·f(O) − c(O) − c(O)·log(f(O)/c(O))/γ.
    Source: Jin, Yang, Yang, Shi, Huang and Xiao (2021) for submodular f, and Zhu, Basu and Pavan (2024) for any γ.
    """
    chosen = select_greedily(
        instance, watch, ties=settings.ties, cost_factor=BY_DENSITY, floor=settings.gamma, eager=eager
    )
    return take_best_prefix(instance, chosen)


def roi_eager(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Run ROI with every element evaluated in every round, even if f is submodular."""
    return roi(instance, settings, watch, eager=True)


def greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Add the element of the highest gain − cost while that is positive.

    It has a guarantee only without costs: (1 − e^−γ)·f(O) among the sets that `max_size` allows.
    Source: Nemhauser, Wolsey and Fisher (1978) for submodular f, and Das and Kempe (2011) for any γ.
    """
    return take_all_picks(instance, select_greedily(instance, watch, ties=settings.ties))


def cost_scaled_greedy(instance: Instance, settings: Settings, watch: Watch) -> Outcome:
    """Add the element of the highest gain − 2·cost while that is positive.

    For submodular f, the profit is at least f(O)/2 − c(O) among the sets that `max_size` allows.
    Source: Nikolakaki, Ene and Terzi (2021).
    """
    return take_all_picks(instance, select_greedily(instance, watch, ties=settings.ties, cost_factor=2.0))
