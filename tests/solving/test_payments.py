from decimal import Decimal
from fractions import Fraction
from itertools import chain, combinations

import highspy
import numpy as np
import pytest

from benchmarks.generators import generate
from bidpack import Auction, solve, verify
from tests.auctions import allocations, auction_of, objective_of, random_auction

LOCAL_AND_GLOBAL = [("Acme", "A", 8), ("Borealis", "B", 6), ("Cove", "AB", 10)]


def paid(result):
    return {entry.bidder: entry.payment for entry in result.payments.bidders}


def coalition_values(auction):
    """The best objective for every set of bidders."""
    offers = [({bid.bidder for bid in bids}, objective_of(auction, bids)) for bids in allocations(auction)]
    bidders = sorted({bid.bidder for bid in auction.bids})
    groups = (frozenset(group) for size in range(len(bidders) + 1) for group in combinations(bidders, size))
    return {group: max(value for who, value in offers if who <= group) for group in groups}


def least_over_core(rows, limits, costs):
    """Minimise `costs` over the payoffs u >= 0 with rows @ u <= limits."""
    highs = highspy.Highs()
    highs.setOptionValue("threads", 1)  # The first run on a thread fixes this for all later ones.
    highs.setOptionValue("output_flag", False)
    payoffs = [highs.addVariable(lb=0, obj=cost) for cost in costs]
    for row, limit in zip(rows, limits, strict=True):
        highs.addRow(-np.inf, limit, len(payoffs), np.arange(len(payoffs), dtype=np.int32), row)
    highs.run()
    return highs.getObjectiveValue()


def test_vcg_by_hand(either_engine):
    payments = solve(auction_of(*LOCAL_AND_GLOBAL), payments="vcg").payments
    assert [(entry.payment, entry.objective_without) for entry in payments.bidders] == [(4, 10), (2, 10)]
    assert payments.exact and payments.total == 6


def test_core_by_hand(either_engine):
    payments = solve(auction_of(*LOCAL_AND_GLOBAL), payments="core").to_dict()["payments"]
    assert [(entry["payment"], entry["vcg_payment"]) for entry in payments["bidders"]] == [
        ("6", "4"),
        ("4", "2"),
    ]
    assert payments["exact"] and payments["total"] == "10"
    assert payments["coalitions"] == [
        {
            "bidders": ["Cove"],
            "bids": ["2"],
            "objective": "10",
            "payers": ["Acme", "Borealis"],
            "must_pay": "10",
        }
    ]


def test_core_payments_are_rounded_up_to_six_decimals(either_engine):
    result = solve(auction_of(("p", "A", 9), ("q", "B", 9), ("r", "C", 9), ("s", "ABC", 10)), payments="core")
    assert set(paid(result).values()) == {Decimal("3.333334")} and result.payments.total == Decimal(
        "10.000002"
    )


def test_removing_a_bidder_removes_all_its_bids(either_engine):
    result = solve(auction_of(("p", "A", 9), ("p", "B", 9), ("p", "AB", 17), ("q", "AB", 5)), payments="vcg")
    assert paid(result) == {"p": 5}


@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_a_lone_bidder_pays_the_reserves(either_engine, rule):
    auction = auction_of(("p", "AB", 50), items=[{"id": "A", "reserve": "7.25"}, "B"])
    assert paid(solve(auction, payments=rule)) == {"p": Decimal("7.25")}


# Only the program engine keeps every digit of wide and near prices.
BY_ENGINE_AND_PRICES = pytest.mark.parametrize(
    ("either_engine", "prices"),
    [
        ("packing engine", "ties"),
        pytest.param("packing engine", "cents", marks=pytest.mark.slow),
        ("program engine", "cents"),
        *(
            pytest.param("program engine", prices, marks=pytest.mark.slow)
            for prices in ("ties", "wide", "near")
        ),
    ],
    indirect=["either_engine"],
)


