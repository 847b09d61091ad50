"""How far a stretch of search has come: by the clock, or by its moves if they are counted."""

import time
from collections.abc import Iterator

from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget


class Pace:
    """For one thread. A counted run takes a move to be `move_seconds` long, and never looks at the clock."""

    def __init__(self, budget: Budget, stop: StopFlag, move_seconds: float) -> None:
        self.stop, self._move_seconds = stop, move_seconds
        self._started, self._moves = time.perf_counter(), 0.0
        self._is_counted = budget.max_iterations is not None
        self._allowed = budget.seconds_left()
        if budget.max_iterations is not None:
            self._allowed = budget.max_iterations * move_seconds

    def count(self, moves: float) -> None:
        self._moves += moves

    def seconds(self) -> float:
        return self._moves * self._move_seconds if self._is_counted else time.perf_counter() - self._started

    def seconds_left(self) -> float:
        return 0.0 if self.stop[0] else max(self._allowed - self.seconds(), 0.0)

    def stretch(self, seconds: float) -> Iterator[float]:
        """Yields the share of `seconds` that has passed, until that is all. Count some moves each time."""
        first = self.seconds()
        while self.seconds() - first < seconds and not self.stop[0]:
            yield (self.seconds() - first) / seconds
