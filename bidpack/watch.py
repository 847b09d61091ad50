"""The caller's view of a running solve: progress out, cancellation in."""

import time
from collections.abc import Callable
from decimal import Decimal

from bidpack.certificate.claims import relative_gap
from bidpack.market import Market
from bidpack.result import Progress
from bidpack.solver.board import Board

_INTERVAL_SECONDS = 0.05


class Watch:
    """Calls the caller's hooks, at most every 50 ms however often the solver looks in."""

    def __init__(
        self, on_progress: Callable[[Progress], object] | None, should_stop: Callable[[], bool] | None
    ) -> None:
        self.started = time.perf_counter()
        self.cancelled = False
        self.out_of_time = False
        # Payment sub-solves finished and known, once that phase has begun.
        self.steps: tuple[int, int] | None = None
        # The allocation is the board's until one is settled on; a paper's method shows none before that.
        self.objective: Decimal | None = None
        self.shows_board = True
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._next_call = self.started
        self._reported: object = None

    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def count_steps(self, done: int, known: int) -> None:
        self.steps = done, known

    def look(self, market: Market, board: Board) -> bool:
        """Report what has changed, and say whether the caller wants to stop."""
        if time.perf_counter() >= self._next_call:
            self._next_call = time.perf_counter() + _INTERVAL_SECONDS
            state = (board.value, board.bound, self.steps, self.objective)
            if self._on_progress and state != self._reported and (self.shows_board or self.steps):
                self._reported = state
                objective = self.objective or market.ledger.objective(market.bids_of(board.chosen))
                self.report(objective, market.amount(board.bound))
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
