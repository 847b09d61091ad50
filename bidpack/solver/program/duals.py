"""Row duals, and the exact bound that any duals give."""

import math
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.program.problem import Exact, Program, dot, exact

_MAX_DUAL = 1e200


class Duals(NamedTuple):
    """In units of 10 ** -digits. A positive dual is on a row's upper limit, a negative one on its lower."""

    values: Exact
    digits: int


class DualBound(NamedTuple):
    """A bound on every solution, and each column's reduced cost, both in the units of the duals."""

    total: int
    reduced: Exact
    scale: int

    @property
    def whole(self) -> int:
        return self.total // self.scale


def digits_for(program: Program, duals: Floats, error: float) -> int:
    """With so many digits, rounding `duals` moves their bound by less than `error`."""
    return min(max(math.ceil(math.log10((1 + program.row_sizes[duals != 0].sum()) / error)), 0), 100)


def round_duals(program: Program, duals: Floats, digits: int | None = None) -> Duals:
    """Round `duals`; by default, finely enough to move the bound by less than a hundredth."""
    duals = np.clip(np.nan_to_num(duals), -_MAX_DUAL * program.has_low, _MAX_DUAL * program.has_high)
    if digits is None:
        digits = digits_for(program, duals, 0.01)
    scaled = np.rint(duals * 10.0**digits)
    fits = np.abs(scaled).max(initial=0) < 2.0**61
    return Duals(scaled.astype(np.int64) if fits else exact(map(int, scaled)), digits)


def bound_from_duals(
    program: Program, duals: Duals, lower: Exact, upper: Exact, *, with_objective: bool = True
) -> DualBound:
    """The bound on the solutions from `lower` to `upper`.

    Without the objective, a bound below 0 is a Farkas proof that there is no solution.
    """
    scale, values = 10**duals.digits, duals.values
    entries = np.flatnonzero((values != 0)[program.rows])
    factors = values[program.rows[entries]], program.coefficients[entries]
    size = np.abs(factors[0].astype(np.float64)) * np.abs(program.float_coefficients[entries])
    largest = np.bincount(program.columns[entries], size).max(initial=0) + float(scale) * (
        1 + float(np.abs(program.objective).max(initial=0))
    )
    kind = np.int64 if largest < 2.0**62 else object
    reduced = program.objective.astype(kind) * (scale * with_objective)
    np.subtract.at(reduced, program.columns[entries], factors[0].astype(kind) * factors[1].astype(kind))
    nonzero = np.flatnonzero(values)
    sides = np.where(values[nonzero] > 0, program.high[nonzero], program.low[nonzero])
    best = np.where(reduced > 0, upper, lower)
    used = np.flatnonzero(best)
    return DualBound(dot(values[nonzero], sides) + dot(reduced[used], best[used]), reduced, scale)
