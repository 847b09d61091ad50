"""A program with its quantities continuous, so that only its choices are left to be made."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.matrix import links_of, matrix_of
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.pricing import price_columns
from bidpack.solver.program.problem import Program, rounded
from bidpack.solver.program.propagation import propagate, round_freely

_WHOLE = 1e-6
_MAX_SMALL_ENTRIES = 30_000


class Guess(NamedTuple):
    """A Lagrangian estimate of the LP's solution within `bounds`: duals, except the links', and values."""

    bounds: NodeBounds
    duals: Floats
    means: Floats
    scales: Floats
    """The size that each dual is likely to have."""


class Relaxed(NamedTuple):
    """`bound` is in the program's units, and holds whatever HiGHS's tolerances; the arrays are scaled.

    Unless it `is_optimal`, only the bound and its duals mean anything.
    """

    bound: float
    values: Floats
    duals: Floats
    reduced: Floats
    is_optimal: bool


class ChoiceModel:
    """Its column bounds and values are floats, in the units of `scaled`. A choice's unit is always 1."""

    def __init__(self, program: Program) -> None:
        self.program, self.scaled = program, ScaledModel(program, program.is_quantity)
        model = self.scaled.model
        self.is_small = len(program.rows) <= _MAX_SMALL_ENTRIES
        self.is_choice = model.is_integer
        self.matrix, self.links = matrix_of(model), links_of(model, program.is_indicator)
        self.majors = np.flatnonzero(program.is_major)
        self.root = NodeBounds(model.lower, model.upper)
        self._steps = program.is_integer / self.scaled.column_units

    def fixed(
        self, bounds: NodeBounds, columns: Integers, lower: Floats | float, upper: Floats | float
    ) -> NodeBounds | None:
        """Tighten these columns, and propagate that through the rows. None if it leaves no solution."""
        bounds = bounds.copy()
        bounds.lower[columns] = np.maximum(bounds.lower[columns], lower)
        bounds.upper[columns] = np.minimum(bounds.upper[columns], upper)
        if (bounds.lower[columns] > bounds.upper[columns]).any():
            return None
        return bounds if propagate(self.matrix, self._steps, bounds.lower, bounds.upper, columns) else None

    def propagated(self, bounds: NodeBounds) -> NodeBounds | None:
        return self.fixed(bounds, np.arange(len(bounds.lower)), 0.0, np.inf)

    def relaxation_at(self, guess: Guess) -> Relaxed:
        duals, bounds = guess.duals.copy(), guess.bounds
        bound, reduced, _ = price_columns(
            self.matrix, self.links, self.matrix.objective, duals, bounds.lower, *bounds
        )
        return Relaxed(bound * self.scaled.unit, guess.means, duals, reduced, False)

    def with_majors_of(self, values: Floats) -> NodeBounds | None:
        return self.fixed(self.root, self.majors, values[self.majors], values[self.majors])

    def fixed_by_reduced_costs(self, bounds: NodeBounds, relaxed: Relaxed, needed: float) -> NodeBounds:
        """Reduced-cost fixing, for solutions that reach the value `needed`."""
        reduced, spare = relaxed.reduced, max(relaxed.bound - needed, 0) / self.scaled.unit
        moving = np.flatnonzero((np.abs(reduced) * (bounds.upper - bounds.lower) > spare) & (self._steps > 0))
        steps, costs = self._steps[moving], reduced[moving]
        reach = np.floor(spare / np.abs(costs) / steps * (1 + 1e-9)) * steps
        lower, upper = bounds.copy()
        lower[moving] = np.where(costs > 0, np.maximum(upper[moving] - reach, lower[moving]), lower[moving])
        upper[moving] = np.where(costs < 0, np.minimum(lower[moving] + reach, upper[moving]), upper[moving])
        return NodeBounds(lower, upper)

    def open_choices(self, values: Floats) -> Integers:
        """The choices that are still fractional once those that cost nothing are rounded, in place."""
        is_fractional = self.is_choice & (np.abs(values - np.rint(values)) > _WHOLE)
        return round_freely(self.matrix, values, np.flatnonzero(is_fractional))

    def exact_bounds(self, bounds: NodeBounds) -> NodeBounds:
        program = self.program
        lower, upper = (rounded(self.scaled.values(end)) for end in bounds)
        return NodeBounds(
            (lower * program.is_integer).astype(program.upper.dtype),
            np.where(program.is_integer, upper, program.upper),
        )
