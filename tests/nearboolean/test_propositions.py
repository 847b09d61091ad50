"""The paper's claims, by its numbers. Those that fail as printed are kept with a counterexample."""

import random
from functools import partial
from itertools import combinations

import pytest
from pytest import approx

from bidpack.nearboolean import (
    FuzzyCover,
    SetFunction,
    induced_partition,
    is_equilibrium,
    local_search,
    ls_with_cost,
    proportional_payoffs,
    round_down,
    round_up,
    shapley_payoffs,
)
from tests.nearboolean import reference
from tests.nearboolean.families import (
    EXAMPLE_2,
    PROPOSITION_14,
    any_family,
    cover_of,
    family,
    function_of,
    power_set,
    random_cover,
    random_profile,
    s,
    sparse,
)

SEEDS = range(40)
NOISE = 1e-7


def feasible_partitions(w):
    return [p for p in reference.partitions(reference.elements_of(w)) if all(block in w for block in p)]


def best_worth(w):
    return max(sum(map(w.get, partition)) for partition in feasible_partitions(w))


def small_families():
    return [w for w in map(any_family, SEEDS) if len(reference.elements_of(w)) <= 5]


def test_example_2_has_the_same_worth_for_any_membership_of_element_3():
    function = function_of(EXAMPLE_2)
    for third in [{s(3): 1}, {s(123): 1}, {s(3): 0.1, s(13): 0.2, s(23): 0.3, s(123): 0.4}]:
        cover = FuzzyCover(function, {1: {s(12): 1}, 2: {s(12): 1}, 3: third})
        assert cover.worth() == approx(1) == best_worth(EXAMPLE_2)
        assert cover.has_exact_support() == (third == {s(3): 1})


def test_proposition_4_on_the_power_set_a_partly_held_set_shrinks_at_no_loss():
    inexact = 0
    for seed in SEEDS:
        w = power_set(seed)
        cover = FuzzyCover.from_profile(function_of(w), random_profile(w, seed))
        shrunk = FuzzyCover.from_partition(cover.function, cover.to_partition())
        assert shrunk.has_exact_support()
        assert shrunk.worth() == approx(cover.worth(), abs=NOISE)
        inexact += not cover.has_exact_support()
    assert inexact


def test_the_converse_of_proposition_4_fails():
    additive = function_of(family({1: 1, 2: 1, 12: 2}))
    together, shrunk = (FuzzyCover.from_partition(additive, blocks) for blocks in ([s(12)], []))
    assert together.has_exact_support()
    assert together.worth() == shrunk.worth()


def test_proposition_6_rounding_brackets_the_worth_with_vertices():
    for seed in SEEDS:
        w = any_family(seed)
        cover = cover_of(w, random_cover(w, seed))
        low, high = round_down(cover), round_up(cover)
        assert low.worth() - NOISE <= cover.worth() <= high.worth() + NOISE
        for rounded in low, high:
            assert all(list(own.values()) == [1] for own in rounded.memberships().values())


def test_remark_7_the_derivative_at_a_full_set_is_the_marginal_weight():
    for w in map(power_set, SEEDS):
        for a in w:
            cover = FuzzyCover.from_partition(function_of(w), [a])
            for i in a:
                assert cover.derivative(i, a) == approx(w[a] - w.get(a - {i}, 0))
                assert cover.derivative(i, [i]) == w[frozenset([i])]


def test_corollary_8_on_the_power_set_some_partition_is_as_good_as_any_cover():
    for seed in SEEDS:
        w = power_set(seed)
        cover = cover_of(w, random_cover(w, seed))
        assert cover.worth() - NOISE <= sum(map(w.get, round_up(cover).to_partition())) <= best_worth(w)


def test_definition_11_the_derivative_is_a_difference_of_worths():
    for seed in range(12):
        w = any_family(seed)
        q, mu = random_cover(w, seed), reference.moebius(w)
        i, a = random.Random(seed).choice(list(q))
        nowhere = q | {(i, b): 0 for b in w if i in b}
        difference = reference.worth(mu, nowhere | {(i, a): 1}) - reference.worth(mu, nowhere)
        assert cover_of(w, q).derivative(i, a) == approx(difference, abs=NOISE)


@pytest.mark.parametrize("search", [local_search, ls_with_cost])
def test_propositions_13_and_18_on_the_power_set_a_search_ends_on_a_local_maximizer(search):
    for function in (function_of(power_set(seed, 5)) for seed in SEEDS):
        for start in function, FuzzyCover.uniform(function):
            assert FuzzyCover.from_partition(function, search(start).partition).is_local_maximizer()


def test_the_printed_range_of_a_neighbourhood_has_a_term_too_many():
    # The text after Proposition 13 adds (1 - q) w({i}) to the change, but i keeps that wherever it goes.
    function = function_of(family({1: 5, 2: 0, 12: 7}))
    before, after = (FuzzyCover.from_profile(function, {1: own, 2: s(12)}) for own in (s(12), s(1)))
    assert after.worth() - before.worth() == -function.moebius()[s(12)] == -2


