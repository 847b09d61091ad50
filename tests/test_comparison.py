from decimal import Decimal

import pytest

import bidpack
from tests.purchases import COST, COST_OF_CAP, INFEASIBLE, TENDER


def solved(document):
    return bidpack.solve(bidpack.Auction.from_dict(document))


def test_the_differences_in_total_by_bidder_and_by_item():
    comparison = bidpack.compare(solved(TENDER | {"rules": []}), solved(TENDER)).model_dump(mode="json")
    assert (comparison["base"]["total"], comparison["other"]["total"]) == ("134000", COST)
    assert comparison["difference"] == {
        "total": COST_OF_CAP,
        "objective": COST_OF_CAP,
        "payments": COST_OF_CAP,
        "savings": f"-{COST_OF_CAP}",
        "winners": 1,
    }
    assert [(one["bidder"], *one["difference"].values()) for one in comparison["bidders"]] == [
        ("Northline", -48, "-33200", "-33200", pytest.approx(-25.22, abs=0.01)),
        ("Quickhaul", 48, "34000.5", "34000.5", pytest.approx(25.22, abs=0.01)),
    ]
    assert comparison["items"] == [
        {"item": "Leeds-York", "base": {"Northline": 120}, "other": {"Northline": 112, "Quickhaul": 8}},
        {"item": "York-Hull", "base": {"Northline": 40}, "other": {"Quickhaul": 40}},
    ]
    assert comparison["exact"]


def test_an_item_that_stays_with_its_bidder_under_another_bid_does_not_change_hands():
    bids = [{"bidder": "Acme", "items": ["a"], "price": price} for price in ("1e30", "0.01")]
    comparison = bidpack.compare(solved({"bids": bids[:1]}), solved({"bids": bids[1:]}))
    assert comparison.items == []
    assert comparison.difference.total == Decimal("-" + "9" * 30 + ".99")


def test_no_allocation_gives_no_difference():
    comparison = bidpack.compare(solved(TENDER), solved(INFEASIBLE))
    assert set(dict(comparison.difference).values()) == {None}
    assert not comparison.exact


def test_a_sale_is_not_compared_with_a_purchase():
    with pytest.raises(bidpack.InputError, match="a sale and the other a purchase"):
        bidpack.compare(solved(TENDER), solved({"bids": []}))
