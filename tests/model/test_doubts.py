"""Warnings of bids that are valid, but probably not as they were meant."""

import random

import pytest

from benchmarks.generators import generate
from bidpack import Auction
from tests.purchases import TENDER


def warnings(auction, code):
    return [notice.message for notice in auction.warnings if notice.code == code]


def rates(lots=20, carriers=4):
    """The lots differ by up to a million times, and the rates on each by up to three."""
    rng = random.Random(0)
    levels = [10 ** rng.uniform(0, 6) for _ in range(lots)]
    return [
        {"id": f"{carrier}/{lot}", "items": [lot], "price": f"{level * rng.uniform(1, 3):.2f}"}
        for lot, level in enumerate(levels)
        for carrier in range(carriers)
    ]


@pytest.mark.parametrize(
    ("factor", "words"),
    [(1e20, "over a billion times higher"), (1e-20, "times lower"), (1e3, "higher"), (1e-3, "lower")],
    ids=["absurdly high", "absurdly low", "three zeros too many", "given in thousands"],
)
@pytest.mark.parametrize("lots", [[7], [7, 8, 9]], ids=["alone", "bundle"])
def test_a_price_far_out_of_line_is_named(factor, words, lots):
    bids = rates()
    usual = sum(float(bid["price"]) for bid in bids if bid["id"] in [f"0/{lot}" for lot in lots])
    odd = {"id": "slip", "items": lots, "price": f"{usual * factor:.3g}"}
    (message,) = warnings(Auction([*bids, odd], direction="buy"), "odd_price")
    assert "bid 'slip'" in message and words in message


def test_of_two_bids_on_a_lot_the_one_that_is_unlike_all_others_is_named():
    bids = [{"id": f"{n}/{lot}", "items": [lot], "price": 100 + n} for lot in "ABC" for n in range(2)]
    for price in ("1e9", "1e-6"):
        (message,) = warnings(Auction([bids[0] | {"price": price}, *bids[1:]]), "odd_price")
        assert "bid '0/A'" in message


def test_a_price_is_compared_by_the_unit():
    lots = [{"id": "bolts", "quantity": 10**6}]
    bids = [{"items": ["bolts"], "price": price, "max_quantity": 10**6} for price in ("0.11", "0.12", "0.14")]
    for price, count in [("100000", 0), ("0.1", 1)]:
        auction = Auction([*bids, {"items": {"bolts": 10**6}, "price": price}], items=lots)
        assert len(warnings(auction, "odd_price")) == count


def test_many_odd_prices_make_few_warnings():
    bids = [bid | {"price": "1e15"} if bid["id"].startswith("0/") else bid for bid in rates(lots=40)]
    found = warnings(Auction(bids), "odd_price")
    assert len(found) == 11 and "out of line too" in found[-1]


@pytest.mark.parametrize(
    "make",
    [lambda: Auction(rates()), lambda: Auction.from_dict(TENDER), lambda: generate("routes", 60, 400)],
    ids=["lots of all sizes", "a tender", "bundles"],
)
def test_ordinary_prices_raise_no_doubt(make):
    assert warnings(make(), "odd_price") == []


def discount(min_spend, percent):
    return {"discounts": [{"min_spend": min_spend, "percent": percent}]}


# Against a reserve of 50 on each of 10 units: the direction, the price, its bidder's terms, and the warnings.
NEAR_THE_RESERVE = {
    "a discount brings it within": ("buy", 52, discount(300, 5), 1),
    "an adjustment brings it within": ("buy", 52, {"adjust_percent": -5}, 1),
    "only both bring it within": ("buy", 54, discount(300, 5) | {"adjust_percent": -5}, 1),
    "a preference lifts it": ("sell", 48, {"adjust_percent": 5}, 1),
    "the discount is too small": ("buy", 52, discount(300, 3), 0),
    "the discount is out of reach": ("buy", 52, discount(521, 5), 0),
    "it is within already": ("buy", 50, discount(300, 5), 0),
    "a handicap only lowers it": ("sell", 48, {"adjust_percent": -5}, 0),
}


@pytest.mark.parametrize(
    ("direction", "price", "terms", "count"), NEAR_THE_RESERVE.values(), ids=NEAR_THE_RESERVE
)
def test_a_bid_that_only_its_terms_bring_within_its_reserves_is_named(direction, price, terms, count):
    auction = Auction(
        [{"id": "near", "bidder": "mill", "items": ["flour"], "price": price, "max_quantity": 10}],
        items=[{"id": "flour", "quantity": 10, "reserve": 50}],
        bidders=[{"id": "mill", **terms}],
        direction=direction,
    )
    assert ["'near'" in message for message in warnings(auction, "dropped_by_reserve")] == [True] * count
