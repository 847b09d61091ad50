"""Branch and bound in exact arithmetic. An LP only suggests prices and branches, so no tolerance matters."""

import math
import time
from typing import NamedTuple, Protocol

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.program.box import Box
from bidpack.solver.program.branching import Branching
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.implied import implied_split, row_ranges
from bidpack.solver.program.node_lp import NodeLp
from bidpack.solver.program.prices import Prices, digits_for, make_prices, price_bound
from bidpack.solver.program.problem import Exact, Program, rounded

# Narrowing costs an exact bound and a line of proof, so it must fix this share of the free columns.
_WORTH_NARROWING = 0.3
# An LP may stop this far below the floor: its prices then close the node even when rounded.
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
    """Two cases follow: the column at most `at` and the column above it, the latter first if `up_first`."""

    column: int
    at: int
    up_first: bool


class Priced(NamedTuple):
    """Prices that close a case or narrow it. Without `gains`, they show that it has no solution at all."""

    prices: Prices
    gains: bool


Step = Split | Priced


class _Node(NamedTuple):
    box: Box
    origin: tuple[int, int, float, float] | None = None
    """The column and side that made it, how far that moved the column, and the parent's value."""
    basis: object = None


class Tree:
    """Depth first, so that it keeps little, each LP starts next to the last, and its `steps` are a proof."""

    def __init__(self, goal: Goal, *, narrows: bool = True, steps: list[Step] | None = None) -> None:
        self._goal, self._program, self._narrows, self._steps = goal, goal.program, narrows, steps
        self._lp = NodeLp(goal.scaled)
        self._branching = Branching(self._program)
        self.root = Box(np.zeros_like(self._program.upper), self._program.upper)
        self.root_prices: Floats | None = None
        self.nodes = 0
        self._waiting = [_Node(self.root)]

    def restart(self, box: Box) -> None:
        self._waiting = [_Node(box)]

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

    def narrowed(self, box: Box) -> Box:
        """Without what the LP's prices rule out. The box must hold a solution that the goal wants."""
        if self._lp.solve(box) in (None, -math.inf):
            return box
        priced = price_bound(self._program, make_prices(self._program, self._lp.solution()[1]), *box)
        return box.narrowed(priced, self._goal.floor)

    def _expand(self, node: _Node) -> list[_Node]:
        goal, box, count = self._goal, node.box, self._program.decisions
        if node.basis is not None:
            self._lp.start_from(node.basis)
        value = self._lp.solve(
            box, goal.floor - 1 - _CUTOFF_MARGIN * abs(goal.floor) if self.nodes else -math.inf
        )
        if value is None or value == -math.inf:
            return [] if self._is_empty(box) else self._halves(box)
        values, row_prices = self._lp.solution()
        if self.root_prices is None:
            self.root_prices = row_prices
        if node.origin:
            column, side, distance, before = node.origin
            self._branching.learn(column, side, distance, before - value)
        candidates = self._branching.fractional(box, values)
        if value >= goal.floor + 0.5 and (len(candidates) < 4 or not self.nodes % 8):
            goal.offer(rounded(values[:count]).clip(box.lower[:count], box.upper[:count]))
        room = value - (goal.floor + 1)
        if room < 1e-6 * abs(value) or not len(candidates) or self._is_worth_narrowing(box, row_prices, room):
            narrower = self._price(box, row_prices, room)
            if narrower is None:
                return []
            box, candidates = narrower, self._branching.fractional(narrower, values)
        if not len(candidates):
            return [] if self._breaks_a_row(box) else self._halves(box)
        basis = self._lp.basis()
        room = max(room, 1.0)

        def trial(column: int, side: int) -> float:
            bound = self._lp.solve(box.split(column, math.floor(values[column]))[side], value - 2 * room)
            return 0.0 if bound is None else value - bound

        column = self._branching.choose(candidates, values, room, trial)
        at, part = math.floor(values[column]), values[column] % 1
        nodes = [
            _Node(half, (column, side, abs(side - part), value), basis)
            for side, half in enumerate(box.split(column, at))
        ]
        return self._split(Split(column, at, part >= 0.5), nodes)

    def _is_worth_narrowing(self, box: Box, row_prices: Floats, room: float) -> bool:
        program, free = self._program, box.lower < box.upper
        costs = np.bincount(program.columns, row_prices[program.rows] * program.float_coefficients, len(free))
        fixed = np.count_nonzero(free & (np.abs(program.float_gains - costs) > room))
        return self._narrows and bool(fixed >= _WORTH_NARROWING * np.count_nonzero(free))

    def _price(self, box: Box, row_prices: Floats, room: float) -> Box | None:
        """None if the prices close the node. To keep proofs short, they are no finer than `room` needs."""
        program, floor = self._program, self._goal.floor
        finest = digits_for(program, row_prices, 0.01)
        for digits in dict.fromkeys((min(digits_for(program, row_prices, abs(room) + 0.01), finest), finest)):
            prices = make_prices(program, row_prices, digits)
            priced = price_bound(program, prices, *box)
            if priced.whole <= floor or room > 0:
                break
        if priced.whole > floor and not self._narrows:
            return box
        self._note(Priced(prices, gains=True))
        return None if priced.whole <= floor else box.narrowed(priced, floor)

    def _is_empty(self, box: Box) -> bool:
        """Whether HiGHS's ray, or some one row, shows that the box has no solution."""
        if (ray := self._lp.ray()) is not None:
            for size in (2.0**20, 2.0**50):
                prices = make_prices(self._program, ray * (size / np.abs(ray).max()), 0)
                if price_bound(self._program, prices, *box, gains=False).total < 0:
                    self._note(Priced(prices, gains=False))
                    return True
        return self._breaks_a_row(box)

    def _breaks_a_row(self, box: Box) -> bool:
        program, (least, most) = self._program, row_ranges(self._program, box)
        sides = (program.has_high & (least > program.high)).astype(np.int64) - (
            program.has_low & (most < program.low)
        )
        if sides.any():
            self._note(Priced(Prices(sides, 0), gains=False))
        return bool(sides.any())

    def _halves(self, box: Box) -> list[_Node]:
        """Where floats are no guide: halve the column that can change the value most, deciding ones first.

        Halving huge ranges takes long, so first comes any split that a row decides, or that makes a choice.
        """
        program, widths = self._program, (box.upper - box.lower).astype(np.float64)
        if (widths * program.is_quantity).max(initial=0) > _MAX_HALVED:
            if implied := implied_split(program, box):
                return self._split_at(box, *implied)
            if (choices := np.flatnonzero(widths * (program.is_integer & ~program.is_quantity))).size:
                return self._split_at(box, int(choices[-1]), int(box.lower[choices[-1]]))
        if not widths[: program.decisions].any():
            self._goal.offer(box.lower[: program.decisions])
            if self._steps is None:
                return []
        else:
            widths[program.decisions :] = 0
        if not widths.any():
            # One point that keeps every row. The goal has been offered it, so its floor is now no lower.
            self._note(Priced(Prices(np.zeros(len(program.low), np.int64), 0), gains=True))
            return []
        column = int((widths * (1 + np.abs(program.float_gains))).argmax())
        return self._split_at(box, column, (int(box.lower[column]) + int(box.upper[column])) // 2)

    def _split_at(self, box: Box, column: int, at: int) -> list[_Node]:
        return self._split(Split(column, at, up_first=True), [*map(_Node, box.split(column, at))])

    def _split(self, split: Split, nodes: list[_Node]) -> list[_Node]:
        self._note(split)
        return nodes if split.up_first else nodes[::-1]

    def _note(self, step: Step) -> None:
        if self._steps is not None:
            self._steps.append(step)
