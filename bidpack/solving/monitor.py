"""The caller's view of a running solve: progress out, cancellation in."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal

from bidpack.model.bid import Direction
from bidpack.model.gap import relative_gap
from bidpack.model.options import Options
from bidpack.model.result import Progress
from bidpack.solver.bounds import Bounds
from bidpack.solver.budget import Budget

Progressed = Callable[[int, int], object]
"""Told how many sub-solves are finished, and how many are known."""
Figures = Callable[[], tuple[Decimal | None, Decimal]]
"""The objective, if there is an allocation, and the bound."""

_INTERVAL_SECONDS = 0.05


class Monitor:
    """Calls the caller's hooks, at most every 50 ms however often the solver looks in."""

    def __init__(
        self,
        direction: Direction,
        on_progress: Callable[[Progress], object] | None,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self.started = time.perf_counter()
        self.cancelled = False
        self.out_of_time = False
        # Payment sub-solves finished and known, once that phase has begun.
        self.steps: tuple[int, int] | None = None
        self._direction, self._on_progress, self._should_stop = direction, on_progress, should_stop
        self._followed: tuple[Callable[[], Bounds], Figures] | None = None
        self._next_call = self.started
        self._reported: object = None

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def budget(self, options: Options, writing: float) -> Budget:
        """What is left after the set-up, less `writing` times as long again for the result.

        On a huge auction those two may not crowd out the search, which gets half of the limit at least.
        """
        searching = max(options.time_limit - (1 + writing) * self.seconds(), options.time_limit / 2)
        return Budget(
            time.perf_counter() + searching,
            options.threads or 1,
            options.seed,
            options.max_iterations,
            self.look,
        )

    def remaining(self, options: Options) -> Budget:
        return Budget(self.started + options.time_limit, interrupted=self.look)

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        """Loading kernels does not count against the time limit."""
        stopped = time.perf_counter()
        yield
        self.started += time.perf_counter() - stopped

    def follow(self, bounds: Callable[[], Bounds], figures: Figures) -> None:
        """From now on, report `figures` whenever `bounds` or the steps move."""
        self._followed, self._reported = (bounds, figures), None

    def count_steps(self, done: int, known: int) -> None:
        self.steps = done, known

    def look(self) -> bool:
        """Report what has changed, and say whether the caller wants to stop."""
        if time.perf_counter() >= self._next_call:
            self._next_call = time.perf_counter() + _INTERVAL_SECONDS
            if self._on_progress and self._followed:
                bounds, figures = self._followed
                if (state := (bounds().value, bounds().bound, self.steps)) != self._reported:
                    self._reported = state
                    self.report(*figures())
            self.cancelled = self.cancelled or bool(self._should_stop and self._should_stop())
        return self.cancelled

    def report(self, objective: Decimal | None, bound: Decimal | None) -> None:
        if self._on_progress:
            done, total = self.steps or (None, None)
            progress = Progress(
                phase="payments" if self.steps else "allocation",
                seconds=self.seconds(),
                objective=objective,
                upper_bound=bound if self._direction == "sell" else None,
                lower_bound=bound if self._direction == "buy" else None,
                gap=None if objective is None or bound is None else relative_gap(objective, bound),
                done=done,
                total=total,
            )
            self._on_progress(progress)
