"""HiGHS's MIP solver on a program, or on a part of it."""

import math
from typing import Any

import numpy as np

from bidpack.kernels.sparse import Flags, Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import MAX_TRUSTED_TOTAL, TOLERANCE, Report
from bidpack.solver.mip_runner import MipRun, run_mip
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.submodel import Submodel

_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
# Lets one count of iterations limit the nodes too.
_MOVES_PER_NODE = 1000


def solve_core(
    incumbent: Incumbent, size: float, budget: Budget, options: dict[str, Any], stop: StopFlag
) -> bool:
    """Solve over the `size` columns that the prices leave most in doubt. True if HiGHS ran to its end.

    Any other column costs at least its distance from the prices, so this also bounds the whole program.
    """
    program, priced, floor = incumbent.program, incumbent.priced, incumbent.floor
    distances = np.abs(priced.reduced[: program.decisions])
    cutoff = priced.total - floor * priced.scale
    if size < len(distances):
        cutoff = min(cutoff, max(int(np.partition(distances, int(size))[int(size)]), 1))
    free = np.asarray(distances < cutoff, np.bool_)
    best_ends = np.where(priced.reduced > 0, program.upper, 0)[: program.decisions]
    values = incumbent.scaled.columns(program.follow(np.where(free, 0, best_ends)))
    outside = floor if free.all() else (priced.total - cutoff) // priced.scale
    for tolerances in ({}, _STRICT):
        exchange = _Exchange(incumbent, Submodel(incumbent, free, values), outside)
        exchange.run(budget, options | tolerances, stop)
        if incumbent.done or not exchange.leaned_on_tolerance:
            break
    return exchange.finished


def solve_around(
    incumbent: Incumbent, free: Flags, values: Floats, budget: Budget, options: dict[str, Any], stop: StopFlag
) -> bool:
    """Look for a better solution that differs from `values` in `free` alone. True if HiGHS ran to its end."""
    exchange = _Exchange(incumbent, Submodel(incumbent, free, values), None)
    exchange.run(budget, options, stop)
    return exchange.finished


class _Exchange:
    """`outside` bounds the solutions that the submodel lacks, if that is known."""

    def __init__(self, incumbent: Incumbent, submodel: Submodel, outside: int | None) -> None:
        self.finished = self.leaned_on_tolerance = False
        self._incumbent, self._scaled, self._submodel, self._outside = (
            incumbent,
            incumbent.scaled,
            submodel,
            outside,
        )
        self._value_known: int | None = None
        # The best value that is known to lie in the submodel.
        self._inside = -math.inf

    def run(self, budget: Budget, options: dict[str, Any], stop: StopFlag) -> None:
        if budget.max_iterations is not None:
            options = options | {
                "mip_max_nodes": min(budget.max_iterations // _MOVES_PER_NODE + 1, 2**31 - 1)
            }
        if len(self._submodel.model.gains):
            run_mip(
                MipRun(self._submodel.model, budget.seconds_left(), options, self._new_starts, self._post),
                stop,
            )
        else:
            is_solution = self._incumbent.offer_rounded(self._submodel.expand(np.empty(0)))
            self._post(Report(0.0 if is_solution else -math.inf, True, None))

    def _new_starts(self) -> list[Floats]:
        value, values = self._incumbent.value, self._incumbent.values
        if values is None or value == self._value_known:
            return []
        self._value_known, start = value, self._submodel.restrict(self._scaled.columns(values))
        if start is None:
            return []
        self._inside = value
        return [start]

    def _post(self, report: Report) -> None:
        incumbent, scaled = self._incumbent, self._scaled
        if report.values is not None:
            incumbent.offer_rounded(self._submodel.expand(report.values))
        claimed, value = (report.bound + self._submodel.fixed_gain) * scaled.unit, incumbent.value
        noise = TOLERANCE * max(abs(claimed), scaled.unit * 2**10) if math.isfinite(claimed) else 0.0
        self.finished = report.finished
        self.leaned_on_tolerance = report.finished and claimed > value + max(noise, 0.5)
        # A bound below a solution that it was given shows that its arithmetic has failed.
        is_credible = scaled.is_well_scaled and claimed >= self._inside - max(2 * noise, 1)
        if self._outside is None or not is_credible or claimed == math.inf:
            return
        if claimed == -math.inf:
            bound = self._outside
        elif scaled.tells_gains_apart and abs(value) <= MAX_TRUSTED_TOTAL:
            bound = math.floor(claimed + 0.5 + noise * (not report.finished))
        else:
            bound = math.ceil(claimed + noise)
        incumbent.offer_bound(max(bound, self._outside))
