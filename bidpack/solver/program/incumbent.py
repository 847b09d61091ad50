"""What is known about a program so far. Threads post to it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.bounds import Bounds
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.prices import Prices, make_prices, price_bound
from bidpack.solver.program.problem import Exact, Program, dot, rounded


class Incumbent(Bounds):
    """The best solution, with the best prices and bound.

    Until there is a solution, `value` is below that of any. To close the gap then is to prove there is none.
    `tolerance` is how far above `value` a bound may stay if floats can come no nearer.
    """

    def __init__(self, program: Program, gap: float = 0.0, tolerance: int = 0) -> None:
        self.program, self.tolerance = program, tolerance
        self.values: Exact | None = None
        self.finer: Incumbent | None = None
        """One that is proven and has the same optima, but gains that floats can tell apart."""
        self.around_optima: Callable[[Pace], Box] | None = None
        """Finds a box that holds every optimum, if a search has learnt where they are."""
        self.prices = Prices(np.zeros(len(program.low), np.int64), 0)
        self.priced = price_bound(program, self.prices, np.zeros_like(program.upper), program.upper)
        super().__init__(dot(np.minimum(program.gains, 0), program.upper) - 1, self.priced.whole, gap, 0.0)
        self.offer(np.zeros(program.decisions, np.int64))

    @property
    def floor(self) -> int:
        return self.value if self.values is None else super().floor

    @property
    def infeasible(self) -> bool:
        return self.values is None and self.proven

    @cached_property
    def scaled(self) -> ScaledModel:
        return ScaledModel(self.program)

    def offer(self, decisions: Exact) -> bool:
        """Keep a solution if it is the best. False if it is none."""
        values = self.program.complete(decisions)
        if values is None:
            return False
        value = self.program.value_of(values)
        with self._lock:
            if value > self.value:
                self.values, self.value = values, value
                self.bound = max(self.bound, value)
        self._signal()
        return True

    def is_beaten_by(self, value: float) -> bool:
        """Whether a solution of about this value is worth checking."""
        return value > self.value + 0.5

    def offer_rounded(self, values: Floats) -> bool:
        """`values` are all the columns of the scaled model."""
        return self.offer(rounded(values[: self.program.decisions]))

    def offer_prices(self, row_prices: Floats) -> None:
        # Whole prices first: they read better, and finer ones replace them only if they bound better.
        for digits in (0, None):
            prices = make_prices(self.program, row_prices, digits)
            priced = price_bound(self.program, prices, np.zeros_like(self.program.upper), self.program.upper)
            with self._lock:
                if priced.whole < self.priced.whole:
                    self.prices, self.priced = prices, priced
            self.offer_bound(priced.whole)
            if self.priced.whole <= self.value:
                return
