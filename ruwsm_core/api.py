"""`maximize`, `score` and `upper_bound`: they check their arguments, so that the kernels need not."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from .algorithms.contract import DEFAULT_EPSILON, TIE_RULES, Settings
from .algorithms.custom import custom_algorithm
from .algorithms.registry import ALGORITHMS
from .common.arrays import Ints, LabelIndex, as_indices, as_seed
from .common.machine import core_count
from .errors import InputError, unknown
from .instances.feasibility import checked
from .instances.instance import Instance
from .instances.limits import Limits
from .instances.named_rules import Rivals, rules_from
from .instances.protocol import Objective
from .instances.rules import Rules
from .objectives.user import in_processes, objective_and_costs, with_idle
from .picks import why_nothing_is_picked
from .plans import Inquiry, score_plan
from .result import Result, instance_of
from .solving import bound_optimum, solve
from .status import has_audience, status_bar


def _require(holds: bool, name: str, expected: str, value: Any) -> None:
    if not holds:
        raise InputError(f"{name} must be {expected}, not {value!r}")


def _is_between(value: Any, low: float, high: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and low < float(value) < high


def _as_count(value: Any, name: str) -> int:
    _require(_is_between(value, -1, 2**62) and value == int(value), name, "a whole number, 0 or more", value)
    return int(value)


def _as_set(labels: Any, what: str, objective: Objective) -> Ints:
    return as_indices(labels, what, objective.labels, objective.counts_repeats)


def _as_rivals(rivals: Any, labels: Sequence[Any]) -> list[Rivals]:
    """Look up one list of rivals, or several."""
    is_table = isinstance(rivals, Mapping) or hasattr(rivals, "columns")
    is_list = isinstance(rivals, Iterable) and not isinstance(rivals, str) and not is_table
    _require(is_list, "rivals", "a list of labels, or a list of such lists", rivals)
    index = LabelIndex(labels)
    entries = list(rivals)
    lists = [list(entry) for entry in entries] if all(map(index.is_list, entries)) else [entries]
    return [(index.find(names, "rivals"), names) for names in lists]


def _as_rules(labels: Sequence[Any], groups: Any, at_most: Any, at_least: Any, rivals: Any) -> Rules:
    if groups is at_most is at_least is rivals is None:
        return Rules()
    from .data.groups import as_groupings

    groupings = [] if groups is None else as_groupings(groups, labels)
    rival_lists = [] if rivals is None else _as_rivals(rivals, labels)
    return rules_from(len(labels), groupings, at_most, at_least, rival_lists)


def _as_limits(objective: Objective, budget: Any, max_size: Any, include: Any, exclude: Any, **rules: Any) -> Limits:
    if budget is not None:
        _require(budget in (0, math.inf) or _is_between(budget, 0, math.inf), "budget", "a number, 0 or more", budget)
    return Limits(
        math.inf if budget is None else float(budget),
        math.inf if max_size is None else _as_count(max_size, "max_size"),
        _as_set(include, "include", objective),
        with_idle(as_indices(exclude, "exclude", objective.labels), objective),
        _as_rules(objective.labels, **rules),
    )


def _as_instance(f: Any, costs: Any, submodular: bool, time_limit: float | None = None, **limits: Any) -> Instance:
    objective, amounts = objective_and_costs(f, costs, submodular)
    instance = Instance(objective, amounts, _as_limits(objective, **limits))
    return checked(instance, objective.labels.__getitem__, time_limit)


def maximize(
    f: Any,
    costs: Any,
    algorithm: str | Callable[..., Iterable[int]] = "refine",
    *,
    epsilon: float = DEFAULT_EPSILON,
    gamma: float | str | None = None,
    ties: str = "index",
    seed: int = 0,
    time_limit: float | None = None,
    budget: float | None = None,
    max_size: int | None = None,
    include: Any = None,
    exclude: Any = None,
    groups: Any = None,
    at_most: Any = None,
    at_least: Any = None,
    rivals: Any = None,
    effort: int | None = None,
    progress: bool | None = None,
    jobs: int | None = None,
    compare: Any = None,
    alternatives: int = 0,
) -> Result:
    """Choose the allowed set S with the highest f(S) − c(S) that `algorithm` finds.

    Parameters
    ----------
    f : objective, object or function
        The utility: a built-in objective such as `Coverage`, an object with `gain(e)` and `add(e)`, or a function of a
        frozenset of elements. Adding an element must never lower it.
    costs : number, sequence, mapping or Series
        Each element's cost, 0 or more, in the units of f. A mapping or a Series goes by label. For your own f, it must
        hold a number for each element, since it tells how many there are. Your f gets their names if the costs have
        names, and else their indices.
    algorithm : str or function, default "refine"
        "refine" searches and bounds, and "exact" goes on to a proof. The others are "up", "up_rescan", "roi",
        "roi_eager", "threshold_roi", "udg", "greedy", "cost_scaled_greedy", "distorted_greedy" and
        "stochastic_distorted_greedy". A function is your own algorithm, and is given f and the costs.
    epsilon : float, default 0.1
        Between 0 and 1, for the algorithms that take it. More is faster and coarser.
    gamma : float or "guess", optional
        The submodularity ratio of f, in (0, 1]. It is 1 by default where f is known to be submodular, and else "guess".
        `gamma=1` declares your own f submodular, which saves evaluations.
    ties : {"index", "cheapest"}, default "index"
        Which of two equally good elements goes first.
    seed : int, default 0
        For the algorithm's random choices.
    time_limit : float, optional
        Seconds after which the best set so far is returned, with `stopped` set.
    budget : float, optional
        The most that the set may cost.
    max_size : int, optional
        The most elements that it may hold.
    include, exclude : label or list of labels, optional
        Elements that it must, or must not, hold. Included ones count against `budget` and `max_size`.
    groups : sequence, mapping, Series or DataFrame, optional
        Each element's group. A mapping or a Series goes by label, and may leave elements out. A DataFrame has a column
        for each grouping.
    at_most, at_least : int, str or mapping, optional
        How many the set may, or must, hold from each group: `2` for every group, `{"agency": 2}` for those of one
        grouping, and `{"agency:Acme": 3}` for one group. The narrowest entry counts.
    rivals : list of labels, or list of such lists, optional
        The set holds at most one of each list.
    effort : int, optional
        For "refine" and "exact": how often the search drops some picks and searches again. By default a fixed amount of
        work decides.
    progress : bool, optional
        Whether to show a progress bar. By default a long run shows one in a terminal or a notebook.
    jobs : int, optional
        For your own slow f: the number of processes that evaluate it, or -1 for all cores. The answer is the same.
    compare : label or list of labels, optional
        A plan of your own, which `Result.compared` then scores beside the answer.
    alternatives : int, default 0
        For "refine" and "exact": how many next best sets to list in `Result.alternatives`. Each takes about two more
        searches, for which half of `time_limit` is kept.

    Returns
    -------
    Result
        The set, its profit, and how close it is proven to be to the optimum.

    Raises
    ------
    InputError
        If an argument is wrong, or no set meets the limits.
    KeyboardInterrupt
        On Ctrl-C. Its attribute `result` is the best so far, or None. An exception in your own f has it too.

    Examples
    --------
    >>> import ruwsm_core as ruwsm
    >>> result = ruwsm.maximize(ruwsm.Coverage([[1, 1, 0], [0, 1, 1], [0, 0, 1]]), [1, 2, 0.5], "exact")
    >>> result.selected, result.objective, result.optimal
    ([0, 2], 1.5, True)
    """
    if not callable(algorithm) and algorithm not in ALGORITHMS:
        raise InputError(unknown("algorithm", algorithm, ALGORITHMS))
    chosen = custom_algorithm(algorithm) if callable(algorithm) else ALGORITHMS[algorithm]
    _require(_is_between(epsilon, 0, 1), "epsilon", "between 0 and 1", epsilon)
    _require(gamma in (None, "guess", 1) or _is_between(gamma, 0, 1), "gamma", "in (0, 1] or 'guess'", gamma)
    _require(ties in TIE_RULES, "ties", "'index' or 'cheapest'", ties)
    _require(progress in (None, True, False), "progress", "True, False or None", progress)
    if time_limit is not None:
        _require(_is_between(time_limit, 0, math.inf), "time_limit", "a positive number of seconds", time_limit)
    if effort is not None:
        _require(chosen.searches, "effort", "None for all but 'refine' and 'exact'", effort)
        effort = _as_count(effort, "effort")
    if jobs is not None:
        _require(jobs == -1 or _is_between(jobs, 0, 1025), "jobs", "from 1 to 1,024, or -1 for all cores", jobs)
        jobs = core_count() if jobs == -1 else _as_count(jobs, "jobs")
    limits = {"budget": budget, "max_size": max_size, "include": include, "exclude": exclude}
    rules = {"groups": groups, "at_most": at_most, "at_least": at_least, "rivals": rivals}
    instance = _as_instance(f, costs, gamma == 1, time_limit, **limits, **rules)
    if gamma is None:
        gamma = 1.0 if instance.objective.submodular else "guess"
    settings = Settings.of(
        gamma, epsilon=float(epsilon), ties=ties, seed=as_seed(seed), time_limit=time_limit, effort=effort
    )
    plan = None if compare is None else _as_set(compare, "compare", instance.objective)
    inquiry = Inquiry(chosen, time_limit, plan, _as_count(alternatives, "alternatives"))
    title = getattr(algorithm, "__name__", str(algorithm))
    with in_processes(instance.objective, jobs or 1), status_bar(title, at_once=bool(progress)) as show:
        shown = show if (has_audience() if progress is None else progress) else None
        result = solve(instance, chosen, replace(settings, time_limit=inquiry.time_for_best), show=shown)
        result = inquiry.answered(instance, result, settings, shown)
    if chosen.searches and not result.selected and not result.stopped:
        name_of, remedy = instance.objective.labels.__getitem__, "f and the costs must be in the same units"
        result.details["why_empty"] = why_nothing_is_picked(instance_of(result), name_of, remedy)
    return result


def score(
    f: Any,
    costs: Any,
    selected: Any,
    *,
    budget: float | None = None,
    max_size: int | None = None,
    include: Any = None,
    exclude: Any = None,
    groups: Any = None,
    at_most: Any = None,
    at_least: Any = None,
    rivals: Any = None,
) -> Result:
    """Score a plan that you already have, without searching. `maximize(compare=…)` sets it beside the best one.

    Parameters
    ----------
    f, costs
        As for `maximize`.
    selected : label or list of labels
        The plan.
    budget, max_size, include, exclude, groups, at_most, at_least, rivals : optional
        The limits, as for `maximize`.

    Returns
    -------
    Result
        The plan's figures, and a `certificate` of how far it can be from the optimum. A plan that is not `allowed` has
        no bound, and `breaks` names the limits in its way.

    Raises
    ------
    InputError
        If an argument is wrong, or no set meets the limits.

    Examples
    --------
    >>> import ruwsm_core as ruwsm
    >>> plan = ruwsm.score(ruwsm.Coverage([[1, 1, 0], [0, 1, 1], [0, 0, 1]]), [1, 2, 0.5], [0, 1], budget=2)
    >>> plan.objective, plan.breaks
    (0.0, ['the budget of 2'])
    """
    limits = {"budget": budget, "max_size": max_size, "include": include, "exclude": exclude}
    rules = {"groups": groups, "at_most": at_most, "at_least": at_least, "rivals": rivals}
    instance = _as_instance(f, costs, submodular=False, **limits, **rules)
    return score_plan(instance, _as_set(selected, "selected", instance.objective))


def upper_bound(
    f: Any,
    costs: Any,
    *,
    budget: float | None = None,
    max_size: int | None = None,
    include: Any = None,
    exclude: Any = None,
    groups: Any = None,
    at_most: Any = None,
    at_least: Any = None,
    rivals: Any = None,
) -> float | None:
    """Bound the profit f(S) − c(S) of every allowed set S, without searching for the best.

    Parameters
    ----------
    f, costs
        As for `maximize`. For `Influence`, the bound is about its sample.
    budget, max_size, include, exclude, groups, at_most, at_least, rivals : optional
        The limits, as for `maximize`.

    Returns
    -------
    float or None
        A number that no allowed set's profit exceeds. None where nothing is proven, as for your own f.

    Raises
    ------
    InputError
        If an argument is wrong, or no set meets the limits.
    """
    limits = {"budget": budget, "max_size": max_size, "include": include, "exclude": exclude}
    rules = {"groups": groups, "at_most": at_most, "at_least": at_least, "rivals": rivals}
    instance = _as_instance(f, costs, submodular=True, **limits, **rules)
    return bound_optimum(instance) if isinstance(f, Objective) else None
