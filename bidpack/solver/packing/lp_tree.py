"""Branch and bound on the linear relaxation, for packings that it nearly solves.

Its only cuts are cliques, but its nodes are cheap and each bound is checked in integers.
"""

import heapq
from collections import deque
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Floats, Incidence, Integers, elements_of, sets_with
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.bounds import Bounds
from bidpack.solver.packing.clique_cuts import with_cliques
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.node_lp import MAX_ELEMENTS, NodeLp, Relaxed
from bidpack.solver.packing.problem import Packing, element_count, fill, restrict
from bidpack.solver.packing.reductions import unfixed_sets

_MAX_WAITING_BYTES = 2**28
_MAX_BASES_BYTES = 2**26
# After this many nodes a plunge ends and the tree returns to the best bound, so the gap keeps closing.
_NODES_PER_PLUNGE = 100
_TIE = 1e-6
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


class PseudoCosts:
    """For each side and set, the bound lost per unit of distance. Trees on the same sets can share them."""

    def __init__(self, sets: int) -> None:
        self._losses, self._trials = np.zeros((2, sets)), np.zeros((2, sets))

    def note(self, branch: _Branch, loss: int) -> None:
        self._losses[branch.side, branch.member] += loss / branch.distance
        self._trials[branch.side, branch.member] += 1

    def product(self, sets: Integers, weights: Integers) -> Floats:
        """Of both sides' expected losses. An untried set loses in proportion to its weight."""
        typical = (self._losses.sum(axis=1) + 1) / (self._trials @ weights + 1)
        expected = (self._losses[:, sets] + typical[:, None] * weights[sets]) / (self._trials[:, sets] + 1)
        product: Floats = expected[_OUT] * expected[_IN]
        return product


def branch_on_relaxation(incumbent: Incumbent, max_pivots: float, stop: StopFlag) -> None:
    sets = unfixed_sets(incumbent)
    packing = restrict(incumbent.packing, sets)[0]
    if element_count(packing) <= MAX_ELEMENTS:
        LpTree(incumbent, with_cliques(packing, stop), sets).run(max_pivots, stop)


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
    """Takes the node with the highest bound and plunges from it. `lp` has the incumbent's `sets`."""

    def __init__(
        self, incumbent: Incumbent | Target, lp: NodeLp, sets: Integers, costs: PseudoCosts | None = None
    ) -> None:
        self._incumbent, self._lp, self._sets = incumbent, lp, sets
        self._costs = costs or PseudoCosts(len(sets))
        self._numbers = count()
        self._waiting = [self._child(incumbent.bound, lp.packing.weights > 0, None)]

    def restart(self, target: Target, allowed: Flags) -> None:
        """On another question, with what has been learnt about branching."""
        self._incumbent = target
        self._waiting = [self._child(target.bound, allowed.copy(), None)]

    def run(self, max_pivots: float, stop: StopFlag) -> None:
        incumbent, waiting = self._incumbent, self._waiting
        while waiting and -waiting[0].negated_bound > incumbent.floor:
            incumbent.offer_bound(-waiting[0].negated_bound)
            if not self._plunge(heapq.heappop(waiting), max_pivots, stop):
                return
        incumbent.offer_bound(incumbent.floor)

    def _plunge(self, node: _Node, max_pivots: float, stop: StopFlag) -> bool:
        """Go depth first: from its parent's basis, a node takes a third of the pivots. False if cut short."""
        siblings: deque[tuple[_Node, Any]] = deque()
        for number in count():
            crowded = len(self._waiting) * (len(self._sets) + 400) > _MAX_WAITING_BYTES
            if stop[0] or crowded or self._lp.pivots >= max_pivots:
                return False
            children = self._expand(node, stop)
            if stop[0]:  # HiGHS may still be at work on the basis.
                return False
            if children:
                node = children[_IN]
                siblings.append((children[_OUT], self._lp.basis()))
                if len(siblings) * self._lp.basis_bytes > _MAX_BASES_BYTES:
                    heapq.heappush(self._waiting, siblings.popleft()[0])
            elif siblings and number < _NODES_PER_PLUNGE:
                node, basis = siblings.pop()
                self._lp.restore(basis)
            else:
                break
        for sibling, _ in siblings:
            heapq.heappush(self._waiting, sibling)
        return True

    def _expand(self, node: _Node, stop: StopFlag) -> tuple[_Node, _Node] | None:
        """The children without and with some set, unless the node is closed."""
        incumbent, allowed = self._incumbent, node.allowed
        if -node.negated_bound <= incumbent.floor:
            return None
        relaxed = self._lp.solve(allowed, incumbent.floor, stop)
        bound = min(relaxed.bound, -node.negated_bound)
        # Among ties no branch can lose anything, and learning that would spoil the choices elsewhere.
        if node.branch and -node.negated_bound * (1 - _TIE) > incumbent.floor:
            self._costs.note(node.branch, -node.negated_bound - bound)
        if bound > incumbent.floor:
            incumbent.offer(self._sets[relaxed.sets])
        if bound <= incumbent.floor:
            return None
        for member, fraction in self._candidates(relaxed, allowed):
            with_it = allowed.copy()
            if clear_rivals(self._lp.packing.incidence, with_it, member):
                allowed[member] = False
                return (
                    self._child(bound, allowed, _Branch(member, _OUT, fraction)),
                    self._child(bound, with_it, _Branch(member, _IN, 1 - fraction)),
                )
        incumbent.offer(self._sets[allowed])  # No two of them conflict.
        return None

    def _child(self, bound: int, allowed: Flags, branch: _Branch | None) -> _Node:
        return _Node(-bound, next(self._numbers), allowed, branch)

    def _candidates(self, relaxed: Relaxed, allowed: Flags) -> Iterator[tuple[int, float]]:
        """Sets to branch on, best first. Whole ones matter only when rounding keeps a node open."""
        sets, fractions = relaxed.sets, relaxed.fractions.clip(1e-6, 1 - 1e-6)
        scores = self._costs.product(sets, self._lp.packing.weights) * fractions * (1 - fractions)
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
