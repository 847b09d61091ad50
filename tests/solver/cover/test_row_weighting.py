import numpy as np

from bidpack.kernels.random import new_state
from bidpack.kernels.sparse import incidence_of
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.cover.row_weighting import search_cover


def test_it_finds_a_planted_cover_among_larger_sets():
    """Only the last twelve sets partition the 60 elements. The others cost more for each element."""
    random = np.random.default_rng(0)
    decoys = [sorted(random.choice(60, 6, replace=False)) for _ in range(200)]
    planted = [list(range(first, first + 5)) for first in range(0, 60, 5)]
    costs = np.array([61.0] * len(decoys) + [50.0] * len(planted))
    incidence, start = incidence_of(decoys + planted, 60), np.arange(len(decoys))
    found = search_cover(incidence, costs, start, np.inf, 5000, new_state(random), new_stop_flag())
    assert sorted(found) == list(range(200, 212))
