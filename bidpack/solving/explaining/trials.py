"""The solves of one search for a price."""

import time
from collections.abc import Callable

from bidpack.model.options import Options
from bidpack.solver.budget import Budget
from bidpack.solving.explaining.repriced import Repriced, Trial
from bidpack.solving.monitor import Monitor


class TrialSolver:
    """Shares one time limit among the solves. One of them may take `share_for_one` of it."""

    def __init__(
        self,
        repriced: Repriced,
        options: Options,
        should_stop: Callable[[], bool] | None,
        share_for_one: float,
    ) -> None:
        self._repriced, self._options, self._should_stop = repriced, options, should_stop
        self._seconds_left, self._most_for_one = options.time_limit, share_for_one * options.time_limit

    @property
    def budget(self) -> Budget:
        return Budget(time.perf_counter() + self._seconds_left, interrupted=self._should_stop or bool)

    def solve(self, steps: int) -> Trial:
        seconds = min(self._seconds_left, self._most_for_one)
        monitor = Monitor(self._repriced.auction.direction, None, self._should_stop)
        trial = self._repriced.solve(steps, self._options.model_copy(update={"time_limit": seconds}), monitor)
        # The monitor's clock stops while kernels are loaded.
        self._seconds_left -= monitor.seconds()
        return trial
