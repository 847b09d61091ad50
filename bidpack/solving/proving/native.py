"""The proof of a result: its allocation, and then its payments, for as long as nodes and time last."""

import gzip
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from math import inf

from bidpack.certificate.proof.claims import Claim, unblocked
from bidpack.certificate.proof.core_point import Point, kept_as_paid, stand_in, stands_for
from bidpack.certificate.proof.lines import MAX_BYTES, MAX_LINE, proof_text
from bidpack.kernels.stop_flag import StopFlag
from bidpack.model.auction import Auction
from bidpack.model.award import Award, award_of
from bidpack.model.core_weights import core_weights
from bidpack.model.errors import quoted
from bidpack.model.money import decimal_places, difference, format_amount
from bidpack.model.options import SEARCHED_PAYMENTS
from bidpack.model.result import MAX_SMALL_PROOF, Result
from bidpack.solver.budget import Budget
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.payoffs import BlockingCoalition
from bidpack.solving.proving.claims import FalseClaimError, Line, NodeBudget, prove_claim


class HiddenCoalitionError(FalseClaimError):
    """Some coalition blocks the exact core point, if perhaps not the rounded payments."""


def native_proof(
    auction: Auction, result: Result, node_budget: NodeBudget, stop: StopFlag, *, with_payments: bool = True
) -> bytes | None:
    """None unless the allocation is proven within the limits. Gzipped if long. Raises FalseClaimError."""
    lines: list[Line] = []
    if not result.is_proven_by_prices:
        with _about("the allocation"):
            proven = prove_claim(Claim(auction, result.objective), node_budget, stop)
        if proven is None:
            return None
        lines += [
            ["allocation", None if result.objective is None else format_amount(result.objective)],
            *proven.lines,
        ]
    if (
        with_payments
        and result.payments.rule in SEARCHED_PAYMENTS
        and result.payments.exact
        and result.winners
    ):
        lines += _payment_lines(auction, result, node_budget, stop) or []
    text = proof_text(result, lines)
    if len(text) > MAX_BYTES or max(map(len, text.splitlines(keepends=True))) > MAX_LINE:
        return None
    return text if len(text) <= MAX_SMALL_PROOF else gzip.compress(text, compresslevel=4, mtime=0)


@contextmanager
def _about(what: str) -> Iterator[None]:
    try:
        yield
    except FalseClaimError as error:
        raise FalseClaimError(f"the result is wrong about {what}: {error}") from None


def _payment_lines(
    auction: Auction, result: Result, node_budget: NodeBudget, stop: StopFlag
) -> list[Line] | None:
    lines: list[Line] = []
    for entry in result.payments.bidders:
        with _about(f"the objective without {quoted(entry.bidder)}"):
            claim = Claim(auction.without(entry.bidder), entry.objective_without)
            proven = prove_claim(claim, node_budget, stop, with_witness=True)
        if proven is None or proven.witness is None:
            return None
        witness = {auction.bids[position].id: times for position, times in proven.witness.items()}
        lines += [["without", entry.bidder, witness], *proven.lines]
    if result.payments.rule != "core":
        return lines
    core = _core_lines(award_of(auction, result), result, node_budget, stop)
    return None if core is None else lines + core


def _core_lines(award: Award, result: Result, node_budget: NodeBudget, stop: StopFlag) -> list[Line] | None:
    if (found := _nearest(award, result, stop)) is None:
        return None
    point, nearest = found
    kept = kept_as_paid(result)
    if stands_for(kept, point, award.auction):
        opening: Line = ["unblocked"]
        with _about("the core, where the winners would not come first"):
            proven = prove_claim(unblocked(award, kept), node_budget, stop)
    else:
        kept = stand_in(point, award.auction)
        opening = ["unblocked", {bidder: format_amount(amount) for bidder, amount in kept.items()}]
        try:
            proven = prove_claim(unblocked(award, kept), node_budget, stop)
        except FalseClaimError:
            raise HiddenCoalitionError(
                "the result is wrong about the core: a coalition that it leaves out blocks the payments "
                "before they are rounded"
            ) from None
    return None if proven is None else [opening, *proven.lines, nearest]


def _nearest(award: Award, result: Result, stop: StopFlag) -> tuple[Point, Line] | None:
    """The coalitions that bind are enough to find the point again, with its multipliers."""
    coalitions = result.payments.coalitions or []
    vcg = {
        e.bidder: difference(e.bid_total, e.vcg_payment or Decimal(0)).copy_abs()
        for e in result.payments.bidders
    }
    blocking = [
        BlockingCoalition(frozenset(one.payers), award.gain_over(one.objective), {}) for one in coalitions
    ]
    weights = core_weights(award, result.stats.core_weights if any(vcg.values()) else "equal")
    point = CorePoint(vcg, weights, decimal_places([*vcg.values(), *(one.loss for one in blocking)]))
    point.enforce(blocking, Budget(inf, interrupted=lambda: bool(stop[0])))
    if stop[0]:
        return None
    k, multipliers = point.multipliers()
    # Of two coalitions that demand the same of the same payers, the first takes the multipliers.
    pairs = [multipliers.pop((one.payers, one.loss), (Fraction(0), Fraction(0))) for one in blocking]
    squares, shares = [str(square) for square, _ in pairs], [str(share) for _, share in pairs]
    return point.exact, ["nearest", str(k), squares, shares]
