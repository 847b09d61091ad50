"""Branch and bound on the choices of a program, with its quantities continuous.

Its bounds are computed from the duals, so they hold whatever HiGHS's tolerances are. It prunes no solution
that is as good as the incumbent. Its open nodes therefore contain every optimum, and the search for ties can
keep to them.
"""

import math
from functools import partial

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.general.dive import Diver
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.frontier import Frontier, Node
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.program.branching import Branching
from bidpack.solver.program.choice_model import Relaxed
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds

_MAX_NODES_FOR_FIXING, _MAX_JOINED_NODES = 20, 300
_UP_FIRST = 0.4


class ChoiceTree:
    def __init__(self, incumbent: Incumbent, findings: Findings) -> None:
        """The LP at the root must have been solved."""
        self._incumbent, self._findings, self._model = incumbent, findings, findings.model
        self._branching = Branching(incumbent.program)
        self.frontier = Frontier(incumbent, Node(-findings.root.bound))
        self._root_bounds: tuple[int, NodeBounds | None] | None = None

    def run(self, diver: Diver, seconds: float) -> None:
        self.frontier.work(partial(self._plunge, diver), diver.pace, seconds)

    def hull(self, lp: SiftedLp) -> NodeBounds | None:
        """Column bounds that contain every solution as good as the incumbent. None if there is none."""
        nodes, floor = self.frontier.nodes(), self._incumbent.floor
        if len(nodes) > _MAX_JOINED_NODES:
            return self._bounds_of(Node(0))
        hull = None
        for bounds in filter(None, map(self._bounds_of, nodes)):
            if len(nodes) <= _MAX_NODES_FOR_FIXING and self._incumbent.values is not None:
                if (relaxed := lp.solve(bounds, floor)).bound < floor:
                    continue
                bounds = (
                    self._model.fixed_by_reduced_costs(bounds, relaxed, floor)
                    if relaxed.is_optimal
                    else bounds
                )
            hull = hull.joined(bounds) if hull else bounds
        return hull

    def _bounds_of(self, node: Node) -> NodeBounds | None:
        """The node's column bounds, after reduced-cost fixing with the root's duals."""
        model, floor, known = self._model, self._incumbent.floor, self._root_bounds
        if known is None or known[0] != floor:
            tighter = model.fixed_by_reduced_costs(model.root, self._findings.root, floor)
            known = self._root_bounds = floor, model.propagated(tighter)
        return known[1] and node.within(model, known[1])

    def _plunge(self, diver: Diver, node: Node) -> None:
        incumbent, model, frontier = self._incumbent, self._model, self.frontier
        bounds = self._bounds_of(node)
        while bounds:
            relaxed = diver.lp.solve(bounds, incumbent.floor)
            if diver.pace.is_over:
                return frontier.put(node)
            if node.origin:
                loss = node.bound - max(relaxed.bound, incumbent.floor)
                self._branching.learn(node.splits[-1][0], *node.origin, max(loss, 0.0))
            node = Node(max(node.negated_bound, -relaxed.bound), node.splits)
            if not (frontier.is_open(node) and relaxed.is_optimal):
                return frontier.set_aside(node)
            bounds = model.fixed_by_reduced_costs(bounds, relaxed, incumbent.floor)
            values = relaxed.values.copy()
            fractional = model.open_choices(values)
            if not len(fractional):
                diver.dive(bounds, relaxed)
                return frontier.set_aside(node)
            if not model.program.is_major[fractional].any() and self._findings.is_new(values):
                diver.dive(bounds, relaxed)
                self._findings.keep_promising(relaxed.bound, model.with_majors_of(np.rint(values)) or bounds)
            column = self._choose(bounds, fractional, values, relaxed, diver.lp)
            node, other = _children(node, bounds, column, values[column])
            frontier.put(other)
            if frontier.is_far_behind(node):
                return frontier.put(node)
            column, lower, upper = node.splits[-1]
            bounds = model.fixed(bounds, np.array([column]), lower, upper)
        return None

    def _choose(
        self, bounds: NodeBounds, fractional: Integers, values: Floats, relaxed: Relaxed, lp: SiftedLp
    ) -> int:
        if self._incumbent.values is None:
            # Without an incumbent any award will do, so take the likeliest branch and skip strong branching.
            majors = fractional[self._model.program.is_major[fractional]]
            candidates = majors if len(majors) else fractional
            return int(candidates[(values[candidates] % 1).argmax()])
        room = min(max(relaxed.bound - self._incumbent.floor, 1.0), 0.1 * abs(relaxed.bound) + 1)

        def trial(column: int, side: int) -> float:
            at = math.floor(values[column])
            half = self._model.fixed(bounds, np.array([column]), *((at + 1, math.inf) if side else (0.0, at)))
            if half is None:
                return room
            return min(relaxed.bound - lp.estimate(half, relaxed.bound - room), room)

        return self._branching.choose(fractional, values, room, trial)


def _children(node: Node, bounds: NodeBounds, column: int, value: float) -> tuple[Node, Node]:
    """The two children of a node, the likelier one first."""
    at, part = math.floor(value), value % 1
    down = Node(node.negated_bound, (*node.splits, (column, bounds.lower[column], at)), (0, part))
    up = Node(node.negated_bound, (*node.splits, (column, at + 1, bounds.upper[column])), (1, 1 - part))
    return (up, down) if part >= _UP_FIRST else (down, up)
