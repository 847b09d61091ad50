"""The path that works under every rule, forced on auctions that are small enough for brute force."""

import random
from collections import Counter
from decimal import Decimal

import numpy as np
import pytest

from benchmarks.general_generators import generate_general
from benchmarks.random_tenders import random_tender as everyday_tender
from bidpack import Auction, solve, verify
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solver import auto
from bidpack.solver.budget import Budget
from bidpack.solver.general import bounding
from bidpack.solver.general.explorer import Explorer
from bidpack.solver.general.findings import Findings
from bidpack.solver.general.repair import repair
from bidpack.solver.pace import Pace
from bidpack.solver.program import ties
from bidpack.solver.program.choice_model import ChoiceModel
from bidpack.solver.program.guesses import first_guess
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solver.shapes import GeneralShape
from bidpack.solving.program import subsolve
from bidpack.solving.program.translation import Translation
from tests.solving.program.test_against_brute_force import checked
from tests.solving.test_ties import rank
from tests.tenders import FEATURES, random_tender

DIRECTIONS = pytest.mark.parametrize("direction", ["sell", "buy"])


@pytest.fixture
def general_path(monkeypatch):
    monkeypatch.setattr(subsolve, "shape_of", lambda _: GeneralShape())
    monkeypatch.setattr(auto, "_MAX_SMALL_ENTRIES", 0)


def with_large_quantities(tender, seed):
    """Every quantity and limit grows by one factor. Ranges stay narrow, so that brute force can list them."""
    rng = random.Random(seed)
    factor = rng.choice([1000, 10**6, 2 * 10**8])
    for item in tender["items"]:
        item["quantity"] = item["quantity"] * factor + rng.choice([0, 0, 1])
    for bid in tender["bids"]:
        times = rng.randint(bid.get("min_quantity", 1), bid.get("max_quantity", 1)) * factor
        ends = (1, 2) if rng.random() < 0.2 else (times - rng.randint(0, 1), times + rng.randint(0, 1))
        bid["min_quantity"], bid["max_quantity"] = ends
    for rule in tender["rules"]:
        for end in rule.keys() & {"min", "max"}:
            if rule["limit"] != "winners" and not str(rule[end]).endswith("%"):
                rule[end] = str(Decimal(rule[end]) * factor)
    for bidder in tender["bidders"]:
        for discount in bidder.get("discounts", ()):
            discount["min_spend"] = str(Decimal(discount["min_spend"]) * factor)
    return tender


@DIRECTIONS
@pytest.mark.parametrize(
    "threads", [pytest.param(1, marks=pytest.mark.slow), 2], ids=["one thread", "two threads"]
)
def test_it_agrees_with_brute_force(direction, threads, general_path):
    for seed in range(25):
        checked(random_tender(seed, direction, FEATURES if seed % 2 else None), threads=threads)


@DIRECTIONS
@pytest.mark.parametrize("prices", ["cents", pytest.param("long", marks=pytest.mark.slow)])
@pytest.mark.parametrize("is_forced", [False, True], ids=["as chosen", "forced"])
def test_large_quantities_agree_with_brute_force(direction, prices, is_forced, request):
    if is_forced:
        request.getfixturevalue("general_path")
    features = [name for name in FEATURES if name not in ("steps", "capacities")]
    tenders = (random_tender(seed, direction, features, prices, most_bids=5) for seed in range(40))
    results = [checked(with_large_quantities(tender, seed))[0] for seed, tender in enumerate(tenders)]
    assert sum(any(winner.quantity > 900 for winner in result.winners) for result in results) >= 8


@DIRECTIONS
def test_several_sources_for_each_lot_agree_with_brute_force(direction, general_path):
    """Such a rule has a reduction and a row of its own."""
    statuses = Counter()
    for seed in range(40):
        tender = random_tender(seed, direction, ["quantities", "ranges", "xor", "reserves"])
        tender["rules"] = [{"name": "two", "limit": "winners", "per": ["item"], "items": ["A"], "min": 2}]
        statuses[checked(tender)[0].status] += 1
    assert statuses["optimal"] >= 8


