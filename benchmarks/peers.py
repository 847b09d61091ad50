"""Open solvers on the same packing, each in a process of its own that is killed when its time is up.

Building a model is free: a peer's clock starts when its model is ready.
"""

import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from multiprocessing.connection import Connection
from typing import NamedTuple

_GRACE = 1.1
_MAX_EDGES = 30_000_000


class Problem(NamedTuple):
    sets: list[tuple[int, ...]]
    weights: list[int]
    unit: float
    """The amount that a weight of 1 stands for."""

    def rows(self) -> list[list[int]]:
        holders: dict[int, list[int]] = {}
        for member, elements in enumerate(self.sets):
            for element in elements:
                holders.setdefault(element, []).append(member)
        return [row for row in holders.values() if len(row) > 1]


@dataclass
class Run:
    """Seconds and objective at each improvement, and the seconds to a proof if there was one."""

    trace: list[tuple[float, float]] = field(default_factory=list)
    proof_seconds: float | None = None

    @property
    def objective(self) -> float:
        return max((objective for _, objective in self.trace), default=0.0)


class _Log:
    """A peer's line to the benchmark."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._started = pipe, 0.0

    def start(self) -> None:
        self._pipe.send(None)
        self._started = time.perf_counter()

    def found(self, values: list[float], seconds: float | None = None, proven: bool = False) -> None:
        chosen = [member for member, value in enumerate(values) if value > 0.5]
        self._pipe.send((time.perf_counter() - self._started if seconds is None else seconds, chosen, proven))


def highs_model(problem: Problem, seconds: float, seed: int = 0):
    import highspy

    highs, count = highspy.Highs(), len(problem.sets)
    options = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": seconds,
        "random_seed": seed,
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.addVars(count, [0.0] * count, [1.0] * count)
    highs.changeColsCost(count, list(range(count)), [-weight * problem.unit for weight in problem.weights])
    highs.changeColsIntegrality(count, list(range(count)), [highspy.HighsVarType.kInteger] * count)
    for row in problem.rows():
        highs.addRow(-highspy.kHighsInf, 1.0, len(row), row, [1.0] * len(row))
    return highs


def _highs(problem: Problem, seconds: float, seed: int, log: _Log) -> None:
    import highspy

    highs = highs_model(problem, seconds, seed)
    highs.cbMipImprovingSolution.subscribe(lambda event: log.found(event.data_out.mip_solution))
    log.start()
    highs.run()
    log.found(
        highs.getSolution().col_value, proven=highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    )


def _scip(problem: Problem, seconds: float, seed: int, log: _Log) -> None:
    from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "randomization/randomseedshift": seed})
    wins = [model.addVar(vtype="B", obj=weight * problem.unit) for weight in problem.weights]
    for row in problem.rows():
        model.addCons(quicksum(wins[member] for member in row) <= 1)
    model.setMaximize()

    def best() -> list[float]:
        solution = model.getBestSol()
        return [solution[win] for win in wins]

    model.attachEventHandlerCallback(lambda *_: log.found(best()), [SCIP_EVENTTYPE.BESTSOLFOUND])
    log.start()
    model.optimize()
    log.found(best(), proven=model.getStatus() == "optimal")


def _cpsat(problem: Problem, seconds: float, seed: int, log: _Log) -> None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    wins = [model.new_bool_var("") for _ in problem.sets]
    for row in problem.rows():
        model.add_at_most_one(wins[member] for member in row)
    model.maximize(cp_model.LinearExpr.weighted_sum(wins, problem.weights))

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            log.found(list(self.response_proto.solution))

    solver = cp_model.CpSolver()
    # Eight workers give CP-SAT its full range of strategies, even on fewer cores.
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.random_seed = seed
    log.start()
    status = solver.solve(model, Watcher())
    log.found(list(solver.response_proto.solution), proven=status == cp_model.OPTIMAL)


def _chils(problem: Problem, seconds: float, seed: int, log: _Log) -> None:
    """CHILS reports only its last allocation, and when it found it."""
    from chils import CHILS

    solver, rows = CHILS(), problem.rows()
    edges: set[tuple[int, int]] = set()
    for row in rows:
        edges.update(combinations(row, 2))
        if len(edges) > _MAX_EDGES:
            return
    for weight in problem.weights:
        solver.add_vertex(weight)
    for first, second in edges:
        solver.add_edge(first, second)
    log.start()
    solver.run_full(seconds, 16, seed)
    values = [solver.get_solution_vertex_configuration(member) for member in range(len(problem.sets))]
    log.found(values, min(solver.get_solution_time(), seconds))


PEERS: dict[str, Callable[[Problem, float, int, _Log], None]] = {
    "HiGHS": _highs,
    "SCIP": _scip,
    "CP-SAT": _cpsat,
    "CHILS": _chils,
}


def run_peer(name: str, problem: Problem, seconds: float, seed: int) -> Run:
    """Objectives are worked out here, from allocations that are checked here."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=PEERS[name], args=(problem, seconds, seed, _Log(theirs)))
    process.start()
    theirs.close()
    run = Run()
    try:
        ours.recv()
        # CHILS builds its graph inside its call, off its own clock.
        deadline = time.perf_counter() + seconds * _GRACE + (30 if name == "CHILS" else 0.5)
        while ours.poll(max(0.0, deadline - time.perf_counter())):
            elapsed, chosen, proven = ours.recv()
            used = [element for member in chosen for element in problem.sets[member]]
            if len(used) == len(set(used)) and elapsed <= seconds * _GRACE:
                run.trace.append((elapsed, sum(problem.weights[member] for member in chosen) * problem.unit))
                run.proof_seconds = elapsed if proven else None
    except EOFError:
        pass
    finally:
        process.kill()
        process.join()
    return run
