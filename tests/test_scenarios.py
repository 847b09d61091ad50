from decimal import Decimal

import pytest

from bidpack import Auction, InputError, scenario, solve, verify
from bidpack.reports.breakdown import breakdown
from tests.purchases import COST, TENDER


def test_changes_add_up_and_leave_the_original_alone():
    original = Auction.from_dict(TENDER)
    first = scenario(original, exclude_bidders="Quickhaul", rules=[])
    second = scenario(first, reprice_bids={"e2": Decimal(1)}, require_bids={"e1"}, options={"seed": 3})
    result = solve(second)
    assert verify(Auction.from_dict(second.to_dict()), result) and result.stats.seed == 3
    assert {won.bidder for won in result.winners} == {"Northline", "Eastway"}
    assert second.name == "What-if: Two lanes"
    assert [notice.message for notice in result.warnings if notice.code == "what_if"] == [
        "This is a what-if under other rules than the auction's, and without bidder 'Quickhaul', "
        "and in which bid 'e1' must win, and with bid 'e2' at a price that was not bid."
    ]
    assert solve(original).cost == Decimal(COST)


def test_a_name_or_options_alone_make_no_what_if():
    renamed = scenario(TENDER, name="Again", options={"payments": "vcg"})
    assert (renamed.name, renamed.options.payments, renamed.scenario) == ("Again", "vcg", None)


def test_a_misspelt_keyword_or_name_is_refused():
    with pytest.raises(InputError, match="did you mean 'exclude_bidders'"):
        scenario(TENDER, exclude_bidder=["Eastway"])
    with pytest.raises(InputError, match="did you mean 'Eastway'"):
        scenario(TENDER, exclude_bidders=["Eastwey"])


def test_a_breakdown_adds_up_to_its_result():
    result = solve(TENDER)
    sums = breakdown(result)
    assert sums.total.spend - sums.total.discount == result.cost == sum(one.bid_total for one in sums.bidders)
    assert sums.beyond_bids == result.objective - result.cost
    assert {split.item: split.units for split in sums.items} == {"Leeds-York": 120, "York-Hull": 40}
