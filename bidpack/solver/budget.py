"""How much a solve may spend, and how it runs its threads within that."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

from bidpack.kernels import threads
from bidpack.kernels.stop_flag import StopFlag, new_stop_flag

_TICK_SECONDS = 0.02
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Budget:
    deadline: float
    """On the clock of `time.perf_counter`."""
    threads: int = 1
    seed: int = 0
    max_iterations: int | None = None
    interrupted: Callable[[], bool] = field(default=lambda: False)
    """Called often, and only on the thread that started the solve."""

    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    def is_spent(self) -> bool:
        return self.interrupted() or self.seconds_left() <= 0

    def affords(self, seconds: float, fraction: float) -> bool:
        """Whether a step forecast at `seconds` fits in `fraction` of what is left."""
        if self.max_iterations is not None:  # A counted run must not depend on the clock.
            return seconds <= fraction
        return seconds <= fraction * self.seconds_left()

    def share(self, fraction: float) -> "Budget":
        """The first `fraction` of what is left: of the moves if they are counted, else of the time."""
        if self.max_iterations is not None:
            return replace(self, max_iterations=int(fraction * self.max_iterations))
        return replace(self, deadline=time.perf_counter() + fraction * self.seconds_left())

    def call(self, task: Callable[[StopFlag], _Value]) -> _Value:
        """Run one task, raising the flag it is given when the budget is spent."""
        return self.run([task], new_stop_flag())[0]

    def run(self, tasks: Sequence[Callable[[StopFlag], _Value]], stop: StopFlag) -> list[_Value]:
        """Run `tasks` on up to `threads` threads, and raise `stop` when the budget is spent."""
        waiting, values = deque(enumerate(tasks)), dict[int, _Value]()

        def take_tasks() -> None:
            while numbered := _next_of(waiting):
                number, task = numbered
                values[number] = task(stop)

        futures = []
        try:
            for _ in range(min(self.threads, len(tasks))):
                futures.append(threads.start(take_tasks))
            while not self.is_spent():
                done, pending = wait(futures, min(_TICK_SECONDS, self.seconds_left()), FIRST_EXCEPTION)
                if not pending or any(future.exception() for future in done):
                    break
        finally:
            stop[0] = 1
            wait(futures)
        for future in futures:
            future.result()
        return [values[number] for number in range(len(tasks))]


def _next_of(queue: deque[_Value]) -> _Value | None:
    """Safe among threads."""
    try:
        return queue.popleft()
    except IndexError:
        return None


def wait_for(
    task: Callable[[], object],
    stop: StopFlag,
    meanwhile: Callable[[], object] = lambda: None,
    deadline: float = math.inf,
) -> None:
    """Run `task` on a thread of its own, until it ends, `stop` is raised or the deadline passes.

    This is for HiGHS, which may be slow to notice that it should stop.
    """
    future = threads.start(task)
    while not stop[0] and time.perf_counter() < deadline and not wait([future], _TICK_SECONDS / 4).done:
        meanwhile()
    if future.done():
        future.result()
