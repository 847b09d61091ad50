"""HiGHS, on a model of floats.

This file also runs as a script, in a process that can be killed, so it imports nothing of bidpack.
"""

import math
import os
import pickle
import sys
from collections import deque
from collections.abc import Callable
from threading import Thread
from typing import IO, Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# HiGHS works in doubles with absolute tolerances near 1e-6. Costs are scaled to at most 2**20, and a
# unit of the objective can be told apart only while it stays well above those tolerances.
MAX_COST_BITS = 20
MAX_TRUSTED_COEFFICIENT = 2**36
MAX_TRUSTED_TOTAL = 2**46
TOLERANCE = 1e-9

EXACT_GAP = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
"""The default gap of 0.01% is not optimality."""
PROOF_ONLY = EXACT_GAP | {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""Options for when our own search supplies the solutions, and reduced-cost fixing has replaced a restart."""


class Model(NamedTuple):
    """Maximise `objective`·x with `row_low` ≤ Ax ≤ `row_high` and `lower` ≤ x ≤ `upper`. A is by column."""

    column_start: NDArray[Any]
    rows: NDArray[Any]
    coefficients: Floats
    objective: Floats
    lower: Floats
    upper: Floats
    row_low: Floats
    row_high: Floats
    is_integer: NDArray[np.bool_]


class Report(NamedTuple):
    """News from the MIP. A finished one with a bound of minus infinity has found the model infeasible."""

    bound: float
    finished: bool
    values: Floats | None


def load(model: Model, seconds: float, options: dict[str, Any], *, integer: bool) -> Any:
    """A HiGHS object that minimises the negated objective."""
    highs = new_highs(seconds, options)
    highs.passModel(
        len(model.objective),
        len(model.row_low),
        len(model.rows),
        highspy.MatrixFormat.kColwise.value,
        highspy.ObjSense.kMinimize.value,
        0.0,
        -model.objective,
        model.lower,
        model.upper,
        model.row_low,
        model.row_high,
        model.column_start.astype(np.int32),
        model.rows.astype(np.int32),
        model.coefficients,
        (model.is_integer & integer).astype(np.int32),
    )
    return highs


def new_highs(seconds: float, options: dict[str, Any]) -> Any:
    """Silent, and on one thread: forking after HiGHS has run on several hangs the child."""
    highs: Any = highspy.Highs()
    common = {"output_flag": False, "threads": 1, "time_limit": max(seconds, 1e-3)}
    for name, value in (common | options).items():
        highs.setOptionValue(name, value)
    return highs


def padded(values: list[float], count: int) -> Floats:
    """HiGHS has no values if it failed."""
    return np.fromiter(values, np.float64, count) if len(values) == count else np.zeros(count)


def solve_mip(
    model: Model,
    seconds: float,
    options: dict[str, Any],
    starts: deque[Floats],
    report: Callable[[Report], object],
    stopped: Callable[[], bool],
) -> None:
    """Run the MIP from the newest of `starts`, taking later ones as they are appended."""
    highs, bound = load(model, seconds, options, integer=True), math.inf

    def on_interrupt(event: Any) -> None:
        nonlocal bound
        latest = -event.data_out.mip_dual_bound
        if math.isfinite(latest) and latest + 1e-5 * abs(latest) < bound:
            bound = latest
            report(Report(bound, False, None))
        event.interrupt(stopped())

    highs.cbMipInterrupt.subscribe(on_interrupt)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(Report(bound, False, np.array(event.data_out.mip_solution)))
    )
    highs.cbMipUserSolution.subscribe(lambda event: starts and event.data_in.setSolution(starts.pop()))
    if starts:
        highs.setSolution(len(model.objective), np.arange(len(model.objective), dtype=np.int32), starts.pop())
    highs.run()
    status, solution = highs.getModelStatus(), highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    if status == highspy.HighsModelStatus.kOptimal:
        info = highs.getInfo()
        least_cost = info.mip_dual_bound if model.is_integer.any() else info.objective_function_value
        report(Report(-least_cost, True, values))
    elif status == highspy.HighsModelStatus.kInfeasible:
        report(Report(-math.inf, True, None))
    else:
        report(Report(bound, False, values))


def send(pipe: IO[bytes], message: object) -> None:
    """Only between a solve and its own child. Plain tuples: the child knows this file by another name."""
    pickle.dump(message, pipe)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """The next message, or None once the other end is gone."""
    try:
        return pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        return None


def _serve_parent() -> None:
    def next_message() -> Any:
        message = receive(sys.stdin.buffer)
        if message is None:  # The parent has ended, perhaps by SIGKILL.
            os._exit(0)
        return message

    def listen() -> None:
        while True:
            starts.append(next_message())

    model, seconds, options, first = next_message()
    starts = deque(first, maxlen=1)
    Thread(target=listen, daemon=True).start()
    solve_mip(Model(*model), seconds, options, starts, lambda news: send(sys.stdout.buffer, (*news,)), bool)
    os._exit(0)


if __name__ == "__main__":
    _serve_parent()
