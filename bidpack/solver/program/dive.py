"""From the LP to a solution, by fixing the choices that it has nearly made and solving it again."""

import math

import numpy as np

from bidpack.kernels.sparse import Floats, Integers
from bidpack.solver.pace import Pace
from bidpack.solver.program.box import Box
from bidpack.solver.program.choice_model import ChoiceModel, Relaxed
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.program.mip import make_whole
from bidpack.solver.program.sifted_lp import SiftedLp

_FIXED_AT_ONCE = 0.3
_MAX_RETREATS = 8
_ROUNDING_SECONDS = 0.3


def dive(incumbent: Incumbent, model: ChoiceModel, lp: SiftedLp, box: Box, relaxed: Relaxed, pace: Pace) -> bool:
    """`relaxed` is the LP's solution in the box. True if a solution was offered."""
    retreats = 0
    while relaxed.is_optimal and incumbent.is_beaten_by(relaxed.bound):
        values = relaxed.values.copy()
        fractional = model.open_choices(values)
        if not len(fractional):
            return make_whole(incumbent, model.scaled.values(values), pace.lend(_ROUNDING_SECONDS), pace.stop)
        if (majors := fractional[model.program.is_major[fractional]]).size:
            fractional = majors
        ranked = fractional[np.argsort(-(values[fractional] % 1), kind="stable")]
        count = math.ceil(_FIXED_AT_ONCE * len(ranked))
        # After a failure, fewer are rounded up; and at last the likeliest alone is rounded down.
        while True:
            if count:
                narrower = _rounded_up(model, box, ranked[:count], values)
            else:
                narrower = model.fixed(box, ranked[:1], 0.0, np.floor(values[ranked[:1]]))
            after = lp.solve(narrower, incumbent.value) if narrower else None
            if narrower and after and after.is_optimal:
                box, relaxed = narrower, after
                break
            retreats += 1
            if not count or pace.is_over or (retreats > _MAX_RETREATS and incumbent.values is not None):
                return False
            count //= 4
    return False


def _rounded_up(model: ChoiceModel, box: Box, columns: Integers, values: Floats) -> Box | None:
    """Those that the earlier ones rule out are passed over."""
    narrower = model.fixed(box, columns, np.ceil(values[columns]), math.inf)
    if narrower or len(columns) == 1:
        return narrower
    first = _rounded_up(model, box, columns[: len(columns) // 2], values)
    second = _rounded_up(model, first or box, columns[len(columns) // 2 :], values)
    return second or first
