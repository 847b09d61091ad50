"""A program within given column bounds, as a smaller model for HiGHS."""

import numpy as np

from bidpack.kernels.sparse import Floats
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solver.program.node_bounds import NodeBounds
from bidpack.solver.program.problem import Exact, Program, exact


class Submodel:
    """It has the free columns, counted from their lower bounds, and the rows that they can break.

    The shift is exact, so tight bounds around huge quantities become a model of small numbers. Unless it is
    `whole`, quantities are continuous.
    """

    def __init__(self, program: Program, bounds: NodeBounds, *, whole: bool) -> None:
        self._bounds, self._columns = bounds, np.flatnonzero(bounds.lower < bounds.upper)
        self.fixed_value = program.value_of(bounds.lower)
        widths, fixed = exact((bounds.upper - bounds.lower)[self._columns]), program.activity(bounds.lower)
        entries, lengths = program.entries_of(self._columns), np.diff(program.column_start)[self._columns]
        rows, low, high = program.rows[entries], program.low - fixed, program.high - fixed
        reach = program.float_coefficients[entries] * widths.astype(np.float64).repeat(lengths)
        least, most = (np.bincount(rows, side, len(low)) for side in (reach.clip(max=0), reach.clip(0)))
        has_low = program.has_low & (least < low.astype(np.float64))
        has_high = program.has_high & (most > high.astype(np.float64))
        can_break = has_low | has_high
        kept, following = can_break[rows], self._columns[self._columns >= program.decisions]
        self.is_infeasible = bool((can_break & (least == most)).any())
        part = Program(
            objective=exact(program.objective[self._columns]),
            upper=widths,
            column_start=np.searchsorted(
                program.columns[entries[kept]], np.append(self._columns, len(program.objective))
            ),
            rows=(np.cumsum(can_break) - 1)[rows[kept]].astype(np.int32),
            coefficients=program.coefficients[entries[kept]],
            low=low[can_break],
            high=high[can_break],
            has_low=program.has_low[can_break],
            has_high=program.has_high[can_break],
            defining_rows=np.zeros(len(following), np.int64),
            is_slack=program.is_slack[following - program.decisions],
            items=0,
        )
        relaxed = program.is_quantity[self._columns] & (not whole)
        self.is_relaxed = bool(relaxed.any())
        self.scaled = ScaledModel(part, relaxed)

    def expand(self, own: Floats) -> Floats:
        """All columns, in the program's units."""
        values = self._bounds.lower.astype(np.float64)
        values[self._columns] += self.scaled.values(own)
        return values

    def restrict(self, values: Exact) -> Floats | None:
        """The submodel's columns for `values`, or None if those are outside the bounds."""
        if not self._bounds.holds(values):
            return None
        return self.scaled.columns((values - self._bounds.lower)[self._columns])
