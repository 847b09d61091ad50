"""Passes over the tree of groups with ever less pessimism, shared among threads. The last is the proof."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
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

    def run(self, prices: Floats, pace: Pace) -> bool:
        """True if this thread ended the proof that nothing beats `floor`."""
        path, opened = new_path(self._packages, prices), None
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
                self._propose(path.best[1 : 1 + np.argmax(path.best[1:] < 0)].copy())
            with self._lock:
                self._shared_floor[0] = self._floor()
                self._unfinished -= root[1] == 0 and not pace.stop[0]
        return False

    def _begin_pass(self, path: Path) -> None:
        self._pessimism, self._root_floor = self._passes.pop(), self._floor()
        self._untried = open_root(self._packages, path, self._root_floor, self._pessimism)
        self._unfinished = 0 if self._pessimism else self._untried
