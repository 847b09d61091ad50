import numpy as np

from bidpack.solver.knapsack.tabu import MOVE_SECONDS, TabuSearch
from tests.solver.knapsack.knapsacks import best_profit, profit_of, random_knapsack
from tests.solver.programs import counted


def test_swaps_reach_the_optimum():
    knapsack, proposed, pace = random_knapsack(16, 1), [], counted(3000, MOVE_SECONDS)
    TabuSearch(knapsack, 0, proposed.append).run(np.full(4, 1.1), pace, pace.seconds_left())
    assert profit_of(knapsack, proposed[-1]) == best_profit(knapsack)
