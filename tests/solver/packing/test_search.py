import numpy as np
import pytest

from bidpack.kernels.random import new_state
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.budget import Budget
from bidpack.solver.packing.anneal_dense import anneal_dense
from bidpack.solver.packing.anneal_sparse import anneal_sparse
from bidpack.solver.packing.cooling import Schedule
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.search import Search, crossover
from tests.solver.packing.packings import best_weight, packing_of, random_packing, weight_of


@pytest.mark.parametrize("anneal", [anneal_dense, anneal_sparse])
def test_annealing_finds_the_optimum_of_small_packings(anneal):
    hits = 0
    for seed in range(20):
        packing = random_packing(seed, "plain")
        random, start = new_state(np.random.default_rng(seed)), np.empty(0, np.int64)
        chosen = anneal(
            packing, packing.weights * 1.0, start, Schedule(5000, 800.0, 5.0, 2), random, new_stop_flag()
        )
        hits += weight_of(packing, chosen) == best_weight(packing)
    assert hits >= 17


def test_crossover_takes_the_better_parent_in_each_region():
    packing = packing_of([(0, 1), (1, 2), (3, 4), (4, 5), (6,)], [5, 3, 2, 4, 1])
    assert sorted(crossover(packing, np.array([0, 2, 4]), np.array([1, 3, 4]))) == [0, 3, 4]


def test_rounds_of_annealing_take_the_greedy_packing_to_the_optimum():
    packing = random_packing(0, "plain", elements=18, sets=(90, 90), sizes=(3, 5))
    incumbent, optimum = Incumbent(packing), best_weight(packing)
    assert incumbent.value < optimum
    Search(incumbent, Budget(np.inf, max_iterations=20_000)).run(new_stop_flag())
    assert incumbent.value == optimum
