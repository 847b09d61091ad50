"""Compressing an objective whose large and small coefficients are too far apart for floats.

If all the small terms together come to less than one step of the large ones, they only break ties. A far
smaller step then ranks the solutions in the same order.
"""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.highs import MAX_TRUSTED_COEFFICIENT
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.problem import Exact, dot, exact

_WORTH_IT = 100


class CompressedIncumbent(Incumbent):
    """Stands in for `original`, and passes on to it all that is found."""

    def __init__(self, original: Incumbent, step: int) -> None:
        program = original.program
        is_large = np.abs(program.objective) >= step
        small = np.where(is_large, 0, program.objective)
        self._original, self._step = original, step
        self._least_small = dot(np.minimum(small, 0), program.upper)
        self._own_step = dot(np.abs(small), program.upper) + 1
        objective = np.where(is_large, program.objective.astype(object) // step * self._own_step, small)
        is_mostly_large = 2 * np.count_nonzero(is_large) > np.count_nonzero(program.objective)
        self._dual_factor = step / self._own_step if is_mostly_large else 1.0
        tolerance = min(original.tolerance, self._own_step - 1)
        super().__init__(replace(program, objective=exact(objective)), tolerance=tolerance)
        if original.values is not None:
            self.offer(original.values[: program.decisions])

    @property
    def done(self) -> bool:
        return super().done or self._original.done

    def offer(self, decisions: Exact) -> bool:
        return self._original.offer(decisions) and super().offer(decisions)

    def offer_bound(self, bound: int, *, exhausted: bool = False) -> None:
        super().offer_bound(bound, exhausted=exhausted)
        original = self._original
        steps, small = divmod(self.bound - self._least_small, self._own_step)
        own = original.value if self.infeasible else steps * self._step + small + self._least_small
        if self.values is not None and self.bound == self.value:
            original.rescaled = self
        original.offer_bound(own, exhausted=exhausted and own - original.value <= original.tolerance)
        self._signal()

    def offer_duals(self, row_duals: Floats) -> None:
        super().offer_duals(row_duals)
        self._original.offer_duals(row_duals * self._dual_factor)


def with_compressed_objective(incumbent: Incumbent) -> Incumbent:
    """An incumbent with a compressed objective, or this one if its coefficients have no such gap."""
    program = incumbent.program
    if np.abs(program.float_objective).max(initial=0) <= MAX_TRUSTED_COEFFICIENT:
        return incumbent
    order = np.argsort(np.abs(program.float_objective))
    sizes = np.abs(program.objective[order]).tolist()
    swings = list(
        accumulate(size * most for size, most in zip(sizes, program.upper[order].tolist(), strict=True))
    )
    step = 0
    for place in range(len(sizes) - 1, 0, -1):
        step = math.gcd(step, sizes[place])
        if step <= _WORTH_IT:
            break
        if swings[place - 1] and step > _WORTH_IT * swings[place - 1]:
            return with_compressed_objective(CompressedIncumbent(incumbent, step))
    return incumbent
