"""HiGHS's MIP solver on a program within given column bounds."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP, MAX_TRUSTED_TOTAL, TOLERANCE, Report
from bidpack.solver.mip_runner import MipRun, run_mip
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import rounded
from bidpack.solver.program.submodel import Submodel

BRIEF = EXACT_GAP | {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}
"""For the many small models that a search solves."""
STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
# Lets one count of iterations limit the nodes too.
_MOVES_PER_NODE = 1000
# With continuous quantities, HiGHS's bound is taken to be good to this share of itself.
_RELAXED_TOLERANCE = 1e-8
# How far each quantity may move from the continuous solution to be made whole, tried in turn.
_ROUNDING_REACHES = (3, 300)
_ROUNDING_NODES = 200
_ROUNDING_GAP = 1e-6


@dataclass
class MipSolve:
    """`on_bound` is told each bound on the solutions within `bounds` that beat the incumbent."""

    incumbent: Incumbent
    bounds: NodeBounds
    on_bound: Callable[[int], object] | None = None

    def search(self, budget: Budget, options: dict[str, Any], stop: StopFlag) -> bool:
        """With quantities continuous until the choices are made. True if HiGHS ran to its end."""
        return _Run(self, budget, stop, whole=False).run(options).finished

    def settle(self, budget: Budget, options: dict[str, Any], stop: StopFlag, *, whole: bool) -> bool:
        """Solve, and solve again with stricter tolerances if HiGHS's answer depended on them."""
        run = _Run(self, budget, stop, whole=whole).run(options)
        if run.leaned_on_tolerance and not self.incumbent.done:
            run = _Run(self, budget, stop, whole=whole).run(options | STRICT)
        return run.finished


def make_whole(incumbent: Incumbent, values: Floats, budget: Budget, stop: StopFlag) -> bool:
    """Offer a solution with the choices in `values` and whole quantities near them, if there is one."""
    program = incumbent.program
    nearest = program.nearest(values)
    if incumbent.offer(nearest[: program.decisions]):
        return True
    if not program.is_quantity.any():
        return False
    # Units move among the bids that win, and to any other on an item that has a fraction.
    is_fractional = program.is_quantity & (np.abs(values - nearest.astype(np.float64)) > 1e-6)
    is_near = program.sharing_items(is_fractional)
    options = BRIEF | {
        "mip_max_nodes": _ROUNDING_NODES,
        "mip_heuristic_run_feasibility_jump": True,
    }
    size = abs(program.rough_value(values))
    for reach in _ROUNDING_REACHES:
        moves = reach * (program.is_quantity & is_near)
        lower, upper = np.maximum(nearest - moves, 0), np.minimum(nearest + moves, program.upper)
        bounds = NodeBounds(lower * program.is_integer, np.where(program.is_integer, upper, program.upper))
        run = _Run(MipSolve(incumbent, bounds), budget, stop, whole=True)
        if run.run(options | {"mip_abs_gap": _ROUNDING_GAP * size / run.unit}, has_cutoff=False).has_solution:
            return True
        is_near[:] = True
    return False


class _Run:
    def __init__(self, solve: MipSolve, budget: Budget, stop: StopFlag, *, whole: bool) -> None:
        self.finished = self.leaned_on_tolerance = self.has_solution = False
        self._incumbent, self._on_bound = solve.incumbent, solve.on_bound
        self._budget, self._stop = budget, stop
        self._submodel = Submodel(solve.incumbent.program, solve.bounds, whole=whole)
        self.unit = self._submodel.scaled.unit
        self._value_known: int | None = None
        # The value of the best solution that is known to lie within the column bounds.
        self._inside = -math.inf

    def run(self, options: dict[str, Any], *, has_cutoff: bool = True) -> "_Run":
        budget, incumbent, submodel = self._budget, self._incumbent, self._submodel
        if budget.max_iterations is not None:
            nodes = min(budget.max_iterations // _MOVES_PER_NODE + 1, 2**31 - 1)
            options = {"mip_max_nodes": nodes} | options
        if submodel.is_infeasible:
            self._post(Report(-math.inf, True, None))
        elif not len(submodel.scaled.model.objective):
            self._post(Report(0.0, True, np.empty(0)))
        else:
            values = incumbent.values
            if has_cutoff and values is not None and submodel.restrict(values) is None:
                needed = float(incumbent.value - submodel.fixed_value)
                cutoff = needed - _RELAXED_TOLERANCE * abs(incumbent.value) - 1
                options = options | {"objective_bound": -cutoff / self.unit}
            run = MipRun(submodel.scaled.model, budget.seconds_left(), options, self._new_starts, self._post)
            run_mip(run, self._stop)
        return self

    def _new_starts(self) -> list[Floats]:
        value, values = self._incumbent.value, self._incumbent.values
        if values is None or value == self._value_known:
            return []
        self._value_known, start = value, self._submodel.restrict(values)
        if start is None:
            return []
        self._inside = value
        return [start]

    def _post(self, report: Report) -> None:
        if report.values is not None:
            self._offer(self._submodel.expand(report.values))
        submodel, value = self._submodel, self._incumbent.value
        scaled, free_value = submodel.scaled, report.bound * self.unit
        self.finished = report.finished
        if self._on_bound is None or not scaled.is_well_scaled or free_value == math.inf:
            return
        if free_value == -math.inf:
            if self._inside == -math.inf:
                self._on_bound(value)
            return
        noise = TOLERANCE * max(abs(free_value), self.unit * 2**10)
        # Values are compared without the fixed part, which may be too large for a float.
        excess = free_value - float(value - submodel.fixed_value)
        self.leaned_on_tolerance = report.finished and not submodel.is_relaxed and excess > max(noise, 0.5)
        # A bound below a solution that it was given shows that its arithmetic has failed.
        if self._inside > -math.inf and excess + (value - self._inside) < -max(2 * noise, 1):
            return
        if scaled.resolves_objective_step and abs(free_value) <= MAX_TRUSTED_TOTAL:
            bound = math.floor(free_value + 0.5 + noise * (not report.finished))
        else:
            bound = math.ceil(free_value + noise)
        self._on_bound(max(submodel.fixed_value + bound, value))

    def _offer(self, values: Floats) -> None:
        incumbent, program = self._incumbent, self._incumbent.program
        if not self._submodel.is_relaxed:
            self.has_solution |= incumbent.offer(rounded(values[: program.decisions]))
        elif incumbent.is_beaten_by(program.rough_value(values)):
            self.has_solution |= make_whole(incumbent, values, self._budget, self._stop)
