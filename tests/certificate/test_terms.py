"""A result cannot choose the terms on which it is judged."""

import pytest

from bidpack import Auction, InputError, solve, verify
from tests.auctions import auction_of
from tests.certificate.forging import changed

BIDS = [("north", "N", 70), ("south", "S", 50), ("both", "NS", 90)]
ITEMS = [{"id": "N", "reserve": 9}, {"id": "S", "reserve": 1}]
# What the auction says, and what the result does in its place.
SWAPS = {
    "an increment": ({"payments": "vcg"}, {"payment_increment": "500"}),
    "a wider increment": ({"payments": "vcg", "payment_increment": "1"}, {"payment_increment": "25"}),
    "a payment rule": ({"payments": "core"}, {"payments": "vcg"}),
    "core weights": ({"payments": "core"}, {"core_weights": "reserves"}),
    "a tie rule": ({"tie_break": "earliest"}, {"tie_break": "lottery"}),
    "a seed": ({"tie_break": "lottery", "seed": 4}, {"seed": 5}),
}
swaps = pytest.mark.parametrize(("agreed", "swapped"), SWAPS.values(), ids=SWAPS)


def sale(**options):
    return auction_of(*BIDS, items=ITEMS, options=options)


def differences(verification):
    return [note for note in verification.notes if note.startswith("The terms differ")]


@swaps
def test_other_terms_than_the_auctions_are_valid_but_fail_a_strict_check(agreed, swapped):
    verification = verify(sale(**agreed), solve(sale(**agreed), **swapped).to_dict())
    ((name, value),), (note,) = swapped.items(), differences(verification)
    assert verification.valid and verification.objections == ["terms"] and not verification.passes_strict
    assert getattr(verification.terms, name) == value and f"the result has {name} {value}" in note


@swaps
def test_the_callers_terms_override_the_auctions(agreed, swapped):
    auction = sale(**agreed)
    assert verify(auction, solve(auction, **swapped), **swapped).passes_strict
    assert verify(auction, solve(auction), **swapped).objections == ["terms"]


@swaps
def test_the_callers_terms_hold_where_the_auction_names_none(agreed, swapped):
    assert verify(sale(), solve(sale(), **agreed), **agreed).passes_strict
    assert verify(sale(), solve(sale(), **agreed | swapped), **agreed).objections == ["terms"]


def test_terms_that_nobody_named_pass_as_the_results_own():
    verification = verify(sale(), solve(sale(), payments="core", payment_increment="5"))
    assert verification.passes_strict and verification.notes[-2:] == [
        "The terms checked are: payments core, payment_increment 5, core_weights equal, tie_break earliest.",
        "The auction names no terms, so these are the result's own. Check that they were agreed.",
    ]


def test_an_option_without_effect_is_no_difference():
    auction = sale(payments="pay_as_bid", tie_break="earliest", seed=1)
    result = solve(auction, payment_increment="5", core_weights="reserves", tie_break=None, seed=2)
    assert verify(auction, result).passes_strict


@pytest.mark.parametrize(
    ("keyword", "value"),
    [("payments", "dutch"), ("tie_break", "coin"), ("time_limit", -1), ("time_limit", float("nan"))],
    ids=["no such rule", "no such tie rule", "a negative time", "a time that is no number"],
)
def test_a_bad_keyword_is_named(keyword, value):
    with pytest.raises(InputError, match=keyword):
        verify(sale(), solve(sale()), **{keyword: value})


@pytest.fixture(scope="module")
def tie():
    """Two equal offers, and a result in which a lottery gave all to the later."""
    bids = [{"bidder": name, "items": ["ore"], "price": 7, "max_quantity": 3} for name in ("first", "second")]
    auction = Auction(bids, items=[{"id": "ore", "quantity": 3}], direction="buy")
    draws = (solve(auction, tie_break="lottery", seed=seed).to_dict() for seed in range(20))
    return auction, next(result for result in draws if result["winners"][0]["bidder"] == "second")


def test_a_lottery_that_was_not_held_is_invalid(tie):
    auction, result = tie
    assert verify(auction, result).passes_strict
    (error,) = verify(auction, changed(result, "stats/tie_break", "earliest")).errors
    assert "the tie is called settled, but letting in bid '0' gives 21 as well" in error


def test_a_tie_that_is_denied_fails_a_strict_check(tie):
    auction, result = tie
    verification = verify(auction, changed(result, "ties/unique", True))
    assert verification.valid and verification.objections == ["ties"]


def test_an_unsettled_tie_fails_a_strict_check_only_against_a_rule_that_was_named(tie):
    auction, result = tie
    result = changed(changed(result, "stats/tie_break", None), "ties/settled", False)
    verification = verify(auction, result)
    assert verification.passes_strict and "the tie rule prefers that" in " ".join(verification.notes)
    assert verify(auction, result, tie_break="earliest").objections == ["ties"]
