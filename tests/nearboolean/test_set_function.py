import random
from math import prod

import pytest
from pytest import approx

from bidpack import Auction, InputError
from bidpack.model.errors import TooLargeError
from bidpack.nearboolean import SetFunction, local_search
from tests.nearboolean import reference
from tests.nearboolean.families import PROPOSITION_14, any_family, function_of, power_set, s


def test_moebius_inversion_equals_the_reference():
    for w in map(any_family, range(40)):
        assert function_of(w).moebius() == reference.moebius(w)


def test_on_the_power_set_it_is_the_alternating_sum():
    w = power_set(1, 5)
    function = SetFunction.on_power_set(range(5), w.get)
    assert function.moebius() == {a: sum((-1) ** len(a - b) * w[b] for b in w if b <= a) for a in w}


def test_the_extension_is_the_mean_weight_of_a_random_subset():
    rng, w = random.Random(0), power_set(2, 4)
    point = {i: rng.random() for i in range(4)}
    mean = sum(w[a] * prod(point[i] if i in a else 1 - point[i] for i in point) for a in w)
    assert function_of(w).extension(point) == approx(mean)


def test_the_extension_agrees_with_the_weights_at_vertices():
    for w in map(any_family, range(10)):
        function = function_of(w)
        assert [function.extension(dict.fromkeys(a, 1)) for a in w] == list(map(function, w)) == [*w.values()]


def test_a_set_outside_the_family_weighs_its_moebius_sum():
    function = function_of(PROPOSITION_14)
    assert (function(s(123)), function([])) == (3, 0)


def test_missing_singletons_are_added_after_the_given_sets():
    function = SetFunction({("b", "a"): 2, (): 0, ("a",): 1})
    assert function.elements == ("b", "a")
    assert function.sets == ({"a", "b"}, {"a"}, {"b"})


def test_the_family_of_an_auction():
    bids = [
        {"id": "low", "items": ["north", "south"], "price": 90},
        {"id": "high", "items": ["north", "south"], "price": "120.5"},
        {"id": "a1", "bidder": "Acme", "items": ["north"], "price": 50, "xor_groups": ["either"]},
        {"id": "a2", "bidder": "Acme", "items": ["south"], "price": 60, "xor_groups": ["either"]},
    ]
    function = SetFunction.from_auction(Auction(bids, items=["north", {"id": "south", "reserve": 40}]))
    assert function.elements == ("north", "south", ("Acme", "either"))
    assert list(map(function, function.sets)) == [120.5, 50, 60, 0, 40, 0]
    assert [function.bids.get(block) for block in local_search(function).partition] == ["high", None]


def test_an_auction_with_no_bids():
    assert local_search(SetFunction.from_auction(Auction([]))).partition == ()


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({(1, 2): float("nan")}, r"set '\{1, 2\}': the weight must be a number"),
        ({(1, 2): None}, "the weight must be a number"),
        ({(1, 2): 10**400}, "the weight must be a number"),
        ({(1, 2): 1, (2, 1): 2}, "is given twice"),
        ({(): 1}, "the empty set must weigh 0"),
        ({(1, 3): 1}, "element '3': is not one of the elements"),
        ({1: 1}, r"set '1': must be a collection of elements, such as \(1,\)"),
    ],
    ids=["NaN", "None", "too large", "a set twice", "the empty set", "an unknown element", "no collection"],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(InputError, match=message):
        SetFunction(weights, [1, 2])


def test_a_point_outside_the_cube_is_refused():
    with pytest.raises(InputError, match="element '1': the coordinate must be a number from 0 to 1"):
        function_of(PROPOSITION_14).extension({1: 2})


def test_a_large_power_set_is_refused():
    with pytest.raises(TooLargeError, match="may have 14 elements, not 15"):
        SetFunction.on_power_set(range(15), len)


def test_moebius_values_that_were_cut_off_are_not_handed_out():
    layers = {(*range(9 * n), 9 * n + k): 1e60 for n in range(1, 50) for k in range(9)}
    with pytest.raises(TooLargeError, match="nested so deeply"):
        SetFunction(layers).moebius()
