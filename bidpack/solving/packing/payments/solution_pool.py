"""A pool of packings that are nearly optimal as the weights change. The next optimum is often near one."""

from functools import partial

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing
from bidpack.solver.packing.search import Search
from bidpack.solver.packing.smoothing import smooth_duals

_MAX_KNOWN, _MAX_STARTS = 400, 100
_SHORT_WALKS, _MOVES_PER_SET = 32, 4
# A packing joins the pool if it trails the reference by at most this share of the mean weight of a set.
_NEARLY = 0.03


class SolutionPool:
    """The packings that weigh nearly as much as `reference`, or more, at the weights last given."""

    def __init__(self, packing: Packing, reference: Integers) -> None:
        self._reference = np.sort(reference)
        self._known = {self._reference.tobytes(): self._reference}
        self._fresh: list[Integers] = []
        self._packing = packing
        self.reweigh(packing.weights)

    def reweigh(self, weights: Integers) -> None:
        self._packing = self._packing._replace(weights=weights)
        self._floor = weights[self._reference].sum() * (1 - _NEARLY / max(len(self._reference), 1))
        ranked = sorted(self._known.items(), key=lambda entry: -weights[entry[1]].sum())
        self._known = dict(ranked[:_MAX_KNOWN])

    def consider(self, chosen: Integers) -> None:
        if self._packing.weights[chosen].sum() >= self._floor and len(self._fresh) < _MAX_KNOWN:
            chosen = np.sort(chosen[self._packing.weights[chosen] > 0])
            if self._known.setdefault(chosen.tobytes(), chosen) is chosen:
                self._fresh.append(chosen)

    def take_fresh(self) -> list[Integers]:
        fresh, self._fresh = self._fresh, []
        return fresh

    def run_short_walks(self, budget: Budget) -> None:
        """Anneal briefly from the pool's best packings. Many short walks find more than one long search."""
        incumbent, starts = Incumbent(self._packing), list(self._known.values())[:_MAX_STARTS]
        if not incumbent.value:
            return
        incumbent.offer(starts[0])
        smooth_duals(incumbent, budget)
        search, moves = Search(incumbent, budget), _MOVES_PER_SET * len(self._packing.weights)
        walks = [
            partial(search.short_walk, starts[random.integers(len(starts))], moves, random)
            for random in np.random.default_rng(budget.seed).spawn(_SHORT_WALKS)
        ]
        for end in (incumbent.chosen, *budget.run(walks, new_stop_flag())):
            self.consider(end)
