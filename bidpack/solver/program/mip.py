"""HiGHS's MIP solver on a whole program."""

import math
from typing import Any

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP, MAX_TRUSTED_TOTAL, TOLERANCE, Report
from bidpack.solver.mip_runner import MipRun, run_mip
from bidpack.solver.program.incumbent import Incumbent

_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
# Lets one count of iterations limit the nodes too.
_MOVES_PER_NODE = 1000


def run_highs(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> bool:
    """True if HiGHS ran to its end. It has proven nothing if its optimum owed something to a tolerance."""
    options: dict[str, Any] = dict(EXACT_GAP)
    if budget.max_iterations is not None:
        options["mip_max_nodes"] = min(budget.max_iterations // _MOVES_PER_NODE + 1, 2**31 - 1)
    for tolerances in ({}, _STRICT):
        exchange = _Exchange(incumbent)
        model, seconds = incumbent.scaled.model, budget.seconds_left()
        run_mip(MipRun(model, seconds, options | tolerances, exchange.new_starts, exchange.post), stop)
        if incumbent.done or not exchange.leaned_on_tolerance:
            break
    return exchange.finished


class _Exchange:
    def __init__(self, incumbent: Incumbent) -> None:
        self.finished = self.leaned_on_tolerance = False
        self._incumbent, self._scaled = incumbent, incumbent.scaled
        self._value_known: int | None = None

    def new_starts(self) -> list[Floats]:
        value, values = self._incumbent.value, self._incumbent.values
        if values is None or value == self._value_known:
            return []
        self._value_known = value
        return [self._scaled.columns(values)]

    def post(self, report: Report) -> None:
        incumbent, claimed = self._incumbent, report.bound * self._scaled.unit
        if report.values is not None:
            incumbent.offer_rounded(report.values)
        value = incumbent.value
        noise = TOLERANCE * max(abs(claimed), self._scaled.unit * 2**10)
        self.finished = report.finished
        self.leaned_on_tolerance = report.finished and claimed > value + max(noise, 0.5)
        if not self._scaled.is_well_scaled or claimed == math.inf:
            return
        if claimed == -math.inf:
            if incumbent.values is None:
                incumbent.offer_bound(value)
        elif incumbent.values is not None and claimed < value - 2 * max(noise, 0.5) and report.finished:
            return  # It has missed a solution that is known, so its proof is worth nothing.
        elif self._scaled.tells_gains_apart and abs(value) <= MAX_TRUSTED_TOTAL:
            incumbent.offer_bound(math.floor(claimed + 0.5 + noise * (not report.finished)))
        else:
            incumbent.offer_bound(max(math.ceil(claimed + noise), value + 1))