@pytest.mark.parametrize("direction", ["sell", pytest.param("buy", marks=pytest.mark.slow)])
def test_ties_are_settled_by_perturbation(direction, general_path, monkeypatch):
    monkeypatch.setattr(ties, "_ENTRIES_FOR_FIRST_TRY", 0)
    tied = 0
    for seed in range(50):
        result, brute = checked(random_tender(seed, direction, None, "ties"), tie_break="earliest")
        if optima := [one for one, value in brute.values.items() if value == brute.best()]:
            assert brute.allocation_of(result) == max(optima, key=lambda one: rank(brute, one, "earliest", 0))
            assert (result.ties.unique, result.ties.settled) == (len(optima) == 1, True)
            tied += len(optima) > 1
    assert tied >= 5


def test_the_tree_on_winners_reaches_the_same_optimum(monkeypatch):
    auction = generate_general("freight", 20)
    expected = solve(auction, time_limit=600)
    for name, value in {"_ROOT_SHARE": 0, "_MIN_ROOT_SECONDS": 0, "_LP_IS_WORTH_IT": np.inf}.items():
        monkeypatch.setattr(bounding, name, value)
    monkeypatch.setattr(auto, "_MAX_SMALL_ENTRIES", 0)
    result = solve(auction, time_limit=600, threads=2)
    assert (result.status, result.objective) == ("optimal", expected.objective)


def test_a_sliver_of_a_large_bid_is_repaired():
    """Within an LP's tolerance, a hundred-millionth of the whole lot supplies its last unit."""
    bids = [
        {"bidder": "p", "items": {"A": 10**8}, "price": 100},
        {"bidder": "q", "items": {"A": 10**8 + 1}, "price": 150},
    ]
    tender = {"direction": "buy", "cover": "at_least", "items": [{"id": "A", "quantity": 10**8 + 1}]}
    incumbent = Incumbent(Translation(Auction.from_dict(tender | {"bids": bids})).program)
    assert repair(incumbent, np.array([1.0, 1e-8]), Budget(np.inf), new_stop_flag())
    assert incumbent.values.tolist() == [0, 1]


def test_the_only_winners_that_will_do_are_found():
    """Four of fourteen suppliers may win, and the only four that reach every lot are the dearest."""
    rng, lots = random.Random(0), range(40)
    reach = {f"cheap {number}": rng.sample(lots, 16) for number in range(10)}
    reach |= {f"dear {number}": lots[number::4] for number in range(4)}
    bids = [
        {"bidder": bidder, "items": [f"L{lot}"], "price": 100 if "dear" in bidder else rng.randint(1, 9)}
        for bidder, own in reach.items()
        for lot in own
    ]
    auction = Auction.from_dict({"direction": "buy", "bids": bids, "rules": [{"limit": "winners", "max": 4}]})
    incumbent = Incumbent(Translation(auction).program)
    model, pace = ChoiceModel(incumbent.program), Pace(Budget(np.inf), new_stop_flag())
    guess = first_guess(model, pace)
    explorer = Explorer(incumbent, Findings(model, guess, model.relaxation_at(guess)), pace, seed=0)
    assert any(explorer.backtrack() and incumbent.values is not None for _ in range(20))


def test_a_counted_search_finds_a_good_award_and_repeats_it():
    auction = generate_general("freight", 60)
    first, second = (solve(auction, threads=1, max_iterations=300_000, time_limit=600) for _ in range(2))
    assert first.winners == second.winners
    assert first.gap < 0.05 and verify(auction, first)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 112), ids="seed {}".format)
def test_everyday_tenders_are_valid_and_their_results_verify(seed):
    auction = Auction.from_dict(everyday_tender(seed))
    assert verify(auction, solve(auction, time_limit=1)).errors == []
