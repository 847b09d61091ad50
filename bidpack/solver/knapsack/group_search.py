"""Passes over the tree of groups, shared among threads.

Early passes prune heuristically, by a share of the bound called the pessimism. The last has none, and so
proves optimality.
"""

from collections.abc import Callable
from threading import Lock

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.knapsack.group_tree import Path, explore, new_path, open_root, packages_of
from bidpack.solver.knapsack.problem import Knapsack
from bidpack.solver.pace import Pace

MOVE_SECONDS = 1e-5

# Whole packages seldom fill what the LP promises, so a pass that expects a loss finds good choices early.
_PESSIMISM = (0.15, 0.1, 0.07, 0.055, 0.045, 0.037, 0.03, 0.025, 0.02, 0.016, 0.012, 0.008, 0.0)


class GroupSearch:
    """`floor` gives the value to beat, and `propose` takes better choices."""

    def __init__(
        self, knapsack: Knapsack, floor: Callable[[], int], propose: Callable[[Integers], object]
    ) -> None:
        self._packages, self._floor, self._propose = packages_of(knapsack), floor, propose
        self._lock = Lock()
        self._shared_floor = np.zeros(1, np.int64)
        self._passes = list(_PESSIMISM)[::-1]
        self._pessimism, self._root_floor, self._untried, self._unfinished = 1.0, 0, 0, 0

    def run(self, duals: Floats, pace: Pace) -> bool:
        """True if this thread ended the proof that nothing beats `floor`."""
        path, opened = new_path(self._packages, duals), None
        while pace.seconds_left():
            with self._lock:
                while not self._untried and self._passes:
                    self._begin_pass(path)
                if not self._untried:
                    return not self._unfinished
                self._untried -= 1
                branch, root = self._untried, (self._root_floor, self._pessimism)
            if opened != root:
                open_root(self._packages, path, *root)
                opened = root
            pace.count(explore(self._packages, path, branch, self._shared_floor, root[1], pace.stop))
            if path.best[0] > self._shared_floor[0]:
                self._propose(_listed(path.best))
            with self._lock:
                self._shared_floor[0] = self._floor()
                self._unfinished -= root[1] == 0 and not pace.stop[0]
        return False

    def _begin_pass(self, path: Path) -> None:
        self._pessimism, self._root_floor = self._passes.pop(), self._floor()
        self._untried = open_root(self._packages, path, self._root_floor, self._pessimism)
        self._unfinished = 0 if self._pessimism else self._untried


def list_optima(
    knapsack: Knapsack, duals: Floats, value: int, most: int, stop: StopFlag
) -> tuple[list[Integers], bool]:
    """Up to `most` choices that reach `value`, which is above 0, and whether those are all."""
    packages, floor = packages_of(knapsack), np.array([value - 1])
    path = new_path(packages, duals, most)
    for branch in range(open_root(packages, path, value - 1, 0.0)):
        if path.optima[0, 0] < most:
            explore(packages, path, branch, floor, 0.0, stop)
    count = path.optima[0, 0]
    return [_listed(row) for row in path.optima[1 : count + 1]], bool(count < most and not stop[0])


def _listed(row: Integers) -> Integers:
    return row[1 : 1 + np.argmax(row[1:] < 0)].copy()
