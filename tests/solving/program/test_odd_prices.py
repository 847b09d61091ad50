"""One bid whose price is far out of line must not cost the award, nor its proof."""

from decimal import Decimal

import pytest

from benchmarks.general_generators import generate_general
from bidpack import Auction, prove, solve, verify
from tests.solving.program.test_against_brute_force import checked
from tests.tenders import FEATURES, random_tender

FREIGHT = generate_general("freight", 20).to_dict()


def with_bid(tender, price, items=None):
    first = tender["bids"][0]
    odd = {"id": "odd", "bidder": first["bidder"], "items": items or first["items"], "price": price}
    return tender | {"bids": [*tender["bids"], odd | {"xor_groups": [], "values": first.get("values", {})}]}


@pytest.mark.parametrize("direction", [pytest.param("sell", marks=pytest.mark.slow), "buy"])
@pytest.mark.parametrize("price", ["1e20", "999999999", "1e-38"])
def test_an_odd_price_agrees_with_brute_force(direction, price):
    for seed in range(15):
        features = [name for name in FEATURES if name != "steps"]
        checked(with_bid(random_tender(seed, direction, features, most_bids=5), price))


def test_a_ruinous_bid_stays_out_of_the_program_and_the_proof_holds():
    auction = Auction.from_dict(with_bid(FREIGHT, "1e20"))
    result = solve(auction, time_limit=600)
    assert result.winners == solve(FREIGHT, time_limit=600).winners
    assert result.objective < result.certificate.ceiling < Decimal("1e20")
    assert verify(auction, result, prove(auction, result)).optimality == "proven"


def test_a_ceiling_below_the_bound_is_refused():
    auction = Auction.from_dict(with_bid(FREIGHT, "1e20"))
    forged = solve(auction, time_limit=600).to_dict()
    forged["certificate"]["ceiling"] = "1"
    assert not verify(auction, forged)


def test_a_ruinous_bid_wins_where_nothing_else_will_do():
    tender = with_bid(FREIGHT, "1e20", {"solo": 1}) | {"items": [*FREIGHT["items"], {"id": "solo"}]}
    result = solve(tender, time_limit=600)
    assert result.status == "optimal" and result.certificate.ceiling is None
    assert "odd" in [winner.bid for winner in result.winners]
