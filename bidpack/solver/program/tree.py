"""Branch and bound in exact arithmetic. An LP only suggests duals and branches, so no tolerance matters."""

import math
import time
from typing import NamedTuple, Protocol

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.program.branching import Branching
from bidpack.solver.program.duals import Duals, bound_from_duals, digits_for, round_duals
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.implied import implied_split, row_ranges
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.node_lp import NodeLp
from bidpack.solver.program.problem import Exact, Program, rounded

# Reduced-cost fixing costs an exact bound and a line of proof, so it is done only if it fixes this share of
# the free columns.
_MIN_FIXED_SHARE = 0.3
# An LP may stop this far below the floor: its duals then close the node even when rounded.
_CUTOFF_MARGIN = 1e-4
_MAX_HALVED = 16


class Goal(Protocol):
    """Solutions above `floor` are wanted, until it is `done`."""

    program: Program

    @property
    def scaled(self) -> ScaledModel: ...
    @property
    def floor(self) -> int: ...
    @property
    def done(self) -> bool: ...
    def offer(self, decisions: Exact) -> bool: ...


class Split(NamedTuple):
    """A branching into the column at most `at` and the column above it. `up_first` gives their order."""

    column: int
    at: int
    up_first: bool


class DualStep(NamedTuple):
    """Duals that prune a node or fix columns in it. Without the objective, they prove it infeasible."""

    duals: Duals
    with_objective: bool


Step = Split | DualStep


class _Node(NamedTuple):
    bounds: NodeBounds
    origin: tuple[int, int, float, float] | None = None
    """The column and side that made it, how far that moved the column, and the parent's value."""
    basis: object = None


