"""The whole solver on packings too large for brute force, where independent methods must agree."""

from functools import cache

import numpy as np
import pytest

from bidpack.kernels.sparse import elements_of
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.highs import EXACT_GAP, load
from bidpack.solver.packing.auto import improve
from bidpack.solver.packing.clique_tree import explore
from bidpack.solver.packing.conflicts import conflict_rows
from bidpack.solver.packing.highs_model import model_of
from bidpack.solver.packing.incumbent import Incumbent
from tests.solver.packing.packings import packing_of, random_packing, seconds, weight_of


@cache
def by_highs(seed):
    packing = sparse(seed)
    highs = load(model_of(packing, upper=1.0)[0], 60, EXACT_GAP, integer=True)
    highs.run()
    return weight_of(packing, np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5))


def by_tree(packing):
    count = len(packing.weights)
    conflicts = conflict_rows(packing.incidence, 0, count)
    return explore(conflicts, packing.weights, np.arange(count), 0, 10**12, new_stop_flag()).value


def side_by_side(packings):
    sets = [
        [1000 * n + int(element) for element in elements_of(packing.incidence, member)]
        for n, packing in enumerate(packings)
        for member in range(len(packing.weights))
    ]
    return packing_of(sets, np.concatenate([packing.weights for packing in packings]))


def sparse(seed):
    return random_packing(seed, "plain", elements=60, sets=(240, 240), sizes=(2, 4))


def dense(seed):
    return random_packing(seed, "plain", elements=150, sets=(300, 300), sizes=(8, 20))


@pytest.mark.parametrize("threads", [1, 2, 3], ids=["one thread", "two threads", "three threads"])
@pytest.mark.slow
def test_sparse_and_dense_components_are_proven(threads):
    incumbent = Incumbent(side_by_side([sparse(threads), dense(threads), dense(10 + threads)]))
    improve(incumbent, seconds(600, threads=threads))
    expected = by_highs(threads) + by_tree(dense(threads)) + by_tree(dense(10 + threads))
    assert weight_of(incumbent.packing, incumbent.chosen) == incumbent.bound == expected


@pytest.mark.parametrize("iterations", [0, 300, 5000], ids="{} moves".format)
def test_the_bound_holds_when_stopped_early(iterations):
    incumbent = Incumbent(side_by_side([sparse(7), dense(7)]))
    improve(incumbent, seconds(600, max_iterations=iterations))
    assert (
        weight_of(incumbent.packing, incumbent.chosen) <= by_highs(7) + by_tree(dense(7)) <= incumbent.bound
    )
