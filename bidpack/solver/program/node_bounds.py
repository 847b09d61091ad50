"""Bounds on the columns of a program, as at a node of a tree."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags
from bidpack.solver.program.duals import DualBound
from bidpack.solver.program.problem import Exact


class NodeBounds(NamedTuple):
    """The least and the most of each column."""

    lower: Exact
    upper: Exact

    def copy(self) -> "NodeBounds":
        return NodeBounds(self.lower.copy(), self.upper.copy())

    def holds(self, values: Exact) -> bool:
        return bool((self.lower <= values).all() and (values <= self.upper).all())

    def joined(self, other: "NodeBounds") -> "NodeBounds":
        """The tightest bounds that contain both."""
        return NodeBounds(np.minimum(self.lower, other.lower), np.maximum(self.upper, other.upper))

    def with_fixed(self, is_fixed: Flags, values: Exact) -> "NodeBounds":
        return NodeBounds(np.where(is_fixed, values, self.lower), np.where(is_fixed, values, self.upper))

    def split(self, column: int, at: int) -> tuple["NodeBounds", "NodeBounds"]:
        """With the column at most `at`, and with it above."""
        upper, lower = self.upper.copy(), self.lower.copy()
        upper[column], lower[column] = at, at + 1
        return NodeBounds(self.lower, upper), NodeBounds(lower, self.upper)

    def fixed_by_reduced_costs(self, dual_bound: DualBound, floor: int) -> "NodeBounds":
        """Reduced-cost fixing: drop each value that would take the bound to `floor` or below."""
        spare = dual_bound.total - (floor + 1) * dual_bound.scale
        moving = np.flatnonzero((dual_bound.reduced != 0) & (self.lower < self.upper))
        reduced = dual_bound.reduced[moving] if spare < 2**62 else dual_bound.reduced[moving].astype(object)
        reach = np.minimum(spare // np.abs(reduced), (self.upper - self.lower)[moving])
        lower, upper = self.copy()
        lower[moving] = np.where(reduced > 0, self.upper[moving] - reach, self.lower[moving])
        upper[moving] = np.where(reduced < 0, self.lower[moving] + reach, self.upper[moving])
        return NodeBounds(lower, upper)
