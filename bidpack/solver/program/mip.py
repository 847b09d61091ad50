"""HiGHS's MIP solver on a box of a program."""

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
from bidpack.solver.program.box import Box
from bidpack.solver.program.incumbent import Incumbent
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
    """`on_bound` is told each bound that holds for the solutions in the box that beat the incumbent."""

    incumbent: Incumbent
    box: Box
    on_bound: Callable[[int], object] | None = None

    def search(self, budget: Budget, options: dict[str, Any], stop: StopFlag) -> bool:
        """With quantities continuous until the choices are made. True if HiGHS ran to its end."""
        return _Run(self, budget, stop, whole=False).run(options).finished

    def settle(self, budget: Budget, options: dict[str, Any], stop: StopFlag, *, whole: bool) -> bool:
        """The same, and then more strictly if HiGHS has leaned on its tolerances."""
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
        box = Box(lower * program.is_integer, np.where(program.is_integer, upper, program.upper))
        run = _Run(MipSolve(incumbent, box), budget, stop, whole=True)
        if run.run(options | {"mip_abs_gap": _ROUNDING_GAP * size / run.unit}, has_cutoff=False).has_solution:
            return True
        is_near[:] = True
    return False


class _Run:
    def __init__(self, solve: MipSolve, budget: Budget, stop: StopFlag, *, whole: bool) -> None:
        self.finished = self.leaned_on_tolerance = self.has_solution = False
        self._incumbent, self._on_bound = solve.incumbent, solve.on_bound
        self._budget, self._stop = budget, stop
        self._submodel = Submodel(solve.incumbent.program, solve.box, whole=whole)
        self.unit = self._submodel.scaled.unit
        self._value_known: int | None = None
        # The best value that is known to lie in the box.
        self._inside = -math.inf

    def run(self, options: dict[str, Any], *, has_cutoff: bool = True) -> "_Run":
        budget, incumbent, submodel = self._budget, self._incumbent, self._submodel
        if budget.max_iterations is not None:
            nodes = min(budget.max_iterations // _MOVES_PER_NODE + 1, 2**31 - 1)
            options = {"mip_max_nodes": nodes} | options
        if submodel.is_infeasible:
            self._post(Report(-math.inf, True, None))
        elif not len(submodel.scaled.model.gains):
            self._post(Report(0.0, True, np.empty(0)))
        else:
            values = incumbent.values
            if has_cutoff and values is not None and submodel.restrict(values) is None:
                needed = float(incumbent.value - submodel.fixed_gain)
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
        scaled, free_gain = submodel.scaled, report.bound * self.unit
        self.finished = report.finished
        if self._on_bound is None or not scaled.is_well_scaled or free_gain == math.inf:
            return
        if free_gain == -math.inf:
            if self._inside == -math.inf:
                self._on_bound(value)
            return
        noise = TOLERANCE * max(abs(free_gain), self.unit * 2**10)
        # Gains are compared without the fixed part, which may be too large for a float.
        excess = free_gain - float(value - submodel.fixed_gain)
        self.leaned_on_tolerance = report.finished and not submodel.is_relaxed and excess > max(noise, 0.5)
        # A bound below a solution that it was given shows that its arithmetic has failed.
        if self._inside > -math.inf and excess + (value - self._inside) < -max(2 * noise, 1):
            return
        if scaled.tells_gains_apart and abs(free_gain) <= MAX_TRUSTED_TOTAL:
            bound = math.floor(free_gain + 0.5 + noise * (not report.finished))
        else:
            bound = math.ceil(free_gain + noise)
        self._on_bound(max(submodel.fixed_gain + bound, value))

    def _offer(self, values: Floats) -> None:
        incumbent, program = self._incumbent, self._incumbent.program
        if not self._submodel.is_relaxed:
            self.has_solution |= incumbent.offer(rounded(values[: program.decisions]))
        elif incumbent.is_beaten_by(program.rough_value(values)):
            self.has_solution |= make_whole(incumbent, values, self._budget, self._stop)
