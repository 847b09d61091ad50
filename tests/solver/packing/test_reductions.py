import numpy as np

from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver.packing.dominance import undominated
from bidpack.solver.packing.duals import round_duals
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.reductions import component_labels, reduce, unfixed_sets
from bidpack.solver.packing.smoothing import smooth_duals
from tests.solver.packing.packings import best_weight, cases, packing_of, random_packing, seconds, weight_of


def with_smoothed_duals(*case, **shape):
    incumbent = Incumbent(random_packing(*case, **shape))
    smooth_duals(incumbent, seconds(60))
    return incumbent


def test_dominance_drops_a_superset_that_weighs_no_more_and_the_later_of_two_twins():
    packing = packing_of([(0, 1), (0, 1, 2), (2, 3), (2, 3), (0, 1, 2, 3)], [5, 5, 4, 4, 10])
    assert undominated(packing, new_stop_flag()).tolist() == [True, False, True, False, True]


def test_dominance_keeps_an_optimum():
    for case in cases(20):
        packing = random_packing(*case)
        kept = np.flatnonzero(undominated(packing, new_stop_flag()))
        assert best_weight(packing, kept) == best_weight(packing), case


def test_fixing_keeps_an_optimum():
    dropped = 0
    for case in cases(20):
        incumbent = with_smoothed_duals(*case)
        kept = unfixed_sets(incumbent)
        dropped += len(incumbent.packing.weights) - len(kept)
        assert best_weight(incumbent.packing, kept) == best_weight(incumbent.packing), case
    assert dropped > 1000


def test_components_are_chains_of_overlaps():
    packing = packing_of([(0, 1), (4,), (2, 3), (1, 2), (4, 5), (6,)], [1] * 6)
    assert component_labels(packing.incidence).tolist() == [0, 1, 0, 0, 1, 2]


def test_settled_and_open_components_make_an_optimum():
    for case in cases(12):
        incumbent = with_smoothed_duals(*case, sets=(5, 25), sizes=(1, 2))
        settled, components = reduce(incumbent, new_stop_flag())
        rest = sum(best_weight(incumbent.packing, sets) for sets in components)
        assert weight_of(incumbent.packing, settled) + rest == best_weight(incumbent.packing), case


def test_any_duals_bound_the_optimum():
    rng = np.random.default_rng(0)
    for case in cases(10):
        packing = random_packing(*case)
        count = len(packing.incidence.element_start) - 1
        for duals in (
            rng.normal(size=count) * packing.weights.mean(),
            np.full(count, np.nan),
            np.full(count, 1e300),
        ):
            assert round_duals(packing, duals).bound >= best_weight(packing), case


def test_an_element_that_every_set_wants_is_settled_by_the_first_duals():
    incumbent = Incumbent(packing_of([(0, n) for n in range(1, 500)], range(1, 500)))
    assert incumbent.proven and incumbent.value == 499
