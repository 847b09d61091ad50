"""The open nodes of a best-first tree, which any number of threads may work on."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Condition

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds

_WAIT_SECONDS = 0.005
# A plunge goes on while its bound is this near the best, as a share of the gap.
_PLUNGE = 0.6


@dataclass(order=True)
class Node:
    negated_bound: float
    """Negated so that the heap returns the node with the best bound first."""
    splits: tuple[tuple[int, float, float], ...] = field(compare=False, default=())
    """The columns branched on, each with its bounds."""
    origin: tuple[int, float] | None = field(compare=False, default=None)
    """The side of its last split, and how far that moved the column."""
    duals: tuple[Integers, Floats] | None = field(compare=False, default=None)
    """The rows with nonzero duals, and those duals, as a warm start."""

    @property
    def bound(self) -> float:
        return -self.negated_bound

    def within(self, model: ChoiceModel, bounds: NodeBounds) -> NodeBounds | None:
        if not self.splits:
            return bounds
        # Where a column is split twice, the later bounds are the tighter ones.
        columns, lower, upper = map(np.array, zip(*self.splits, strict=True))
        return model.fixed(bounds, columns, lower, upper)


class Frontier:
    """Nodes that are set aside are not split again, and still count in the bound."""

    def __init__(self, incumbent: Incumbent, root: Node) -> None:
        self._incumbent, self._changed = incumbent, Condition()
        self._waiting, self._in_hand, self._aside = [root], list[Node](), list[Node]()

    @property
    def bound(self) -> float:
        with self._changed:
            nodes = [*self._waiting[:1], *self._in_hand, *self._aside[:1]]
        return min(nodes).bound if nodes else -math.inf

    @property
    def is_finished(self) -> bool:
        with self._changed:
            return not any(map(self.is_open, [*self._waiting[:1], *self._in_hand]))

    def nodes(self) -> list[Node]:
        """All that may hold a solution as good as the incumbent."""
        with self._changed:
            nodes = [*self._waiting, *self._in_hand, *self._aside]
        return [node for node in nodes if node.bound >= self._incumbent.floor]

    def is_open(self, node: Node) -> bool:
        return node.bound >= self._incumbent.floor + 1

    def is_far_behind(self, node: Node) -> bool:
        best, incumbent = min([*self._waiting[:1], node]).bound, self._incumbent
        return incumbent.values is not None and best - node.bound > _PLUNGE * (best - incumbent.floor)

    def put(self, node: Node) -> None:
        with self._changed:
            heapq.heappush(self._waiting, node)
            self._changed.notify()

    def set_aside(self, node: Node) -> None:
        if node.bound >= self._incumbent.floor:
            with self._changed:
                heapq.heappush(self._aside, node)

    def work(self, plunge: Callable[[Node], None], pace: Pace, seconds: float) -> None:
        """For about so long, or until no node is open. `plunge` must put back all that it does not close."""
        end = pace.seconds() + seconds
        while pace.seconds() < end and not (pace.is_over or self.is_finished):
            if node := self._take():
                plunge(node)
                with self._changed:
                    self._in_hand = [other for other in self._in_hand if other is not node]
                bound, floor = self.bound, self._incumbent.floor
                self._incumbent.offer_bound(math.floor(bound) if bound > floor else floor)

    def _take(self) -> Node | None:
        with self._changed:
            if not (self._waiting and self.is_open(self._waiting[0])):
                self._changed.wait(_WAIT_SECONDS)
                return None
            self._in_hand.append(heapq.heappop(self._waiting))
            return self._in_hand[-1]
