"""What is known about a packing so far. Threads post to it."""

from collections.abc import Callable

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.solver.bounds import Bounds
from bidpack.solver.packing.duals import Duals, greedy_duals
from bidpack.solver.packing.problem import Packing, fill, greedy_order


class Incumbent(Bounds):
    """The best sets, with the best duals and bound."""

    def __init__(self, packing: Packing, gap: float = 0.0, offset: float = 0.0) -> None:
        self.packing = packing
        self.chosen: Integers = np.empty(0, np.int64)
        self.duals = greedy_duals(packing)
        super().__init__(0, self.duals.bound, gap, offset)
        # Whether the duals come from the LP itself, and not from smoothing.
        self.relaxed = False
        self.on_offer: Callable[[Integers], object] | None = None
        self._order = greedy_order(packing)
        self.offer(self.chosen)

    def mean_weight(self) -> float:
        return self.value / len(self.chosen)

    def gap_in_sets(self) -> float:
        """The gap over the mean weight of a winning set. An exact method's work grows steeply with it."""
        return (self.bound - self.floor) / self.mean_weight()

    def complete(self, sets: Integers) -> Integers:
        """`sets`, best first, without those that overlap, and with any others that still fit."""
        return fill(self.packing.incidence, np.concatenate((sets, self._order)))

    def offer(self, sets: Integers) -> None:
        chosen = self.complete(sets)
        value = int(self.packing.weights[chosen].sum())
        if self.on_offer:
            self.on_offer(chosen)
        with self._lock:
            if value > self.value:
                self.chosen, self.value = chosen, value
                self.bound = max(self.bound, value)
        self._signal()

    def offer_duals(self, duals: Duals) -> None:
        with self._lock:
            if duals.scaled_bound * self.duals.scale < self.duals.scaled_bound * duals.scale:
                self.duals = duals
        self.offer_bound(duals.bound)
