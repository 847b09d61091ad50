"""What is known about a program so far. Threads post to it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.bounds import Bounds
from bidpack.solver.pace import Pace
from bidpack.solver.program.duals import Duals, bound_from_duals, round_duals
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Exact, Program, dot, rounded


class Incumbent(Bounds):
    """The best solution, with the best duals and bound.

    Until there is a solution, `value` is below that of any. To close the gap then is to prove there is none.
    `tolerance` is how far above `value` a bound may stay if floats can come no nearer.
    """

    def __init__(self, program: Program, gap: float = 0.0, tolerance: int = 0) -> None:
        self.program, self.tolerance = program, tolerance
        self.values: Exact | None = None
        self.rescaled: Incumbent | None = None
        """A solved incumbent with the same optima, whose objective is small enough for floats."""
        self.around_optima: Callable[[Pace], NodeBounds] | None = None
        """Finds column bounds that contain every optimum, if a search has learnt where they are."""
        self.duals = Duals(np.zeros(len(program.low), np.int64), 0)
        self.dual_bound = bound_from_duals(program, self.duals, np.zeros_like(program.upper), program.upper)
        super().__init__(
            dot(np.minimum(program.objective, 0), program.upper) - 1, self.dual_bound.whole, gap, 0.0
        )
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

    def offer_duals(self, row_duals: Floats) -> None:
        # Whole duals are easier to read, so ones with decimals replace them only if their bound is better.
        for digits in (0, None):
            duals = round_duals(self.program, row_duals, digits)
            dual_bound = bound_from_duals(
                self.program, duals, np.zeros_like(self.program.upper), self.program.upper
            )
            with self._lock:
                if dual_bound.whole < self.dual_bound.whole:
                    self.duals, self.dual_bound = duals, dual_bound
            self.offer_bound(dual_bound.whole)
            if self.dual_bound.whole <= self.value:
                return
