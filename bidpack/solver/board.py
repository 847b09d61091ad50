"""What is known about a packing so far. Threads post to it."""

from threading import Lock

import numpy as np

from bidpack.solver.budget import new_stop_flag
from bidpack.solver.packing import Packing, fill, greedy_order
from bidpack.solver.prices import Prices, cover_prices
from bidpack.sparse import Integers


class Board:
    """The best sets, prices and bound. `stop` is raised as soon as they prove optimality."""

    def __init__(self, packing: Packing) -> None:
        self.packing = packing
        self.stop = new_stop_flag()
        self._lock = Lock()
        self._order = greedy_order(packing)
        self.chosen: Integers = np.empty(0, np.int64)
        self.value = 0
        self.prices = cover_prices(packing)
        self.bound = self.prices.bound
        self.exhausted = False
        self.offer(self.chosen)

    @property
    def proven(self) -> bool:
        return self.exhausted or self.value >= self.bound

    def offer(self, sets: Integers) -> None:
        """Post sets, best first. Overlaps are dropped, and sets that still fit are added."""
        chosen = fill(self.packing.incidence, np.concatenate((sets, self._order)))
        value = int(self.packing.weights[chosen].sum())
        with self._lock:
            if value > self.value:
                self.chosen, self.value = chosen, value
        self._stop_if_proven()

    def offer_prices(self, prices: Prices) -> None:
        with self._lock:
            if prices.fine_bound * self.prices.scale < self.prices.fine_bound * prices.scale:
                self.prices = prices
        self.offer_bound(prices.bound)

    def offer_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = min(self.bound, bound)
        self._stop_if_proven()

    def _stop_if_proven(self) -> None:
        if self.proven:
            self.stop[0] = 1
