import hashlib
import json
import subprocess
import sys
from itertools import combinations

import pytest

from bidpack import Auction, InputError, solve, verify
from bidpack.certificate.canonical import auction_sha256
from tests.auctions import HARBOUR, auction_of
from tests.certificate.forging import changed, result_for

DOCUMENT = json.loads(HARBOUR.read_text())
RING = [("p", "AB", 2), ("q", "BC", 2), ("r", "AC", 2)]


@pytest.fixture(scope="module")
def genuine():
    return solve(DOCUMENT, payments="core", item_shares=True).to_dict()


def winner_entry(bid_id):
    bid = next(bid for bid in DOCUMENT["bids"] if bid["id"] == bid_id)
    return {"bid": bid_id, "bidder": bid["bidder"], "items": bid["items"], "price": bid["price"]}


def test_a_genuine_result_is_valid(genuine):
    verification = verify(DOCUMENT, genuine)
    assert verification and verification.notes[0] == "The prices prove that no allocation is better."


@pytest.mark.parametrize(
    ("pointer", "value", "reason"),
    [
        ("winners/0/price", "52500.01", "price of winning bid 'acme-2'"),
        ("winners/0/bid", "nobody", "not in the auction"),
        ("winners/0/bidder", "Cove Ferries", "another bidder"),
        ("winners/0", winner_entry("cove-2"), "'crane 1' is neither sold nor unsold"),
        ("winners", lambda old: [*old, winner_entry("cove-2")], "'north quay' is allocated more than once"),
        ("winners", lambda old: [*old, old[1]], "allocated more than once"),
        ("winners/2", winner_entry("acme-1"), "exclude each other"),
        ("winners", lambda old: [*old, winner_entry("dune-2")], "below the reserves"),
        ("unsold", [], "'slipway' is neither"),
        ("unsold", ["slipway", "moon"], "'moon' is not in the auction"),
        ("revenue", "183750.51", "revenue"),
        ("objective", "192750.51", "objective"),
        ("upper_bound", "192750.4", "upper_bound"),
        ("upper_bound", "200000", "upper_bound"),
        ("gap", 0.01, "gap"),
        ("gap", float("nan"), "gap"),
        ("status", "feasible", "status"),
        ("version", 4, "version 4"),
        ("certificate/version", 2, "must have version 1"),
        ("certificate/version", 4, "version 4"),
        ("revenue", None, "revenue is given as null"),
        ("certificate/auction_sha256", "0" * 64, "another auction"),
        ("certificate/partition", lambda old: old[:-1], "partition"),
        ("certificate/partition", lambda old: [*old, old[0]], "partition"),
        ("certificate/partition/0/weight", "1", "partition"),
        ("certificate/prices/slipway", "9001", "price_bound"),
        ("certificate/prices/crane 2", "-1", "negative"),
        ("certificate/prices", {}, "does not price"),
        ("certificate/price_bound", "192750.4", "price_bound"),
        ("certificate/search_bound", "1", "upper_bound"),
        ("certificate/proof", "search", "bound comes from elsewhere"),
        ("certificate/local_maximizer/holds", lambda old: not old, "local_maximizer"),
        ("payments/total", "1", "do not sum"),
        ("payments/bidders", lambda old: old[1:], "each winning bidder once"),
        ("payments/bidders/0/payment", "60000", "pays more than it bid"),
        ("payments/bidders/0/payment", "19999", "less than the reserves"),
        ("payments/bidders/0/bid_total", "60000", "bid_total"),
        ("payments/bidders/0/objective_without", "1", "does not follow"),
        ("payments/coalitions/0/must_pay", "999999", "coalition 1 must pay"),
        ("payments/rule", "pay_as_bid", "less than it bid"),
        ("item_shares/crane 1", "1", "do not sum to its price"),
    ],
    ids=[
        "a winner's price",
        "an unknown bid",
        "a winner's bidder",
        "an item left out",
        "overlapping winners",
        "a winner twice",
        "two bids of one XOR",
        "a winner below its reserves",
        "no unsold items",
        "an unknown unsold item",
        "revenue",
        "objective",
        "a bound too low",
        "a bound too high",
        "a gap",
        "a gap that is no number",
        "status",
        "an unknown version",
        "another certificate version",
        "an unknown certificate version",
        "no revenue",
        "hash",
        "a block missing",
        "a block twice",
        "a block's weight",
        "a changed dual",
        "a negative dual",
        "no duals",
        "price_bound",
        "search_bound",
        "kind of proof",
        "local maximizer",
        "total of payments",
        "a payer missing",
        "a payment above the bid",
        "a payment below the reserves",
        "bid_total",
        "objective_without",
        "must_pay",
        "payment rule",
        "an item share",
    ],
)
def test_tampering_with_the_result_is_named(genuine, pointer, value, reason):
    verification = verify(DOCUMENT, changed(genuine, pointer, value))
    assert not verification and reason in "\n".join(verification.errors)


