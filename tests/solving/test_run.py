import json
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import pytest

from benchmarks.generators import generate
from bidpack import Auction, InputError, solve, verify
from tests.auctions import HARBOUR, PRICES, auction_of, optimum, random_auction

PAPER_METHODS = ["local_search", "ls_with_cost", "round_up"]


@pytest.fixture(scope="module")
def hard():
    return generate("uniform", 300, 2000)


def winning(result):
    return [winner.bid for winner in result.winners]


def codes(result):
    return [notice.code for notice in result.warnings]


@pytest.mark.parametrize(
    ("either_engine", "prices"),
    [
        *(
            pytest.param("program engine", prices, marks=() if prices == "cents" else pytest.mark.slow)
            for prices in PRICES
        ),
        ("packing engine", "ties"),
        ("packing engine", "cents"),
    ],
    indirect=["either_engine"],
)
def test_auto_proves_the_optimum(either_engine, prices):
    for seed in range(100):
        auction = random_auction(seed, prices)
        result = solve(auction, item_shares=True)
        assert result.status == "optimal" and result.stats.stop_reason == "proven", seed
        assert result.objective == result.upper_bound == optimum(auction), seed
        assert verify(auction, json.loads(result.to_json())).errors == [], seed


@pytest.mark.parametrize("algorithm", PAPER_METHODS)
def test_paper_methods_claim_only_what_is_true(algorithm):
    statuses = set()
    for prices in PRICES:
        for seed in range(20):
            auction = random_auction(seed, prices)
            result = solve(auction, algorithm=algorithm, start=["weights", "uniform"][seed % 2])
            assert result.objective <= optimum(auction) <= result.upper_bound
            assert result.status == "feasible" or result.objective == optimum(auction)
            assert verify(auction, result).errors == []
            statuses.add(result.status)
    assert statuses == {"optimal", "feasible"}


def test_paper_methods_report_their_loops_and_selection():
    auction = Auction(**json.loads(HARBOUR.read_text()))
    stats = solve(auction, algorithm="ls_with_cost").to_dict()["stats"]
    assert stats["selection"] == "min" and {"loop1_objective", "loop2_moves"} <= stats.keys()
    assert "loop1_objective" not in solve(auction).to_dict()["stats"]


def test_amounts_are_exact_decimal_strings():
    result = solve({"bids": [{"items": [1], "price": 0.1}, {"items": ["2"], "price": "0.2"}]}).to_dict()
    assert result["revenue"] == result["payments"]["total"] == "0.3"


def test_a_small_auction_keeps_more_digits_than_an_integer_holds():
    small, large = "1.1982124563104641", "2500000000.01"
    ring = [(n, pair, "7.0000000000000001") for n, pair in enumerate(["xy", "yz", "xz"])]
    auction = auction_of(("p", "A", small), ("q", "B", large), ("r", "AB", "2500000001"), *ring)
    result = solve(auction)
    assert result.revenue == Decimal("2500000008.2082124563104642") == optimum(auction)
    assert (result.status, result.gap, codes(result)) == ("optimal", 0, [])
    assert verify(auction, result).optimality == "proven"


def test_long_prices_on_a_larger_auction_leave_a_tolerance_far_below_them():
    bids = generate("triples", 40, 250).bids
    auction = Auction(bid._replace(price=f"{bid.price}{n:016}") for n, bid in enumerate(bids))
    result = solve(auction, time_limit=600)
    assert (result.status, codes(result)) == ("optimal", ["tolerance"]) and verify(auction, result)
    assert 0 < Fraction(result.upper_bound - result.objective) < 1e-7


@pytest.mark.parametrize(
    "huge",
    [{"bids": [{"items": ["moon"], "price": 10**20}]}, {"reserve": 10**20}],
    ids=["a huge bid", "a huge reserve"],
)
def test_one_huge_amount_costs_the_others_no_precision(huge):
    plain = generate("plots", 36, 120)
    items = [*plain.items, {"id": "moon", "reserve": huge.get("reserve", 0)}]
    result = solve(Auction([*plain.bids, *huge.get("bids", ())], items=items))
    assert result.status == "optimal" and result.objective - 10**20 == solve(plain).objective


def test_no_bids_and_bids_of_zero_sell_nothing(either_engine):
    for auction in (Auction([]), auction_of(("p", "A", 0), items=[{"id": "A", "reserve": 0}])):
        for algorithm in ["auto", *PAPER_METHODS]:
            result = solve(auction, algorithm=algorithm, payments="core")
            assert (result.status, result.winners, result.revenue) == ("optimal", [], 0)
            assert verify(auction, result)


@pytest.mark.parametrize("algorithm", ["auto", *PAPER_METHODS])
def test_a_bid_that_just_meets_its_reserves_wins(either_engine, algorithm):
    items = [{"id": name, "reserve": 5} for name in "ABC"]
    result = solve(auction_of(("p", "AB", 10), ("q", "C", "4.99"), items=items), algorithm=algorithm)
    assert (winning(result), result.unsold, result.objective) == (["0"], ["C"], 15)


