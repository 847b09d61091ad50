import pytest
from pytest import approx

from bidpack import InputError
from bidpack.nearboolean import induced_partition, is_equilibrium, proportional_payoffs, shapley_payoffs
from tests.nearboolean import reference
from tests.nearboolean.families import EXAMPLE_2, any_family, function_of, random_profile, s

PAIR = {1: s(12), 2: s(12), 3: s(3)}


def test_players_who_choose_the_same_set_are_together():
    assert induced_partition({1: [1, 2, 3], 2: [2, 3], 3: [3, 2, 1]}) == (s(13), s(2))


def test_shapley_payoffs_are_mean_marginal_values_within_each_coalition():
    for seed in range(30):
        w = any_family(seed)
        function, profile, expected = function_of(w), random_profile(w, seed), {}
        for coalition in induced_partition(profile):
            expected |= reference.shapley(coalition, function)
        assert shapley_payoffs(function, profile) == approx(expected, abs=1e-7)


def test_proportional_payoffs_follow_the_stakes():
    payoffs = proportional_payoffs(function_of(EXAMPLE_2), PAIR, {1: 1, 2: 1, 3: 2})
    assert payoffs == approx({1: 0.25, 2: 0.25, 3: 0.5})


def test_an_equilibrium_under_shapley_payoffs():
    function = function_of(EXAMPLE_2)
    assert is_equilibrium(function, PAIR)
    assert not is_equilibrium(function, {1: s(13), 2: s(2), 3: s(13)})


def test_bad_profiles_and_stakes_are_refused():
    function = function_of(EXAMPLE_2)
    with pytest.raises(InputError, match="does not hold the element '1'"):
        induced_partition({1: s(23)})
    with pytest.raises(InputError, match="element '3': its memberships sum to 0"):
        is_equilibrium(function, {1: s(12), 2: s(12)})
    with pytest.raises(InputError, match="element '3': the stake must be a number"):
        proportional_payoffs(function, PAIR, {1: 1, 2: 1, 3: 0})
