"""One exact tree, searched by several threads. An idle one takes the oldest open node of another."""

import time
from threading import Lock

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_lp import Box
from bidpack.solver.program.tree import Tree


class SharedTree:
    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, self._lock = incumbent, Lock()
        self._spare: list[Box] | None = None
        self._busy = 0

    def join(self, max_nodes: float, stop: StopFlag) -> None:
        """A thread that leaves early takes its nodes with it, and the proof is then given up."""
        tree = Tree(self._incumbent)
        while not (stop[0] or self._incumbent.done) and tree.nodes < max_nodes:
            if (box := self._take(tree)) is None:
                time.sleep(0.002)
                continue
            tree.restart(box)
            while not tree.run(1, stop):
                if stop[0] or self._incumbent.done or tree.nodes >= max_nodes:
                    return
                with self._lock:
                    self._spare = self._spare or tree.give_away()
            with self._lock:
                self._busy -= 1
                if not (self._busy or self._spare):
                    self._incumbent.offer_bound(self._incumbent.floor)

    def _take(self, tree: Tree) -> Box | None:
        with self._lock:
            if self._spare is None:
                self._spare = [tree.root]
            self._busy += bool(self._spare)
            return self._spare.pop() if self._spare else None
