"""Slow, literal versions of the definitions. They share no code with the library."""

import itertools
import math
from fractions import Fraction

import numpy as np


def subsets(elements):
    elements = list(elements)
    return (frozenset(s) for size in range(len(elements) + 1) for s in itertools.combinations(elements, size))


def profit(f, costs, chosen):
    return f(frozenset(chosen)) - sum(costs[e] for e in chosen)


def optimum(f, costs):
    return max(subsets(range(len(costs))), key=lambda chosen: profit(f, costs, chosen))


def submodularity_ratio(f, n):
    pairs = ((s, t) for t in subsets(range(n)) for s in subsets(t) if f(t) - f(s) > 1e-9)
    return min([1, *(sum(f(s | {u}) - f(s) for u in t - s) / (f(t) - f(s)) for s, t in pairs)])


def coverage(matrix, weights):
    return lambda chosen: sum(w for j, w in enumerate(weights) if any(matrix[e][j] for e in chosen))


def design(rows, prior, variance):
    def f(chosen):
        precision = np.linalg.inv(prior) + sum(np.outer(rows[e], rows[e]) for e in chosen) / variance
        return np.trace(prior) - np.trace(np.linalg.inv(precision)) if chosen else 0.0

    return f


class Counted:
    """Exact densities of an integer-valued f, counted."""

    def __init__(self, f, costs, ties):
        self.f, self.costs, self.picks, self.calls = f, costs, [], 0
        self.rank = (lambda e: (costs[e], e)) if ties == "cheapest" else (lambda e: e)

    def density(self, e):
        self.calls += 1
        return Fraction(self.f(frozenset([*self.picks, e])) - self.f(frozenset(self.picks))) / self.costs[e]

    def unchosen(self):
        return [e for e in range(len(self.costs)) if e not in self.picks]

    def all_densities(self):
        return {e: self.density(e) for e in self.unchosen()}

    def top(self, keys):
        return min(keys, key=lambda e: (-keys[e], self.rank(e)))

    def answer(self):
        prefixes = [self.picks[:size] for size in range(len(self.picks) + 1)]
        return sorted(max(prefixes, key=lambda prefix: profit(self.f, self.costs, prefix))), self.calls


def up(run, gamma, epsilon):
    keys, tries = run.all_densities(), dict.fromkeys(run.unchosen(), 0)
    while keys and keys[v := run.top(keys)] > gamma:
        tau = keys.pop(v)
        tries[v] += 1
        if (d := run.density(v)) >= max(gamma, (1 - epsilon) * tau):
            run.picks.append(v)
        elif tries[v] <= math.log(len(tries) / (gamma * epsilon)) / epsilon:
            keys[v] = d
    return run.answer()


def roi_eager(run, gamma, epsilon):
    while (keys := run.all_densities()) and keys[v := run.top(keys)] > gamma:
        run.picks.append(v)
    return run.answer()


def roi(run, gamma, epsilon):
    keys, ages = run.all_densities(), dict.fromkeys(run.unchosen(), 0)
    while keys and keys[v := run.top(keys)] > gamma:
        del keys[v]
        if ages[v] == len(run.picks):
            run.picks.append(v)
        else:
            keys[v], ages[v] = run.density(v), len(run.picks)
    return run.answer()


def threshold_roi(run, gamma, epsilon):
    tau = max(run.all_densities().values())
    while tau > gamma:
        for e in run.unchosen():
            if run.density(e) >= tau:
                run.picks.append(e)
        tau *= 1 - epsilon
    return run.answer()


def udg(f, costs, gamma, draws):
    chosen, calls, n = frozenset(), 0, len(costs)
    for i, e in enumerate(draws):
        if e not in chosen:
            calls += 1
            if (1 - Fraction(gamma) / n) ** (n - i - 1) * (f(chosen | {e}) - f(chosen)) > costs[e]:
                chosen |= {e}
    return sorted(chosen), calls


def reached(live_arcs, seeds):
    found = set(seeds)
    while more := {v for u, v in live_arcs if u in found} - found:
        found |= more
    return found


def cascade_spread(arcs, seeds, weights):
    """Independent cascade, by every subset of live arcs. `arcs` maps (u, v) to its probability."""
    return sum(
        math.prod(p if arc in live else 1 - p for arc, p in arcs.items())
        * sum(weights[v] for v in reached(live, seeds))
        for live in subsets(arcs)
    )


def threshold_spread(arcs, seeds, weights):
    """Linear threshold, by every choice of at most one live arc into each node."""
    into = [[(arc, p) for arc, p in arcs.items() if arc[1] == v] for v in range(len(weights))]
    choices = itertools.product(*([*options, (None, 1 - sum(p for _, p in options))] for options in into))
    return sum(
        math.prod(p for _, p in choice) * sum(weights[v] for v in reached([arc for arc, _ in choice if arc], seeds))
        for choice in choices
    )
