"""Results that claim little: a strict check fails them, and the verdict says how bad they may be."""

import pytest

from bidpack import solve, verify
from tests.certificate.forging import changed, rigged, with_endless_proof, without_an_award
from tests.purchases import INFEASIBLE


def gravel(*offers, reserve=None, **rest):
    """40 loads are needed. An offer is a bidder, its rate, and the most loads that it has."""
    bids = [
        {"id": name, "bidder": name, "items": ["gravel"], "price": price, "max_quantity": most}
        for name, price, most in offers
    ]
    item = {"id": "gravel", "quantity": 40} | ({} if reserve is None else {"reserve": reserve})
    return {"direction": "buy", "items": [item], "bids": bids, **rest}


TWO_OFFERS = [("fair", 5, 40), ("friend", 20, 40)]


def test_a_rigged_award_is_measured_against_the_bound_and_beaten():
    tender = gravel(*TWO_OFFERS)
    verification = verify(tender, rigged(tender, "fair"))
    assert verification.valid and verification.objections == ["optimality"] and not verification.passes_strict
    assert verification.better_objective == 200
    assert "So the award may be up to 600 from the best, a gap of 75.00%." in verification.notes
    assert "A better allocation exists: letting in bid 'fair' gives 200." in verification.notes


def test_an_exchange_must_keep_the_rules():
    tender = gravel(*TWO_OFFERS, rules=[{"limit": "units", "bidders": ["friend"], "min": 40}])
    verification = verify(tender, rigged(tender))
    assert verification.better_objective is None and verification.objections == ["optimality"]
    assert "Simple exchanges did not find a better allocation, which proves nothing." in verification.notes


def test_a_winner_is_replaced_by_several():
    tender = gravel(("east", 5, 20), ("west", 6, 20), ("friend", 20, 40))
    tender["bids"][2]["min_quantity"] = 40
    assert verify(tender, rigged(tender, "east", "west")).better_objective == 220


def test_a_result_without_an_award_is_shown_one():
    tender = gravel(*TWO_OFFERS)
    verification = verify(tender, without_an_award(tender))
    assert verification.valid and not verification.passes_strict and verification.better_objective == 200


def test_infeasibility_passes_if_it_is_proven_and_is_invalid_if_an_award_is_at_hand():
    assert verify(INFEASIBLE, solve(INFEASIBLE)).passes_strict
    tender, conflict = gravel(*TWO_OFFERS), {"rules": [], "items": ["gravel"], "message": "Too few offers."}
    forged = without_an_award(tender) | {"status": "infeasible", "lower_bound": None, "conflict": conflict}
    (error,) = verify(tender, changed(forged, "certificate/proof", "search")).errors
    assert error == "status is 'infeasible', but letting in bid 'fair' gives 200"


def estimated(tender, payment):
    """The first bidder wins all, so that its VCG payment is the objective without it."""
    result = changed(solve(tender, payments="vcg").to_dict(), "certificate/proof_text", None)
    result["payments"] |= {"exact": False, "total": str(payment)}
    result["payments"]["bidders"][0] |= {"payment": str(payment), "objective_without": str(payment)}
    return result


@pytest.mark.parametrize("rules", [[], [{"limit": "winners", "max": 1}]], ids=["no rules", "a rule"])
def test_an_estimate_may_reach_the_reserves_but_not_pass_them(rules):
    tender = gravel(*TWO_OFFERS, reserve=25, rules=rules)
    errors = verify(tender, estimated(tender, 1001)).errors
    assert errors == ["bidder 'fair' is paid more than the reserves of its items"]
    verification = verify(tender, estimated(tender, 1000))
    assert verification.valid and verification.objections == ["payments"]
    note = "The objective without 'fair' is estimated at 1000, but letting in bid 'friend' gives 800."
    assert note in verification.notes


def test_without_time_a_proof_stays_claimed():
    verification = verify(INFEASIBLE, solve(INFEASIBLE), time_limit=0)
    assert verification.valid and verification.optimality == "claimed"
    assert "The time limit passed" in " ".join(verification.notes)


def test_a_proof_that_asks_for_an_endless_search_stays_claimed():
    verification = verify(*with_endless_proof(), time_limit=0.2)
    assert verification.valid and verification.optimality == "claimed" and not verification.passes_strict
