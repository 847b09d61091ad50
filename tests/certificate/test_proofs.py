"""Proofs: true claims get one, and no false claim passes, whatever is done to the proof."""

import gzip
import json
import random
import re
import tracemalloc
from decimal import Decimal

import pytest

from benchmarks.generators import generate
from bidpack import Auction, BidpackError, InputError, prove, solve, verify
from bidpack.certificate.proof.claims import Claim
from bidpack.certificate.proof.lines import Lines, ProofError
from bidpack.certificate.proof.tree import TreeChecker
from bidpack.kernels.stop_flag import new_stop_flag
from bidpack.solving.proving import claims
from tests.auctions import HARBOUR, PRICES, auction_of, random_auction
from tests.certificate.forging import changed
from tests.certificate.test_verify import RING
from tests.tenders import FEATURES, MONEY_FEATURES, BruteForce, random_tender


def text_of(lines):
    return b"".join(json.dumps(line).encode() + b"\n" for line in lines)


def holds(claim, lines):
    try:
        TreeChecker(claim, Lines(text_of(lines))).check()
    except ProofError:
        return False
    return True


def mutated(lines, rng):
    lines, at = json.loads(json.dumps(lines)), rng.randrange(len(lines))
    line = lines[at]
    match rng.randrange(5):
        case 0:
            del lines[at]
        case 1:
            lines.insert(rng.randrange(len(lines)), line)
        case 2:
            line[0] = rng.choice(["prices", "empty", "split", "cliques", "rows", "columns"])
        case _:
            part = line[-1] if isinstance(line[-1], list) and line[-1] else line
            at = rng.randrange(len(part))
            near = [part[at] + 1, part[at] - 1, -part[at], part[at] * 2] if type(part[at]) is int else []
            part[at] = rng.choice([*near, *near, 0, -1, 10**30, 0.5, None, True, "x", [], [[]], {}])
    return lines


@pytest.mark.parametrize("prices", PRICES)
def test_small_sales_are_proven_with_their_core_payments(prices):
    for seed in range(25):
        auction = random_auction(seed, prices)
        verification = verify(auction, solve(auction, payments="core").to_dict())
        assert (verification.optimality, verification.payments) == ("proven", "proven"), seed


@pytest.mark.parametrize("direction", [pytest.param("sell", marks=pytest.mark.slow), "buy"])
def test_tenders_are_proven_or_proven_infeasible(direction):
    seen = set()
    for seed in range(45):
        tender = random_tender(seed, direction, MONEY_FEATURES, ["cents", "ties", "wide"][seed % 3])
        try:
            result = solve(tender, payments=["vcg", "core"][seed % 2])
        except InputError:
            result = solve(tender)
        verification = verify(tender, result.to_dict())
        assert verification.optimality == "proven" and not verification.has_claims, seed
        seen.add(result.status)
    assert seen == {"optimal", "infeasible"}


@pytest.mark.parametrize("direction", ["sell", pytest.param("buy", marks=pytest.mark.slow)])
def test_no_mutation_of_a_real_proof_shows_a_false_claim(direction):
    rng, tried = random.Random(direction), 0
    for seed in range(40):
        tender = random_tender(seed, direction, FEATURES if seed % 4 else ["xor", "reserves"])
        brute, auction = BruteForce(tender), Auction.from_dict(tender)
        if len(values := sorted(set(brute.values.values()))) < 2:
            continue
        best, second = (Decimal(v.numerator) / v.denominator * brute.sign for v in values[:-3:-1])
        lines = claims.prove_claim(Claim(auction, best), claims.NodeBudget(10**6), new_stop_flag()).lines
        assert holds(Claim(auction, best), lines)
        for attempt in range(40):
            forged = mutated(lines, rng) if attempt else lines
            assert not holds(Claim(auction, second), forged) and not holds(Claim(auction, None), forged)
        tried += 1
    assert tried >= 10


@pytest.mark.parametrize("kind", ["dense", "slots"])
@pytest.mark.slow
def test_an_old_result_is_proven_later(kind):
    auction = generate(kind, 80, 400)
    result = solve(auction, payments="vcg", time_limit=600).to_dict()
    assert verify(auction, result).payments == "claimed"
    assert not verify(auction, result, prove(auction, result)).has_claims
    assert prove(auction, result, time_limit=0) is None or result["certificate"]["proof"] == "prices"


