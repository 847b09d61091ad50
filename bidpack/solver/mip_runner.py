"""Running HiGHS's MIP solver where it can be stopped."""

import os
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from threading import Event
from typing import Any, NamedTuple

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import wait_for
from bidpack.solver.highs import Model, Report

# HiGHS cannot be interrupted in presolve. Below this size that is brief, and not worth a process.
_MAX_ENTRIES_IN_THREAD = 12_000


class MipRun(NamedTuple):
    model: Model
    seconds: float
    options: dict[str, Any]
    new_starts: Callable[[], list[Floats]]
    """Asked often for any solution that is better than those it gave before."""
    post: Callable[[Report], object]


def run_mip(run: MipRun, stop: StopFlag) -> None:
    small = len(run.model.rows) <= _MAX_ENTRIES_IN_THREAD
    with suppress(OSError):  # A process that cannot start costs the proof and nothing else.
        (_run_in_thread if small else _run_in_process)(run, stop)


def _run_in_thread(run: MipRun, stop: StopFlag) -> None:
    starts = deque(run.new_starts(), maxlen=1)
    wait_for(
        lambda: highs.solve_mip(run.model, run.seconds, run.options, starts, run.post, lambda: bool(stop[0])),
        stop,
        meanwhile=lambda: starts.extend(run.new_starts()),
    )


def _run_in_process(run: MipRun, stop: StopFlag) -> None:
    deadline = time.perf_counter() + run.seconds
    child = subprocess.Popen(
        [sys.executable, "-P", highs.__file__],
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
            highs.send(requests, ((*run.model,), run.seconds, run.options, run.new_starts()))
            started.set()
            while (reply := highs.receive(replies)) is not None:
                run.post(Report(*reply))

    def forward() -> None:
        with suppress(OSError):
            if started.is_set():
                for values in run.new_starts():
                    highs.send(requests, values)

    try:
        wait_for(converse, stop, meanwhile=forward, deadline=deadline)
    finally:
        child.kill()
        child.wait()
        with suppress(OSError):
            requests.close()
