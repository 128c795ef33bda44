"""Slow, literal versions of the definitions. They share no code with the library."""

import functools
import itertools
import math
from collections import Counter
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

    def __init__(self, f, costs, ties, budget=None, max_size=None, include=(), exclude=()):
        self.f, self.costs, self.picks, self.calls = f, costs, list(include), 0
        self.budget, self.max_size, self.given, self.exclude = budget, max_size, len(include), exclude
        self.rank = (lambda e: (costs[e], e)) if ties == "cheapest" else (lambda e: e)

    def gain(self, e):
        self.calls += 1
        return Fraction(self.f(frozenset([*self.picks, e])) - self.f(frozenset(self.picks)))

    def density(self, e):
        return self.gain(e) / self.costs[e]

    def fits(self, e):
        is_dear = self.budget is not None and sum(self.costs[v] for v in [*self.picks, e]) > self.budget
        return not (e in self.picks or e in self.exclude or is_dear or len(self.picks) == self.max_size)

    def unchosen(self):
        return [e for e in range(len(self.costs)) if self.fits(e)]

    def all_densities(self):
        return {e: self.density(e) for e in self.unchosen()}

    def top(self, keys):
        return min(keys, key=lambda e: (-keys[e], self.rank(e)))

    def answer(self):
        prefixes = [self.picks[:size] for size in range(self.given, len(self.picks) + 1)]
        return sorted(max(prefixes, key=lambda prefix: profit(self.f, self.costs, prefix))), self.calls


def up(run, gamma, epsilon):
    keys, tries = run.all_densities(), dict.fromkeys(run.unchosen(), 0)
    while keys and keys[v := run.top(keys)] > gamma:
        tau = keys.pop(v)
        if not run.fits(v):
            continue
        tries[v] += 1
        if (d := run.density(v)) >= max(gamma, (1 - epsilon) * tau):
            run.picks.append(v)
        elif tries[v] <= math.log(len(run.costs) / (gamma * epsilon)) / epsilon:
            keys[v] = d
    return run.answer()


def roi_eager(run, gamma, epsilon):
    while (keys := run.all_densities()) and keys[v := run.top(keys)] > gamma:
        run.picks.append(v)
    return run.answer()


def roi(run, gamma, epsilon):
    keys, ages = run.all_densities(), dict.fromkeys(run.unchosen(), len(run.picks))
    while keys and keys[v := run.top(keys)] > gamma:
        del keys[v]
        if not run.fits(v):
            continue
        if ages[v] == len(run.picks):
            run.picks.append(v)
        else:
            keys[v], ages[v] = run.density(v), len(run.picks)
    return run.answer()


def threshold_roi(run, gamma, epsilon):
    tau = max(run.all_densities().values(), default=0)
    while tau > gamma:
        for e in run.unchosen():
            if run.fits(e) and run.density(e) >= tau:
                run.picks.append(e)
        tau *= 1 - epsilon
    return run.answer()


def up_rescan(run, gamma, epsilon):
    tau = math.inf
    while (keys := run.all_densities()) and max(keys.values()) > gamma:
        tau = min(tau, max(keys.values()))
        passed = [e for e in keys if gamma < keys[e] >= (1 - epsilon) * tau]
        first, *others = sorted(passed, key=lambda e: (-keys[e], run.rank(e)))
        run.picks.append(first)
        for e in others:
            if run.fits(e) and gamma < run.density(e) >= (1 - epsilon) * tau:
                run.picks.append(e)
    return run.answer()


def greedy(run, factor):
    while (keys := {e: run.gain(e) - factor * run.costs[e] for e in run.unchosen()}) and keys[v := run.top(keys)] > 0:
        run.picks.append(v)
    return sorted(run.picks)


def distorted(run, gamma, looks):
    """`looks` lists the elements that each round looks at."""
    k = len(looks)
    for i, elements in enumerate(looks):
        keys = {e: (1 - gamma / k) ** (k - i - 1) * run.gain(e) - run.costs[e] for e in elements if run.fits(e)}
        if keys and keys[v := run.top(keys)] > 0:
            run.picks.append(v)
    return sorted(run.picks), run.calls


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


def keeps_rules(chosen, groups=None, at_most=None, at_least=None, rivals=()):
    """`groups` has a list for each grouping, and the quotas a number for some "grouping:group"."""
    counts = Counter(f"{name}:{own[e]}" for name, own in (groups or {}).items() for e in chosen)
    return (
        all(counts[group] <= most for group, most in (at_most or {}).items())
        and all(counts[group] >= least for group, least in (at_least or {}).items())
        and all(len(chosen & set(own)) <= 1 for own in rivals)
    )


def allowed(costs, budget=None, max_size=None, include=(), exclude=(), **rules):
    return [
        chosen
        for chosen in subsets(set(range(len(costs))) - set(exclude))
        if chosen >= set(include)
        and keeps_rules(chosen, **rules)
        and (max_size is None or len(chosen) <= max_size)
        and (budget is None or sum(Fraction(costs[e]) for e in chosen) <= budget * (1 + 1e-13))
    ]


def exact_design(rows, prior, variance):
    """In rational arithmetic, by one update of the covariance for each row."""
    exactly = np.vectorize(Fraction, otypes=[object])
    rows, prior = exactly(np.asarray(rows, float)), exactly(np.asarray(prior, float))

    @functools.cache
    def posterior(chosen):
        if not chosen:
            return prior
        covariance, x = posterior(chosen - {max(chosen)}), rows[max(chosen)]
        z = covariance.dot(x)
        return covariance - np.outer(z, z) / (Fraction(variance) + x.dot(z))

    return lambda chosen: np.trace(prior - posterior(chosen))


exactly = np.vectorize(Fraction, otypes=[object])


def determinant_and_inverse(matrix):
    """Of a positive semidefinite matrix of fractions."""
    d = len(matrix)
    both, determinant = np.hstack((matrix, exactly(np.eye(d)))), Fraction(1)
    for i in range(d):
        if not both[i, i]:
            return 0, None
        determinant *= both[i, i]
        both[i] /= both[i, i]
        both -= np.outer(both[:, i] * (np.arange(d) != i), both[i])
    return determinant, both[:, d:]
