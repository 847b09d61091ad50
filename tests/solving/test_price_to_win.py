"""Provisional awards, ranks, prices to win and quotes, against brute force."""

import random
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction

import pytest

from bidpack import Auction, Options
from bidpack.model.improvement import MinImprovement
from bidpack.reports.ranks import ranks
from bidpack.solving.bidding.prices import PricesToWin
from bidpack.solving.bidding.provisional import Provisional, provisional_award
from bidpack.solving.bidding.quote import quote
from tests.tenders import FEATURES, BruteForce, random_tender

OPTIONS = Options(time_limit=20, threads=1)
CENT = Fraction(1, 100)
MIXES = {"plain": (), "xor and quantities": ("xor", "quantities", "reserves"), "any": None}
CASES = [(seed, direction, mix) for seed in range(8) for direction in ("sell", "buy") for mix in MIXES]


def drawn(seed, direction, mix):
    assert set(MIXES[mix] or ()) <= set(FEATURES)
    return random_tender(seed, direction, MIXES[mix], most_bids=6)


def gain_at(tender, position, price, value):
    """By how much the best allocation with that bid, at that price, beats `value`. None if there is none."""
    repriced = deepcopy(tender)
    repriced["bids"][position]["price"] = str(Decimal(price.numerator) / price.denominator)
    values = [own for allocation, own in BruteForce(repriced).values.items() if allocation[position]]
    return max(values) - value if values else None


def assert_is_price_to_win(tender, position, found, value, margin, start):
    """`start` is the worst price that was to be tried."""
    sign = 1 if tender["direction"] == "sell" else -1

    def wins(price):
        gain = gain_at(tender, position, price, value)
        return gain is not None and gain > 0 and gain >= margin

    if found.price is not None:
        assert wins(Fraction(found.price))
    if found.is_exact:
        end = Fraction(found.price) if found.price is not None else 10**5 if sign > 0 else -CENT
        steps = int(sign * (end - start) / CENT)
        worse = {1, *random.Random(position).choices(range(1, steps + 1), k=3)} if steps > 0 else ()
        assert not any(wins(end - sign * back * CENT) for back in worse)


@pytest.mark.parametrize(("seed", "direction", "mix"), CASES)
def test_prices_to_win_and_quotes(seed, direction, mix):
    tender, margin = drawn(seed, direction, mix), seed % 2
    improvement, auction, best = (
        MinImprovement(Decimal(margin)),
        Auction.from_dict(tender),
        BruteForce(tender).best(),
    )
    provisional = provisional_award(auction, OPTIONS, {})
    assert (best is None) == (provisional.award is None or provisional.gap_price is not None)
    if best is None:
        return
    award, sign = provisional.award, 1 if direction == "sell" else -1
    assert provisional.is_exact
    assert sign * Fraction(award.objective) == best

    losers = [at for at in range(len(auction.bids)) if not award.quantities.get(at)]
    prices = PricesToWin(award, dict.fromkeys(losers), improvement)
    list(prices.search(OPTIONS, bool))
    for position, found in prices.found().items():
        assert found.is_exact or mix == "any"
        assert_is_price_to_win(tender, position, found, best, margin, Fraction(auction.bids[position].price))

    # The last bid, if it loses, stands in for one that has not been made.
    if (last := len(auction.bids) - 1) in losers and not any("bids" in rule for rule in tender["rules"]):
        without = type(award)(
            auction.varied(bids=auction.bids[:-1]), {at: n for at, n in award.quantities.items() if n}
        )
        found = quote(Provisional(without, is_exact=True), auction.bids[last], MinImprovement(), OPTIONS)
        assert found.is_exact or mix == "any"
        assert_is_price_to_win(tender, last, found, best, 0, Fraction(0 if sign > 0 else 1000))


def test_ranks_count_what_the_ranking_counts():
    auction = Auction.from_dict(
        {
            "direction": "buy",
            "items": ["a"],
            "criteria": [{"name": "days", "weight": 2, "from": "bidder"}],
            "bidders": [{"id": "p", "adjust_percent": 25}, "q", "r"],
            "bids": [
                {"bidder": "p", "items": ["a"], "price": 80, "values": {"days": 1}},
                {"bidder": "q", "items": ["a"], "price": 90, "values": {"days": 3}},
                {"bidder": "r", "items": ["a"], "price": 70, "fixed_charge": 6, "values": {"days": 10}},
            ],
        }
    )
    assert ranks(auction) == {0: (3, Decimal("75.2")), 1: (1, 90), 2: (1, 70)}
