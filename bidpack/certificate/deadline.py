"""The time limit on a check. What is not reached in time stays claimed."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_TICK_SECONDS = 0.02
_Value = TypeVar("_Value")


class OutOfTimeError(Exception):
    """A check was cut short. That says nothing against the result."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self._end = time.monotonic() + seconds
        self.was_met = True
        """False once any work has been cut short."""

    def has_passed(self) -> bool:
        """Ask only with work still to do, and then leave that work undone."""
        if time.monotonic() < self._end:
            return False
        self.was_met = False
        return True

    def check(self) -> None:
        if self.has_passed():
            raise OutOfTimeError

    def seconds_left(self) -> float:
        return self._end - time.monotonic()

    def run(self, search: Callable[[bytearray], _Value]) -> _Value:
        """Compiled code sees neither the clock nor Ctrl-C, so it runs on a thread and watches a flag."""
        stop = bytearray(1)
        with ThreadPoolExecutor(1, thread_name_prefix="bidpack-verify") as pool:
            try:
                future = pool.submit(search, stop)
                while not wait([future], _TICK_SECONDS).done:
                    self.check()
            finally:
                stop[0] = 1
        return future.result()
