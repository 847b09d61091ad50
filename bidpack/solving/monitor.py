"""The caller's view of a running solve: progress out, cancellation in."""

import time
from collections.abc import Callable
from decimal import Decimal

from bidpack.model.gap import relative_gap
from bidpack.model.result import Progress
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.packing.surplus_problem import SurplusProblem

_INTERVAL_SECONDS = 0.05


class Monitor:
    """Calls the caller's hooks, at most every 50 ms however often the solver looks in."""

    def __init__(
        self, on_progress: Callable[[Progress], object] | None, should_stop: Callable[[], bool] | None
    ) -> None:
        self.started = time.perf_counter()
        self.cancelled = False
        self.out_of_time = False
        # Payment sub-solves finished and known, once that phase has begun.
        self.steps: tuple[int, int] | None = None
        # The allocation is the incumbent's until one is settled on; a paper's method shows none before that.
        self.objective: Decimal | None = None
        self.shows_incumbent = True
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._next_call = self.started
        self._reported: object = None

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def count_steps(self, done: int, known: int) -> None:
        self.steps = done, known

    def look(self, problem: SurplusProblem, incumbent: Incumbent) -> bool:
        """Report what has changed, and say whether the caller wants to stop."""
        if time.perf_counter() >= self._next_call:
            self._next_call = time.perf_counter() + _INTERVAL_SECONDS
            state = (incumbent.value, incumbent.bound, self.steps, self.objective)
            if self._on_progress and state != self._reported and (self.shows_incumbent or self.steps):
                self._reported = state
                objective = self.objective or problem.scaled.objective(problem.bids_of(incumbent.chosen))
                self.report(objective, problem.amount(incumbent.bound))
            self.cancelled = self.cancelled or bool(self._should_stop and self._should_stop())
        return self.cancelled

    def report(self, objective: Decimal, upper_bound: Decimal) -> None:
        if self._on_progress:
            done, total = self.steps or (None, None)
            progress = Progress(
                phase="payments" if self.steps else "allocation",
                seconds=self.seconds(),
                objective=objective,
                upper_bound=upper_bound,
                gap=relative_gap(objective, upper_bound),
                done=done,
                total=total,
            )
            self._on_progress(progress)
