"""Small random instances: a built-in objective, the same function by its definition, and costs."""

import functools
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import reference
import ruwsm_core as ruwsm

seeds = st.integers(0, 2**32)
ties = st.sampled_from(["index", "cheapest"])
epsilons = st.sampled_from([0.1, 0.2, 0.5, 0.9])


class Instance(NamedTuple):
    objective: object
    f: object
    costs: list

    def best(self, **limits):
        return max(reference.profit(self.f, self.costs, chosen) for chosen in reference.allowed(self.costs, **limits))


@st.composite
def coverages(draw, most=7):
    """Whole numbers, so that ties are common and exact arithmetic is possible."""
    rng, n, items = np.random.default_rng(draw(seeds)), draw(st.integers(1, most)), draw(st.sampled_from([4, 12, 120]))
    matrix = rng.random((n, items)) < draw(st.sampled_from([0.2, 0.5]))
    weights = rng.integers(0, 5, items).tolist() if draw(st.booleans()) else None
    costs = rng.integers(1, 2 + items // 4, n).tolist()
    f = functools.cache(reference.coverage(matrix, weights or [1] * items))
    return Instance(ruwsm.Coverage(matrix, weights), f, costs)


@st.composite
def influences(draw):
    rng, n = np.random.default_rng(draw(seeds)), draw(st.integers(2, 7))
    objective = ruwsm.Influence(rng.random((n, n)) < 0.3, samples=60, model=draw(st.sampled_from(["ic", "lt"])))
    met = [set(ids) for ids in np.split(objective._covers.members, objective._covers.starts[1:-1])]
    return Instance(
        objective, lambda s: n / 60 * len(set().union(*(met[e] for e in s))), rng.uniform(0.1, 2, n).tolist()
    )


@st.composite
def designs(draw, most=6):
    rng, n, d = np.random.default_rng(draw(seeds)), draw(st.integers(1, most)), draw(st.integers(1, 4))
    rows, root = rng.standard_normal((n, d)), rng.standard_normal((d, d))
    prior = draw(st.sampled_from([np.eye(d), 3 * np.eye(d), root @ root.T + 0.01 * np.eye(d)]))
    f = functools.cache(reference.design(rows, prior, 1 / d))
    costs = [f(frozenset([e])) * rng.uniform(0.05, 1.1) for e in range(n)]
    return Instance(ruwsm.AOptimalDesign(rows, prior=prior, standardize=False), f, costs)


@st.composite
def complementary(draw, most=6):
    """Bundles of up to three elements pay only when they are complete. Each element has a little worth of its own."""
    rng, n = np.random.default_rng(draw(seeds)), draw(st.integers(2, most))
    bundles = [(frozenset(rng.integers(n, size=3).tolist()), int(rng.integers(1, 60))) for _ in range(n)]
    bundles += [(frozenset([e]), int(rng.integers(1, 6))) for e in range(n)]

    def f(chosen):
        return sum(worth for bundle, worth in bundles if bundle <= chosen)

    return Instance(f, f, rng.integers(1, 12, n).tolist())


@st.composite
def limited(draw, instances):
    """An instance, and limits that some set meets. The budget is often exactly what some set costs."""
    instance, rng = draw(instances), np.random.default_rng(draw(seeds))
    roles, costs = rng.choice(3, len(instance.costs), p=[0.76, 0.12, 0.12]), np.array(instance.costs)
    limits = {"include": np.flatnonzero(roles == 1).tolist(), "exclude": np.flatnonzero(roles == 2).tolist()}
    if draw(st.booleans()):
        limits["max_size"] = len(limits["include"]) + int(rng.integers(4))
    if draw(st.booleans()):
        limits["budget"] = float(costs[(roles == 1) | (rng.random(len(costs)) < 0.4)].sum() * rng.choice([1, 1.2]))
    return instance, limits


@st.composite
def facilities(draw):
    """Benefits, many of which are 0, so that some sites serve nobody."""
    rng, n = np.random.default_rng(draw(seeds)), draw(st.integers(2, 8))
    benefits = rng.uniform(0, 9, (n, 6)) * (rng.random((n, 6)) < draw(st.sampled_from([0.3, 0.9])))
    objective = ruwsm.FacilityLocation(benefits, table="benefits")
    return Instance(objective, lambda s: benefits[list(s)].max(axis=0, initial=0).sum(), rng.uniform(0, 12, n).tolist())


@st.composite
def ruled(draw, instances, is_feasible=True):
    """`limited`, with overlapping groupings and rivals. If `is_feasible`, they are fitted around some allowed set."""
    (instance, limits), rng = draw(limited(instances)), np.random.default_rng(draw(seeds))
    n, allowed = len(instance.costs), reference.allowed(instance.costs, **limits)
    anchor = max((allowed[i] for i in rng.integers(len(allowed), size=2)), key=len)
    anchor = anchor if is_feasible else frozenset(np.flatnonzero(rng.random(n) < 0.4).tolist())
    groups = {f"by{i}": rng.choice(["a", "b", "c", None], n).tolist() for i in range(rng.integers(1, 4))}
    rules = {"groups": groups, "at_most": {}, "at_least": {}, "rivals": []}
    for name, own in groups.items():
        for group in sorted(set(own) - {None}):
            count = sum(own[e] == group for e in anchor)
            for key, bound in (("at_most", count + (rng.random() < 0.3)), ("at_least", count)):
                rules[key] |= {f"{name}:{group}": bound} if rng.random() < 0.5 else {}
    for own in (rng.permutation(n)[: rng.integers(2, 4)].tolist() for _ in range(2 * (n > 1))):
        rules["rivals"] += [own] * (len(anchor & set(own)) < 2 or not is_feasible)
    return instance, limits | rules


instances = st.one_of(coverages(), influences(), designs())


def some_limits(rng, p):
    """Costs, the limits as `maximize` takes them, and all the sets that they allow."""
    costs = rng.choice([0, 1e-4, 0.02, 0.3]) * (rng.random(p) if rng.random() < 0.6 else np.ones(p))
    roles = rng.choice(3, p, p=[0.8, 0.1, 0.1])
    include, exclude = (np.flatnonzero(roles == role).tolist() for role in (1, 2))
    size = len(include) + int(rng.integers(p + 1)) if rng.random() < 0.6 else p
    budget = costs[include].sum() + rng.random() * costs.sum() if rng.random() < 0.4 else np.inf
    sets = (s.union(include) for s in reference.subsets(np.flatnonzero(roles == 0).tolist()))
    allowed = [s for s in sets if len(s) <= size and costs[list(s)].sum() <= budget]
    return costs, {"max_size": size, "budget": budget, "include": include, "exclude": exclude}, allowed
