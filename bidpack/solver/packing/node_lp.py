"""The relaxation of a packing restricted to some of its sets, with a bound that is exact."""

import math
from typing import Any, NamedTuple

import numpy as np

from bidpack.kernels.jit import kernel
from bidpack.kernels.sparse import Flags, Floats, Integers
from bidpack.kernels.stop_flag import StopFlag
from bidpack.solver import highs
from bidpack.solver.budget import wait_for
from bidpack.solver.packing import simplex
from bidpack.solver.packing.duals import reduced_costs, round_duals
from bidpack.solver.packing.highs_model import model_of
from bidpack.solver.packing.problem import Packing, element_count

MAX_ELEMENTS = 20_000

# Up to here a dense inverse is several times faster than HiGHS's sparse factors; then it leaves the cache.
_MAX_DENSE_ELEMENTS = 1100
# Ties among the costs make the simplex stall, so each is raised by up to this share.
_PERTURBATION = 1e-7


class Relaxed(NamedTuple):
    bound: int
    """No packing of the allowed sets weighs more."""
    sets: Integers
    """The sets that the LP uses, and beside them how much of each, most first."""
    fractions: Floats


class NodeLp:
    """One thread's LP. Each solve starts from the basis of the one before, or from one that is restored."""

    def __init__(self, packing: Packing) -> None:
        self.packing = packing
        self.pivots = 0
        engine = _DenseEngine if element_count(packing) <= _MAX_DENSE_ELEMENTS else _HighsEngine
        self._engine: _DenseEngine | _HighsEngine = engine(packing)
        self.basis, self.restore = self._engine.basis, self._engine.restore
        self.basis_bytes = self._engine.basis_bytes

    def solve(self, allowed: Flags, floor: int, stop: StopFlag) -> Relaxed:
        """Bound the packings of `allowed`, and clear in it the sets that none heavier than `floor` has."""
        float_duals, fractions, pivots = self._engine.solve(allowed, (floor + 0.5) * (1 - 1e-9), stop)
        self.pivots += pivots + 1
        duals = round_duals(self.packing, float_duals)
        bound = _bound_and_fix(self.packing, duals.values, duals.scale, allowed, floor)
        sets = np.flatnonzero((fractions > 1e-6) & allowed)
        sets = sets[np.argsort(-fractions[sets], kind="stable")]
        return Relaxed(bound, sets, fractions[sets])


class _DenseEngine:
    def __init__(self, packing: Packing) -> None:
        self._incidence, self._shape = packing.incidence, (len(packing.weights), element_count(packing))
        self._unit = float(packing.weights.mean())
        self._costs = packing.weights / self._unit
        self._perturbed = self._costs * (1 + _PERTURBATION * np.random.default_rng(0).random(self._shape[0]))
        self._work = simplex.new_work(*self._shape)
        self._basis = simplex.slack_basis(*self._shape)
        self.basis_bytes = sum(part.nbytes for part in self._basis)

    def basis(self) -> Any:
        return simplex.Basis._make(map(np.copy, self._basis))

    def restore(self, basis: Any) -> None:
        self._basis = basis

    def solve(self, allowed: Flags, cutoff: float, stop: StopFlag) -> tuple[Floats, Floats, int]:
        """The duals, the fractions and the pivots taken."""
        sets, work = len(allowed), self._work
        work.upper[:sets] = allowed
        limits = cutoff / self._unit, 1000 + 50 * self._shape[1], stop
        outcome, pivots = simplex.reoptimize(self._incidence, self._perturbed, self._basis, work, *limits)
        if outcome == simplex.UNFINISHED and not stop[0]:  # The inverse has drifted: start afresh.
            self._basis = simplex.slack_basis(*self._shape)
            outcome, pivots = simplex.reoptimize(self._incidence, self._perturbed, self._basis, work, *limits)
        if outcome == simplex.OPTIMAL:
            simplex.refresh_duals(self._incidence, self._costs, self._basis, work, 0.0)
        values = -work.directions
        values[self._basis.variables] = self._basis.values
        return self._basis.reduced[sets:] * -self._unit, values[:sets], pivots


class _HighsEngine:
    def __init__(self, packing: Packing) -> None:
        options = {"solver": "simplex", "presolve": "off", "simplex_scale_strategy": 0}
        model, self._unit = model_of(packing)
        self._lp = highs.load(model, math.inf, options, integer=False)
        self._elements = element_count(packing)
        self._upper = np.full(len(packing.weights), np.inf)
        self.basis_bytes = self._elements + len(packing.weights)

    def basis(self) -> Any:
        return self._lp.getBasis()

    def restore(self, basis: Any) -> None:
        self._lp.setBasis(basis)

    def solve(self, allowed: Flags, cutoff: float, stop: StopFlag) -> tuple[Floats, Floats, int]:
        lp, changed = self._lp, np.flatnonzero(self._upper != allowed).astype(np.int32)
        self._upper[changed] = allowed[changed]
        lp.changeColsBounds(len(changed), changed, np.zeros(len(changed)), self._upper[changed])
        lp.setOptionValue("objective_bound", -cutoff / self._unit)
        lp.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(stop[0])))
        wait_for(lp.run, stop)
        if stop[0]:  # HiGHS may still be running: duals of 0 are a valid answer.
            return np.zeros(self._elements), np.zeros(len(allowed)), 0
        lp.cbSimplexInterrupt.clear()
        solution, (_, pivots) = lp.getSolution(), lp.getInfoValue("simplex_iteration_count")
        duals = highs.padded(solution.row_dual, self._elements)
        return duals * -self._unit, highs.padded(solution.col_value, len(allowed)), max(pivots, 0)


@kernel
def _bound_and_fix(packing: Packing, duals: Integers, scale: int, allowed: Flags, floor: int) -> int:
    reduced = reduced_costs(packing, duals, scale)
    bound = 0
    for dual in duals:
        bound += dual
    for member in range(len(allowed)):
        bound += max(reduced[member], 0) * allowed[member]
    for member in range(len(allowed)):
        allowed[member] &= bound + min(reduced[member], 0) >= (floor + 1) * scale
    return bound // scale
