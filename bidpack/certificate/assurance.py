"""How much of what a sound result claims is proven, and whether the rest is easily refuted."""

from collections.abc import Iterator
from decimal import Decimal

from bidpack.certificate.exchanges import beating
from bidpack.certificate.faults import Faults
from bidpack.certificate.proof.check import Shown, check_proof
from bidpack.certificate.proof.lines import ProofError
from bidpack.certificate.verify_award import award_of
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.errors import quoted
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING
from bidpack.model.money import difference, format_amount
from bidpack.model.result import Result
from bidpack.model.rule import in_a_list
from bidpack.model.verification import Assurance, Verification

# Exchanges are tried on this many bids in all, so that a check stays quick.
_MAX_BIDS_TRIED = 200_000
_MAX_BIDS_TRIED_FOR_PAYMENTS = 20_000


def assure(auction: Auction, result: Result, proof: bytes | None) -> Verification:
    award = award_of(auction, result) if result.has_allocation else None
    try:
        shown = Shown() if proof is None else check_proof(auction, award, result, proof)
    except ProofError as error:
        return Verification(valid=False, errors=[str(error)], notes=[])
    optimality: Assurance = "claimed" if result.status in ("optimal", "infeasible") else "not_claimed"
    is_priced = result.certificate.proof == "prices" and result.bound == result.objective
    if optimality == "claimed" and (shown.allocation or is_priced):
        optimality = "proven"
    payments: Assurance = "claimed" if award and result.payments.exact else "not_claimed"
    needs_no_proof = result.payments.rule == "pay_as_bid" or not result.winners
    if payments == "claimed" and (needs_no_proof or (shown.payments and optimality == "proven")):
        payments = "proven"
    if award and (errors := list(_refutations(award, result, optimality, payments))):
        return Verification(valid=False, errors=errors, notes=[])
    notes = [*_allocation_notes(result, optimality), *_other_notes(result, payments)]
    return Verification(valid=True, optimality=optimality, payments=payments, errors=[], notes=notes)


def _refutations(award: Award, result: Result, optimality: Assurance, payments: Assurance) -> Faults:
    auction, searched = award.auction, result.certificate.search_bound
    is_doubted = optimality != "proven" and searched is not None and len(auction.bids) <= _MAX_BIDS_TRIED
    if is_doubted and searched is not None and (better := beating(award, searched)):
        yield f"the search's bound is {format_amount(searched)}, but {_exchange(award, better)}"
    entries = result.payments.bidders if payments == "claimed" else []
    for entry in entries[: _MAX_BIDS_TRIED_FOR_PAYMENTS // max(len(auction.bids), 1)]:
        others = {
            at: times for at, times in award.quantities.items() if auction.bids[at].bidder != entry.bidder
        }
        claimed = entry.objective_without
        if claimed is not None and (
            better := beating(Award(auction.without(entry.bidder), others), _lenient(result, claimed))
        ):
            stated = f"the objective without {quoted(entry.bidder)} is given as {format_amount(claimed)}"
            yield f"{stated}, but {_exchange(award, better)}"


def _lenient(result: Result, claimed: Decimal) -> Decimal:
    """A result may say that its searches hold only within a tolerance."""
    if not any(notice.code == TOLERANCE_WARNING for notice in result.warnings):
        return claimed
    margin = abs(result.objective or claimed) * Decimal(str(MAX_TOLERANCE))
    return difference(claimed, -margin if result.direction == "sell" else margin)


def _exchange(award: Award, better: Award) -> str:
    added = [
        quoted(award.auction.bids[at].id)
        for at, times in better.quantities.items()
        if times > award.quantities.get(at, 0)
    ]
    cause = f"letting in {in_a_list(added, 5)}" if added else "the other winners' award"
    return f"{cause} gives {format_amount(better.objective)}"


def _allocation_notes(result: Result, optimality: Assurance) -> Iterator[str]:
    certificate, is_sale = result.certificate, result.direction == "sell"
    unchecked = "rests on a search, of which no proof was given; `bidpack prove` makes one."
    if result.bound is None:
        yield (
            "The proof shows that there is no allocation."
            if optimality == "proven"
            else f"That there is no allocation {unchecked}"
        )
        return
    if optimality == "proven":
        means = "prices prove" if certificate.proof == "prices" else "proof shows"
        yield f"The {means} that no allocation is better."
        return
    if optimality == "claimed" and result.objective is not None:
        if shortfall := difference(result.bound, result.objective).copy_abs():
            room = f"{format_amount(shortfall)} {'more' if is_sale else 'less'}"
            yield f"Optimal only within a tolerance: up to {room} may be possible."
        if certificate.proof == "search":
            yield f"Optimality {unchecked}"
    elif certificate.search_bound is not None:
        yield f"{'upper' if is_sale else 'lower'}_bound rests on a search, which verify cannot replay."
    else:
        yield "The result does not claim to be optimal."
    limit = f"{'exceeds' if is_sale else 'has an objective below'} {format_amount(certificate.price_bound)}"
    yield f"The prices prove that no allocation {limit}."


def _other_notes(result: Result, payments: Assurance) -> Iterator[str]:
    if result.payments.rule != "pay_as_bid" and result.winners:
        if payments != "proven":
            yield "Payments are within their limits and sum to the total; their searches were not checked."
        elif result.payments.rule == "vcg":
            yield "The proof shows the best objective without each winner, and so each VCG payment."
        else:
            yield "The proof shows that the payments are the nearest to VCG of the least that none can block."
    if any(rule.cost is not None for rule in result.rules):
        yield "The costs of the rules rest on searches, which verify cannot replay."
