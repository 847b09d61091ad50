"""Open solvers on the program that `bidpack export` writes. Reading it is off their clocks."""

import multiprocessing
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

# One that overruns its limit by more than this, reading included, has no answer.
_GRACE_SECONDS = 20


class Outcome(NamedTuple):
    objective: float | None = None
    proof_seconds: float | None = None


def _highs(path: str, seconds: float) -> Outcome:
    import highspy

    highs = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": seconds,
    }.items():
        highs.setOptionValue(name, value)
    highs.readModel(path)
    started = time.perf_counter()
    highs.run()
    spent, is_proven = (
        time.perf_counter() - started,
        highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
    )
    is_found = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return Outcome(highs.getObjectiveValue() if is_found else None, spent if is_proven else None)


def _scip(path: str, seconds: float) -> Outcome:
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": seconds})
    model.optimize()
    is_proven = model.getStatus() == "optimal"
    return Outcome(
        model.getObjVal() if model.getNSols() else None, model.getSolvingTime() if is_proven else None
    )


def _cpsat(path: str, seconds: float) -> Outcome:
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


PROGRAM_PEERS: dict[str, Callable[[str, float], Outcome]] = {"HiGHS": _highs, "SCIP": _scip, "CP-SAT": _cpsat}
# Those with one thread run side by side.
_TURNS = [("HiGHS", "SCIP"), ("CP-SAT",)]


def run_peers(names: list[str], program: Path, seconds: float) -> dict[str, Outcome]:
    """Each runs in a process of its own, since their libraries clash."""
    outcomes = {}
    for turn in _TURNS:
        if chosen := [name for name in turn if name in names]:
            deadline = time.perf_counter() + seconds + _GRACE_SECONDS
            with multiprocessing.get_context("spawn").Pool(len(chosen), maxtasksperchild=1) as pool:
                for name, run in [
                    (n, pool.apply_async(PROGRAM_PEERS[n], (str(program), seconds))) for n in chosen
                ]:
                    run.wait(max(deadline - time.perf_counter(), 0))
                    outcomes[name] = run.get() if run.ready() else Outcome()
    return outcomes
