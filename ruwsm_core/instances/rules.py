"""Rules on groups: how few and how many of a group's members an allowed set may hold. Groups may overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from ..common.arrays import Flags, Floats, Ints
from ..common.set_lists import SetLists, starts_from_sizes
from ..errors import listed

_NO_LISTS = SetLists(np.zeros(1, np.int64), np.empty(0, np.uint32))


class Group(NamedTuple):
    grouping: str | None
    """None for rivals."""
    name: str


@dataclass(frozen=True, eq=False)
class Rules:
    """It is false if no rule limits anything."""

    members: Any = None
    """A sparse array of ones, with a row for each rule and a column for each element."""
    least: Floats = field(default_factory=lambda: np.empty(0))
    most: Floats = field(default_factory=lambda: np.empty(0))
    """Infinite where there is no limit."""
    groups: Sequence[Group] = ()

    @classmethod
    def of(cls, n: int, members: Sequence[Ints], least: Any, most: Any, groups: Sequence[Group]) -> "Rules":
        if not members:
            return cls()
        elements, starts = np.concatenate(members), starts_from_sizes(np.array([len(own) for own in members]))
        matrix = sparse.csr_array((np.ones(len(elements)), elements, starts), shape=(len(members), n))
        return cls(matrix, np.asarray(least, np.float64), np.asarray(most, np.float64), groups)

    def __bool__(self) -> bool:
        return bool(self.least.size and self.layers)

    def joined(self, other: "Rules") -> "Rules":
        if self.members is None:
            return other
        members, groups = sparse.vstack((self.members, other.members), "csr"), [*self.groups, *other.groups]
        return Rules(members, np.append(self.least, other.least), np.append(self.most, other.most), groups)

    @cached_property
    def by_element(self) -> Any:
        return self.members.T.tocsr()

    @cached_property
    def of_each(self) -> SetLists:
        """Each element's rules, as packed lists."""
        if not self:
            return _NO_LISTS
        return SetLists(self.by_element.indptr.astype(np.int64), self.by_element.indices.astype(np.uint32))

    @cached_property
    def layers(self) -> list[Ints]:
        """Partition the rules that limit something into layers, within which no two groups overlap.

        This is a greedy colouring: each rule joins the latest layer that holds none of its members, or opens a new one.
        """
        layers: list[list[int]] = []
        limiting = np.flatnonzero((self.least > 0) | (self.most < np.inf))
        if not len(limiting):
            return []
        # For each element, a Python integer whose bit i says that layer i holds it.
        layers_holding = np.zeros(self.members.shape[1], object)
        for rule in limiting.tolist():
            members = self.members.indices[self.members.indptr[rule] : self.members.indptr[rule + 1]]
            all_layers = (1 << len(layers)) - 1
            free_layers = all_layers & ~np.bitwise_or.reduce(layers_holding[members], initial=0)
            if free_layers:
                layer = free_layers.bit_length() - 1
            else:
                layer = len(layers)
                layers.append([])
            layers[layer].append(rule)
            layers_holding[members] |= 1 << layer
        return [np.array(rules) for rules in layers]

    def members_by_layer(self, elements: Ints) -> Iterator[tuple[Ints, Ints, Ints]]:
        """For each layer, yield its rules, their members as positions in `elements`, and where each rule's begin."""
        # Slicing a sparse array has a fixed cost, so it is done once for what may be thousands of layers.
        members = self.members[np.concatenate(self.layers)][:, elements]
        first = 0
        for rules in self.layers:
            starts = members.indptr[first : first + len(rules) + 1]
            yield rules, members.indices[starts[0] : starts[-1]], starts - starts[0]
            first += len(rules)

    def counts(self, selected: Ints) -> Floats:
        """How many of each group's members are among these."""
        if self.members is None:
            return np.empty(0)
        return np.bincount(self.by_element[selected].indices, minlength=len(self.least)).astype(np.float64)

    def in_any(self, rules: Flags) -> Flags:
        """For each element, whether it is a member of one of the marked rules."""
        return self.by_element @ rules.astype(np.float64) > 0

    def judge(self, sets: Ints, given: Ints) -> tuple[Flags, Flags]:
        """For each row, beside the `given` elements: whether it keeps every `most`, and whether every `least`."""
        (height, size), before = sets.shape, self.counts(given)
        shape = (height, self.members.shape[1])
        counts = sparse.csr_array((np.ones(sets.size), sets.ravel(), size * np.arange(height + 1)), shape=shape)
        counts = (counts @ self.by_element).tocoo()
        excess = np.bincount(counts.row, counts.data > (self.most - before)[counts.col], height)
        lacking = np.maximum(self.least - before, 0)
        supplied = np.bincount(counts.row, np.minimum(counts.data, lacking[counts.col]), height)
        return excess == 0, supplied == lacking.sum()

    def of_copies(self, origins: Ints) -> "Rules":
        """For elements that are each a copy of one of the present ones."""
        return self if self.members is None else replace(self, members=self.by_element[origins].T.tocsr())

    def in_words(self, side: Literal["least", "most"], which: Flags | Ints) -> list[str]:
        """One side of some rules, with a clause for all groups of a grouping that have the same number."""
        alike: dict[tuple[str | None, float], list[str]] = {}
        for rule in np.arange(len(self.least))[which].tolist():
            grouping, name = self.groups[rule]
            alike.setdefault((grouping, getattr(self, side)[rule]), []).append(name)
        clauses = []
        for (grouping, count), names in alike.items():
            start = f"at {side} {count:,.0f}"
            if grouping is None:
                clauses += [f"{start} of {name}" for name in names[:3]]
                clauses += [f"the like for {len(names) - 3:,} more lists of rivals"] * (len(names) > 3)
            elif len(names) == 1:
                clauses.append(f"{start} from {grouping} {names[0]}")
            elif len(names) == sum(group.grouping == grouping for group in self.groups):
                clauses.append(f"{start} from each {grouping} ({len(names):,} in all)")
            else:
                clauses.append(f"{start} from each of {grouping} {listed(names, 5)}")
        return clauses
