"""Uniform payments."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from bidpack import InputError, solve, verify
from tests.purchases import PAVING
from tests.solving.program.test_against_brute_force import checked
from tests.tenders import random_tender

SEATS = {
    "items": [{"id": "seat", "quantity": 5}],
    "bids": [
        {"bidder": "p", "items": ["seat"], "price": "9", "max_quantity": 2},
        {"bidder": "q", "items": {"seat": 3}, "price": "10"},
        {"bidder": "r", "items": ["seat"], "price": "1", "max_quantity": 5},
    ],
}


def payments(auction, **options):
    result = solve(auction, payments="uniform", **options)
    assert verify(auction, result).passes_strict
    return {entry.bidder: entry.payment for entry in result.payments.bidders}


def test_a_rate_that_decimals_cannot_write_is_rounded_for_the_auctioneer_and_never_past_a_bid():
    assert payments(SEATS) == {"p": Decimal("6.666667"), "q": 10}
    assert payments(SEATS, payment_increment="4") == {"p": 8, "q": 10}


@pytest.mark.parametrize("direction", ["sell", "buy"])
def test_each_winner_gets_the_worst_winning_rate(direction):
    moved = 0
    for seed in range(40):
        tender = random_tender(
            seed, direction, ["quantities", "ranges", "steps", "reserves", "criteria", "xor"]
        )
        tender["bids"] = [bid for bid in tender["bids"] if len(bid["items"]) == 1]
        result, _ = checked(tender, payments="uniform")
        won = [
            (one.bidder, lot, Fraction(units), Fraction(one.total))
            for one in result.winners
            for lot, units in one.units.items()
        ]
        worst, due = min if direction == "sell" else max, Counter()
        for bidder, lot, units, _ in won:
            due[bidder] += units * worst(total / count for _, other, count, total in won if other == lot)
        assert {entry.bidder: entry.payment for entry in result.payments.bidders} == due
        moved += any(entry.payment != entry.bid_total for entry in result.payments.bidders)
    assert moved >= 5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        pytest.param(
            {"bids": [{"items": ["a", "b"], "price": 1}]}, "bid '0' has several items", id="package"
        ),
        pytest.param(
            {"bids": [{"items": ["a"], "price": 1, "fixed_charge": 1}]}, "a fixed charge", id="charge"
        ),
        pytest.param(
            {"bidders": [{"id": "p", "discounts": [{"min_spend": 1, "percent": 1}]}]},
            "a discount",
            id="discount",
        ),
    ],
)
def test_they_are_refused_where_an_item_has_no_one_rate(change, cause):
    auction = {"direction": "buy", "bids": [{"bidder": "p", "items": ["a"], "price": 1}]} | change
    with pytest.raises(InputError, match=cause):
        solve(auction, payments="uniform")


@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_payments_that_compare_money_are_refused_under_a_weight(rule):
    with pytest.raises(InputError, match="'lead days' ranks bids by something that nobody is paid"):
        solve(PAVING, payments=rule)
