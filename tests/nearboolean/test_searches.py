import pytest

from bidpack import InputError
from bidpack.nearboolean import FuzzyCover, local_search, ls_with_cost, round_down, round_up
from tests.nearboolean import reference
from tests.nearboolean.families import any_family, cover_of, family, function_of, random_cover, s


@pytest.mark.parametrize("combine", [sum, min])
@pytest.mark.parametrize("search", [local_search, ls_with_cost])
def test_a_search_from_a_given_cover_equals_the_reference(search, combine):
    for seed in range(40):
        w = any_family(seed)
        support = set(list(w)[:: 1 + seed % 2])
        q = random_cover(w, seed, support)
        live = [a for a in w if len(a) == 1 or not w[a] or any(a <= b for b in support)]
        trace, partition = reference.loop1(w, q, with_cost=search is ls_with_cost, combine=combine, live=live)
        result = search(cover_of(w, q), selection=combine.__name__)
        assert (list(result.trace), set(result.loop1_partition)) == (trace, partition)
        assert (set(result.partition), result.loop2_moves) == reference.loop2(w, partition)
        assert result.worth == sum(map(w.get, result.partition))


@pytest.mark.parametrize(("rounding", "best"), [(round_up, max), (round_down, min)])
def test_rounding_equals_the_reference(rounding, best):
    for seed in range(60):
        w = {a: weight - seed % 2 for a, weight in any_family(seed).items()}
        q = random_cover(w, seed)
        profile = reference.round_cover(w, q, best)
        assert rounding(cover_of(w, q)).memberships() == {i: {a: 1} for i, a in profile.items()}


def test_the_given_cover_is_left_as_it_was():
    cover = FuzzyCover.uniform(function_of(any_family(1)))
    before = cover.memberships()
    for method in local_search, ls_with_cost, round_up:
        method(cover)
    assert cover.memberships() == before


def test_a_start_with_a_partly_held_set_is_refused_unless_ls_with_cost_can_ignore_it():
    cover = FuzzyCover.from_profile(function_of(family({12: 0, 1: 1, 2: 1})), {1: s(12), 2: s(2)})
    with pytest.raises(InputError, match=r"set '\{1, 2\}': a search must start with"):
        local_search(cover)
    assert ls_with_cost(cover).worth == 2


def test_a_negative_weight_or_an_unknown_selection_is_refused():
    with pytest.raises(InputError, match="negative weight"):
        local_search(function_of(family({12: -1})))
    with pytest.raises(InputError, match="selection: must be 'sum' or 'min', not 'max'"):
        local_search(function_of(family({12: 1})), selection="max")
