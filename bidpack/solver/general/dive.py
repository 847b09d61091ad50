"""An LP dive: fix the choices that the LP has nearly made, solve it again, and repeat until all are whole."""

import math
from dataclasses import dataclass

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.general.repair import repair
from bidpack.solver.general.sifted_lp import SiftedLp
from bidpack.solver.pace import Pace
from bidpack.solver.program.choice_model import ChoiceModel, Relaxed
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import make_whole
from bidpack.solver.program.node_bounds import NodeBounds

_FIXED_AT_ONCE, _LIKELY = 0.4, 0.45
_MAX_RETREATS = 8
# If rounding one choice up costs this share of the objective, rounding it down is tried too.
_COSTLY = 3e-4
# A dive stalls when so many steps in a row do not bring the number of fractions down to this share.
_MAX_IDLE_STEPS, _PROGRESS = 3, 0.8
_ROUNDING_SECONDS = 0.3

Solved = tuple[NodeBounds, Relaxed]


@dataclass
class Diver:
    incumbent: Incumbent
    model: ChoiceModel
    lp: SiftedLp
    pace: Pace
    _retreats: int = 0

    def dive(self, bounds: NodeBounds, relaxed: Relaxed) -> bool:
        """Dive from `relaxed`, the LP's solution within `bounds`. True if a solution was offered."""
        self._retreats = 0
        return self._descend(bounds, relaxed, is_pinned=False)

    def _descend(self, bounds: NodeBounds, relaxed: Relaxed, *, is_pinned: bool) -> bool:
        model, pace, fewest, idle_steps = self.model, self.pace, math.inf, 0
        while relaxed.is_optimal and self.incumbent.is_beaten_by(relaxed.bound):
            values = relaxed.values.copy()
            fractional = model.open_choices(values)
            if not len(fractional):
                whole = model.scaled.values(values)
                budget = pace.lend(_ROUNDING_SECONDS)
                return make_whole(self.incumbent, whole, budget, pace.stop) or self._repair(values)
            if (majors := fractional[model.program.is_major[fractional]]).size:
                fractional = majors
            elif len(fractional) <= _PROGRESS * fewest:
                fewest, idle_steps = len(fractional), 0
            elif (idle_steps := idle_steps + 1) == _MAX_IDLE_STEPS:
                # Under tight capacities each rounding only moves the fraction to another column. Keeping
                # every choice at least at its rounded-down value prevents that.
                pinned = model.fixed(bounds, np.flatnonzero(model.is_choice), *self._pins(relaxed.values))
                if is_pinned:
                    bounds, idle_steps = pinned or bounds, 0
                elif pinned and self._descend(pinned, relaxed, is_pinned=True):
                    return True
            if (step := self._step(bounds, relaxed, fractional, values)) is None:
                return self.incumbent.values is None and self._repair(values)
            bounds, relaxed = step
        return False

    def _repair(self, values: Floats) -> bool:
        pace, unscaled = self.pace, self.model.scaled.values(values)
        return not pace.is_over and repair(self.incumbent, unscaled, pace.lend(_ROUNDING_SECONDS), pace.stop)

    def _pins(self, values: Floats) -> tuple[Floats, float]:
        return np.floor(values[self.model.is_choice] + 1e-6), math.inf

    def _step(
        self, bounds: NodeBounds, relaxed: Relaxed, fractional: Integers, values: Floats
    ) -> Solved | None:
        """Round up the likeliest choices: fewer after each failure, and at last one alone, either way."""
        parts = values[fractional] % 1
        ranked = fractional[np.argsort(-parts, kind="stable")]
        count = min(math.ceil(_FIXED_AT_ONCE * len(ranked)), int(np.count_nonzero(parts >= _LIKELY)))
        count = max(count, len(ranked) // 10)
        while count > 1:
            if up := self._solved(_rounded_up(self.model, bounds, ranked[:count], values)):
                return up
            count //= 4
        column, at = ranked[:1], np.floor(values[ranked[:1]])
        up = self._solved(self.model.fixed(bounds, column, at + 1, math.inf))
        if up and relaxed.bound - up[1].bound <= _COSTLY * abs(relaxed.bound):
            return up
        return self._solved(self.model.fixed(bounds, column, 0.0, at), up[1].bound if up else -math.inf) or up

    def _solved(self, bounds: NodeBounds | None, cutoff: float = -math.inf) -> Solved | None:
        incumbent = self.incumbent
        if self.pace.is_over or (self._retreats > _MAX_RETREATS and incumbent.values is not None):
            return None
        relaxed = self.lp.solve(bounds, max(cutoff, incumbent.value)) if bounds else None
        if bounds and relaxed and relaxed.is_optimal:
            return bounds, relaxed
        self._retreats += bounds is not None and cutoff == -math.inf
        return None


def _rounded_up(
    model: ChoiceModel, bounds: NodeBounds, columns: Integers, values: Floats
) -> NodeBounds | None:
    """Round the columns up, except those that rounding the earlier ones rules out."""
    tighter = model.fixed(bounds, columns, np.ceil(values[columns]), math.inf)
    if tighter or len(columns) == 1:
        return tighter
    first = _rounded_up(model, bounds, columns[: len(columns) // 2], values)
    second = _rounded_up(model, first or bounds, columns[len(columns) // 2 :], values)
    return second or first