def test_a_forged_optimum_is_refuted_without_a_proof():
    honest = [("p", "AB", 2), ("q", "BC", 2), ("r", "AC", 2)]
    auction = auction_of(*honest, ("s", "ABC", "2.5"))
    genuine = solve(auction).to_dict()
    forged = genuine | {"revenue": "2", "objective": "2", "upper_bound": "2"}
    loser = solve(auction_of(*honest)).to_dict()
    forged |= {name: loser[name] for name in ("winners", "unsold", "unawarded", "payments")}
    forged["certificate"] = genuine["certificate"] | {
        "partition": loser["certificate"]["partition"],
        "local_maximizer": loser["certificate"]["local_maximizer"],
        "search_bound": "2",
        "proof_text": None,
    }
    assert "gives 2.5" in verify(auction, forged).errors[0]


def test_a_vcg_figure_that_is_too_high_stays_claimed_and_cannot_be_proven():
    auction = auction_of(("p", "A", 8), ("q", "B", 6), ("r", "AB", 10))
    genuine = forged = solve(auction, payments="vcg").to_dict()
    for pointer, value in [("bidders/0/objective_without", "11"), ("bidders/0/payment", "5"), ("total", "7")]:
        forged = changed(forged, f"payments/{pointer}", value)
    assert "without the bidder" in verify(auction, forged).errors[0]
    forged = changed(forged, "certificate/proof_text", None)
    assert verify(auction, genuine).payments == "proven" and verify(auction, forged).payments == "claimed"
    with pytest.raises(BidpackError, match="wrong about the objective without 'p'"):
        prove(auction, forged)


def test_core_payments_elsewhere_in_the_core_are_not_proven():
    auction = auction_of(("p", "A", 8), ("q", "B", 6), ("r", "AB", 10))
    genuine = solve(auction, payments="core").to_dict()
    moved = changed(changed(genuine, "payments/bidders/0/payment", "7"), "payments/bidders/1/payment", "3")
    assert not verify(auction, moved)
    assert verify(auction, changed(moved, "certificate/proof_text", None)).payments == "claimed"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda proof: proof[:-8], "ends too soon"),
        (lambda proof: gzip.compress(proof)[:-30], "cut short"),
        (lambda proof: b"\xff" + proof, "not a line"),
        (lambda proof: b"[" * 10**6, "not a line"),
        (lambda proof: proof.replace(b",2,", b",9,", 1), "version"),
        (lambda proof: proof.replace(b',2,"', b',2,"0', 1), "another auction"),
        (lambda proof: proof.replace(b'"allocation","2"', b'"allocation","3"'), "does not make this claim"),
    ],
    ids=[
        "no last line",
        "a cut gzip file",
        "not UTF-8",
        "deep nesting",
        "an unknown version",
        "another hash",
        "another objective",
    ],
)
def test_a_damaged_proof_is_refused_at_its_line(damage, cause):
    auction = auction_of(*RING)
    result = solve(auction)
    (error,) = verify(auction, result, damage(result.proof)).errors
    assert error.startswith("proof, line ") and cause in error


def test_a_proof_that_unpacks_without_end_is_refused_in_little_memory():
    auction, bomb = auction_of(*RING), gzip.compress(b" " * 2**24) * 200
    result = solve(auction)
    tracemalloc.start()
    errors = verify(auction, result, bomb).errors
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "this is larger" in errors[0] and peak < 2**26


def test_an_unfinished_result_has_nothing_to_prove():
    auction = generate("triples", 200, 2000)
    with pytest.raises(InputError, match="solve it for longer"):
        prove(auction, solve(auction, max_iterations=1))


def test_the_manuals_example_holds():
    proof = re.search(
        r'```\n(\["bidpack-proof.*?)```', (HARBOUR.parents[1] / "docs/proofs.md").read_text("utf-8"), re.S
    )[1]
    offers = [("a", 2, 5), ("b", 2, 4), ("c", 1, 1)]
    bids = [{"id": name, "items": {"X": units}, "price": price} for name, units, price in offers]
    auction = Auction(bids, items=[{"id": "X", "quantity": 3}])
    assert verify(auction, solve(auction), proof.encode()).optimality == "proven"


@pytest.mark.parametrize("kind", ["decay", "slots", "routes"])
@pytest.mark.slow
def test_trees_with_reduced_cost_fixing_prove_each_marginal_economy(kind):
    auction = generate(kind, 60, 210)
    result = solve(auction, payments="vcg", prove=True, time_limit=600)
    assert verify(auction, result).payments == "proven"
