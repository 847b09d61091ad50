"""Small seeded programs, their optima by HiGHS alone, and budgets that are counted and never timed."""

import math
from functools import cache

import numpy as np

from benchmarks.general_generators import generate_general
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.highs import EXACT_GAP, load
from bidpack.solver.pace import MOVE_SECONDS, Pace
from bidpack.solver.program.highs_model import ScaledModel
from bidpack.solving.program.translation import Translation


def counted(moves, move_seconds=MOVE_SECONDS):
    return Pace(Budget(math.inf, max_iterations=moves), new_stop_flag(), move_seconds)


@cache
def translated(kind, size, seed=0):
    return Translation(generate_general(kind, size, seed))


def by_highs(program, *, integer=True):
    """The optimum in the program's units or, unless `integer`, that of its LP relaxation."""
    scaled = ScaledModel(program)
    highs = load(scaled.model, math.inf, EXACT_GAP, integer=integer)
    highs.run()
    if not integer:
        return -highs.getObjectiveValue() * scaled.unit
    return program.value_of(program.nearest(scaled.values(np.array(highs.getSolution().col_value))))


def shortfall(value, best):
    """How far `value` is below `best`, as a share of it."""
    return (best - value) / abs(best)
