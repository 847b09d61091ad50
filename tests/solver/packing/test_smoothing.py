import math

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.relaxation import relax
from bidpack.solver.packing.smoothing import smooth_duals
from tests.solver.packing.packings import random_packing


def test_smoothed_duals_bound_nearly_as_well_as_those_of_the_lp():
    packing = random_packing(0, "plain", elements=80, sets=(200, 200), sizes=(2, 6))
    smoothed, by_lp = Incumbent(packing), Incumbent(packing)
    budget = Budget(math.inf, max_iterations=1000)
    relax(by_lp, budget, new_stop_flag())
    assert smoothed.bound > 1.1 * by_lp.bound
    smooth_duals(smoothed, budget)
    assert by_lp.bound <= smoothed.bound <= 1.002 * by_lp.bound
