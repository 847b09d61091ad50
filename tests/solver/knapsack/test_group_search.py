import numpy as np

from bidpack.solver.knapsack.group_search import MOVE_SECONDS, GroupSearch
from tests.solver.knapsack.knapsacks import best_profit, profit_of, random_knapsack
from tests.solver.programs import counted


def test_the_tree_of_groups_finds_and_proves_the_optimum():
    knapsack, profits = random_knapsack(6, 5), [0]
    search = GroupSearch(
        knapsack, lambda: max(profits), lambda packages: profits.append(profit_of(knapsack, packages))
    )
    assert search.run(np.ones(4), counted(100_000, MOVE_SECONDS))
    assert max(profits) == best_profit(knapsack)