@pytest.mark.parametrize("language", ["or", "xor"])
def test_the_earlier_of_equal_bids_wins_with_a_warning(either_engine, language):
    auction = auction_of(("p", "C", 1), ("p", "AB", 7), ("q", "BA", "7.0"), ("r", "C", 2), language=language)
    result = solve(auction)
    assert winning(result) == ["1", "3"]
    assert codes(result) == ["tie"] and "'1' and '2'" in result.warnings[0].message


def test_a_bid_without_a_bidder_is_not_the_bidder_named_like_its_id():
    auction = Auction(
        [{"items": ["A"], "price": 1}, {"bidder": 0, "items": ["B"], "price": 1}], language="xor"
    )
    assert solve(auction).revenue == 2


def test_keywords_override_options_which_override_the_auction():
    auction = auction_of(("p", "A", 1), options={"seed": 1, "gap": 0.5, "threads": 1})
    stats = solve(auction, {"seed": 2, "gap": 0.25}, seed=3).stats
    assert (stats.seed, stats.gap, stats.threads) == (3, 0.25, 1)
    with pytest.raises(InputError, match="did you mean 'time_limit'"):
        solve(auction, timelimit=1)


def test_one_thread_repeats_itself_for_a_seed_and_a_count_of_moves(hard):
    first, again, other = (
        solve(hard, threads=1, max_iterations=20_000, seed=seed, time_limit=600) for seed in (1, 1, 2)
    )
    assert first.stats.stop_reason == "max_iterations"
    assert (first.winners, first.certificate) == (again.winners, again.certificate)
    assert first.winners != other.winners


def test_it_stops_at_the_gap(hard):
    result = solve(hard, gap=0.25, time_limit=600)
    assert (result.status, result.stats.stop_reason) == ("feasible", "gap") and 0 < result.gap <= 0.25


def test_the_gap_counts_the_reserves(hard):
    auction = Auction(hard.bids, items=[*hard.items, {"id": "unwanted", "reserve": 10**6}])
    result = solve(auction, gap=0.01, time_limit=600)
    assert result.stats.stop_reason == "gap" and 0 < result.gap <= 0.01


@pytest.mark.parametrize("algorithm", ["auto", *PAPER_METHODS])
def test_a_tiny_time_limit_still_gives_a_verified_allocation(hard, algorithm):
    result = solve(hard, algorithm=algorithm, time_limit=1e-6)
    assert result.winners and result.status == "feasible" and verify(hard, result)


def test_progress_only_improves_and_cancelling_keeps_the_best(hard):
    seen = []
    result = solve(hard, time_limit=600, on_progress=seen.append, should_stop=lambda: len(seen) >= 2)
    assert result.stats.stop_reason == "cancelled" and verify(hard, result)
    assert [p.objective for p in seen] == sorted(p.objective for p in seen)
    assert [p.upper_bound for p in seen] == sorted((p.upper_bound for p in seen), reverse=True)
    assert (seen[-1].objective, seen[-1].upper_bound) == (result.objective, result.upper_bound)


def test_a_cold_start_gives_the_result_of_a_warm_one_and_compiles_nothing(tmp_path):
    """With its certificate and proof, which would differ if numba's cache chose the engine."""
    auctions = [random_auction(seed, "ties", most_bids=18).to_dict() for seed in range(10)]
    auctions += [generate(kind, 20, 60).to_dict() for kind in ("slots", "dense")]
    script = """
import json, sys, bidpack
if sys.argv[1] == "warm":
    bidpack.solve(json.load(open(sys.argv[2]))[-1], algorithm="local_search")
for auction in json.load(open(sys.argv[2])):
    result = bidpack.solve(auction, payments="core", threads=1, time_limit=600)
    print(result.model_dump_json(exclude={"stats": {"seconds"}, "ties": {"seconds"}}))
"""
    (path := tmp_path / "auctions.json").write_text(json.dumps(auctions))

    def results(start, **variables):
        command = [sys.executable, "-c", script, start, path]
        return subprocess.run(command, env=os.environ | variables, capture_output=True, check=True).stdout

    cold = results("cold", NUMBA_CACHE_DIR=str(tmp_path))
    assert cold.count(b'"status":"optimal"') == len(auctions) and not list(tmp_path.rglob("*.nbc"))
    assert results("warm") == cold


@pytest.mark.slow
def test_warming_up_leaves_no_kernel_for_a_job_to_load():
    script = """
import gc, numba, bidpack, bidpack.solving
from benchmarks.general_generators import generate_general
from benchmarks.generators import generate
def loaded():
    kernels = [k for k in gc.get_objects() if isinstance(k, numba.core.registry.CPUDispatcher)]
    return {(k.__name__, str(s)) for k in kernels for s in k.signatures}
bidpack.solving.warm_up()
assert bidpack.solving.is_compiled()
before = loaded()
for kind in ("slots", "dense", "uniform"):
    for algorithm in ("auto", "ls_with_cost", "round_up"):
        auction = generate(kind, 60, 300)
        bidpack.solve(auction, algorithm=algorithm, payments="core", item_shares=True, time_limit=0.3)
for kind, size in (("freight", 60), ("spectrum", 30), ("cover", 500), ("partition", 900), ("knapsack", 80)):
    bidpack.solve(generate_general(kind, size), prove=True, time_limit=0.3)
assert loaded() == before, loaded() - before
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=HARBOUR.parent.parent, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
