"""VCG and core discounts, each from a solve of a variant of the auction."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction

from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award, Quantities
from bidpack.model.core_weights import core_weights
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.money import exactly
from bidpack.model.options import Options
from bidpack.model.payments import CORE_PLACES
from bidpack.model.reserve_limits import is_beyond, reserve_limits
from bidpack.solver.budget import Budget
from bidpack.solving.monitor import Progressed
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.discounts import Challenge, Discounts
from bidpack.solving.program.subsolve import Subsolve

_VCG_SHARE_OF_CORE = 0.6
_SPARE_DIGITS = 3


class Charging:
    """Every allocation that a sub-solve finds is kept: each is a rival offer, and may even be the best.

    No objective has more than `places` decimals. `adopt` makes the award of a new best allocation.
    """

    def __init__(
        self,
        award: Award,
        places: int,
        options: Options,
        adopt: Callable[[Quantities], Award],
        progressed: Progressed,
    ) -> None:
        self.award = award
        self._auction, self._options = award.auction, options
        self._adopt, self._progressed = adopt, progressed
        self._found, self._places = [award], places
        self._absences: dict[str, Subsolve] = {}
        self._rounds = 0

    def run(self, budget: Budget) -> Discounts:
        """Raises InputError if the auction cannot do without some winner."""
        is_core = self._options.payments == "core"
        while True:
            award = self.award
            self._solve_absences(budget.share(_VCG_SHARE_OF_CORE) if is_core else budget)
            self._fall_back_on_reserves()
            vcg = self._vcg()
            discounts = Discounts(vcg, vcg, [], proven=True, rounded=False)
            if self.award is award and is_core and any(vcg.values()):
                discounts = self._core(vcg, budget)
            if self.award is not award:
                continue
            absences = [self._absences.get(bidder) for bidder in award.spends]
            settled = all(absence and absence.incumbent.proven for absence in absences)
            if settled or not (is_core and discounts.proven and self._can_go_on(budget)):
                rounded = discounts.rounded or any(absence and absence.is_rounded for absence in absences)
                return discounts._replace(proven=settled and discounts.proven, rounded=rounded)

    def _can_go_on(self, budget: Budget) -> bool:
        return budget.max_iterations is None and not self._options.gap and not budget.is_spent()

    def _solve_absences(self, budget: Budget) -> None:
        winners = list(self.award.spends)
        while pending := [
            b for b in winners if b not in self._absences or not self._absences[b].incumbent.done
        ]:
            for number, bidder in enumerate(pending):
                if budget.is_spent():
                    return
                self._progressed(len(winners) - len(pending) + number, len(winners))
                # Twice the even share: most end early, and one that is cut short is wasted.
                self._solve_absence(bidder, budget.share(min(1.0, 2 / (len(pending) - number))))
            if not self._can_go_on(budget):
                return

    def _solve_absence(self, bidder: str, budget: Budget) -> None:
        if bidder not in self._absences:
            self._absences[bidder] = Subsolve(self._auction.without(bidder), self._options.gap)
        absence = self._absences[bidder].run(budget, (award.quantities for award in self._found))
        if absence.incumbent.infeasible:
            remedy = "give its items a reserve, " if self._auction.direction == "buy" else ""
            message = (
                f"without bidder {quoted(bidder)} the auction is infeasible, so its {self._options.payments} "
                f"payment has no limit; {remedy}loosen the rules, or use the payments 'pay_as_bid'"
            )
            raise InputError([Problem("payments", message)])
        self._keep(absence.quantities)

    def _keep(self, quantities: Quantities | None) -> Award | None:
        if quantities is None:
            return None
        self._found.append(award := Award(self._auction, quantities))
        if award.gain_over(self.award.objective) > 0:
            self.award = self._adopt(quantities)
            self._found.append(self.award)
        return award

    def _fall_back_on_reserves(self) -> None:
        """A search that was cut short may have missed that a winner can simply be left out."""
        award = self.award
        limits, sign = reserve_limits(award), -1 if self._auction.direction == "sell" else 1
        for bidder, kept in self._vcg().items():
            with exactly():
                payment = award.bid_totals[bidder] + sign * kept
            if is_beyond(payment, limits.get(bidder), award) and is_allocation(rest := award.without(bidder)):
                self._keep(rest.quantities)

    def _vcg(self) -> dict[str, Decimal]:
        losses = [(self.award.gain_over(other.objective), other) for other in self._found]
        without = {b: [loss for loss, other in losses if b not in other.spends] for b in self.award.spends}
        return {bidder: min(found) for bidder, found in without.items() if found}

    def _core(self, vcg: Mapping[str, Decimal], budget: Budget) -> Discounts:
        """Ends early if it finds a better allocation."""
        award, places = self.award, self._places
        point, finest = (
            CorePoint(vcg, core_weights(award, self._options.core_weights), places),
            max(places, CORE_PLACES) + _SPARE_DIGITS,
        )
        point.withstand([self._challenge(other, vcg) for other in self._found], budget)
        while not budget.is_spent():
            self._rounds += 1
            self._progressed(len(vcg) + self._rounds - 1, len(vcg) + self._rounds)
            # A winner joins a coalition only if it keeps its discount there (Day and Raghavan).
            surcharges = _surcharges(point, finest)
            strongest = Subsolve(self._auction, self._options.gap, surcharges).run(budget, [award.quantities])
            rival = self._keep(strongest.quantities)
            if self.award is not award or rival is None:
                break
            if not point.withstand([self._challenge(rival, vcg)], budget):
                return point.settled(finest, proven=strongest.incumbent.proven, rounded=strongest.is_rounded)
        return point.settled(finest, proven=False, rounded=False)

    def _challenge(self, other: Award, vcg: Mapping[str, Decimal]) -> Challenge:
        won = self.award.quantities
        changes = {at: other.quantities.get(at, 0) for at in won.keys() | other.quantities.keys()}
        return Challenge(
            frozenset(vcg.keys() - other.spends.keys()),
            self.award.gain_over(other.objective),
            {position: times for position, times in changes.items() if times != won.get(position, 0)},
        )


def _surcharges(point: CorePoint, places: int) -> Mapping[str, Fraction]:
    """The exact discounts, unless their common denominator is longer than so many decimals."""
    is_short = math.lcm(*(discount.denominator for discount in point.exact.values())) <= 10**places
    discounts = point.exact if is_short else point.rounded(places)
    return {bidder: Fraction(discount) for bidder, discount in discounts.items() if discount}
