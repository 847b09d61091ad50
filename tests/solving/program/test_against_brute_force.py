"""Every feature and their combinations, in both directions."""

from collections import Counter
from fractions import Fraction

import pytest

from bidpack import InputError, solve, verify
from bidpack.solver import auto
from tests.tenders import FEATURES, MONEY_FEATURES, OFFER_FEATURES, PRICES, BruteForce, random_tender

pytestmark = pytest.mark.parametrize("direction", ["sell", "buy"])


def checked(tender, **options):
    """The result, which is held against brute force, and the brute force."""
    result, brute = solve(tender, **options), BruteForce(tender)
    assert verify(tender, result.to_dict()).errors == []
    if brute.best() is None:
        assert result.status == "infeasible"
        demands = {*result.conflict.rules, *result.conflict.items}
        assert result.conflict.minimal and not brute.can_hold(demands)
        assert all(brute.can_hold(demands - {demand}) for demand in demands)
    else:
        assert result.status == "optimal"
        assert (
            brute.values[brute.allocation_of(result)]
            == brute.best()
            == brute.sign * Fraction(result.objective)
        )
    return result, brute


@pytest.mark.parametrize("feature", FEATURES)
def test_each_feature(direction, feature):
    for seed in range(12):
        checked(random_tender(seed, direction, sorted({feature, "quantities", "ranges"})))


@pytest.mark.parametrize("feature", OFFER_FEATURES)
def test_each_term_of_an_offer_under_rules_and_discounts(direction, feature):
    for seed in range(15):
        features = sorted({feature, "quantities", "ranges", "reserves", "rules", "discounts"})
        checked(random_tender(seed, direction, features))


@pytest.mark.parametrize(
    "prices", [pytest.param(kind, marks=[] if kind == "ties" else pytest.mark.slow) for kind in PRICES]
)
def test_combinations(direction, prices):
    statuses = Counter(checked(random_tender(seed, direction, prices=prices))[0].status for seed in range(60))
    assert statuses["optimal"] >= 15 and statuses["infeasible"] >= 1


@pytest.mark.slow
def test_highs_alone_agrees(direction, monkeypatch):
    monkeypatch.setattr(auto, "_MAX_SMALL_ENTRIES", 0)
    for seed in range(40):
        checked(random_tender(seed, direction, FEATURES))


def test_at_least_is_advised_exactly_when_it_cures(direction):
    advised = Counter()
    for seed in range(40):
        tender = random_tender(seed, direction, ["quantities", "rules"] if seed % 2 else ["quantities"])
        if conflict := solve(tender).conflict:
            cures = direction == "buy" and BruteForce(tender | {"cover": "at_least"}).best() is not None
            assert ("cover=at_least" in conflict.message) == cures
            advised[cures] += 1
    assert advised[direction == "buy"]


def test_rule_costs(direction):
    costs = []
    for seed in range(30):
        tender = random_tender(seed, direction, ["quantities", "ranges", "reserves", "fixed", "rules"])
        result, brute = checked(tender, rule_costs=True)
        for rule in result.rules:
            assert rule.cost_exact and rule.cost == brute.best(without_rule=rule.name) - brute.best()
            assert rule.binding or not rule.cost
            costs.append(rule.cost)
    assert any(costs) and not all(costs)


@pytest.mark.parametrize("prices", [pytest.param("ties", marks=pytest.mark.slow), "cents"])
@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_payments(direction, rule, prices):
    paid = 0
    for seed in range(40):
        features = [name for name in MONEY_FEATURES if name != "rules" or seed % 2]
        tender = random_tender(seed, direction, features if seed % 4 else ["reserves", "xor"], prices)
        try:
            result, brute = checked(tender, payments=rule)
        except InputError as error:
            brute = BruteForce(tender)
            assert any(f"bidder '{name}'" in str(error) and brute.best({name}) is None for name in "pqrs")
            continue
        kept = {e.bidder: brute.sign * Fraction(e.bid_total - e.payment) for e in result.payments.bidders}
        limits = brute.core_limits(list(kept))
        assert result.payments.exact
        if rule == "vcg":
            assert kept == {bidder: limits[(bidder,)] for bidder in kept}
        else:
            assert all(sum(map(kept.get, group)) <= limit for group, limit in limits.items())
            # Nobody could keep more without some coalition blocking.
            for bidder in kept:
                assert (
                    min(
                        limit - sum(map(kept.get, group))
                        for group, limit in limits.items()
                        if bidder in group
                    )
                    < 1e-5
                )
        paid += any(kept.values())
    assert paid >= 8
