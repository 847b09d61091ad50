"""Open solvers on the program that `bidpack export` writes. Reading it is off their clocks."""

import multiprocessing
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from bidpack import Auction
from bidpack.certificate.program_files import mps_file

# One that overruns its limit by more than this, reading included, has no answer.
_GRACE_SECONDS = 20
# In two stages, columns with more values than this are continuous. Then the others are fixed, and the
# quantities are made whole, off the clock.
_MAX_CHOICE = 8
_SECOND_SECONDS, _SECOND_GAP = 2.0, 1e-5


class Outcome(NamedTuple):
    objective: float | None = None
    proof_seconds: float | None = None


def _highs(path: str, seconds: float, in_two_stages: bool) -> Outcome:
    import highspy

    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.readModel(path)
    is_quantity = np.array(highs.getLp().col_upper_) > _MAX_CHOICE
    quantities, choices = np.flatnonzero(is_quantity & in_two_stages), np.flatnonzero(~is_quantity)

    def run(kind: highspy.HighsVarType, limit: float) -> float | None:
        highs.changeColsIntegrality(len(quantities), quantities, np.full(len(quantities), kind.value))
        highs.setOptionValue("time_limit", limit)
        highs.run()
        is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return highs.getObjectiveValue() if is_found else None

    started = time.perf_counter()
    objective = run(highspy.HighsVarType.kContinuous, seconds)
    is_closed = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    spent = time.perf_counter() - started if is_closed else None
    if objective is not None and len(quantities):
        made = np.rint(highs.getSolution().col_value)[choices]
        highs.changeColsBounds(len(choices), choices, made, made)
        highs.setOptionValue("mip_rel_gap", _SECOND_GAP)
        objective = run(highspy.HighsVarType.kInteger, _SECOND_SECONDS)
    return Outcome(objective, spent)


def _scip(path: str, seconds: float, in_two_stages: bool) -> Outcome:
    from pyscipopt import Model

    def read() -> Any:
        model = Model()
        model.hideOutput()
        model.readProblem(path)
        return model

    try:
        model = read()
    except Exception:  # SCIP raises a plain one for a coefficient of 1e20 or more.
        return Outcome()
    quantities = [one for one in model.getVars() if in_two_stages and one.getUbOriginal() > _MAX_CHOICE]
    for column in quantities:
        model.chgVarType(column, "C")
    model.setParams({"limits/time": seconds})
    _optimize(model)
    spent = model.getSolvingTime() if model.getStatus() == "optimal" else None
    if model.getNSols() and quantities:
        made = {one.name: round(model.getVal(one)) for one in model.getVars()}
        model = read()
        for column in model.getVars():
            if column.getUbOriginal() <= _MAX_CHOICE:
                model.fixVar(column, made[column.name])
        model.setParams({"limits/time": _SECOND_SECONDS, "limits/gap": _SECOND_GAP})
        _optimize(model)
    return Outcome(model.getObjVal() if model.getNSols() else None, spent)


def _optimize(model: Any) -> None:
    """SCIP raises a plain Exception when its LP fails, and keeps what it had found."""
    with suppress(Exception):
        model.optimize()


def _cpsat(path: str, seconds: float, _in_two_stages: bool) -> Outcome:
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("sat")
    model.import_from_mps_file(path)
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters("num_workers:8")
    started = time.perf_counter()
    status = solver.solve(model)
    spent, is_proven = time.perf_counter() - started, status == model_builder.SolveStatus.OPTIMAL
    is_found = is_proven or status == model_builder.SolveStatus.FEASIBLE
    return Outcome(solver.objective_value if is_found else None, spent if is_proven else None)


PROGRAM_PEERS: dict[str, Callable[[str, float, bool], Outcome]] = {
    "HiGHS": _highs,
    "SCIP": _scip,
    "CP-SAT": _cpsat,
}
# Those with one thread run side by side.
_TURNS = [("HiGHS", "SCIP"), ("CP-SAT",)]


def run_peers(
    names: list[str], auction: Auction, seconds: float, *, in_two_stages: bool = False
) -> dict[str, Outcome]:
    """Each runs in a process of its own, since their libraries clash."""
    outcomes = {}
    with TemporaryDirectory() as folder:
        (program := Path(folder, "program.mps")).write_bytes(mps_file(auction))
        for turn in _TURNS:
            if chosen := [name for name in turn if name in names]:
                outcomes |= _side_by_side(chosen, str(program), seconds, in_two_stages)
    return outcomes


def _side_by_side(names: list[str], path: str, seconds: float, in_two_stages: bool) -> dict[str, Outcome]:
    deadline = time.perf_counter() + seconds + _GRACE_SECONDS
    with multiprocessing.get_context("spawn").Pool(len(names), maxtasksperchild=1) as pool:
        runs = {name: pool.apply_async(PROGRAM_PEERS[name], (path, seconds, in_two_stages)) for name in names}
        for run in runs.values():
            run.wait(max(deadline - time.perf_counter(), 0))
        return {name: run.get() if run.ready() else Outcome() for name, run in runs.items()}
