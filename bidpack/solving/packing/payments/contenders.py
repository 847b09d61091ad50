"""Packings that are nearly the best while the weights change. The next best one tends to lie near one."""

from functools import partial

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing
from bidpack.solver.packing.search import Search
from bidpack.solver.packing.smoothing import smooth_prices

_MAX_KNOWN, _MAX_STARTS = 400, 100
_STROLLS, _MOVES_PER_SET = 32, 4
# In mean sets of the holder.
_NEARLY = 0.03


class Contenders:
    """Those that weigh nearly as much as the `holder`, or more, at the weights last given."""

    def __init__(self, packing: Packing, holder: Integers) -> None:
        self._holder = np.sort(holder)
        self._known = {self._holder.tobytes(): self._holder}
        self._fresh: list[Integers] = []
        self._packing = packing
        self.reweigh(packing.weights)

    def reweigh(self, weights: Integers) -> None:
        self._packing = self._packing._replace(weights=weights)
        self._floor = weights[self._holder].sum() * (1 - _NEARLY / max(len(self._holder), 1))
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

    def stroll(self, budget: Budget) -> None:
        """Many short walks from the best known find far more than one long search does."""
        incumbent, starts = Incumbent(self._packing), list(self._known.values())[:_MAX_STARTS]
        if not incumbent.value:
            return
        incumbent.offer(starts[0])
        smooth_prices(incumbent, budget)
        search, moves = Search(incumbent, budget), _MOVES_PER_SET * len(self._packing.weights)
        strolls = [
            partial(search.stroll, starts[random.integers(len(starts))], moves, random)
            for random in np.random.default_rng(budget.seed).spawn(_STROLLS)
        ]
        for end in (incumbent.chosen, *budget.run(strolls, new_stop_flag())):
            self.consider(end)
