"""A program with most of its columns fixed, as a smaller model."""

import numpy as np

from bidpack.kernels.sparse import Flags, Floats
from bidpack.solver.highs import Model
from bidpack.solver.program.incumbent import Incumbent

_SLACK = 1e-9


class Submodel:
    """The deciding columns that are not `free` stay at `values`, as do those that only follow them."""

    def __init__(self, incumbent: Incumbent, free: Flags, values: Floats) -> None:
        program, whole = incumbent.program, incumbent.scaled.model
        free = np.pad(free, (0, len(values) - len(free)))
        touched = np.zeros(len(program.low), np.bool_)
        touched[program.rows[free[program.columns]]] = True
        following = np.arange(program.column_start[program.decisions], len(program.rows))
        free[program.columns[following[touched[program.rows[following]]]]] = True
        self._columns, self._values = np.flatnonzero(free), np.where(free, 0.0, values)
        self.fixed_gain = float(whole.gains @ self._values)
        entries, held = program.entries_of(self._columns), program.entries_of(np.flatnonzero(self._values))
        count, rows, coefficients = len(touched), program.rows[entries], whole.coefficients[entries]
        fixed = np.bincount(
            program.rows[held], whole.coefficients[held] * self._values[program.columns[held]], count
        )
        low, high, reach = (
            whole.row_low - fixed,
            whole.row_high - fixed,
            coefficients * whole.upper[program.columns[entries]],
        )
        least, most = (np.bincount(rows, side, count) for side in (reach.clip(max=0), reach.clip(0)))
        can_break = (least < low - _SLACK) | (most > high + _SLACK)
        kept = can_break[rows]
        self.model = Model(
            np.searchsorted(program.columns[entries][kept], np.append(self._columns, len(values))),
            (np.cumsum(can_break) - 1)[rows[kept]],
            coefficients[kept],
            whole.gains[self._columns],
            whole.lower[self._columns],
            whole.upper[self._columns],
            low[can_break],
            high[can_break],
            whole.is_integer[self._columns],
        )

    def expand(self, own: Floats) -> Floats:
        values = self._values.copy()
        values[self._columns] = own
        return values

    def restrict(self, values: Floats) -> Floats | None:
        """None if `values` differ where this is fixed."""
        own = values[self._columns]
        return own if np.array_equal(self.expand(own), values) else None
