"""Payments keep to the reserves unless a rule needs the winner, and then the result says so."""

import pytest

from bidpack import Auction, solve, verify

TWO_WINNERS = [{"limit": "winners", "min": 2}]
# Without the stall, a second winner must come from the hall, which then cannot go whole for 700.
MARKET = {
    "items": [{"id": "hall", "quantity": 2, "reserve": 20}, {"id": "stall", "reserve": 20}],
    "bids": [
        {"bidder": "chain", "items": {"hall": 2}, "price": 700},
        {"bidder": "florist", "items": ["stall"], "price": 30},
        {"bidder": "baker", "items": ["hall"], "price": 25},
        {"bidder": "grocer", "items": ["hall"], "price": 26},
    ],
}


def warnings(result):
    return [notice.message for notice in result.warnings if notice.code == "payment_beyond_reserves"]


@pytest.mark.parametrize(("payments", "paid"), [("vcg", "-629"), ("core", "-304.5")], ids=["vcg", "core"])
def test_a_seller_who_must_pay_a_winner_is_warned(payments, paid):
    auction = MARKET | {"rules": TWO_WINNERS}
    result = solve(auction, payments=payments)
    assert result.to_dict()["payments"]["bidders"][1]["payment"] == paid
    (message,) = warnings(result)
    assert f"'florist' pays {paid} against reserves of 20" in message and "paid by the seller" in message
    verification = verify(auction, result.model_copy(update={"warnings": []}))
    assert verification.passes_strict and any("'florist' pays -" in note for note in verification.notes)


def test_a_buyer_who_pays_more_than_the_reserves_is_warned():
    offers = [("near", "sand", 10), ("far", "lime", 10), ("dear", "lime", 90)]
    auction = Auction(
        [{"bidder": bidder, "items": [item], "price": price} for bidder, item, price in offers]
        + [
            {"bidder": "spare", "items": ["clay"], "price": 500},
            {"bidder": "far", "items": ["clay"], "price": 5},
        ],
        items=[{"id": "sand", "reserve": 15}, {"id": "lime", "reserve": 100}, {"id": "clay", "reserve": 600}],
        direction="buy",
        rules=TWO_WINNERS,
    )
    (message,) = warnings(solve(auction, payments="vcg"))
    assert "'near' is paid 95 against reserves of 15" in message and "'far'" not in message


@pytest.mark.parametrize(
    ("rules", "payments"), [([], "vcg"), (TWO_WINNERS, "pay_as_bid")], ids=["no rule", "paying as bid"]
)
def test_otherwise_nobody_is_named(rules, payments):
    result = solve(MARKET | {"rules": rules}, payments=payments)
    assert warnings(result) == [] and min(entry.payment for entry in result.payments.bidders) >= 20
