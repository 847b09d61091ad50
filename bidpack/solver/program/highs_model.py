"""A program as a HiGHS model, scaled by powers of two, and how far HiGHS can be believed on it."""

import numpy as np

from bidpack.kernels.sparse import Flags, Floats
from bidpack.solver.highs import MAX_COST_BITS, MAX_TRUSTED_COEFFICIENT, Model
from bidpack.solver.program.problem import Exact, Program

_MAX_COEFFICIENT_BITS = 16
_MAX_SLACK_BITS = 30
_MAX_QUANTITY_BITS = 10
# HiGHS drops coefficients under 1e-9, and its tolerances are not far above.
_MAX_TRUSTED_RANGE = 1e9
_MAX_TRUSTED_SWING = 2**44
# A term this much smaller than its row's largest coefficient is far inside those tolerances.
_NEGLIGIBLE = 1e-16


class ScaledModel:
    """Columns that are `relaxed` need not be whole, and so can be counted in larger units."""

    def __init__(self, program: Program, relaxed: Flags | None = None) -> None:
        upper, objective = program.upper.astype(np.float64), program.float_objective
        is_integer, coefficient_bits = program.is_integer, _MAX_COEFFICIENT_BITS
        if relaxed is None or not relaxed.any():
            # A slack that totals a spend is far too large to be left as it is.
            is_huge = ~is_integer & (upper > 2.0**_MAX_SLACK_BITS) & (objective == 0)
            self.column_units = np.where(is_huge, _unit(upper, _MAX_COEFFICIENT_BITS), 1.0)
        else:
            is_integer, coefficient_bits = is_integer & ~relaxed, _MAX_QUANTITY_BITS
            self.column_units = np.where(is_integer, 1.0, _unit(upper, _MAX_QUANTITY_BITS))
        coefficients = program.float_coefficients * self.column_units[program.columns]
        sizes = np.abs(coefficients)
        largest, smallest = np.zeros(len(program.low)), np.full(len(program.low), np.inf)
        np.maximum.at(largest, program.rows, sizes)
        counts = sizes * (upper / self.column_units)[program.columns] > _NEGLIGIBLE * largest[program.rows]
        np.minimum.at(smallest, program.rows[counts], sizes[counts])
        self._row_units = _unit(largest, coefficient_bits)
        self.unit = float(_unit(np.abs(objective * self.column_units).max(initial=0), MAX_COST_BITS))
        """How much of the program's objective one unit of the model's objective stands for."""
        self.model = Model(
            column_start=program.column_start,
            rows=program.rows,
            coefficients=coefficients / self._row_units[program.rows],
            objective=objective * self.column_units / self.unit,
            lower=np.zeros(len(upper)),
            upper=upper / self.column_units,
            row_low=np.where(program.has_low, program.low.astype(np.float64) / self._row_units, -np.inf),
            row_high=np.where(program.has_high, program.high.astype(np.float64) / self._row_units, np.inf),
            is_integer=is_integer,
        )
        self.is_well_scaled = bool((largest / smallest).max(initial=0) <= _MAX_TRUSTED_RANGE)
        """If this is false, no bound from HiGHS is trusted."""
        most = self.model.upper[objective != 0].max(initial=0)
        self.resolves_objective_step = bool(
            self.unit * 2**MAX_COST_BITS <= min(MAX_TRUSTED_COEFFICIENT, _MAX_TRUSTED_SWING / max(most, 1))
        )
        """Whether a difference of 1 in the objective is larger than HiGHS's tolerances."""

    def columns(self, values: Exact) -> Floats:
        return values.astype(np.float64) / self.column_units

    def values(self, columns: Floats) -> Floats:
        return columns * self.column_units

    def row_duals(self, duals: Floats) -> Floats:
        """HiGHS minimises, so its duals have the other sign."""
        return -duals * self.unit / self._row_units


def _unit(sizes: Floats, bits: int) -> Floats:
    """The least power of two, from 1 up, that brings each size within `bits` bits."""
    units: Floats = 2.0 ** np.maximum(np.frexp(sizes)[1] - bits, 0)
    return units