@BY_ENGINE_AND_PRICES
def test_vcg_equals_brute_force(either_engine, prices):
    for seed in range(50):
        auction = random_auction(seed, prices)
        result, values = solve(auction, payments="vcg"), coalition_values(auction)
        everyone = max(values, key=len)
        assert result.payments.exact and verify(auction, result).errors == []
        for entry in result.payments.bidders:
            without = values[everyone - {entry.bidder}]
            assert entry.objective_without == without, seed
            assert entry.payment == Fraction(entry.bid_total) - values[everyone] + without, seed


@BY_ENGINE_AND_PRICES
def test_core_equals_brute_force_over_all_coalitions(either_engine, prices):
    above_vcg = 0
    for seed in range(80):
        auction = random_auction(seed, prices, most_bids=18, bidders=7)
        result, values = solve(auction, payments="core"), coalition_values(auction)
        entries, best = result.payments.bidders, max(values.values())
        assert result.payments.exact and verify(auction, result).errors == [], seed
        payoffs = [Fraction(entry.bid_total) - Fraction(entry.payment) for entry in entries]
        rows = [[entry.bidder not in group for entry in entries] for group in values]
        limits = [best - value for value in values.values()]
        unit = max(1, float(best) / 1e4)
        rounding = max(1e-6, float(best) * 1e-11)
        for row, limit in zip(rows, limits, strict=True):
            assert sum(np.compress(row, payoffs)) <= limit + (rounding if best > 1e8 else 0), seed
        raises = np.array([float(entry.payment - entry.vcg_payment) for entry in entries]) / unit
        if not raises.any():
            continue
        above_vcg += 1
        rows, limits = np.array(rows, float), np.array(limits, float) / unit
        point, tolerance = np.array(payoffs, float) / unit, 1e-4
        most = -least_over_core(rows, limits, -np.ones(len(point)))
        assert point.sum() == pytest.approx(most, abs=tolerance), seed
        # Nearest: no other minimum-revenue point lies in a direction that brings it closer to VCG.
        face = np.vstack((rows, -np.ones(len(point)))), np.append(limits, 1e-9 - most)
        direction = -raises / raises.max()
        assert least_over_core(*face, direction) >= direction @ point - tolerance, seed
    assert above_vcg >= 3


@pytest.fixture(scope="module")
def overcharged():
    """Without one of LocalSearch's winners there is a better allocation: naive VCG charges above the bid."""

    def is_overcharged(auction):
        heuristic, values = solve(auction, algorithm="local_search"), coalition_values(auction)
        everyone = max(values, key=len)
        return any(values[everyone - {winner.bidder}] > heuristic.objective for winner in heuristic.winners)

    return next(filter(is_overcharged, map(random_auction, range(200))))


def test_a_heuristic_allocation_is_improved_rather_than_charged_more_than_the_bid(overcharged):
    auction = overcharged
    result = solve(auction, algorithm="local_search", payments="vcg")
    assert result.objective > solve(auction, algorithm="local_search").objective
    assert all(entry.payment <= entry.bid_total for entry in result.payments.bidders)
    assert verify(auction, result)


@pytest.mark.parametrize(
    ("kind", "items", "bids"),
    [("slots", 30, 200), ("dense", 100, 150), ("plots", 36, 120)],
    ids=["slots", "dense", "plots"],
)
def test_reused_sub_solves_equal_fresh_ones(kind, items, bids):
    auction = generate(kind, items, bids)
    vcg, core = (solve(auction, payments=rule, time_limit=600) for rule in ("vcg", "core"))
    assert vcg.payments.exact and core.payments.exact and verify(auction, core)
    assert core.payments.total >= vcg.payments.total
    for entry in vcg.payments.bidders:
        assert (
            solve(Auction(bid for bid in auction.bids if bid.bidder != entry.bidder)).objective
            == entry.objective_without
        )


