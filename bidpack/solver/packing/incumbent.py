"""What is known about a packing so far. Threads post to it."""

from threading import Lock

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import StopFlag, new_stop_flag
from bidpack.solver.packing.prices import Prices, cover_prices
from bidpack.solver.packing.problem import Packing, fill, greedy_order


class Incumbent:
    """The best sets, prices and bound. It is done once they are a proof, or within `gap` of one.

    The gap is a share of the bound with `offset` added: weight that every allocation has besides.
    """

    def __init__(self, packing: Packing, gap: float = 0.0, offset: float = 0.0) -> None:
        self.packing = packing
        self.gap, self.offset = gap, offset
        self.chosen: Integers = np.empty(0, np.int64)
        self.value = 0
        self.prices = cover_prices(packing)
        self.bound = self.prices.bound
        # An exact method has finished, so `bound` is above `value` by rounding at most.
        self.exhausted = False
        # The prices are the LP's own.
        self.relaxed = False
        self._order = greedy_order(packing)
        self._total = int(packing.weights.sum())
        self._lock = Lock()
        self._stop = new_stop_flag()
        self.offer(self.chosen)

    @property
    def proven(self) -> bool:
        return self.exhausted or self.value >= self.bound

    @property
    def done(self) -> bool:
        return self.proven or self.bound <= self.floor

    @property
    def floor(self) -> int:
        """An exact method need only look for packings heavier than this."""
        value = self.value
        allowance = (value + self.offset) * self.gap / max(1 - self.gap, 1e-6)
        return min(value + int(allowance * (1 - 1e-9)), self._total)

    def mean_weight(self) -> float:
        return self.value / len(self.chosen)

    def open_sets(self) -> float:
        """The gap, counted in mean winning sets. An exact method's work grows steeply with it."""
        return (self.bound - self.floor) / self.mean_weight()

    def stop_when_done(self) -> StopFlag:
        """A fresh flag, which the incumbent raises once it is done."""
        self._stop = new_stop_flag()
        self._signal()
        return self._stop

    def complete(self, sets: Integers) -> Integers:
        """`sets`, best first, without those that overlap, and with any others that still fit."""
        return fill(self.packing.incidence, np.concatenate((sets, self._order)))

    def offer(self, sets: Integers) -> None:
        chosen = self.complete(sets)
        value = int(self.packing.weights[chosen].sum())
        with self._lock:
            if value > self.value:
                self.chosen, self.value = chosen, value
                self.bound = max(self.bound, value)
        self._signal()

    def offer_prices(self, prices: Prices) -> None:
        with self._lock:
            if prices.fine_bound * self.prices.scale < self.prices.fine_bound * prices.scale:
                self.prices = prices
        self.offer_bound(prices.bound)

    def offer_bound(self, bound: int, *, exhausted: bool = False) -> None:
        """Post that no packing beats both `bound` and the best one posted."""
        with self._lock:
            self.bound = min(self.bound, max(bound, self.value))
            self.exhausted |= exhausted
        self._signal()

    def _signal(self) -> None:
        if self.done:
            self._stop[0] = 1
