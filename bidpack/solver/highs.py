"""A packing as a HiGHS model, and the MIP on it.

This file also runs as a script, in a process that can be killed, so it imports nothing of bidpack.
"""

import math
import os
import sys
from collections import deque
from collections.abc import Callable
from threading import Thread
from typing import IO, Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

# HiGHS works in doubles with absolute tolerances near 1e-6. Costs are scaled to at most 2**20, and a
# unit of weight can be told apart only while it stays well above those tolerances.
_MAX_COST_BITS = 20
_MAX_TRUSTED_WEIGHT = 2**36
_MAX_TRUSTED_TOTAL = 2**46
_TOLERANCE = 1e-9

# The search has a good incumbent already, and the prices have done what a restart would.
_MIP_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Model(NamedTuple):
    set_start: NDArray[Any]
    set_elements: NDArray[Any]
    weights: Integers


class Report(NamedTuple):
    """News from the MIP. Once `finished`, any distance from `sets` up to `bound` is rounding."""

    bound: int
    finished: bool
    sets: Integers


def new_highs(seconds: float, options: dict[str, Any]) -> Any:
    """Silent, and on one thread: forking after HiGHS has run on several hangs the child."""
    highs: Any = highspy.Highs()
    common = {"output_flag": False, "threads": 1, "time_limit": max(seconds, 1e-3)}
    for name, value in (common | options).items():
        highs.setOptionValue(name, value)
    return highs


def load(model: Model, seconds: float, *, integer: bool, options: dict[str, Any]) -> tuple[Any, float]:
    """A HiGHS object that minimises minus the weight, and the weight that one unit of its cost stands for."""
    sets, entries, elements = len(model.weights), len(model.set_elements), int(model.set_elements.max()) + 1
    unit = 2.0 ** max(0, int(model.weights.max()).bit_length() - _MAX_COST_BITS)
    highs = new_highs(seconds, options)
    highs.passModel(
        sets,
        elements,
        entries,
        highspy.MatrixFormat.kColwise.value,
        highspy.ObjSense.kMinimize.value,
        0.0,
        -model.weights / unit,
        np.zeros(sets),
        np.full(sets, 1.0 if integer else np.inf),  # In the LP the rows bound the sets, and so price them.
        np.full(elements, -np.inf),
        np.ones(elements),
        model.set_start.astype(np.int32),
        model.set_elements.astype(np.int32),
        np.ones(entries),
        np.full(sets, integer, np.int32),
    )
    return highs, unit


def padded(values: list[float], count: int) -> NDArray[np.float64]:
    """HiGHS has no rows for the last elements if no set has them, and no values if it failed."""
    return np.pad(np.fromiter(values, np.float64, len(values)), (0, count - len(values)))


def solve_mip(
    model: Model,
    seconds: float,
    incumbents: deque[Integers],
    report: Callable[[Report], object],
    stopped: Callable[[], bool],
) -> None:
    """Run the MIP from the newest of `incumbents`, taking later ones as they are appended."""
    highs, unit = load(model, seconds, integer=True, options=_MIP_OPTIONS)
    bound, nothing = int(model.weights.sum()), np.empty(0, np.int64)

    def columns() -> NDArray[np.float64]:
        return np.bincount(incumbents.pop(), minlength=len(model.weights)).astype(np.float64)

    def on_interrupt(event: Any) -> None:
        nonlocal bound
        latest = -event.data_out.mip_dual_bound * unit * (1 + _TOLERANCE) + 0.5
        if 0 < latest < bound * (1 - 1e-5):
            bound = math.floor(latest)
            report(Report(bound, False, nothing))
        event.interrupt(stopped())

    highs.cbMipInterrupt.subscribe(on_interrupt)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(Report(bound, False, _chosen(event.data_out.mip_solution)))
    )
    highs.cbMipUserSolution.subscribe(lambda event: incumbents and event.data_in.setSolution(columns()))
    highs.setSolution(len(model.weights), np.arange(len(model.weights), dtype=np.int32), columns())
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        sets = _chosen(highs.getSolution().col_value)
        report(Report(_final_bound(model, sets, -highs.getInfo().mip_dual_bound * unit), True, sets))


def _chosen(values: Any) -> Integers:
    return np.flatnonzero(np.asarray(values) > 0.5)


def _final_bound(model: Model, sets: Integers, claimed: float) -> int:
    value = int(model.weights[sets].sum())
    if model.weights.max() <= _MAX_TRUSTED_WEIGHT and value <= _MAX_TRUSTED_TOTAL and claimed < value + 0.5:
        return value
    return math.ceil(max(value, claimed) * (1 + _TOLERANCE))


def send(pipe: IO[bytes], numbers: Any) -> None:
    pipe.write(np.concatenate(([len(numbers)], numbers), dtype=np.int64).tobytes())
    pipe.flush()


def receive(pipe: IO[bytes]) -> Integers | None:
    """The next array, or None once the other end is gone."""
    header = pipe.read(8)
    size = 8 * int.from_bytes(header, sys.byteorder)
    body = pipe.read(size) if len(header) == 8 else None
    return np.frombuffer(body, np.int64) if body is not None and len(body) == size else None


def _serve_parent(seconds: float) -> None:
    def next_array() -> Integers:
        numbers = receive(sys.stdin.buffer)
        if numbers is None:  # The parent has ended, perhaps by SIGKILL.
            os._exit(0)
        return numbers

    def listen() -> None:
        while True:
            incumbents.append(next_array())

    def report(news: Report) -> None:
        send(sys.stdout.buffer, np.concatenate(([news.bound, news.finished], news.sets)))

    model = Model(next_array(), next_array(), next_array())
    incumbents = deque([next_array()], maxlen=1)
    Thread(target=listen, daemon=True).start()
    solve_mip(model, seconds, incumbents, report, lambda: False)
    os._exit(0)


if __name__ == "__main__":
    _serve_parent(float(sys.argv[1]))