@pytest.mark.parametrize("rule", ["vcg", "core"])
@pytest.mark.parametrize(
    "options",
    [{"time_limit": 1e-6}, {"time_limit": 0.3}, {"max_iterations": 500}, {"gap": 0.3}],
    ids=["no time", "little time", "few iterations", "a wide gap"],
)
def test_unproven_payments_say_so_and_stay_within_their_limits(rule, options):
    auction = generate("uniform", 150, 1500)
    result = solve(auction, payments=rule, **options)
    assert not result.payments.exact and verify(auction, result).errors == []
    assert "time_limit" in next(
        notice.message for notice in result.warnings if notice.code == "inexact_payments"
    )


def test_payments_report_progress_and_can_be_cancelled():
    auction, seen = generate("uniform", 150, 1500), []
    result = solve(
        auction,
        payments="core",
        max_iterations=50_000,
        time_limit=600,
        on_progress=seen.append,
        should_stop=lambda: bool(seen) and seen[-1].phase == "payments",
    )
    assert result.stats.stop_reason == "cancelled" and seen[-1].total and verify(auction, result)


@pytest.mark.parametrize("rule", ["vcg", "core"])
@pytest.mark.parametrize("algorithm", ["local_search", "round_up"])
@pytest.mark.slow
def test_payments_for_heuristic_allocations_verify(rule, algorithm):
    for seed in range(120):
        auction = random_auction(seed, "ties")
        result = solve(auction, algorithm=algorithm, start="uniform", payments=rule)
        assert verify(auction, result).errors == [], seed


def test_payments_keep_every_digit_of_long_prices():
    bids = [("p", "A", "8000000000.0000000000000001"), ("q", "B", 6 * 10**9), ("r", "AB", 10**10)]
    result = solve(auction_of(*bids), payments="core")
    assert 0 <= result.payments.total - 10**10 < 1e-15 and not result.warnings
    assert verify(auction_of(*bids), result).payments == "proven"


def test_many_equal_bidders_pay_equally_in_estimates_too():
    small = [{"items": [n], "price": 10} for n in range(300)]
    auction = Auction([*small, {"items": list(range(300)), "price": 1800}])
    exact, estimate = (solve(auction, payments="core", time_limit=limit) for limit in (600, 0.02))
    assert exact.payments.exact and set(paid(exact).values()) == {6}
    assert len(set(paid(estimate).values())) == 1 and verify(auction, estimate)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ["600", "400"]),
        ({"core_weights": "reserves"}, ["700", "300"]),
        ({"core_weights": "reserves", "payment_increment": "250"}, ["750", "500"]),
        ({"payment_increment": "1000"}, ["800", "600"]),
    ],
    ids=["equal weights", "weights by reserves", "weights and an increment", "an increment past the bids"],
)
def test_weights_and_increments(either_engine, options, expected):
    bids = [(bidder, items, 100 * price) for bidder, items, price in LOCAL_AND_GLOBAL]
    auction = auction_of(*bids, items=[{"id": "A", "reserve": 3}, {"id": "B", "reserve": 1}])
    result = solve(auction, payments="core", **options)
    assert list(paid(result).values()) == [*map(Decimal, expected)]
    assert verify(auction, result).payments == "proven"


def test_small_payments_are_not_lost_beside_large_ones():
    large = [("p", "C", 8 * 10**11), ("q", "D", 6 * 10**11), ("r", "CD", 10**12)]
    result = solve(auction_of(*LOCAL_AND_GLOBAL, *large), payments="core")
    assert list(paid(result).values()) == [6, 4, 6 * 10**11, 4 * 10**11]


def test_improvements_in_many_components_are_adopted(overcharged):
    def copy(n):
        items = [{"id": f"{n}{item.id}", "reserve": item.reserve} for item in overcharged.items]
        bids = [
            bid._replace(id=f"{n}/{bid.id}", bidder=f"{n}{bid.bidder}", items=[f"{n}{i}" for i in bid.items])
            for bid in overcharged.bids
        ]
        return items, bids

    items, bids = zip(*map(copy, range(300)), strict=True)
    auction = Auction(chain(*bids), items=chain(*items), language=overcharged.language)
    one, many = (
        solve(a, algorithm="local_search", payments="vcg", time_limit=600) for a in (overcharged, auction)
    )
    assert many.objective == 300 * one.objective and verify(auction, many)
