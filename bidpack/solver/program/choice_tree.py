"""Branch and bound on the choices of a program, best bound first, on any number of threads.

Its bounds come from the duals, so they hold whatever HiGHS's tolerances. It branches on the major choices,
and on the others while few are fractional. What is left then is a leaf, which needs HiGHS's cuts.
"""

import heapq
import math
import time
from dataclasses import dataclass, field
from threading import Lock

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.branching import Branching
from bidpack.solver.program.choice_model import ChoiceModel, Relaxed
from bidpack.solver.program.dive import dive
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.sifted_lp import SiftedLp

_MAX_MINOR_FRACTIONS = 10
_MAX_MINOR_DEPTH = 16
# A plunge goes on while its bound is this near the best, as a share of the gap.
_PLUNGE = 0.6


@dataclass(order=True)
class Node:
    shortfall: float
    """Minus its bound, so that the best comes first."""
    splits: tuple[tuple[int, float, float], ...] = field(compare=False, default=())
    """The columns branched on, each with its bounds."""
    origin: tuple[int, float] | None = field(compare=False, default=None)
    """The side of its last split, and how far that moved the column."""


class ChoiceTree:
    def __init__(self, incumbent: Incumbent, model: ChoiceModel, root: Relaxed) -> None:
        self._incumbent, self._model, self._root = incumbent, model, root
        self._branching, self._lock = Branching(model.program), Lock()
        self.waiting, self.leaves = [Node(-root.bound)], list[Node]()
        self._in_hand: list[Node] = []
        self._root_box: tuple[int, Box | None] | None = None
        self.nodes = 0

    def run(self, lp: SiftedLp, pace: Pace, max_leaves: float) -> None:
        """Until no node is waiting, the pace is over, or so many leaves are open."""
        while not pace.is_over and len(self.open_leaves()) < max_leaves:
            with self._lock:
                node = heapq.heappop(self.waiting) if self.waiting else None
                if node is None and not self._in_hand:
                    return
                self._in_hand += [node] if node else []
            if node is None:
                time.sleep(0.002)
                continue
            self._plunge(node, lp, pace)
            with self._lock:
                self._in_hand = [other for other in self._in_hand if other is not node]
            self.post_bound()

    def open_leaves(self) -> list[Node]:
        return sorted(leaf for leaf in self.leaves if self.is_open(leaf))

    def is_open(self, node: Node) -> bool:
        return -node.shortfall >= self._incumbent.floor + 1

    def post_bound(self) -> None:
        with self._lock:
            best = min([*self.waiting[:1], *self._in_hand, *self.leaves], default=None)
        floor = self._incumbent.floor
        self._incumbent.offer_bound(floor if best is None else max(math.floor(-best.shortfall), floor))

    def box_of(self, node: Node) -> Box | None:
        """Without what cannot beat the incumbent at the root's duals."""
        model, floor = self._model, self._incumbent.floor
        if self._root_box is None or self._root_box[0] != floor:
            narrowed = model.narrowed(model.root, self._root, floor + 1)
            self._root_box = floor, model.fixed(narrowed, np.arange(len(narrowed.lower)), 0.0, math.inf)
        box = self._root_box[1]
        if box is None or not node.splits:
            return box
        # Of two splits of one column, the later is the narrower.
        columns, lower, upper = map(np.array, zip(*node.splits, strict=True))
        return model.fixed(box, columns, lower, upper)

    def _plunge(self, node: Node, lp: SiftedLp, pace: Pace) -> None:
        incumbent, model = self._incumbent, self._model
        box = self.box_of(node) if self.is_open(node) else None
        while box:
            relaxed = lp.solve(box, incumbent.floor + 1)
            self.nodes += 1
            if node.origin and not pace.is_over:
                loss = -node.shortfall - max(relaxed.bound, incumbent.floor)
                self._branching.learn(node.splits[-1][0], *node.origin, loss)
            node = Node(max(node.shortfall, -relaxed.bound), node.splits)
            if not self.is_open(node):
                return
            if not relaxed.is_optimal:
                self._put(node, is_leaf=not pace.is_over)
                return
            box, values = model.narrowed(box, relaxed, incumbent.floor + 1), relaxed.values.copy()
            fractional = model.open_choices(values)
            if self._is_leaf(node, fractional):
                dive(incumbent, model, lp, box, relaxed, pace)
                self._put(node, is_leaf=True)
                return
            node, other = self._children(node, box, self._choose(box, fractional, values, relaxed, lp), values)
            self._put(other)
            if self._is_far_behind(node):
                self._put(node)
                return
            column, lower, upper = node.splits[-1]
            box = model.fixed(box, np.array([column]), lower, upper)

    def _is_leaf(self, node: Node, fractional: np.ndarray) -> bool:
        is_major = self._model.program.is_major
        if is_major[fractional].any():
            return False
        depth = sum(not is_major[column] for column, _, _ in node.splits)
        return not len(fractional) or len(fractional) > _MAX_MINOR_FRACTIONS or depth >= _MAX_MINOR_DEPTH

    def _is_far_behind(self, node: Node) -> bool:
        best, floor = -min([*self.waiting[:1], node]).shortfall, self._incumbent.floor
        return self._incumbent.values is not None and best + node.shortfall > _PLUNGE * (best - floor)

    def _choose(self, box: Box, fractional: np.ndarray, values: Floats, relaxed: Relaxed, lp: SiftedLp) -> int:
        room = min(max(relaxed.bound - self._incumbent.floor, 1.0), 0.1 * abs(relaxed.bound) + 1)

        def trial(column: int, side: int) -> float:
            at = math.floor(values[column])
            half = self._model.fixed(box, np.array([column]), *((at + 1, math.inf) if side else (0.0, at)))
            return room if half is None else min(relaxed.bound - lp.solve(half, relaxed.bound - room).bound, room)

        return self._branching.choose(fractional, values, room, trial)

    @staticmethod
    def _children(node: Node, box: Box, column: int, values: Floats) -> tuple[Node, Node]:
        """The likelier one first."""
        at, part = math.floor(values[column]), values[column] % 1
        down = Node(node.shortfall, (*node.splits, (column, box.lower[column], at)), (0, part))
        up = Node(node.shortfall, (*node.splits, (column, at + 1, box.upper[column])), (1, 1 - part))
        return (up, down) if part >= 0.4 else (down, up)

    def _put(self, node: Node, *, is_leaf: bool = False) -> None:
        with self._lock:
            if is_leaf:
                self.leaves.append(node)
            else:
                heapq.heappush(self.waiting, node)
