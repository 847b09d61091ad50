"""Branch and bound on the linear relaxation, for packings that it nearly solves.

It has none of a MIP solver's cuts, but its nodes are cheap and each bound is checked in integers.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from bidpack.jit import kernel
from bidpack.solver.board import Board
from bidpack.solver.budget import StopFlag
from bidpack.solver.node_lp import MAX_ELEMENTS, NodeLp, Relaxed
from bidpack.solver.packing import element_count, restrict
from bidpack.solver.reductions import affordable
from bidpack.sparse import Flags, Incidence, Integers, elements_of, sets_with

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


def branch_on_relaxation(board: Board, max_pivots: float, stop: StopFlag) -> None:
    sets = affordable(board)
    packing = restrict(board.packing, sets)[0]
    if element_count(packing) <= MAX_ELEMENTS:
        LpTree(board, NodeLp(packing), sets).run(max_pivots, stop)


class LpTree:
    """Takes the node with the highest bound and dives from it. `lp` has the board's `sets`."""

    def __init__(self, board: Board, lp: NodeLp, sets: Integers) -> None:
        self._board, self._lp, self._sets = board, lp, sets
        self._numbers = count()
        self._waiting = [_Node(-board.bound, next(self._numbers), lp.packing.weights > 0, None)]
        # Pseudo-costs: for each side and set, the bound lost per unit of distance, and how often seen.
        self._losses = np.zeros((2, len(sets)))
        self._trials = np.zeros((2, len(sets)))

    def run(self, max_pivots: float, stop: StopFlag) -> None:
        board, waiting = self._board, self._waiting
        while waiting and -waiting[0].negated_bound > board.floor:
            board.offer_bound(-waiting[0].negated_bound)
            node: _Node | None = heapq.heappop(waiting)
            while node:
                crowded = len(waiting) * (len(self._sets) + 400) > _MAX_WAITING_BYTES
                if stop[0] or crowded or self._lp.pivots >= max_pivots:
                    return
                node = self._expand(node, stop)
        board.offer_bound(board.floor)

    def _expand(self, node: _Node, stop: StopFlag) -> _Node | None:
        """Queue the child without some set and return the child with it, unless the node is closed."""
        board, allowed = self._board, node.allowed
        relaxed = self._lp.solve(allowed, board.floor, stop)
        bound = min(relaxed.bound, -node.negated_bound)
        if node.branch:
            member, side, distance = node.branch
            self._losses[side, member] += (-node.negated_bound - bound) / distance
            self._trials[side, member] += 1
        if bound > board.floor:
            board.offer(self._sets[relaxed.sets])
        if bound <= board.floor:
            return None
        for member, fraction in self._candidates(relaxed, allowed):
            with_it = allowed.copy()
            if _clear_rivals(self._lp.packing.incidence, with_it, member):
                allowed[member] = False
                heapq.heappush(self._waiting, self._child(bound, allowed, _Branch(member, _OUT, fraction)))
                return self._child(bound, with_it, _Branch(member, _IN, 1 - fraction))
        board.offer(self._sets[allowed])  # No two of them conflict.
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
def _clear_rivals(incidence: Incidence, allowed: Flags, member: int) -> bool:
    """Rule out the sets that meet `member`, and say whether there were any."""
    found = False
    for element in elements_of(incidence, member):
        for rival in sets_with(incidence, element):
            if allowed[rival] and rival != member:
                allowed[rival], found = False, True
    return found
