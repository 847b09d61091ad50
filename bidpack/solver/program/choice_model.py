"""A program with its quantities continuous, so that only its choices are left to be made."""

from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.program.box import Box
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.matrix import links_of, matrix_of
from bidpack.solver.program.pricing import price_columns
from bidpack.solver.program.problem import Program, rounded
from bidpack.solver.program.propagation import propagate, round_freely

_WHOLE = 1e-6
_MAX_SMALL_ENTRIES = 30_000


class Guess(NamedTuple):
    """Near the solution of the LP within `box`: its duals but for the links', and its values."""

    box: Box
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
    """Its boxes and values are floats, in the units of `scaled`. A choice's unit is always 1."""

    def __init__(self, program: Program) -> None:
        self.program, self.scaled = program, ScaledModel(program, program.is_quantity)
        model = self.scaled.model
        self.is_small = len(program.rows) <= _MAX_SMALL_ENTRIES
        self.is_choice = model.is_integer
        self.matrix, self.links = matrix_of(model), links_of(model, program.is_indicator)
        self.majors = np.flatnonzero(program.is_major)
        self.root = Box(model.lower, model.upper)
        self._steps = program.is_integer / self.scaled.column_units

    def fixed(self, box: Box, columns: Integers, lower: Floats | float, upper: Floats | float) -> Box | None:
        """With those bounds as well, and all that follows from them. None if that is a contradiction."""
        box = box.copy()
        box.lower[columns] = np.maximum(box.lower[columns], lower)
        box.upper[columns] = np.minimum(box.upper[columns], upper)
        if (box.lower[columns] > box.upper[columns]).any():
            return None
        return box if propagate(self.matrix, self._steps, box.lower, box.upper, columns) else None

    def propagated(self, box: Box) -> Box | None:
        return self.fixed(box, np.arange(len(box.lower)), 0.0, np.inf)

    def priced(self, guess: Guess) -> Relaxed:
        duals, box = guess.duals.copy(), guess.box
        bound, reduced, _ = price_columns(self.matrix, self.links, self.matrix.gains, duals, box.lower, *box)
        return Relaxed(bound * self.scaled.unit, guess.means, duals, reduced, False)

    def with_majors_of(self, values: Floats) -> Box | None:
        return self.fixed(self.root, self.majors, values[self.majors], values[self.majors])

    def narrowed(self, box: Box, relaxed: Relaxed, needed: float) -> Box:
        """Reduced-cost fixing, for solutions that reach the value `needed`."""
        reduced, spare = relaxed.reduced, max(relaxed.bound - needed, 0) / self.scaled.unit
        moving = np.flatnonzero((np.abs(reduced) * (box.upper - box.lower) > spare) & (self._steps > 0))
        steps, gains = self._steps[moving], reduced[moving]
        reach = np.floor(spare / np.abs(gains) / steps * (1 + 1e-9)) * steps
        lower, upper = box.copy()
        lower[moving] = np.where(gains > 0, np.maximum(upper[moving] - reach, lower[moving]), lower[moving])
        upper[moving] = np.where(gains < 0, np.minimum(lower[moving] + reach, upper[moving]), upper[moving])
        return Box(lower, upper)

    def open_choices(self, values: Floats) -> Integers:
        """The choices that are still fractional once those that cost nothing are rounded, in place."""
        is_fractional = self.is_choice & (np.abs(values - np.rint(values)) > _WHOLE)
        return round_freely(self.matrix, values, np.flatnonzero(is_fractional))

    def exact_box(self, box: Box) -> Box:
        program = self.program
        lower, upper = (rounded(self.scaled.values(end)) for end in box)
        return Box(
            (lower * program.is_integer).astype(program.upper.dtype),
            np.where(program.is_integer, upper, program.upper),
        )
