"""Sharing one thread's time among the steps of a search, by what each has lately gained."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bidpack.solver.pace import Pace
from bidpack.solver.program.incumbent import Incumbent

Step = Callable[[], bool]
"""Returns False if there is nothing for it to do now."""

# Each of a step's earlier turns counts this much less.
_MEMORY = 0.8
_LEAST_WEIGHT = 0.15
# The search is stale after this long without a gain, or half as long as it took to make the last.
_STALE_SECONDS = 0.2
_IDLE_TURN_SECONDS, _LEAST_TURN_SECONDS = 0.05, 1e-4
_MIN_TURN_LIMIT, _TURN_SHARE = 1.0, 0.2


@dataclass
class _Record:
    step: Step
    due: float = 0.0
    gain: float = 0.0
    seconds: float = 0.0

    @property
    def rate(self) -> float:
        return self.gain / (self.seconds + 0.01)


def turn_limit(incumbent: Incumbent, pace: Pace) -> float:
    """Once there is an award, a step whose LP is slow must not keep the others from their turns."""
    if incumbent.values is None:
        return math.inf
    return max(_MIN_TURN_LIMIT, _TURN_SHARE * pace.seconds())


def run_steps(steps: list[Step], proving: Step, incumbent: Incumbent, pace: Pace) -> None:
    """Until the pace is over. Once the search is stale, `proving` gets as much time as all the steps."""
    records, gained_at = [_Record(step) for step in (*steps, proving)], 0.0
    owed_to_proving = 0.0
    while not pace.is_over:
        record = records[-1] if owed_to_proving > 0 else min(records, key=lambda record: record.due)
        started, before, gap = pace.seconds(), incumbent.value, incumbent.bound - incumbent.value
        did_work = record.step()
        pace.charge(_LEAST_TURN_SECONDS)
        seconds = pace.seconds() - started
        if did_work:
            record.gain = _MEMORY * record.gain + math.sqrt((incumbent.value - before) / max(gap, 1))
            record.seconds = _MEMORY * record.seconds + seconds
        gained_at = pace.seconds() if incumbent.value > before else gained_at
        is_stale = pace.seconds() - gained_at > max(_STALE_SECONDS, gained_at / 2)
        if record.step is proving:
            owed_to_proving = owed_to_proving - seconds if is_stale and did_work else 0.0
        elif is_stale:
            owed_to_proving += seconds
        weight = max(record.rate / (max(other.rate for other in records) or 1), _LEAST_WEIGHT)
        record.due += (seconds if did_work else _IDLE_TURN_SECONDS) / weight
