"""Solving the same sets again and again at changed weights, reusing what earlier solves learnt."""

from collections.abc import Callable
from functools import cached_property, partial
from threading import Lock
from typing import NamedTuple

import numpy as np

from bidpack.kernels.bits import Bits
from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag, new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.auto import close_gap, improve
from bidpack.solver.packing.branching import is_dense
from bidpack.solver.packing.clique_cuts import with_cliques
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.duals import round_duals
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.lp_tree import LpTree, PseudoCosts
from bidpack.solver.packing.node_lp import MAX_ELEMENTS, NodeLp
from bidpack.solver.packing.problem import Packing, element_count, fill, sum_by_set
from bidpack.solver.packing.reductions import unfixed_sets

NEGLIGIBLE_GAP = 1e-12
"""Past 12 digits doubles cannot settle a tie, so a search that stops this near the bound counts as proven."""

MAX_SETS_IN_INTEGERS = 64
_NODES_FOR_TINY = 2000
# Past this gap, in winning sets, a tree on the relaxation is unlikely to end soon.
_MAX_OPEN_SETS = 1.5
# A counted run has no clock to end the tree.
_PIVOTS_PER_ELEMENT, _COUNTED_PIVOTS_PER_ELEMENT = 1000, 100


class Outcome(NamedTuple):
    chosen: Integers
    proven: bool
    rounded: bool = False
    """The proof holds only to within a rounding error."""


class Subproblem:
    """A packing that is solved many times, each time at other weights.

    `duals` and `start` are good at its own weights, and serve as a warm start for every solve.
    """

    def __init__(self, packing: Packing, duals: Floats, start: Integers, gap: float) -> None:
        self.packing, self.start = packing, start
        self._duals, self._gap = duals, gap
        self._root: NodeLp | None = None
        self._pseudo_costs = PseudoCosts(len(packing.weights))
        self._lock = Lock()

    def repair(self, weights: Integers, start: Integers) -> Integers:
        """`start` without its sets of weight 0, and the gaps filled greedily."""
        order = np.concatenate((start, self._by_reduced_cost))
        return fill(self.packing.incidence, order[weights[order] > 0])

    def solve(
        self,
        weights: Integers,
        start: Integers,
        bound: int,
        budget: Budget,
        on_offer: Callable[[Integers], object] | None = None,
    ) -> Outcome:
        """The best sets at `weights`, given a `bound` that they are known not to exceed."""
        if len(weights) <= MAX_SETS_IN_INTEGERS:
            found = explore(
                self._conflicts, weights, np.flatnonzero(weights), 0, _NODES_FOR_TINY, new_stop_flag()
            )
            if found.complete:
                return Outcome(found.chosen, True)
        incumbent = Incumbent(Packing(self.packing.incidence, weights), self._gap)
        incumbent.on_offer = on_offer
        incumbent.offer(self.repair(weights, start))
        incumbent.offer_duals(round_duals(incumbent.packing, self._duals))
        # If reduced-cost fixing leaves only the incumbent's sets, this bound proves it without a search.
        incumbent.offer_bound(min(bound, int(weights[unfixed_sets(incumbent)].sum())))
        if not incumbent.done and self._nearly_integral:
            pivots = _PIVOTS_PER_ELEMENT if budget.max_iterations is None else _COUNTED_PIVOTS_PER_ELEMENT
            budget.share(0.7).run([partial(self._branch, incumbent, pivots)], incumbent.stop_when_done())
        (improve if self._nearly_integral else close_gap)(incumbent, budget)
        proven = incumbent.proven or (incumbent.done and self._gap <= NEGLIGIBLE_GAP)
        return Outcome(
            incumbent.chosen[weights[incumbent.chosen] > 0],
            proven,
            proven and incumbent.bound > incumbent.value,
        )

    def _branch(self, incumbent: Incumbent, pivots_per_element: int, stop: StopFlag) -> None:
        with self._lock:
            root = self._root or with_cliques(self.packing, stop)
            if stop[0]:
                return
            self._root, basis = root, root.basis()
        lp = NodeLp(root.packing._replace(weights=incumbent.packing.weights))
        lp.restore(basis)
        tree = LpTree(incumbent, lp, np.arange(len(self.packing.weights)), self._pseudo_costs)
        tree.run(pivots_per_element * element_count(self.packing), stop)

    @cached_property
    def _by_reduced_cost(self) -> Integers:
        return np.argsort(sum_by_set(self.packing, self._duals) - self.packing.weights, kind="stable")

    @cached_property
    def _conflicts(self) -> Bits:
        return conflict_rows(self.packing.incidence, 0, len(self.packing.weights))

    @cached_property
    def _nearly_integral(self) -> bool:
        value = int(self.packing.weights[self.start].sum())
        gap = round_duals(self.packing, self._duals).bound - value
        near = gap * len(self.start) <= _MAX_OPEN_SETS * value
        return near and element_count(self.packing) <= MAX_ELEMENTS and not is_dense(self.packing)
