import math

from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.smoothing import smooth_duals
from bidpack.solving.packing.payments.solution_pool import SolutionPool
from tests.solver.packing.packings import random_packing, weight_of


def test_short_walks_find_several_packings_that_beat_the_reference():
    """In the search for core payments, each of those is a blocking coalition."""
    packing = random_packing(0, "plain", elements=60, sets=(240, 240), sizes=(2, 4))
    budget, greedy = Budget(math.inf, max_iterations=1000), Incumbent(packing)
    smooth_duals(greedy, budget)
    pool = SolutionPool(packing, greedy.chosen)
    pool.run_short_walks(budget)
    assert sum(weight_of(packing, found) > greedy.value for found in pool.take_fresh()) >= 5
