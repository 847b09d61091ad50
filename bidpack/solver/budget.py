"""How much a solve may spend, and how it runs its threads within that."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

StopFlag = NDArray[np.uint8]
"""One byte that kernels poll."""

_TICK_SECONDS = 0.02


def new_stop_flag() -> StopFlag:
    return np.zeros(1, np.uint8)


@dataclass(frozen=True)
class Budget:
    deadline: float = math.inf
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

    def share(self, fraction: float) -> "Budget":
        """The first `fraction` of the time that is left. Counted moves do not depend on the clock."""
        if self.max_iterations is not None:
            return self
        return replace(self, deadline=time.perf_counter() + fraction * self.seconds_left())

    def run(self, tasks: Sequence[Callable[[], object]], stop: StopFlag) -> None:
        """Run `tasks` on up to `threads` threads, and raise `stop` when the budget is spent."""
        with ThreadPoolExecutor(self.threads, thread_name_prefix="bidpack") as pool:
            futures = [pool.submit(task) for task in tasks]
            try:
                while not self.is_spent():
                    done, pending = wait(futures, min(_TICK_SECONDS, self.seconds_left()), FIRST_EXCEPTION)
                    if not pending or any(future.exception() for future in done):
                        break
            finally:
                stop[0] = 1
        for future in futures:
            future.result()
