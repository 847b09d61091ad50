"""What every solver works to close: the value of its best solution, and a bound on all others."""

from threading import Lock

from bidpack.kernels.stop_flag import StopFlag, new_stop_flag


class Bounds:
    """Shared by all threads. The search is done when `value` meets `bound`, or is within `gap` of it.

    The gap is a share of the larger of the two after `offset` is added. The offset is the constant part of
    the objective, which the solver does not see.
    """

    def __init__(self, value: int, bound: int, gap: float, offset: float) -> None:
        self.value, self.bound = value, bound
        self.gap, self.offset = gap, offset
        # An exact method has finished, so `bound` is above `value` by rounding at most.
        self.exhausted = False
        self._first_bound = bound
        self._lock = Lock()
        self._stop = new_stop_flag()

    @property
    def proven(self) -> bool:
        return self.exhausted or self.value >= self.bound

    @property
    def done(self) -> bool:
        return self.proven or self.bound <= self.floor

    @property
    def floor(self) -> int:
        """An exact method need only look for solutions better than this."""
        value = self.value
        size = value + self.offset
        allowance = size * self.gap / max(1 - self.gap, 1e-6) if size > 0 else -size * self.gap
        return min(value + int(allowance * (1 - 1e-9)), max(self._first_bound, value))

    def stop_when_done(self) -> StopFlag:
        """A fresh flag, which is raised once this is done."""
        self._stop = new_stop_flag()
        self._signal()
        return self._stop

    def offer_bound(self, bound: int, *, exhausted: bool = False) -> None:
        """Post that no solution beats both `bound` and the best one posted."""
        with self._lock:
            self.bound = min(self.bound, max(bound, self.value))
            self.exhausted |= exhausted
        self._signal()

    def _signal(self) -> None:
        if self.done:
            self._stop[0] = 1
