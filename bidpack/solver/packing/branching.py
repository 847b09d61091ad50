"""The exact method for dense conflicts: one branch for each set, shared out among threads."""

import math
from threading import Lock

import numpy as np

from bidpack.kernels.bits import Bits, bit
from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import by_conflicts, conflict_rows, density
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing

_MAX_SETS = 32768  # A matrix of 128 MiB.


def is_dense(packing: Packing) -> bool:
    """Whether branching should beat the LP. With fewer sets it does so at a lower density."""
    count = len(packing.weights)
    return count <= _MAX_SETS and density(packing) >= min(0.5, max(0.2, 0.22 * math.log(count / 150)))


class Branching:
    """Branch k holds the packings whose last set, in order of rising conflicts, is set k."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        count = len(incumbent.packing.weights)
        self._conflicts = conflict_rows(incumbent.packing.incidence, 0, count)
        self._order = by_conflicts(self._conflicts, np.arange(count))
        self._lock = Lock()
        self._untried = list(range(count))[::-1]
        self._open = count
        self.nodes = 0

    def advance(self, max_nodes: int, stop: StopFlag) -> bool:
        """Explore the next branch. False if there is none, or if it was left unfinished."""
        with self._lock:
            if not self._untried:
                return False
            branch = self._untried.pop()
        incumbent, member = self._incumbent, self._order[branch]
        weights = incumbent.packing.weights
        floor = int(incumbent.floor - weights[member])
        partners = _earlier_partners(self._conflicts, self._order, branch)
        found = explore(self._conflicts, weights, partners, floor, max_nodes, stop)
        if found.value > floor:
            incumbent.offer(np.append(found.chosen, member))
        with self._lock:
            self.nodes += found.nodes + 1
            self._open -= found.complete
            if not self._open:
                incumbent.offer_bound(incumbent.floor)
        return found.complete


@kernel
def _earlier_partners(conflicts: Bits, order: Integers, branch: int) -> Integers:
    partners = np.empty(branch + 1, np.int64)
    count = 0
    for member in order[:branch]:
        partners[count] = member
        count += not conflicts[order[branch], member >> 6] & bit(member)
    return partners[:count]
