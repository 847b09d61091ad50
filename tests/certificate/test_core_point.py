"""Core payments are proven before they are rounded, so that rounding can hide no coalition."""

import random
from decimal import Decimal
from unittest.mock import patch

import pytest

from bidpack import Auction, BidpackError, InputError, prove, solve, verify
from bidpack.certificate.deadline import Deadline
from bidpack.certificate.proof.claims import Claim
from bidpack.certificate.proof.tree import is_refuted
from bidpack.solving.proving import native
from tests.auctions import auction_of, random_auction
from tests.certificate.forging import changed
from tests.tenders import FEATURES, MONEY_FEATURES, BruteForce, random_tender

# VCG is 401 and 279, and the core adds 30.5 to each. In hundreds, but never past the bids, VCG comes to
# 462 and 300, which the loser does not block; the core comes to 462 and 340.
SALE = auction_of(("north", "N", 462), ("south", "S", 340), ("both", "NS", 741))
SEVERAL_UNITS = Auction.from_dict(SALE.to_dict() | {"items": ["N", "S", {"id": "spare", "quantity": 2}]})


def proof_of_rounded_payments(auction, result):
    """As the second release wrote it."""
    with patch.object(native, "stands_for", return_value=True):
        return prove(auction, result)


def without_its_coalition(auction):
    result = solve(auction, payments="vcg", payment_increment="100").to_dict()
    result["payments"] |= {"rule": "core", "coalitions": []}
    return changed(changed(result, "stats/payments", "core"), "certificate/proof_text", None)


@pytest.mark.parametrize("auction", [SALE, SEVERAL_UNITS], ids=["by cliques", "by a tree"])
def test_a_coalition_that_rounding_hides_is_found(auction):
    honest, forged = solve(auction, payments="core", payment_increment="100"), without_its_coalition(auction)
    assert [entry.payment for entry in honest.payments.bidders] == [462, 340]
    assert [entry["payment"] for entry in forged["payments"]["bidders"]] == ["462", "300"]
    assert verify(auction, honest).passes_strict
    (error,) = verify(auction, forged, proof_of_rounded_payments(auction, forged)).errors
    assert "blocks the core payments before they are rounded" in error
    with pytest.raises(BidpackError, match="wrong about the core"):
        prove(auction, forged)


def test_a_proof_cannot_name_amounts_that_hide_the_coalition():
    forged = without_its_coalition(SALE)
    proof = proof_of_rounded_payments(SALE, forged)
    for amounts, fault in [
        (b'{"north":"0","south":"40"}', "before they are rounded"),
        (b'{"north":"0"}', "an amount for each winner"),
        (b'{"north":"0","south":"-40"}', "an amount for each winner"),
    ]:
        named = proof.replace(b'["unblocked"]', b'["unblocked",' + amounts + b"]")
        assert fault in verify(SALE, forged, named).errors[0]


def test_a_solve_that_misses_a_coalition_keeps_the_proof_of_its_allocation():
    auction = auction_of(("p", "AB", 2), ("q", "BC", 2), ("r", "AC", 2))
    with patch.object(native, "_core_lines", side_effect=native.HiddenCoalitionError):
        verification = verify(auction, solve(auction, payments="core"))
    assert (verification.optimality, verification.payments) == ("proven", "claimed")


@pytest.mark.parametrize("kind", ["sell", "buy", "packing"])
@pytest.mark.parametrize(
    "seeds",
    [pytest.param(range(6), id="few"), pytest.param(range(6, 100), id="many", marks=pytest.mark.slow)],
)
def test_right_payments_are_proven_by_new_and_by_released_proofs(kind, seeds):
    rounded = 0
    for seed in seeds:
        if kind == "packing":
            auction = random_auction(seed)
        else:
            auction = random_tender(seed, kind, [name for name in MONEY_FEATURES if name != "rules"])
        try:
            result = solve(auction, payments="core", payment_increment=["0.5", "7"][seed % 2])
        except InputError:
            continue
        if result.winners:
            assert verify(auction, result).payments == "proven", seed
            assert verify(auction, result, proof_of_rounded_payments(auction, result)).payments == "proven"
            rounded += b'["unblocked",' in result.proof
    assert rounded


@pytest.mark.parametrize("direction", ["sell", "buy"])
@pytest.mark.parametrize(
    "seeds",
    [pytest.param(range(24), id="few"), pytest.param(range(24, 600), id="many", marks=pytest.mark.slow)],
)
def test_the_checkers_own_search_agrees_with_brute_force(direction, seeds):
    for seed in seeds:
        features = FEATURES if seed % 2 else None
        tender = random_tender(
            seed, direction, features, random.Random(seed).choice(["cents", "ties", "wide"])
        )
        brute, auction = BruteForce(tender), Auction.from_dict(tender)
        values = sorted(set(brute.values.values()), reverse=True)[:2]
        targets = [None, *(Decimal(value.numerator) / value.denominator * brute.sign for value in values)]
        refuted = [is_refuted(Claim(auction, target), Deadline(), by_cliques=False) for target in targets]
        assert refuted == [bool(values), False, True][: len(targets)], seed
