"""A program as a HiGHS model, scaled by powers of two, and how far HiGHS can be believed on it."""

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.highs import MAX_COST_BITS, MAX_TRUSTED_GAIN, Model
from bidpack.solver.program.problem import Exact, Program

_MAX_COEFFICIENT_BITS = 16
_MAX_SLACK_BITS = 30
# HiGHS drops coefficients under 1e-9, and its tolerances are not far above.
_MAX_TRUSTED_RANGE = 1e9
_MAX_TRUSTED_SWING = 2**44


class ScaledModel:
    def __init__(self, program: Program) -> None:
        upper, gains = program.upper.astype(np.float64), program.gains.astype(np.float64)
        # Slacks are whole by themselves, and one that totals a spend is far too large to be told so.
        is_integer = np.concatenate((np.ones(program.decisions, np.bool_), ~program.is_slack))
        is_huge = ~is_integer & (upper > 2.0**_MAX_SLACK_BITS) & (gains == 0)
        self._column_units = np.where(is_huge, _unit(upper, _MAX_COEFFICIENT_BITS), 1.0)
        coefficients = program.coefficients.astype(np.float64) * self._column_units[program.columns]
        largest, smallest = np.zeros(len(program.low)), np.full(len(program.low), np.inf)
        np.maximum.at(largest, program.rows, np.abs(coefficients))
        np.minimum.at(smallest, program.rows, np.abs(coefficients))
        self._row_units = _unit(largest, _MAX_COEFFICIENT_BITS)
        self.unit = float(_unit(np.abs(gains).max(initial=0), MAX_COST_BITS))
        """The gain that one unit of the model's objective stands for."""
        self.model = Model(
            column_start=program.column_start,
            rows=program.rows,
            coefficients=coefficients / self._row_units[program.rows],
            gains=gains / self.unit,
            lower=np.zeros(len(upper)),
            upper=upper / self._column_units,
            row_low=np.where(program.has_low, program.low.astype(np.float64) / self._row_units, -np.inf),
            row_high=np.where(program.has_high, program.high.astype(np.float64) / self._row_units, np.inf),
            is_integer=is_integer,
        )
        self.is_well_scaled = bool((largest / smallest).max(initial=0) <= _MAX_TRUSTED_RANGE)
        """Otherwise no bound of HiGHS's counts."""
        self.tells_gains_apart = bool(
            np.abs(gains).max(initial=0) <= MAX_TRUSTED_GAIN
            and self.unit * 2**MAX_COST_BITS * upper[gains != 0].max(initial=0) <= _MAX_TRUSTED_SWING
        )
        """Whether two solutions that differ by a gain of 1 differ by more than its tolerances."""

    def columns(self, values: Exact) -> Floats:
        return values.astype(np.float64) / self._column_units

    def values(self, columns: Floats) -> Floats:
        return columns * self._column_units

    def row_prices(self, duals: Floats) -> Floats:
        """HiGHS minimises, so its duals have the other sign."""
        return -duals * self.unit / self._row_units


def _unit(sizes: Floats, bits: int) -> Floats:
    """The least power of two, from 1 up, that brings each size within `bits` bits."""
    units: Floats = 2.0 ** np.maximum(np.frexp(sizes)[1] - bits, 0)
    return units
