"""Trying simple exchanges on a sound result. They refute what it claims, or qualify what it does not."""

from decimal import Decimal

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.exchanges import beating
from bidpack.certificate.ties import find_tie
from bidpack.model.award import Award
from bidpack.model.errors import quoted
from bidpack.model.gap import MAX_TOLERANCE, TOLERANCE_WARNING
from bidpack.model.money import difference, format_amount
from bidpack.model.result import Result
from bidpack.model.rule import in_a_list

# For all winners together, since each needs a pass over the bids.
_MAX_BIDS_FOR_PAYMENTS = 20_000


class Refutation:
    """`award` is empty if the result has none."""

    def __init__(self, award: Award, result: Result, deadline: Deadline) -> None:
        self._award, self._result, self._deadline = award, result, deadline
        self.errors: list[str] = []
        self.notes: list[str] = []
        self.better: Award | None = None
        self.objects_to_ties = False

    def try_allocation(self) -> None:
        """For a result whose optimality, or infeasibility, is not proven."""
        result, searched = self._result, self._result.certificate.search_bound
        better = beating(self._award, result.objective, self._deadline)
        if better is None:
            tried = "Simple exchanges" if self._deadline.was_met else "The exchanges that there was time for"
            sought = "a better allocation" if result.has_allocation else "an allocation"
            self.notes.append(f"{tried} did not find {sought}, which proves nothing.")
        elif result.status == "infeasible":
            self.errors.append(f"status is 'infeasible', but {self._exchange(better)}")
        elif searched is not None and better.gain_over(searched) > 0:
            bound = format_amount(searched)
            self.errors.append(f"the search's bound is {bound}, but {self._exchange(better)}")
        else:
            self.better = better
            found = "A better allocation exists" if result.has_allocation else "An allocation exists"
            self.notes.append(f"{found}: {self._exchange(better)}.")

    def try_ties(self, *, is_rule_named: bool) -> None:
        """For an optimal result. Only a tie rule that someone named has to be carried through."""
        ties = self._result.ties
        if not (tie := find_tie(self._award, self._result.stats, self._deadline)):
            return
        exchange = f"{self._exchange(tie.other)} as well"
        if tie.is_preferred and ties.settled:
            self.errors.append(f"the tie is called settled, but {exchange}, and the tie rule prefers that")
        elif ties.unique:
            self.objects_to_ties = True
            self.notes.append(f"The result says that no other allocation is as good, but {exchange}.")
        elif tie.is_preferred:
            self.objects_to_ties = is_rule_named
            self.notes.append(f"The tie was left unsettled: {exchange}, and the tie rule prefers that.")

    def try_payments(self) -> None:
        """For VCG or core payments that are not proven."""
        auction, payments = self._award.auction, self._result.payments
        for entry in payments.bidders[: _MAX_BIDS_FOR_PAYMENTS // max(len(auction.bids), 1)]:
            if (claimed := entry.objective_without) is None:
                continue
            others = Award(auction.without(entry.bidder), self._award.without(entry.bidder).quantities)
            if better := beating(others, self._lenient(claimed), self._deadline):
                without = f"objective without {quoted(entry.bidder)}"
                figures = f"{format_amount(claimed)}, but {self._exchange(better)}"
                if payments.exact:
                    self.errors.append(f"the {without} is given as {figures}")
                else:
                    self.notes.append(f"The {without} is estimated at {figures}.")

    def _lenient(self, claimed: Decimal) -> Decimal:
        """A result may say that its searches hold only within a tolerance."""
        result = self._result
        if not any(notice.code == TOLERANCE_WARNING for notice in result.warnings):
            return claimed
        margin = abs(result.objective or claimed) * Decimal(str(MAX_TOLERANCE))
        return difference(claimed, -margin if result.direction == "sell" else margin)

    def _exchange(self, other: Award) -> str:
        bids, before, after = self._award.auction.bids, self._award.quantities, other.quantities
        added = [quoted(bids[at].id) for at, times in after.items() if times > before.get(at, 0)]
        dropped = [quoted(bids[at].id) for at in before if at not in after]
        verb, names = ("letting in", added) if added else ("leaving out", dropped)
        noun = "bid" if len(names) == 1 else "bids"
        return f"{verb} {noun} {in_a_list(names, 5)} gives {format_amount(other.objective)}"
