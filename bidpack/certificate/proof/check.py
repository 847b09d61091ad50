"""Checking a whole proof against a result whose allocation and figures are known to be right."""

from typing import Any, NamedTuple

from bidpack.certificate.proof.claims import Claim, unblocked
from bidpack.certificate.proof.lines import Lines
from bidpack.certificate.proof.nearest import check_nearest
from bidpack.certificate.proof.tree import Cases
from bidpack.certificate.verify_award import feasibility_faults
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.money import format_amount
from bidpack.model.result import Result


class Shown(NamedTuple):
    allocation: bool = False
    """That the allocation is the best, or that there is none."""
    payments: bool = False
    """That VCG or core payments are the right ones for it."""


def check_proof(auction: Auction, award: Award | None, result: Result, proof: bytes) -> Shown:
    """Raises ProofError. A proof may leave out any claim, which then stays unproven."""
    lines, shown = Lines(proof), set[tuple[str, ...]]()
    lines.read_header(result.certificate.auction_sha256)
    objectives = {entry.bidder: entry.objective_without for entry in result.payments.bidders}
    is_core = result.payments.rule == "core" and result.payments.exact
    while (line := lines.next()) != ["end"]:
        word = line[0]
        if word == "allocation" and line[1:] == [
            None if result.objective is None else format_amount(result.objective)
        ]:
            Cases(Claim(auction, result.objective), lines).check()
        elif word == "without" and (target := objectives.get(lines.fields(line, str, dict)[0])) is not None:
            claim = Claim(auction.without(line[1]), target)
            _check_witness(claim, lines, line[2])
            Cases(claim, lines).check()
        elif line == ["unblocked"] and is_core and award:
            Cases(unblocked(auction, result), lines).check()
        elif word == "nearest" and is_core and award:
            check_nearest(award, result, lines, line)
        else:
            raise lines.fault("the result does not make this claim")
        shown.add((word, line[1]) if word == "without" else (word,))
    needed = {("without", bidder) for bidder in objectives} | (
        {("unblocked",), ("nearest",)} if is_core else set()
    )
    return Shown(("allocation",) in shown, needed <= shown)


def _check_witness(claim: Claim, lines: Lines, won: dict[str, Any]) -> None:
    positions = {bid.id: position for position, bid in enumerate(claim.auction.bids)}
    if not all(bid in positions and type(times) is int and 0 < times < 2**63 for bid, times in won.items()):
        raise lines.fault("an allocation maps the ids of bids to their quantities")
    witness = Award(claim.auction, {positions[bid]: times for bid, times in won.items()})
    if any(feasibility_faults(witness)) or witness.objective != claim.target:
        raise lines.fault("this is no allocation with the objective that the result gives without the bidder")
