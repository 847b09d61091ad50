"""Choosing the column to split: by pseudo-costs, each first measured by solving both halves."""

from collections.abc import Callable

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Program

Trial = Callable[[int, int], float]
"""How far the bound falls if a column is rounded down (side 0) or up (side 1)."""

_WHOLE = 1e-6
_MAX_TRIALS = 6


class Branching:
    def __init__(self, program: Program) -> None:
        self._program = program
        # For each side and column: the bound lost for each unit of distance, and how often that was seen.
        self._losses, self._trials = np.zeros((2, 2, len(program.objective)))

    def learn(self, column: int, side: int, distance: float, loss: float) -> None:
        self._losses[side, column] += max(loss, 0.0) / max(distance, _WHOLE)
        self._trials[side, column] += 1

    def fractional(self, bounds: NodeBounds, values: Floats) -> Integers:
        distances = np.abs(values - np.rint(values)) * (
            self._program.is_integer & (values > bounds.lower) & (values < bounds.upper)
        )
        return np.flatnonzero(distances > (_WHOLE if distances.max() > _WHOLE else 0))

    def choose(self, candidates: Integers, values: Floats, room: float, trial: Trial) -> int:
        """`room` is how far the node's bound must fall to close it."""
        # A major choice or a package decides many columns at once, and a quantity decides least.
        program = self._program
        for is_preferred in (program.is_major | program.is_package, ~program.is_quantity):
            if (preferred := candidates[is_preferred[candidates]]).size:
                candidates = preferred
                break
        if len(candidates) == 1:
            return int(candidates[0])
        distances = np.stack((values[candidates] % 1, -values[candidates] % 1))
        untried = np.flatnonzero(self._trials[:, candidates].min(axis=0) == 0)
        promise = distances.prod(axis=0) * (
            1 + np.abs(self._program.objective[candidates].astype(np.float64))
        )
        for index in untried[np.argsort(-promise[untried], kind="stable")[:_MAX_TRIALS]].tolist():
            column = int(candidates[index])
            for side in (0, 1):
                self.learn(column, side, distances[side, index], min(trial(column, side), 2 * room))
        trials = self._trials[:, candidates]
        typical = self._losses.sum() / max(self._trials.sum(), 1)
        expected = (
            np.where(trials > 0, self._losses[:, candidates] / trials.clip(1), 0.5 * typical) * distances
        )
        return int(candidates[(expected + 1e-3 * room).prod(axis=0).argmax()])
