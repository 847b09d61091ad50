"""Checking a whole proof against a result whose allocation and figures are known to be right."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from bidpack.certificate.deadline import Deadline, OutOfTimeError
from bidpack.certificate.program import program_versions
from bidpack.certificate.proof.claims import Claim, unblocked
from bidpack.certificate.proof.core_point import Point, kept_as_paid, stand_in, stands_for
from bidpack.certificate.proof.lines import Lines
from bidpack.certificate.proof.nearest import check_nearest
from bidpack.certificate.proof.tree import TreeChecker, is_refuted
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award
from bidpack.model.money import format_amount
from bidpack.model.result import Result

_AMOUNT = re.compile(r"[0-9]{1,4000}(\.[0-9]{1,4000})?")


class Shown(NamedTuple):
    allocation: bool = False
    """That the allocation is the best, or that there is none."""
    payments: bool = False
    """That VCG or core payments are the right ones for it."""


def check_proof(award: Award, result: Result, proof: bytes, deadline: Deadline) -> Shown:
    """Raises ProofError. A claim stays unproven if the proof leaves it out, or time runs out first."""
    checker = _Checker(award, result, Lines(proof, deadline))
    with suppress(OutOfTimeError):
        checker.read()
        return Shown(checker.shows_allocation, checker.shows_payments())
    return Shown(checker.shows_allocation)


class _Checker:
    def __init__(self, award: Award, result: Result, lines: Lines) -> None:
        self._auction, self._award, self._result, self._lines = award.auction, award, result, lines
        self._is_core = result.has_allocation and result.payments.rule == "core" and result.payments.exact
        self._without = {entry.bidder: entry.objective_without for entry in result.payments.bidders}
        self.shows_allocation = False
        self._shown_without: set[str] = set()
        self._point: Point | None = None
        self._unblocked: dict[str, Decimal] | None = None
        self._was_by_cliques = False

    def read(self) -> None:
        lines, result = self._lines, self._result
        lines.read_header(result.certificate.auction_sha256)
        if lines.version not in program_versions(self._auction):
            raise lines.fault(f"this auction does not have a program of version {lines.version}")
        objective = None if result.objective is None else format_amount(result.objective)
        while (line := lines.next()) != ["end"]:
            if line == ["allocation", objective]:
                TreeChecker(Claim(self._auction, result.objective), lines).check()
                self.shows_allocation = True
            elif line[0] == "without" and self._without.get(lines.fields(line, str, dict)[0]) is not None:
                self._check_without(*line[1:])
            elif line[0] == "unblocked" and self._is_core:
                self._check_unblocked(line)
            elif line[0] == "nearest" and self._is_core:
                self._point = check_nearest(self._award, result, lines, line)
            else:
                raise lines.fault("the result does not make this claim")

    def shows_payments(self) -> bool:
        if self._shown_without != self._without.keys():
            return False
        if not self._is_core:
            return True
        if self._point is None or self._unblocked is None:
            return False
        # Earlier releases showed only that nothing blocks the rounded payments, and left the rest to us.
        if not stands_for(self._unblocked, self._point, self._auction):
            claim = unblocked(self._award, stand_in(self._point, self._auction))
            if is_refuted(claim, self._lines.deadline, by_cliques=self._was_by_cliques):
                raise self._lines.fault(
                    "a coalition that the result leaves out blocks the core payments before they are rounded"
                )
        return True

    def _check_without(self, bidder: str, won: dict[str, Any]) -> None:
        claim, lines = Claim(self._auction.without(bidder), self._without[bidder]), self._lines
        positions = {bid.id: position for position, bid in enumerate(claim.auction.bids)}
        if not all(bid in positions and type(n) is int and 0 < n < 2**63 for bid, n in won.items()):
            raise lines.fault("an allocation maps the ids of bids to their quantities")
        witness = Award(claim.auction, {positions[bid]: times for bid, times in won.items()})
        if not is_allocation(witness) or witness.objective != claim.target:
            raise lines.fault(
                "this is no allocation with the objective that the result gives without the bidder"
            )
        TreeChecker(claim, lines).check()
        self._shown_without.add(bidder)

    def _check_unblocked(self, line: list[Any]) -> None:
        kept = kept_as_paid(self._result)
        if line[1:]:
            (amounts,) = self._lines.fields(line, dict)
            if amounts.keys() != kept.keys() or not all(
                type(amount) is str and _AMOUNT.fullmatch(amount) for amount in amounts.values()
            ):
                raise self._lines.fault("the line must give an amount for each winner, and for no one else")
            kept = {bidder: Decimal(amount) for bidder, amount in amounts.items()}
        tree = TreeChecker(unblocked(self._award, kept), self._lines)
        tree.check()
        self._unblocked, self._was_by_cliques = kept, tree.is_by_cliques
