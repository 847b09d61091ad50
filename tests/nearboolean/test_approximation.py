import numpy as np
import pytest
from pytest import approx

from bidpack import InputError
from bidpack.model.errors import TooLargeError
from bidpack.nearboolean import SetFunction, approximate
from tests.nearboolean import reference
from tests.nearboolean.families import PROPOSITION_14, function_of, power_set


def worths(function, partitions):
    weight = {block: function(block) for block in {block for partition in partitions for block in partition}}
    return [sum(map(weight.get, partition)) for partition in partitions]


@pytest.mark.parametrize(
    "w",
    [*(power_set(size, size) for size in range(1, 8)), PROPOSITION_14],
    ids=[*(f"power set of {size}" for size in range(1, 8)), "proposition 14"],
)
def test_it_equals_least_squares_over_enumerated_partitions(w):
    function = function_of(w)
    partitions = list(reference.partitions(function.elements))
    terms = list(SetFunction.on_power_set(function.elements, len).sets)
    within = np.array([[any(a <= block for block in partition) for a in terms] for partition in partitions])
    target = worths(function, partitions)
    for degree in range(1, len(function.elements) + 1):
        design = within[:, [len(a) <= degree for a in terms]].astype(float)
        fitted = approximate(function, degree)
        assert max(map(len, fitted.sets)) == degree
        assert worths(fitted, partitions) == approx(design @ np.linalg.lstsq(design, target)[0], abs=1e-6)


def test_degree_1_is_the_mean():
    function = function_of(power_set(3, 5))
    mean = np.mean(worths(function, list(reference.partitions(function.elements))))
    assert approximate(function, 1)(function.elements) == approx(mean)


def test_a_function_is_its_own_approximation_of_full_degree():
    w = power_set(5, 8)
    fitted = approximate(function_of(w), 99)
    assert list(map(fitted, w)) == approx(list(w.values()), abs=1e-6)


def test_it_needs_no_enumeration():
    pairs = SetFunction({(i, i + 1): i for i in range(29)})
    assert approximate(pairs, 2)(range(30)) == approx(sum(range(29)))


@pytest.mark.parametrize(
    ("count", "degree", "message"),
    [(64, 2, "more than 2048 sets"), (1001, 1, "1000 ele")],
    ids=["too many sets", "too many elements"],
)
def test_a_large_problem_is_refused(count, degree, message):
    with pytest.raises(TooLargeError, match=message):
        approximate(SetFunction({}, range(count)), degree)


@pytest.mark.parametrize("degree", [0, 1.5, "2"], ids=["zero", "a fraction", "a string"])
def test_a_bad_degree_is_refused(degree):
    with pytest.raises(InputError, match="degree: must be a whole number"):
        approximate(function_of(PROPOSITION_14), degree)
