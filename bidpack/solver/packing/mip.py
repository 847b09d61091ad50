"""The exact method for sparse conflicts: HiGHS, on what the reductions leave."""

import os
import subprocess
import sys
from collections import deque
from contextlib import suppress
from threading import Event

import numpy as np

from bidpack.kernels.sparse import Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import Budget, wait_for
from bidpack.solver.highs import Model, Report
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import entry_count, restrict
from bidpack.solver.packing.reductions import reduce

# HiGHS cannot be interrupted in presolve. Below this size that is brief, and not worth a process.
_MAX_ENTRIES_IN_THREAD = 12_000


def prove(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Search the whole packing exactly, trading allocations with whoever else posts to `incumbent`."""
    settled, components = reduce(incumbent, stop)
    incumbent.offer(np.concatenate((settled, incumbent.chosen)))
    if not components:
        incumbent.offer_bound(incumbent.value)
    elif not stop[0]:
        exchange = _Exchange(incumbent, settled, np.sort(np.concatenate(components)))
        small = entry_count(exchange.packing) <= _MAX_ENTRIES_IN_THREAD
        with suppress(OSError):  # A process that cannot start costs the proof and nothing else.
            (_run_in_thread if small else _run_in_process)(exchange, budget, stop)


class _Exchange:
    """Translates between the incumbent and a MIP over some of its sets."""

    def __init__(self, incumbent: Incumbent, settled: Integers, sets: Integers) -> None:
        self._incumbent, self._settled, self._sets = incumbent, settled, sets
        self._settled_value = int(incumbent.packing.weights[settled].sum())
        self._value_known = -1
        self.packing = restrict(incumbent.packing, sets)[0]
        self.model = Model(*self.packing.incidence[:2], self.packing.weights)

    def new_incumbents(self) -> list[Integers]:
        if self._incumbent.value <= self._value_known:
            return []
        self._value_known = self._incumbent.value
        return [np.flatnonzero(np.isin(self._sets, self._incumbent.chosen))]

    def post(self, report: Report) -> None:
        if len(report.sets):
            self._incumbent.offer(np.concatenate((self._settled, self._sets[report.sets])))
        self._incumbent.offer_bound(self._settled_value + report.bound, exhausted=report.finished)


def _run_in_thread(exchange: _Exchange, budget: Budget, stop: StopFlag) -> None:
    incumbents = deque(exchange.new_incumbents(), maxlen=1)
    wait_for(
        lambda: highs.solve_mip(
            exchange.model, budget.seconds_left(), incumbents, exchange.post, lambda: bool(stop[0])
        ),
        stop,
        meanwhile=lambda: incumbents.extend(exchange.new_incumbents()),
    )


def _run_in_process(exchange: _Exchange, budget: Budget, stop: StopFlag) -> None:
    child = subprocess.Popen(
        [sys.executable, "-P", highs.__file__, str(budget.seconds_left())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
    )
    requests, replies = child.stdin, child.stdout
    assert requests and replies
    started = Event()

    def converse() -> None:
        # A child that dies, say for want of memory, costs the proof and nothing else.
        with suppress(OSError, ValueError), replies:
            for numbers in (*exchange.model, *exchange.new_incumbents()):
                highs.send(requests, numbers)
            started.set()
            while (reply := highs.receive(replies)) is not None:
                exchange.post(Report(int(reply[0]), bool(reply[1]), reply[2:]))

    def forward() -> None:
        with suppress(OSError):
            for sets in exchange.new_incumbents() if started.is_set() else ():
                highs.send(requests, sets)

    try:
        wait_for(converse, stop, meanwhile=forward)
    finally:
        child.kill()
        child.wait()
        with suppress(OSError):
            requests.close()
