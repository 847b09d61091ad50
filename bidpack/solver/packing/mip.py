"""The exact method for sparse conflicts: HiGHS, on what the reductions leave."""

import math

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import MAX_TRUSTED_COEFFICIENT, MAX_TRUSTED_TOTAL, PROOF_ONLY, TOLERANCE, Report
from bidpack.solver.mip_runner import MipRun, run_mip
from bidpack.solver.packing.highs_model import model_of
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import restrict
from bidpack.solver.packing.reductions import reduce


def prove(incumbent: Incumbent, budget: Budget, stop: StopFlag) -> None:
    """Search the whole packing exactly, trading allocations with whoever else posts to `incumbent`."""
    settled, components = reduce(incumbent, stop)
    incumbent.offer(np.concatenate((settled, incumbent.chosen)))
    if not components:
        incumbent.offer_bound(incumbent.value)
    elif not stop[0]:
        exchange = _Exchange(incumbent, settled, np.sort(np.concatenate(components)))
        run_mip(
            MipRun(exchange.model, budget.seconds_left(), PROOF_ONLY, exchange.new_starts, exchange.post),
            stop,
        )


class _Exchange:
    """Translates between the incumbent and a MIP over some of its sets."""

    def __init__(self, incumbent: Incumbent, settled: Integers, sets: Integers) -> None:
        self._incumbent, self._settled, self._sets = incumbent, settled, sets
        self._settled_value = int(incumbent.packing.weights[settled].sum())
        self._value_known = -1
        self._packing = restrict(incumbent.packing, sets)[0]
        self.model, self._unit = model_of(self._packing, upper=1.0)

    def new_starts(self) -> list[Floats]:
        if self._incumbent.value <= self._value_known:
            return []
        self._value_known = self._incumbent.value
        return [np.isin(self._sets, self._incumbent.chosen).astype(np.float64)]

    def post(self, report: Report) -> None:
        claimed = report.bound * self._unit
        if report.values is not None:
            chosen = np.flatnonzero(report.values > 0.5)
            self._incumbent.offer(np.concatenate((self._settled, self._sets[chosen])))
            if report.finished:
                bound = self._settled_value + self._final_bound(chosen, claimed)
                self._incumbent.offer_bound(bound, exhausted=True)
        elif 0 < claimed < math.inf:
            self._incumbent.offer_bound(self._settled_value + math.floor(claimed * (1 + TOLERANCE) + 0.5))

    def _final_bound(self, chosen: Integers, claimed: float) -> int:
        weights = self._packing.weights
        value = int(weights[chosen].sum())
        if weights.max() <= MAX_TRUSTED_COEFFICIENT and value <= MAX_TRUSTED_TOTAL and claimed < value + 0.5:
            return value
        return math.ceil(max(value, claimed) * (1 + TOLERANCE))
