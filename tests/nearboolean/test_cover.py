import pytest
from pytest import approx

from bidpack import InputError
from bidpack.nearboolean import FuzzyCover
from tests.nearboolean import reference
from tests.nearboolean.families import PROPOSITION_14, any_family, cover_of, function_of, random_cover, s


def flat(table):
    return {(i, a): value for i, own in table.items() for a, value in own.items()}


def test_worth_and_gradient_equal_the_reference():
    for seed in range(40):
        w = any_family(seed)
        q, mu = random_cover(w, seed), reference.moebius(w)
        cover = cover_of(w, q)
        assert cover.worth() == approx(reference.worth(mu, q), abs=1e-7)
        assert flat(cover.gradient()) == approx(
            {key: reference.derivative(mu, q, *key) for key in q}, abs=1e-7
        )


def test_both_starts_equal_the_reference():
    for w in map(any_family, range(20)):
        function = function_of(w)
        assert flat(FuzzyCover.uniform(function).memberships()) == approx(reference.uniform_cover(w))
        weighted = {key: value for key, value in reference.weighted_cover(w).items() if value}
        assert flat(FuzzyCover.by_weight(function).memberships()) == approx(weighted)


def test_a_fuzzy_cover_is_a_local_maximizer_if_all_its_membership_is_on_steepest_sets():
    function = function_of({s(1): 0, s(2): 0, s(12): 4})
    assert not FuzzyCover.uniform(function).is_local_maximizer()
    assert FuzzyCover.uniform(function_of({s(1): 2, s(2): 2, s(12): 4})).is_local_maximizer()


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ({s(1): 0.5}, "element '1': its memberships sum to 0.5, not 1"),
        ({s(1): 1.5, s(12): -0.5}, "the membership must be a number from 0 to 1"),
        ({s(123): 1}, r"set '\{1, 2, 3\}': is not in the family"),
        ({s(23): 1}, "does not hold the element '1'"),
    ],
    ids=["a sum below 1", "out of range", "an unknown set", "a set without the element"],
)
def test_bad_memberships_are_refused(first, message):
    with pytest.raises(InputError, match=message):
        FuzzyCover(function_of(PROPOSITION_14), {1: first, 2: {s(2): 1}, 3: {s(3): 1}, 4: {s(4): 1}})


def test_blocks_that_overlap_are_refused():
    with pytest.raises(InputError, match="element '1': is in two blocks"):
        FuzzyCover.from_partition(function_of(PROPOSITION_14), [s(12), s(13)])


def test_a_fuzzy_cover_has_no_partition():
    with pytest.raises(InputError, match="round the cover first"):
        FuzzyCover.uniform(function_of(PROPOSITION_14)).to_partition()