class Tree:
    """It goes depth first, which takes little memory and starts each LP near the last one.

    Its `steps`, in order, are a proof.
    """

    def __init__(self, goal: Goal, *, uses_fixing: bool = True, steps: list[Step] | None = None) -> None:
        self._goal, self._program, self._uses_fixing, self._steps = goal, goal.program, uses_fixing, steps
        self._lp = NodeLp(goal.scaled)
        self._branching = Branching(self._program)
        self.root = NodeBounds(np.zeros_like(self._program.upper), self._program.upper)
        self.root_duals: Floats | None = None
        self.nodes = 0
        self._waiting = [_Node(self.root)]

    def restart(self, bounds: NodeBounds) -> None:
        self._waiting = [_Node(bounds)]

    def run(self, max_nodes: float, stop: StopFlag, deadline: float = math.inf) -> bool:
        """Go on for `max_nodes` more nodes. True if none is left."""
        last = self.nodes + max_nodes
        self._lp.watch(stop)
        while self._waiting and not (stop[0] or self.nodes >= last or self._goal.done):
            if time.perf_counter() >= deadline:
                break
            self._waiting += self._expand(self._waiting.pop())
            self.nodes += 1
        return not self._waiting

    def fixed_by_reduced_costs(self, bounds: NodeBounds) -> NodeBounds:
        """Reduced-cost fixing with the LP's duals. `bounds` must contain a solution that the goal wants."""
        if self._lp.solve(bounds) in (None, -math.inf):
            return bounds
        dual_bound = bound_from_duals(
            self._program, round_duals(self._program, self._lp.solution()[1]), *bounds
        )
        return bounds.fixed_by_reduced_costs(dual_bound, self._goal.floor)

    def _expand(self, node: _Node) -> list[_Node]:
        goal, bounds, count = self._goal, node.bounds, self._program.decisions
        if node.basis is not None:
            self._lp.start_from(node.basis)
        value = self._lp.solve(
            bounds, goal.floor - 1 - _CUTOFF_MARGIN * abs(goal.floor) if self.nodes else -math.inf
        )
        if value is None or value == -math.inf:
            return [] if self._is_empty(bounds) else self._halves(bounds)
        values, row_duals = self._lp.solution()
        if self.root_duals is None:
            self.root_duals = row_duals
        if node.origin:
            column, side, distance, before = node.origin
            self._branching.learn(column, side, distance, before - value)
        candidates = self._branching.fractional(bounds, values)
        if value >= goal.floor + 0.5 and (len(candidates) < 4 or not self.nodes % 8):
            goal.offer(rounded(values[:count]).clip(bounds.lower[:count], bounds.upper[:count]))
        room = value - (goal.floor + 1)
        if room < 1e-6 * abs(value) or not len(candidates) or self._is_worth_fixing(bounds, row_duals, room):
            tighter = self._apply_duals(bounds, row_duals, room)
            if tighter is None:
                return []
            bounds, candidates = tighter, self._branching.fractional(tighter, values)
        if not len(candidates):
            return [] if self._breaks_a_row(bounds) else self._halves(bounds)
        basis = self._lp.basis()
        room = max(room, 1.0)

        def trial(column: int, side: int) -> float:
            bound = self._lp.solve(bounds.split(column, math.floor(values[column]))[side], value - 2 * room)
            return 0.0 if bound is None else value - bound

        column = self._branching.choose(candidates, values, room, trial)
        at, part = math.floor(values[column]), values[column] % 1
        nodes = [
            _Node(half, (column, side, abs(side - part), value), basis)
            for side, half in enumerate(bounds.split(column, at))
        ]
        return self._split(Split(column, at, part >= 0.5), nodes)

    def _is_worth_fixing(self, bounds: NodeBounds, row_duals: Floats, room: float) -> bool:
        program, free = self._program, bounds.lower < bounds.upper
        costs = np.bincount(program.columns, row_duals[program.rows] * program.float_coefficients, len(free))
        fixed = np.count_nonzero(free & (np.abs(program.float_objective - costs) > room))
        return self._uses_fixing and bool(fixed >= _MIN_FIXED_SHARE * np.count_nonzero(free))

    def _apply_duals(self, bounds: NodeBounds, row_duals: Floats, room: float) -> NodeBounds | None:
        """The bounds after reduced-cost fixing, or None if the duals prune the node.

        To keep proofs short, the duals get no more digits than `room` needs.
        """
        program, floor = self._program, self._goal.floor
        finest = digits_for(program, row_duals, 0.01)
        for digits in dict.fromkeys((min(digits_for(program, row_duals, abs(room) + 0.01), finest), finest)):
            duals = round_duals(program, row_duals, digits)
            dual_bound = bound_from_duals(program, duals, *bounds)
            if dual_bound.whole <= floor or room > 0:
                break
        if dual_bound.whole > floor and not self._uses_fixing:
            return bounds
        self._note(DualStep(duals, with_objective=True))
        return None if dual_bound.whole <= floor else bounds.fixed_by_reduced_costs(dual_bound, floor)

    def _is_empty(self, bounds: NodeBounds) -> bool:
        """Whether HiGHS's dual ray, or a single row, shows that the node is infeasible."""
        if (ray := self._lp.ray()) is not None:
            for size in (2.0**20, 2.0**50):
                duals = round_duals(self._program, ray * (size / np.abs(ray).max()), 0)
                if bound_from_duals(self._program, duals, *bounds, with_objective=False).total < 0:
                    self._note(DualStep(duals, with_objective=False))
                    return True
        return self._breaks_a_row(bounds)

    def _breaks_a_row(self, bounds: NodeBounds) -> bool:
        program, (least, most) = self._program, row_ranges(self._program, bounds)
        sides = (program.has_high & (least > program.high)).astype(np.int64) - (
            program.has_low & (most < program.low)
        )
        if sides.any():
            self._note(DualStep(Duals(sides, 0), with_objective=False))
        return bool(sides.any())

    def _halves(self, bounds: NodeBounds) -> list[_Node]:
        """Where floats are no guide: halve the column that can change the value most, deciding ones first.

        Halving huge ranges takes long, so first comes any split that a row decides, or that makes a choice.
        """
        program, widths = self._program, (bounds.upper - bounds.lower).astype(np.float64)
        if (widths * program.is_quantity).max(initial=0) > _MAX_HALVED:
            if implied := implied_split(program, bounds):
                return self._split_at(bounds, *implied)
            if (choices := np.flatnonzero(widths * (program.is_integer & ~program.is_quantity))).size:
                return self._split_at(bounds, int(choices[-1]), int(bounds.lower[choices[-1]]))
        if not widths[: program.decisions].any():
            self._goal.offer(bounds.lower[: program.decisions])
            if self._steps is None:
                return []
        else:
            widths[program.decisions :] = 0
        if not widths.any():
            # One point that keeps every row. The goal has been offered it, so its floor is now no lower.
            self._note(DualStep(Duals(np.zeros(len(program.low), np.int64), 0), with_objective=True))
            return []
        column = int((widths * (1 + np.abs(program.float_objective))).argmax())
        return self._split_at(bounds, column, (int(bounds.lower[column]) + int(bounds.upper[column])) // 2)

    def _split_at(self, bounds: NodeBounds, column: int, at: int) -> list[_Node]:
        return self._split(Split(column, at, up_first=True), [*map(_Node, bounds.split(column, at))])

    def _split(self, split: Split, nodes: list[_Node]) -> list[_Node]:
        self._note(split)
        return nodes if split.up_first else nodes[::-1]

    def _note(self, step: Step) -> None:
        if self._steps is not None:
            self._steps.append(step)
