"""How far a stretch of search has come: by the clock, or by its moves if they are counted."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget

MOVE_SECONDS = 1e-6


class Pace:
    """For one thread. A counted run takes a move to be `move_seconds` long, and never looks at the clock."""

    def __init__(self, budget: Budget, stop: StopFlag, move_seconds: float = MOVE_SECONDS) -> None:
        self._budget = budget
        self.stop, self._move_seconds = stop, move_seconds
        self._started, self._moves = time.perf_counter(), 0.0
        self._is_counted = budget.max_iterations is not None
        self._allowed = budget.seconds_left()
        if budget.max_iterations is not None:
            self._allowed = budget.max_iterations * move_seconds

    def count(self, moves: float) -> None:
        self._moves += moves

    def charge(self, seconds: float) -> None:
        """Count work that would take about so long."""
        self.count(seconds / self._move_seconds)

    @property
    def is_over(self) -> bool:
        return self.seconds_left() <= 0

    @contextmanager
    def limited(self, seconds: float) -> Iterator[None]:
        """For a step that may take so long at most."""
        allowed, self._allowed = self._allowed, min(self._allowed, self.seconds() + seconds)
        try:
            yield
        finally:
            self._allowed = allowed

    def lend(self, seconds: float) -> Budget:
        """A budget for work that does not count its own moves, such as a call to HiGHS.

        A counted run is charged the whole of it, so that the run does not depend on the clock.
        """
        seconds = min(seconds, self.seconds_left())
        if not self._is_counted:
            return replace(self._budget, deadline=time.perf_counter() + seconds)
        self.charge(seconds)
        return replace(self._budget, max_iterations=int(seconds / self._move_seconds))

    def seconds(self) -> float:
        return self._moves * self._move_seconds if self._is_counted else time.perf_counter() - self._started

    def seconds_left(self) -> float:
        return 0.0 if self.stop[0] else max(self._allowed - self.seconds(), 0.0)

    def stretch(self, seconds: float) -> Iterator[float]:
        """Yield the share of `seconds` that has passed, until all of it has.

        The caller must count some moves in each step, or a counted run would never end.
        """
        first = self.seconds()
        while self.seconds() - first < seconds and not self.stop[0]:
            yield (self.seconds() - first) / seconds
