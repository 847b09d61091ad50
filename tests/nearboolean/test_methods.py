import random
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from bidpack.kernels.sparse import incidence_of
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.nearboolean import loop2, methods
from bidpack.nearboolean.greedy import greedy_of
from bidpack.nearboolean.methods import run_method, warm_up
from bidpack.nearboolean.poset import MOEBIUS_LIMIT, moebius_of, poset_of
from tests.nearboolean import reference
from tests.nearboolean.families import EXAMPLE_2, PROPOSITION_14, any_family, family, power_set, s

SEARCHES = ["local_search", "ls_with_cost"]
METHODS = [*SEARCHES, "round_up"]


def arrays(w):
    number = {element: index for index, element in enumerate(reference.elements_of(w))}
    sets = [sorted(map(number.get, a)) for a in w]
    return incidence_of(sets, len(number)), np.array(list(w.values()), np.float64)


def run(w, algorithm, selection=None, start="weights", stop=None):
    """The run with its blocks as sets, once they are seen to be a partition."""
    result = run_method(*arrays(w), algorithm, selection, start, new_stop_flag() if stop is None else stop)
    sets = list(w)
    blocks, loop1_blocks = ([sets[index] for index in indices] for indices in result[:2])
    for partition in blocks, loop1_blocks:
        assert sorted(i for block in partition for i in block) == reference.elements_of(w)
    return result._replace(blocks=set(blocks), loop1_blocks=set(loop1_blocks))


def with_singletons(bundles, weight=0):
    w = {frozenset(bundle): price for bundle, price in bundles}
    return w | {frozenset([i]): weight for i in reference.elements_of(w) if frozenset([i]) not in w}


@pytest.mark.parametrize("start", ["weights", "uniform"])
@pytest.mark.parametrize("combine", [sum, min])
@pytest.mark.parametrize("algorithm", SEARCHES)
def test_both_loops_equal_the_reference(algorithm, combine, start):
    moves = 0
    for w in [power_set(0, 5), *map(any_family, range(60))]:
        q = reference.uniform_cover(w) if start == "uniform" else None
        _, partition = reference.loop1(w, q, with_cost=algorithm == "ls_with_cost", combine=combine)
        result = run(w, algorithm, combine.__name__, start)
        assert result.finished
        assert result.loop1_blocks == partition
        assert (result.blocks, result.loop2_moves) == reference.loop2(w, partition)
        moves += result.loop2_moves
    assert moves or combine is min


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_wide_family_equals_the_reference(algorithm):
    rng = random.Random(0)
    w = with_singletons((rng.sample(range(40), 2), rng.randint(1, 999)) for _ in range(50))
    _, partition = reference.loop1(w, with_cost=algorithm == "ls_with_cost", combine=sum)
    # Sets that nothing meets make a block's changes a small part of the whole.
    apart = with_singletons(([i], 1) for i in range(40, 9000))
    assert run(w | apart, algorithm, "sum").loop1_blocks == partition | set(apart)


@pytest.mark.parametrize("start", ["weights", "uniform"])
def test_round_up_equals_the_reference(start):
    for w in map(any_family, range(60)):
        q = reference.uniform_cover(w) if start == "uniform" else reference.weighted_cover(w)
        profile = reference.round_cover(w, q)
        groups = {frozenset(j for j in profile if profile[j] == a) for a in profile.values()}
        blocks = {
            block for group in groups for block in ([group] if group in w else reference.repack(w, group))
        }
        alone = {block for block in blocks if len(block) == 1}
        expected = blocks - alone | set(reference.repack(w, frozenset().union(*alone)))
        assert run(w, "round_up", start=start).blocks == expected


@pytest.mark.parametrize("algorithm", METHODS)
def test_the_papers_examples(algorithm):
    assert run(EXAMPLE_2, algorithm).blocks == {s(12), s(3)}
    assert sum(map(PROPOSITION_14.get, run(PROPOSITION_14, algorithm).blocks)) == 3


def test_the_default_selections():
    for w in map(any_family, range(20)):
        assert run(w, "local_search") == run(w, "local_search", "sum")
        assert run(w, "ls_with_cost") == run(w, "ls_with_cost", "min")


