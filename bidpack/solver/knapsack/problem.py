"""The problem that these solvers see."""

from typing import NamedTuple

from bidpack.kernels.sparse import Integers


class Knapsack(NamedTuple):
    """Choose packages that fit `capacity` together, at most one of each group, for the greatest profit."""

    profits: Integers
    """None below 0."""
    units: Integers
    """For each package and item. Each package fits by itself."""
    capacity: Integers
    groups: Integers
    """Ascending, and numbered from 0 without gaps."""

    @property
    def has_groups(self) -> bool:
        return bool(self.groups[-1] + 1 < len(self.groups))
