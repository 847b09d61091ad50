"""`explain`, against brute force over every allocation at every price."""

from decimal import Decimal
from fractions import Fraction

import pytest

from benchmarks.generators import generate
from bidpack import Auction, InputError, explain, read, scenario, solve
from bidpack.reports.bid_account import bid_account
from tests.auctions import HARBOUR, auction_of, clash, random_auction
from tests.purchases import TENDER
from tests.tenders import FEATURES, BruteForce, random_tender

CENT = Fraction(1, 100)
WITHOUT_SPEND = [feature for feature in FEATURES if feature not in ("discounts", "rules")]


def matches(tender, position, price, target):
    """Whether some allocation that takes the bid at this price is as good as `target`."""
    bids = [bid | {"price": price} if at == position else bid for at, bid in enumerate(tender["bids"])]
    values = BruteForce(tender | {"bids": bids}).values
    return any(allocation[position] and value >= target for allocation, value in values.items())


def check_against_brute_force(tender, prices_to_rule_out):
    """Returns each losing bid's explanation."""
    result, brute = solve(tender), BruteForce(tender)
    if not result.has_allocation:
        return []
    found = []
    for position, times in enumerate(brute.allocation_of(result)):
        bid = tender["bids"][position]
        explanation = explain(tender, result, bid["id"])
        if times or not explanation.can_win:
            assert (explanation.break_even, explanation.outcome == "won") == (None, bool(times))
            continue
        found.append(explanation)
        end = Fraction(1000 if brute.sign > 0 else 0)
        if explanation.break_even is not None:
            end = Fraction(explanation.break_even)
            assert matches(tender, position, end, brute.best()), bid
        cents = range(int(brute.sign * (end - Fraction(bid["price"])) / CENT))
        for count in prices_to_rule_out(cents) if explanation.exact else ():
            price = Fraction(bid["price"]) + brute.sign * count * CENT
            assert not matches(tender, position, price, brute.best()), (bid, price)
    return found


def the_last(cents):
    return cents[-1:]


def a_spread(cents):
    """With a discount, a price may match although a better one does not."""
    return [*cents[:: len(cents) // 12 + 1], *cents[-2:]]


@pytest.mark.parametrize("direction", ["sell", "buy"])
@pytest.mark.parametrize("features", [WITHOUT_SPEND, ["xor", "reserves"]], ids=["terms", "set packing"])
def test_the_break_even_price_matches_and_a_cent_worse_does_not(either_engine, direction, features):
    tenders = (random_tender(seed, direction, features, most_bids=6) for seed in range(10))
    found = [one for tender in tenders for one in check_against_brute_force(tender, the_last)]
    assert all(one.exact for one in found) and sum(one.break_even is not None for one in found) >= 5


@pytest.mark.parametrize(
    "seeds", [range(12), pytest.param(range(12, 120), marks=pytest.mark.slow)], ids=["a few", "many"]
)
@pytest.mark.parametrize("direction", ["sell", "buy"])
def test_under_discounts_and_rules_it_is_exact_or_says_that_it_is_not(direction, seeds):
    found = []
    for seed in seeds:
        tender = random_tender(seed, direction, most_bids=5)
        explanations = check_against_brute_force(tender, a_spread)
        if all(rule["limit"] != "spend" for rule in tender["rules"]):
            assert all(one.exact for one in explanations), seed
        found += explanations
    assert any(one.break_even is not None for one in found)


def test_a_discount_that_a_lower_price_would_lose_does_not_hide_the_first_tie():
    """At 100 the discount brings the bid to 90. It ties at 98.88, and again at 89, without the discount."""
    bids = [
        {"bidder": "Alder", "items": ["A"], "price": 100},
        {"bidder": "Birch", "items": ["A"], "price": 89},
    ]
    terms = [{"id": "Alder", "discounts": [{"min_spend": 95, "percent": 10}]}]
    tender = Auction(bids, direction="buy", bidders=terms)
    explanation = explain(tender, solve(tender), 0)
    assert (explanation.break_even, explanation.exact) == (Decimal("98.88"), True)


def test_a_rate_is_explained_in_a_buyers_words():
    explanation = explain(TENDER, solve(TENDER).to_dict(), "e2")
    assert explanation.answer[0] == "It would have tied at 635.51 a unit, which is 84.49 less."
    required = solve(scenario(TENDER, require_bids=["e2"]))
    assert explanation.loss_if_required == required.objective - solve(TENDER).objective


def test_a_bid_that_a_rule_keeps_out_has_no_price_and_names_the_rule():
    auction = auction_of(
        ("p", "A", 5), ("q", "A", 9), rules=[{"name": "no q", "limit": "units", "bidders": ["q"], "max": 0}]
    )
    explanation = explain(auction, solve(auction), "1")
    assert (explanation.break_even, explanation.exact) == (None, True)
    assert "'no q'" in explanation.answer[1]


def test_against_an_unproven_result_nothing_is_exact():
    auction = generate("uniform", 150, 1500)
    result = solve(auction, max_iterations=1000)
    loser = next(bid for bid in auction.bids if bid.id not in {won.bid for won in result.winners})
    explanation = explain(auction, result, loser.id, time_limit=0.2)
    assert explanation.break_even >= loser.price and not explanation.exact


def test_the_rivals_are_the_winners_that_a_bid_cannot_stand_beside():
    for auction in (random_auction(seed, "ties") for seed in range(25)):
        result = solve(auction)
        winners = [bid for bid in auction.bids if bid.id in {won.bid for won in result.winners}]
        for bid in auction.bids:
            account = bid_account(auction, result, bid.id)
            rivals = [other.id for other in winners if other is not bid and clash(auction, bid, other)]
            assert [rival.bid for rival in account.rivals] == rivals
            assert (account.outcome == "won") == (bid in winners) and "would raise" not in account.reason


def test_a_wrong_bid_or_result_is_refused_with_a_remedy():
    auction = read(HARBOUR)
    with pytest.raises(InputError, match="did you mean 'dune-2'"):
        explain(auction, solve(auction), "dune2")
    with pytest.raises(InputError, match="another auction"):
        explain(auction, solve(TENDER), "dune-2")


def test_a_bids_account_claims_only_what_is_certain():
    items = [{"id": "a", "quantity": 4, "reserve": 10}, {"id": "__proto__"}]
    offers = {
        "won": {"items": {"a": 4, "__proto__": 1}, "price": 9, "bidder": "A", "xor_groups": ["g"]},
        "zero": {"items": ["a"], "price": 0},
        "reserve": {"items": {"a": 2}, "price": 21},
        "oversized": {"items": {"a": 3}, "price": 1, "min_quantity": 2, "max_quantity": 2},
        "xor": {"items": ["a"], "price": 1, "bidder": "A", "xor_groups": ["g"]},
        "displaced": {"items": ["a", "__proto__"], "price": 999},
    }
    auction = Auction(offers.values(), direction="buy", items=items)
    assert [bid_account(auction, solve(auction), bid.id).outcome for bid in auction.bids] == [*offers]
