"""The LP relaxation at a node. Each solve starts from the basis of the one before."""

import math

import highspy
import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.node_bounds import NodeBounds

_OPTIONS = {
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
# Without perturbation the simplex can cycle. It is given up after this many pivots for each row.
_MAX_PIVOTS_PER_ROW = 50


class NodeLp:
    def __init__(self, scaled: ScaledModel) -> None:
        self._scaled = scaled
        limit = {"simplex_iteration_limit": _MAX_PIVOTS_PER_ROW * (len(scaled.model.row_low) + 20)}
        self._lp = highs.load(scaled.model, math.inf, _OPTIONS | limit, integer=False)
        self._bounds = scaled.model.lower, scaled.model.upper

    def watch(self, stop: StopFlag) -> None:
        self._lp.cbSimplexInterrupt.clear()
        self._lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))

    def solve(self, bounds: NodeBounds, cutoff: float = -math.inf) -> float | None:
        """The value, or any bound on it below `cutoff`. Minus infinity: no solution. None: HiGHS failed."""
        self._lp.setOptionValue("objective_bound", -cutoff / self._scaled.unit)
        lower, upper = map(self._scaled.columns, bounds)
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1])).astype(np.int32)
        self._lp.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._bounds = lower, upper
        self._lp.run()
        status = self._lp.getModelStatus()
        if status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kObjectiveBound):
            return float(-self._lp.getObjectiveValue() * self._scaled.unit)
        return -math.inf if status == highspy.HighsModelStatus.kInfeasible else None

    def basis(self) -> object:
        return self._lp.getBasis()

    def start_from(self, basis: object) -> None:
        self._lp.setBasis(basis)

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values, and the rows' duals."""
        solution, model = self._lp.getSolution(), self._scaled.model
        values = highs.padded(solution.col_value, len(model.objective))
        duals = highs.padded(solution.row_dual, len(model.row_low))
        return self._scaled.values(values), self._scaled.row_duals(duals)

    def ray(self) -> Floats | None:
        """The dual ray that shows the LP to be infeasible, if HiGHS has one."""
        _, has_ray, ray = self._lp.getDualRay()
        return self._scaled.row_duals(np.asarray(ray)) if has_ray and np.any(ray) else None
