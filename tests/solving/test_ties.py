"""The tie rules, against brute force over all allocations."""

import hashlib
import random

import pytest

from benchmarks.generators import generate
from bidpack import Auction, InputError, solve
from bidpack.solving import choose_engine
from tests.auctions import auction_of
from tests.tenders import BruteForce, random_tender

RULES = ["earliest", "lottery", "most_units", "fewest_winners,lottery", "most_winners,most_units,earliest"]


def rank(brute, allocation, rule, seed):
    won = [(bid, times) for bid, times in zip(brute.bids, allocation, strict=True) if times]
    winners = len({bid["bidder"] for bid, _ in won})
    units = sum(
        min(item["quantity"], sum(bid["items"].get(name, 0) * times for bid, times in won))
        for name, item in brute.items.items()
    )
    order = list(range(len(allocation)))
    if "lottery" in rule:
        order.sort(key=lambda n: hashlib.sha256(f"{seed}:{brute.bids[n]['id']}".encode()).hexdigest())
    scores = {"most_units": units, "most_winners": winners, "fewest_winners": -winners}
    return [scores.get(name, 0) for name in rule.split(",")], [allocation[n] for n in order]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("direction", [pytest.param("sell", marks=pytest.mark.slow), "buy"])
def test_the_rule_chooses_among_all_optima(monkeypatch, direction, rule):
    tied = 0
    for seed in range(50):
        features = ["xor", "reserves"] if seed % 2 else None
        # Most of the set packings go to the packing engine, small as they are.
        monkeypatch.setattr(choose_engine, "MAX_SMALL_BIDS", 60 if seed % 8 == 1 else 0)
        tender = random_tender(seed, direction, features, "ties", most_bids=9 if features else 6)
        brute, result = BruteForce(tender), solve(tender, tie_break=rule, seed=seed)
        if optima := [one for one, value in brute.values.items() if value == brute.best()]:
            assert brute.allocation_of(result) == max(optima, key=lambda one: rank(brute, one, rule, seed)), (
                seed
            )
            assert (result.ties.unique, result.ties.settled) == (len(optima) == 1, True), seed
            tied += len(optima) > 1
    assert tied >= 5


@pytest.mark.parametrize("kind", ["slots", "triples", "decay"])
def test_winners_and_payments_depend_on_neither_threads_nor_the_search(kind):
    rng = random.Random(kind)
    bids = generate(kind, 30, 220).bids
    auction = Auction(bid._replace(price=len(bid.items) * rng.randint(4, 5)) for bid in bids)
    first, second = (
        solve(auction, tie_break="earliest", payments="vcg", threads=n, seed=n, time_limit=600)
        for n in (1, 2)
    )
    assert (first.ties.unique, first.ties.settled) == (False, True)
    assert (first.winners, first.payments) == (second.winners, second.payments)


@pytest.mark.parametrize(
    ("rule", "cause"), [("lottery,most_units", "must come last"), ("earlest", "earliest")]
)
def test_a_bad_rule_is_explained(rule, cause):
    with pytest.raises(InputError, match=cause):
        solve(auction_of(("p", "A", 1)), tie_break=rule)
