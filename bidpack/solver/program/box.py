"""Bounds on the columns of a program, as at a node of a tree."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Flags
from bidpack.solver.program.prices import PriceBound
from bidpack.solver.program.problem import Exact


class Box(NamedTuple):
    """The least and the most of each column."""

    lower: Exact
    upper: Exact

    def copy(self) -> "Box":
        return Box(self.lower.copy(), self.upper.copy())

    def holds(self, values: Exact) -> bool:
        return bool((self.lower <= values).all() and (values <= self.upper).all())

    def joined(self, other: "Box") -> "Box":
        """The least box that holds both."""
        return Box(np.minimum(self.lower, other.lower), np.maximum(self.upper, other.upper))

    def with_fixed(self, is_fixed: Flags, values: Exact) -> "Box":
        return Box(np.where(is_fixed, values, self.lower), np.where(is_fixed, values, self.upper))

    def split(self, column: int, at: int) -> tuple["Box", "Box"]:
        """With the column at most `at`, and with it above."""
        upper, lower = self.upper.copy(), self.lower.copy()
        upper[column], lower[column] = at, at + 1
        return Box(self.lower, upper), Box(lower, self.upper)

    def narrowed(self, priced: PriceBound, floor: int) -> "Box":
        """Reduced-cost fixing: no column can leave its best end by more than the bound has to spare."""
        spare = priced.total - (floor + 1) * priced.scale
        moving = np.flatnonzero((priced.reduced != 0) & (self.lower < self.upper))
        reduced = priced.reduced[moving] if spare < 2**62 else priced.reduced[moving].astype(object)
        reach = np.minimum(spare // np.abs(reduced), (self.upper - self.lower)[moving])
        lower, upper = self.copy()
        lower[moving] = np.where(reduced > 0, self.upper[moving] - reach, self.lower[moving])
        upper[moving] = np.where(reduced < 0, self.lower[moving] + reach, self.upper[moving])
        return Box(lower, upper)
