"""Branch and bound on the linear relaxation, for packings that it nearly solves.

It has none of a MIP solver's cuts, but its nodes are cheap and each bound is checked in integers.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Incidence, Integers, elements_of, sets_with
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.bounds import Bounds
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.node_lp import MAX_ELEMENTS, NodeLp, Relaxed
from bidpack.solver.packing.problem import Packing, element_count, fill, restrict
from bidpack.solver.packing.reductions import affordable

_MAX_WAITING_BYTES = 2**28
_OUT, _IN = 0, 1


class _Branch(NamedTuple):
    member: int
    side: int
    distance: float
    """How far the branch moves the set's fraction."""


class _Node(NamedTuple):
    negated_bound: int
    number: int
    allowed: Flags
    branch: _Branch | None


def branch_on_relaxation(incumbent: Incumbent, max_pivots: float, stop: StopFlag) -> None:
    sets = affordable(incumbent)
    packing = restrict(incumbent.packing, sets)[0]
    if element_count(packing) <= MAX_ELEMENTS:
        LpTree(incumbent, NodeLp(packing), sets).run(max_pivots, stop)


class Target(Bounds):
    """In place of an incumbent: it is done with any packing of the `allowed` sets that weighs `weight`."""

    def __init__(self, packing: Packing, weight: int, allowed: Flags) -> None:
        super().__init__(weight - 1, int(packing.weights.sum()), 0.0, 0.0)
        self._packing, self._allowed = packing, allowed.copy()
        self.chosen: Integers | None = None

    def offer(self, sets: Integers) -> None:
        chosen = fill(self._packing.incidence, np.concatenate((sets, np.flatnonzero(self._allowed))))
        if self._packing.weights[chosen].sum() > self.value:
            self.chosen, self.value = chosen, 2**62


class LpTree:
    """Takes the node with the highest bound and dives from it. `lp` has the incumbent's `sets`."""

    def __init__(self, incumbent: Incumbent | Target, lp: NodeLp, sets: Integers) -> None:
        self._incumbent, self._lp, self._sets = incumbent, lp, sets
        self._numbers = count()
        self._waiting = [_Node(-incumbent.bound, next(self._numbers), lp.packing.weights > 0, None)]
        # Pseudo-costs: for each side and set, the bound lost per unit of distance, and how often seen.
        self._losses = np.zeros((2, len(sets)))
        self._trials = np.zeros((2, len(sets)))

    def restart(self, target: Target, allowed: Flags) -> None:
        """On another question, with what has been learnt about branching."""
        self._incumbent = target
        self._waiting = [_Node(-target.bound, next(self._numbers), allowed.copy(), None)]

    def run(self, max_pivots: float, stop: StopFlag) -> None:
        incumbent, waiting = self._incumbent, self._waiting
        while waiting and -waiting[0].negated_bound > incumbent.floor:
            incumbent.offer_bound(-waiting[0].negated_bound)
            node: _Node | None = heapq.heappop(waiting)
            while node:
                crowded = len(waiting) * (len(self._sets) + 400) > _MAX_WAITING_BYTES
                if stop[0] or crowded or self._lp.pivots >= max_pivots:
                    return
                node = self._expand(node, stop)
        incumbent.offer_bound(incumbent.floor)

    def _expand(self, node: _Node, stop: StopFlag) -> _Node | None:
        """Queue the child without some set and return the child with it, unless the node is closed."""
        incumbent, allowed = self._incumbent, node.allowed
        relaxed = self._lp.solve(allowed, incumbent.floor, stop)
        bound = min(relaxed.bound, -node.negated_bound)
        if node.branch:
            member, side, distance = node.branch
            self._losses[side, member] += (-node.negated_bound - bound) / distance
            self._trials[side, member] += 1
        if bound > incumbent.floor:
            incumbent.offer(self._sets[relaxed.sets])
        if bound <= incumbent.floor:
            return None
        for member, fraction in self._candidates(relaxed, allowed):
            with_it = allowed.copy()
            if clear_rivals(self._lp.packing.incidence, with_it, member):
                allowed[member] = False
                heapq.heappush(self._waiting, self._child(bound, allowed, _Branch(member, _OUT, fraction)))
                return self._child(bound, with_it, _Branch(member, _IN, 1 - fraction))
        incumbent.offer(self._sets[allowed])  # No two of them conflict.
        return None

    def _child(self, bound: int, allowed: Flags, branch: _Branch) -> _Node:
        return _Node(-bound, next(self._numbers), allowed, branch)

    def _candidates(self, relaxed: Relaxed, allowed: Flags) -> Iterator[tuple[int, float]]:
        """Sets to branch on, best first. Whole ones matter only when rounding keeps a node open."""
        sets, fractions = relaxed.sets, relaxed.fractions.clip(1e-6, 1 - 1e-6)
        weights = self._lp.packing.weights
        typical = (self._losses.sum(axis=1) + 1) / (self._trials @ weights + 1)
        expected = (self._losses[:, sets] + typical[:, None] * weights[sets]) / (self._trials[:, sets] + 1)
        scores = expected[_OUT] * expected[_IN] * fractions * (1 - fractions)
        for index in np.lexsort((-scores, fractions >= 1 - 1e-6)):
            yield int(sets[index]), float(fractions[index])
        for member in np.flatnonzero(allowed):
            yield int(member), 0.5


@kernel
def clear_rivals(incidence: Incidence, allowed: Flags, member: int) -> bool:
    """Rule out the sets that meet `member`, and say whether there were any."""
    found = False
    for element in elements_of(incidence, member):
        for rival in sets_with(incidence, element):
            if allowed[rival] and rival != member:
                allowed[rival], found = False, True
    return found
