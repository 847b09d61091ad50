"""Quantities, bidders' terms and rules: what is refused, and what a tampered result cannot hide."""

import json

import pytest

from bidpack import Auction, InputError, solve, verify
from tests.auctions import HARBOUR
from tests.certificate.test_verify import changed

TENDER = {
    "direction": "buy",
    "items": [
        {"id": "north", "quantity": 10, "reserve": 9, "tags": ["coast"]},
        {"id": "south", "quantity": 2},
    ],
    "bidders": [{"id": "p", "fixed_cost": 1, "discounts": [{"min_spend": 20, "percent": 5}]}],
    "bids": [
        {"id": "rate", "bidder": "p", "items": ["north"], "price": 5, "min_quantity": 1, "max_quantity": 8},
        {"id": "both", "bidder": "q", "items": {"north": 2, "south": 2}, "price": 30},
    ],
    "rules": [{"name": "cap", "limit": "units", "per": "bidder", "max": 7}],
}


@pytest.mark.parametrize(
    ("pointer", "value", "place"),
    [
        pytest.param("items/0/quantity", 0, "/items/0/quantity", id="quantity of zero"),
        pytest.param("bids/0/max_quantity", 2.5, "/bids/0/max_quantity", id="quantity off its step"),
        pytest.param("bids/0/min_quantity", 9, "/bids/0", id="minimum above maximum"),
        pytest.param("bids/1/items", {"north": 0}, "/bids/1/items", id="bid for zero units"),
        pytest.param("bids/1/items", {"west": 1}, "/bids/1/items", id="unknown item"),
        pytest.param("bidders/0/discounts/0/percent", 120, "/bidders/0/discounts/0", id="discount over 100%"),
        pytest.param("bidders/0/fixed_cost", -1, "/bidders/0/fixed_cost", id="negative fixed cost"),
        pytest.param("rules/0/limit", "unit", "/rules/0/limit", id="unknown limit"),
        pytest.param("rules/0", lambda rule: rule | {"min": 8}, "/rules/0", id="rule's min above its max"),
        pytest.param(
            "rules/0", lambda rule: rule | {"bidders": ["z"]}, "/rules/0/bidders", id="unknown bidder"
        ),
        pytest.param(
            "rules/0", lambda rule: rule | {"item_tag": "inland"}, "/rules/0/item_tag", id="unknown tag"
        ),
        pytest.param(
            "rules/0",
            {"limit": "spend", "items": ["north"], "max": 5},
            "/rules/0",
            id="spend on part of a bid",
        ),
        pytest.param("rules/0", {"limit": "winners", "max": "50%"}, "/rules/0", id="share of winners"),
        pytest.param("rules", lambda rules: rules * 2, "/rules/1", id="rule twice"),
    ],
)
def test_a_bad_term_is_refused_at_its_place(pointer, value, place):
    with pytest.raises(InputError, match=place):
        Auction.from_dict(changed(TENDER, pointer, value))


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        pytest.param("winners/0/quantity", 8, id="winner's quantity"),
        pytest.param("winners/0/total", "1", id="winner's total"),
        pytest.param("cost", "1", id="cost"),
        pytest.param("lower_bound", "1", id="lower bound"),
        pytest.param("unawarded", {}, id="unawarded units"),
        pytest.param("rules/0/binding", False, id="binding rule"),
        pytest.param("direction", "sell", id="direction"),
        pytest.param("payments/bidders/0/bid_total", "35", id="bid total in payments"),
        pytest.param("certificate/price_bound", "999", id="price bound"),
        pytest.param("certificate/prices", {"no such row": "1"}, id="price for an unknown row"),
    ],
)
def test_a_tampered_award_is_invalid(pointer, value):
    genuine = solve(TENDER).to_dict()
    assert verify(TENDER, genuine) and not verify(TENDER, changed(genuine, pointer, value))


def test_the_papers_methods_buy_where_the_auction_is_a_packing_of_savings():
    tender = {
        "direction": "buy",
        "items": [{"id": name, "reserve": 10} for name in "AB"],
        "bids": [{"items": ["A"], "price": 8}, {"items": ["A", "B"], "price": 12}],
    }
    result = solve(tender, algorithm="local_search", item_shares=True)
    assert result.cost == sum(result.item_shares.values()) == 12 and verify(tender, result)
    with pytest.raises(InputError, match="auto"):
        solve(TENDER, algorithm="local_search")


def test_a_conflict_names_the_rules_that_cannot_hold_together():
    tender = json.loads(HARBOUR.with_name("freight.json").read_text())
    tender["rules"] += [
        {"name": "one", "limit": "winners", "max": 1},
        {"name": "two", "limit": "winners", "min": 2},
    ]
    conflict = solve(tender).conflict
    assert conflict.minimal and conflict.rules and all(name in conflict.message for name in conflict.rules)
