"""Choosing the column to split: by pseudo-costs, each first measured by solving both halves."""

import math

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.program.node_lp import Box, NodeLp
from bidpack.solver.program.problem import Program

_WHOLE = 1e-6
_MAX_TRIALS = 6


class Branching:
    def __init__(self, program: Program, lp: NodeLp) -> None:
        self._program, self._lp = program, lp
        self._is_integer = np.concatenate((np.ones(program.decisions, np.bool_), ~program.is_slack))
        # For each side and column: the bound lost for each unit of distance, and how often that was seen.
        self._losses, self._trials = np.zeros((2, 2, len(program.gains)))

    def learn(self, column: int, side: int, distance: float, loss: float) -> None:
        self._losses[side, column] += max(loss, 0.0) / max(distance, _WHOLE)
        self._trials[side, column] += 1

    def fractional(self, box: Box, values: Floats) -> Integers:
        distances = np.abs(values - np.rint(values)) * (
            self._is_integer & (values > box.lower) & (values < box.upper)
        )
        return np.flatnonzero(distances > (_WHOLE if distances.max() > _WHOLE else 0))

    def choose(self, box: Box, candidates: Integers, values: Floats, value: float, room: float) -> int:
        """`room` is how far `value` must fall to close a node."""
        # An indicator decides many columns at once.
        if (indicators := candidates[candidates >= self._program.decisions]).size:
            candidates = indicators
        if len(candidates) == 1:
            return int(candidates[0])
        distances = np.stack((values[candidates] % 1, -values[candidates] % 1))
        untried = np.flatnonzero(self._trials[:, candidates].min(axis=0) == 0)
        promise = distances.prod(axis=0) * (1 + np.abs(self._program.gains[candidates].astype(np.float64)))
        for index in untried[np.argsort(-promise[untried], kind="stable")[:_MAX_TRIALS]].tolist():
            column = int(candidates[index])
            for side, half in enumerate(box.split(column, math.floor(values[column]))):
                bound = self._lp.solve(half, value - 2 * room)
                self.learn(
                    column,
                    side,
                    distances[side, index],
                    0.0 if bound is None else min(value - bound, 2 * room),
                )
        trials = self._trials[:, candidates]
        typical = self._losses.sum() / max(self._trials.sum(), 1)
        expected = (
            np.where(trials > 0, self._losses[:, candidates] / trials.clip(1), 0.5 * typical) * distances
        )
        return int(candidates[(expected + 1e-3 * room).prod(axis=0).argmax()])
