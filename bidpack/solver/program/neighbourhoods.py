"""The improvement step for any program: HiGHS solves a part of the best solution again."""

import math
import time
from dataclasses import replace

import numpy as np

from bidpack.kernels.sparse import Flags, Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import solve_around

_OPTIONS = EXACT_GAP | {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}
_FIRST_SIZE = 200
_SECONDS_EACH = 0.4
_MOVES_EACH = 50_000
_GROWTH = 1.25


class Neighbourhoods:
    """Each kind has its own size, which grows while HiGHS finishes and shrinks when it does not."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._random = incumbent, np.random.default_rng(seed)
        program = self._program = incumbent.program
        self._kinds = self._related_items, self._one_row, self._doubtful
        self._sizes = [float(_FIRST_SIZE)] * len(self._kinds)
        self._deciding = slice(program.column_start[program.decisions])
        entries = np.flatnonzero(program.rows[self._deciding] < program.items)
        self._items, self._columns = program.rows[entries], program.columns[entries]
        self._lengths = np.bincount(self._columns, minlength=program.decisions)

    def run(self, budget: Budget, stop: StopFlag) -> None:
        incumbent, turn = self._incumbent, 0
        turns = math.inf if budget.max_iterations is None else budget.max_iterations // _MOVES_EACH
        while not stop[0] and budget.seconds_left() > 0 and turn < turns and incumbent.values is not None:
            kind, values, turn = turn % len(self._kinds), incumbent.values, turn + 1
            size = int(self._sizes[kind])
            free = self._kinds[kind](np.asarray(values[: self._program.decisions] > 0), size)
            if budget.max_iterations is None:
                brief = replace(budget, deadline=min(budget.deadline, time.perf_counter() + _SECONDS_EACH))
            else:
                brief = replace(budget, max_iterations=_MOVES_EACH)
            finished = solve_around(incumbent, free, incumbent.scaled.columns(values), brief, _OPTIONS, stop)
            self._sizes[kind] = min(
                max(size * _GROWTH ** (1 if finished else -1.5), 20), 2 * self._program.decisions
            )

    def _related_items(self, used: Flags, size: int) -> Flags:
        """Items that good bids join, grown from one."""
        chosen = np.zeros(self._program.items, np.bool_)
        chosen[self._random.choice(self._items)] = True
        wanted = math.ceil(size * self._program.items / self._program.decisions)
        losses = self._losses(used)
        while (missing := min(wanted, self._program.items) - np.count_nonzero(chosen)) > 0:
            near = np.flatnonzero(self._touching(chosen)[self._columns] & ~chosen[self._items])
            nearest = self._items[
                near[np.argsort(losses[self._columns[near]] * self._random.random(len(near)))]
            ]
            step = min(missing, 1 + np.count_nonzero(chosen) // 2)
            chosen[nearest[:step] if len(near) else self._random.choice(np.flatnonzero(~chosen), step)] = True
        return self._around(chosen, used, losses, size)

    def _one_row(self, used: Flags, size: int) -> Flags:
        """The bids in one row, such as all of a bidder's, and those that they compete with."""
        program = self._program
        rows = program.rows[self._deciding]
        others = rows[(rows >= program.items) & (np.bincount(rows)[rows] > 2)]
        if not len(others):
            return self._related_items(used, size)
        members = np.zeros(program.decisions, np.bool_)
        members[program.columns[self._deciding][rows == self._random.choice(others)]] = True
        losses = self._losses(used)
        members = self._least(np.where(members, losses, np.inf), size // 3)
        chosen = np.bincount(self._items[members[self._columns]], minlength=program.items) > 0
        return members | self._around(chosen, used, losses, size)

    def _doubtful(self, used: Flags, size: int) -> Flags:
        """The columns where the prices would do otherwise, or hardly care."""
        losses = self._losses(used)
        return self._least(np.where(used, np.inf, losses), size) | self._least(
            np.where(used, losses, np.inf), size // 2
        )

    def _around(self, items: Flags, used: Flags, losses: Floats, size: int) -> Flags:
        """The winning bids on `items`, and the best of those that could take their place."""
        winning = self._least(np.where(used & self._touching(items), losses, np.inf), size // 2)
        freed = items | (np.bincount(self._items[winning[self._columns]], minlength=len(items)) > 0)
        inside = np.bincount(self._columns, freed[self._items], len(used))
        outside = (self._lengths - inside) * (losses.mean() + 1)
        return winning | self._least(np.where(~used & (inside > 0), losses + outside, np.inf), size)

    def _losses(self, used: Flags) -> Floats:
        """About what it costs, at the prices, to change each column."""
        priced = self._incumbent.priced
        reduced = priced.reduced[: len(used)].astype(np.float64) / priced.scale
        losses = np.where(used, reduced, -reduced).clip(0)
        noisy: Floats = (losses + 0.1 * losses.mean() + 1) * self._random.lognormal(0, 0.5, len(used))
        return noisy

    def _touching(self, items: Flags) -> Flags:
        return np.bincount(self._columns[items[self._items]], minlength=self._program.decisions) > 0

    @staticmethod
    def _least(scores: Floats, count: int) -> Flags:
        chosen: Flags = np.isfinite(scores)
        if count < len(scores):
            chosen[np.argpartition(scores, count)[count:]] = False
        return chosen