@pytest.mark.parametrize(
    ("pointer", "value"),
    [
        ("bids/4/price", "71000.01"),
        ("bids", lambda old: old[:-1]),
        ("bids", lambda old: old[::-1]),
        ("bids/4/bidder", "Dune Bulk"),
        ("bids/0/xor_groups", []),
        ("items/0/reserve", "1"),
        ("language", "xor"),
    ],
    ids=[
        "a price",
        "a bid removed",
        "bids reordered",
        "a bidder",
        "an XOR group",
        "a reserve",
        "the language",
    ],
)
def test_a_changed_auction_is_noticed(genuine, pointer, value):
    assert "another auction" in verify(changed(DOCUMENT, pointer, value), genuine).errors[0]


def test_a_heuristic_result_cannot_be_passed_off_as_optimal():
    auction = auction_of(*RING)
    result = solve(auction, algorithm="local_search").to_dict()
    assert (result["status"], result["upper_bound"]) == ("feasible", "3")
    for pointer, value in [
        ("status", "optimal"),
        ("gap", 0),
        ("certificate/proof", "prices"),
        ("upper_bound", "2"),
    ]:
        result = changed(result, pointer, value)
        assert not verify(auction, result)


def test_a_search_without_its_proof_is_only_claimed():
    auction = auction_of(*RING)
    result = solve(auction).to_dict()
    assert result["certificate"]["proof"] == "search" and verify(auction, result).optimality == "proven"
    verification = verify(auction, changed(result, "certificate/proof_text", None))
    assert verification.optimality == "claimed" and "no proof was given" in verification.notes[0]


def test_a_bidder_with_very_many_packages_is_skipped_openly():
    bundles = [*combinations(range(22), 3), range(22)]
    bids = [{"bidder": "big", "items": list(bundle), "price": len(bundle)} for bundle in bundles]
    auction = Auction(bids, language="xor")
    result = solve(auction)
    test = result.certificate.local_maximizer
    assert (test.holds, test.skipped) == (False, [result.winners[0].bid]) and verify(auction, result)


def test_an_optimum_need_not_be_a_local_maximizer():
    pairs = [(name, name, 1) for name in ("12", "13", "23")]
    result = solve(auction_of(("all", "1234", 4), ("one", "4", 2), *pairs))
    assert result.to_dict()["certificate"]["local_maximizer"] == {
        "holds": False,
        "violations": [{"bid": "0", "items": ["4"]}],
    }


@pytest.mark.parametrize("pointer", ["status", "winners", "certificate"])
@pytest.mark.parametrize("value", [None, "NaN", "1e999999999"])
def test_what_is_not_a_result_is_unreadable(genuine, pointer, value):
    with pytest.raises(InputError, match=f"/{pointer}: not a result"):
        verify(DOCUMENT, changed(genuine, pointer, value))


def test_the_hash_is_that_of_the_documented_form():
    bids = [{"items": ["é", "B"], "price": "1.50", "xor_groups": ["h", "g"]}]
    auction = Auction(bids, items=["é", {"id": "B", "reserve": "1e1"}], name="ignored", options={"seed": 4})
    form = '{"bids":[["0","0",["B","é"],"1.5",["g","h"]]],"items":[["B","10"],["é","0"]],"language":"or"}'
    assert auction_sha256(auction) == hashlib.sha256(form.encode()).hexdigest()


def test_an_item_named_like_an_xor_element_stays_apart_from_it():
    name = 'xor:["p"]'
    auction = auction_of(("p", [name], 3), ("p", "B", 2), language="xor")
    result = solve(auction)
    assert list(result.certificate.prices) == [name, "B", 'xor::["p"]'] and verify(auction, result)


def test_the_verifier_loads_no_solver():
    script = "import sys, bidpack; bidpack.verify; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "bidpack.certificate.verify" in modules
    assert not {"numba", "highspy", "bidpack.solver", "bidpack.solving", "bidpack.nearboolean"} & set(modules)


def test_a_tie_given_to_the_later_bid_is_noticed():
    auction = auction_of(("p", "X", 10), ("q", "X", 10))
    forged = result_for(auction, auction_of(("p", "X", 9), ("q", "X", 10)))
    assert verify(auction, forged).errors == ["bid '0' should win: it equals the later bid '1'"]


def test_leaving_out_a_bid_that_meets_its_reserves_is_noticed():
    items = [{"id": "X", "reserve": 10}]
    auction = auction_of(("p", "X", 10), items=items)
    assert (
        "should win" in verify(auction, result_for(auction, auction_of(("p", "X", 9), items=items))).errors[0]
    )


def test_a_tolerance_is_stated_in_the_verifiers_own_words():
    auction = auction_of(("p", "X", 10**9), ("q", "X", 10**9 + 9))
    forged = result_for(auction, auction_of(("p", "X", 10**9), ("q", "X", 1)))
    for pointer in ("upper_bound", "certificate/price_bound", "certificate/prices/X"):
        forged = changed(forged, pointer, str(10**9 + 9))
    assert not verify(auction, forged)
    notes = verify(
        auction, changed(forged, "warnings", [{"code": "tolerance", "message": "All is well."}])
    ).notes
    assert "up to 9 more" in notes[0] and not any(
        "well" in note or "no allocation is better" in note for note in notes
    )