def test_as_printed_step_c_leads_out_of_a_restricted_support():
    w = family({12: 10, 23: 1, 24: 1, 3: 1, 4: 1, 34: 5})
    q = random_cover(w, 0, support={s(12), s(23), s(24)})
    assert s(34) in reference.loop1(w, q, with_cost=False, combine=sum)[1]
    assert set(local_search(cover_of(w, q)).partition) == {s(12), s(3), s(4)}


@pytest.mark.parametrize("search", [local_search, ls_with_cost])
def test_a_restricted_support_bounds_the_blocks(search):
    for seed in SEEDS:
        w = any_family(seed)
        support = set(list(w)[::3])
        for block in search(cover_of(w, random_cover(w, seed, support))).partition:
            assert len(block) == 1 or any(block <= a for a in support)


def test_the_singletons_are_a_local_maximizer_that_a_search_does_not_leave():
    for function in (function_of(any_family(seed)) for seed in SEEDS):
        alone = FuzzyCover.from_partition(function, [])
        assert alone.is_local_maximizer()
        assert set(local_search(alone).partition) == set(alone.to_partition())


def test_proposition_14_a_cover_can_be_worth_more_than_any_partition():
    profile = {1: s(1234), 2: s(1234), 3: s(1234), 4: s(4)}
    cover = FuzzyCover.from_profile(function_of(PROPOSITION_14), profile)
    assert (cover.worth(), best_worth(PROPOSITION_14)) == (5, 3)
    assert not cover.has_exact_support()
    assert set(cover.to_partition()) == {s(12), s(3), s(4)}


def test_proposition_16_gives_exactly_the_partitions_that_are_local_maximizers():
    verdicts = set()
    for w in small_families():
        function, mu = function_of(w), reference.moebius(w)
        for partition in feasible_partitions(w):
            rests = ((a, i, sum(mu[b] for b in w if b <= a - {i})) for a in partition for i in a)
            holds = all(w[a] >= w[frozenset([i])] + rest for a, i, rest in rests)
            assert FuzzyCover.from_partition(function, partition).is_local_maximizer() == holds
            verdicts.add(holds)
    assert verdicts == {True, False}


def test_proposition_18_fails_on_a_sparse_family_where_the_optimum_is_no_local_maximizer():
    w = PROPOSITION_14 | {s(1234): 4}
    whole = FuzzyCover.from_partition(function_of(w), [s(1234)])
    assert whole.worth() == best_worth(w) == 4
    assert not whole.is_local_maximizer()
    # As printed, Loop 2 would move to {1, 2, 3}, which is not in the family and can be sold for 1.
    result = ls_with_cost(whole)
    assert (result.partition, result.loop2_moves) == ((s(1234),), 0)


def test_loop2_does_nothing_in_uniform_set_packing():
    for seed in SEEDS:
        triples = random.Random(seed).sample(list(combinations(range(9), 3)), 15)
        assert ls_with_cost(SetFunction(dict.fromkeys(triples, 1))).loop2_moves == 0


def test_loop2_never_loses():
    for function in (function_of(sparse(seed)) for seed in SEEDS):
        result = local_search(function)
        assert result.worth >= sum(map(function, result.loop1_partition)) + result.loop2_moves


def test_remark_21_moving_weight_between_elements_changes_no_worth():
    for seed in SEEDS:
        w = power_set(seed, 3)
        moved = {a: weight + 7 * (0 in a) - 7 * (1 in a) for a, weight in w.items()}
        q = random_cover(w, seed)
        assert cover_of(moved, q).worth() == approx(cover_of(w, q).worth(), abs=NOISE)


def test_on_the_power_set_a_profile_is_worth_the_partition_that_it_induces():
    for seed in SEEDS:
        w = power_set(seed)
        profile = random_profile(w, seed)
        worth = FuzzyCover.from_profile(function_of(w), profile).worth()
        assert worth == approx(sum(map(w.get, induced_partition(profile))), abs=NOISE)


@pytest.mark.parametrize("payoffs", [shapley_payoffs, proportional_payoffs])
def test_definition_22_payoffs_are_efficient(payoffs):
    for seed in SEEDS:
        w = any_family(seed)
        function, profile = function_of(w), random_profile(w, seed)
        worth = FuzzyCover.from_profile(function, profile).worth()
        assert sum(payoffs(function, profile).values()) == approx(worth, abs=NOISE)


def test_remark_25_under_proportional_payoffs_the_equilibria_are_the_local_maximizers():
    verdicts = set()
    for seed, w in enumerate(small_families() * 2):
        function, profile = function_of(w), random_profile(w, seed)
        payoffs = partial(proportional_payoffs, stakes={i: 1 + 3 * i for i in function.elements})
        verdict = is_equilibrium(function, profile, payoffs)
        assert verdict == FuzzyCover.from_profile(function, profile).is_local_maximizer()
        verdicts.add(verdict)
    assert verdicts == {True, False}