@pytest.mark.parametrize("reserve", [0, 1], ids=["no reserve", "a reserve"])
@pytest.mark.parametrize("selection", ["sum", "min"])
@pytest.mark.parametrize("algorithm", METHODS)
def test_large_bundles_are_ranked_although_their_products_underflow(algorithm, selection, reserve):
    prices = [5e6, 7e6, 9e6, 6e6]
    w = with_singletons((([*range(1500), 2000 + k], price) for k, price in enumerate(prices)), reserve)
    if algorithm == "ls_with_cost":
        # Over their costs, 2 and 5, all singletons weigh the same.
        w |= {frozenset([2000 + k]): 0.4 * reserve for k in range(4)}
    assert frozenset([*range(1500), 2002]) in run(w, algorithm, selection).loop1_blocks


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_tie_goes_to_the_earlier_set_whatever_the_order_of_the_arithmetic(algorithm):
    for seed in range(30):
        rng = random.Random(seed)
        rivals = [rng.randint(1, 99) for _ in range(6)]
        first, second = [0, *range(1, 7)], [0, *range(7, 13)]
        pairs = zip(first[1:] + second[1:], rivals + rng.sample(rivals, 6), strict=True)
        w = with_singletons([(first, 10**4), (second, 10**4), *(([i, 100 + i], p) for i, p in pairs)])
        assert frozenset(first) in run(w, algorithm, "sum").loop1_blocks


def deeply_nested(layers):
    """Each set holds all three sets of the layer before, so Möbius values double with each layer."""
    return with_singletons(([*range(3 * n), 3 * n + k], n + k) for n in range(1, layers) for k in range(3))


def test_moebius_values_that_would_overflow_are_cut_off():
    w = deeply_nested(340)
    incidence, weights = arrays(w)
    assert np.abs(moebius_of(poset_of(incidence), weights, new_stop_flag())).max() == MOEBIUS_LIMIT
    assert sum(map(w.get, run(w, "local_search").blocks)) > 0


@pytest.mark.parametrize("algorithm", METHODS)
def test_inclusions_past_the_memory_limit_are_found_again(algorithm, monkeypatch):
    expected = [run(any_family(seed), algorithm) for seed in range(30)]
    monkeypatch.setattr(methods, "poset_of", lambda incidence: poset_of(incidence, max_remembered=3))
    assert [run(any_family(seed), algorithm) for seed in range(30)] == expected


@pytest.mark.parametrize(
    ("pairs", "moves"),
    [(loop2.MAX_REPACKS // 2 - 1, 1), (loop2.MAX_REPACKS // 2, 0)],
    ids=["below the limit", "at the limit"],
)
def test_loop2_repacks_a_block_only_so_often(pairs, moves):
    # The Möbius test tempts every element to leave. Only the last pays, as it breaks no pair.
    inner = [([2 * n, 2 * n + 1], 10) for n in range(pairs)]
    rivals = [([n, n + 2], 1) for n in range(2 * pairs - 2)]
    incidence, weights = arrays(with_singletons([(range(2 * pairs + 1), 10 * pairs - 1), *inner, *rivals]))
    poset, owners = poset_of(incidence), np.zeros(2 * pairs + 1, np.int32)
    assert loop2.run_loop2(poset, weights, greedy_of(poset, weights), owners, new_stop_flag()) == moves


@pytest.mark.parametrize("algorithm", METHODS)
def test_a_stopped_run_packs_the_rest_greedily(algorithm):
    w = family({12: 5, 23: 9, 45: 4, 56: 1, 6: 2})
    result = run(w, algorithm, stop=np.ones(1, np.uint8))
    assert not result.finished
    assert result.blocks == {s(1), s(23), s(45), s(6)}


@pytest.mark.parametrize("delay", [0, 0.005, 0.03], ids=["at once", "after 5 ms", "after 30 ms"])
@pytest.mark.parametrize("algorithm", METHODS)
def test_a_stop_from_another_thread_leaves_a_partition(algorithm, delay):
    rng = random.Random(0)
    w = with_singletons((rng.sample(range(200), 5), rng.randint(1, 999)) for _ in range(8000))
    stop = new_stop_flag()
    timer = threading.Timer(delay, stop.fill, [1])
    timer.start()
    assert sum(len(block) > 1 for block in run(w, algorithm, stop=stop).blocks) > 1
    timer.join()


@pytest.mark.parametrize("start", ["weights", "uniform"])
@pytest.mark.parametrize("algorithm", METHODS)
def test_the_smallest_families(algorithm, start):
    assert run({}, algorithm, start=start).blocks == set()
    assert run(family({1: 0}), algorithm, start=start).blocks == {s(1)}


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="'auto' is not one of the paper's methods"):
        run(EXAMPLE_2, "auto")


def test_warm_up_calls_every_kernel_with_the_only_signature_it_needs():
    warm_up()
    code = """if True:
        import sys
        from bidpack.nearboolean.methods import warm_up
        def signatures():
            modules = [module for name, module in sys.modules.items() if name.startswith("bidpack.nearb")]
            return [len(f.signatures) for m in modules for f in vars(m).values() if hasattr(f, "signatures")]
        warm_up()
        assert "pydantic" not in sys.modules
        warm = signatures()
        from tests.nearboolean.test_methods import METHODS, any_family, run
        for seed in range(30):
            for algorithm in METHODS:
                run(any_family(seed), algorithm, start=["weights", "uniform"][seed % 2])
        assert signatures() == warm and max(warm) == 1
    """
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
