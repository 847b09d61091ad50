"""The searches behind VCG and core payments on a program: each is a solve of a variant of the auction."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction

from bidpack.certificate.verify_award import is_allocation
from bidpack.model.auction import Auction
from bidpack.model.award import Award
from bidpack.model.errors import InputError, Problem, quoted
from bidpack.model.money import exactly
from bidpack.model.options import Options
from bidpack.model.payments import CORE_PLACES
from bidpack.model.reserve_limits import is_beyond, reserve_limits
from bidpack.solver.budget import Budget
from bidpack.solving.monitor import Progressed
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.payoffs import BlockingCoalition
from bidpack.solving.payments.searches import (
    SPARE_DIGITS,
    BetterAllocation,
    MostBlocking,
    VickreyPayoffs,
    can_search_again,
)
from bidpack.solving.program.subsolve import Subsolve


class ProgramPaymentSearches:
    """No objective has more than `places` decimals."""

    def __init__(self, auction: Auction, places: int, options: Options) -> None:
        self._auction, self._places, self._options = auction, places, options
        self._marginal_economies: dict[str, Subsolve] = {}
        # Every allocation that a search finds is a rival offer, and a start for the other searches.
        self._found: list[Award] = []

    def vickrey_payoffs(self, award: Award, budget: Budget, progressed: Progressed) -> VickreyPayoffs:
        self._found.append(award)
        self._solve_marginal_economies(list(award.spends), budget, progressed)
        _raise_if_beaten(award, self._found)
        self._fall_back_on_reserves(award)
        _raise_if_beaten(award, self._found)
        economies = [self._marginal_economies.get(bidder) for bidder in award.spends]
        return VickreyPayoffs(
            self._least_losses(award),
            proven=all(economy and economy.incumbent.proven for economy in economies),
            rounded=any(economy and economy.is_rounded for economy in economies),
        )

    def coalition_search(self, award: Award, payers: Iterable[str]) -> "ProgramCoalitionSearch":
        return ProgramCoalitionSearch(award, frozenset(payers), self._found, self._places, self._options.gap)

    def _solve_marginal_economies(self, winners: list[str], budget: Budget, progressed: Progressed) -> None:
        while pending := [bidder for bidder in winners if not self._is_solved(bidder)]:
            for number, bidder in enumerate(pending):
                if budget.is_spent():
                    return
                progressed(len(winners) - len(pending) + number, len(winners))
                # Twice the even share: most end early, and one that is cut short is wasted.
                self._solve_without(bidder, budget.share(min(1.0, 2 / (len(pending) - number))))
            if not can_search_again(budget, self._options.gap):
                return

    def _is_solved(self, bidder: str) -> bool:
        return bidder in self._marginal_economies and self._marginal_economies[bidder].incumbent.done

    def _solve_without(self, bidder: str, budget: Budget) -> None:
        if bidder not in self._marginal_economies:
            self._marginal_economies[bidder] = Subsolve(self._auction.without(bidder), self._options.gap)
        economy = self._marginal_economies[bidder].run(budget, (award.quantities for award in self._found))
        if economy.incumbent.infeasible:
            remedy = "give its items a reserve, " if self._auction.direction == "buy" else ""
            message = (
                f"without bidder {quoted(bidder)} the auction is infeasible, so its {self._options.payments} "
                f"payment has no limit; {remedy}loosen the rules, or use the payments 'pay_as_bid'"
            )
            raise InputError([Problem("payments", message)])
        if (quantities := economy.quantities) is not None:
            self._found.append(Award(self._auction, quantities))

    def _fall_back_on_reserves(self, award: Award) -> None:
        """A search that was cut short may have missed that a winner can simply be left out."""
        limits, sign = reserve_limits(award), -1 if self._auction.direction == "sell" else 1
        for bidder, payoff in self._least_losses(award).items():
            with exactly():
                payment = award.bid_totals[bidder] + sign * payoff
            if is_beyond(payment, limits.get(bidder), award) and is_allocation(rest := award.without(bidder)):
                self._found.append(rest)

    def _least_losses(self, award: Award) -> dict[str, Decimal]:
        """For each winner, how much worse the best allocation is that was found without it."""
        losses = [(award.gain_over(other.objective), other) for other in self._found]
        without = {
            bidder: [loss for loss, other in losses if bidder not in other.spends] for bidder in award.spends
        }
        return {bidder: min(found) for bidder, found in without.items() if found}


class ProgramCoalitionSearch:
    """Adds to `found` the allocations that it finds."""

    def __init__(
        self, award: Award, payers: frozenset[str], found: list[Award], places: int, gap: float
    ) -> None:
        self.amount_places = places
        self.search_places = max(places, CORE_PLACES) + SPARE_DIGITS
        self._award, self._payers, self._found, self._gap = award, payers, found, gap

    def known(self, budget: Budget) -> list[BlockingCoalition]:
        return list(map(self._coalition, self._found))

    def likely(self, point: CorePoint, budget: Budget) -> list[BlockingCoalition]:
        """A program has no search that is much quicker than the exact one."""
        return []

    def most_blocking(self, point: CorePoint, budget: Budget) -> MostBlocking:
        award = self._award
        search = Subsolve(award.auction, self._gap, self._surcharges(point)).run(budget, [award.quantities])
        if search.quantities is None:
            return MostBlocking([], proven=False, rounded=False)
        rival = Award(award.auction, search.quantities)
        self._found.append(rival)
        _raise_if_beaten(award, [rival])
        return MostBlocking([self._coalition(rival)], search.incumbent.proven, search.is_rounded)

    def _surcharges(self, point: CorePoint) -> Mapping[str, Fraction]:
        """Each winner's payoff: exact, unless their common denominator is too long."""
        denominator = math.lcm(*(payoff.denominator for payoff in point.exact.values()))
        payoffs = point.exact if denominator <= 10**self.search_places else point.rounded(self.search_places)
        return {bidder: Fraction(payoff) for bidder, payoff in payoffs.items() if payoff}

    def _coalition(self, rival: Award) -> BlockingCoalition:
        won = self._award.quantities
        changes = {at: rival.quantities.get(at, 0) for at in won.keys() | rival.quantities.keys()}
        return BlockingCoalition(
            self._payers.difference(rival.spends),
            self._award.gain_over(rival.objective),
            {position: times for position, times in changes.items() if times != won.get(position, 0)},
        )


def _raise_if_beaten(award: Award, others: list[Award]) -> None:
    best = max(others, key=lambda other: other.gain_over(award.objective))
    if best.gain_over(award.objective) > 0:
        raise BetterAllocation(best.quantities)
