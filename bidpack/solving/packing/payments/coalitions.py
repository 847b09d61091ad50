"""Blocking coalitions: finding the one that the payments satisfy least, and what it demands."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

import numpy as np

from bidpack.kernels.sparse import Integers, incidence_of
from bidpack.model.money import exactly
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing
from bidpack.solving.packing.allocation import Allocation, Swap
from bidpack.solving.packing.payments.contenders import Contenders
from bidpack.solving.packing.payments.region import MAX_SETS_IN_INTEGERS, NEGLIGIBLE_GAP, Outcome, Region
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.discounts import Challenge
from bidpack.solving.payments.groups import linked


def challenges(allocation: Allocation, swap: Swap) -> Iterator[Challenge]:
    """Split `swap` where its parts share no element and no bidder: each part alone demands more."""
    bids, bundles = allocation.scaled.auction.bids, allocation.scaled.bundles
    for part in linked(sorted(swap.dropped | swap.added), lambda p: (bids[p].bidder, *bundles[p])):
        piece = Swap(swap.dropped.intersection(part), swap.added.intersection(part))
        losers = {bids[p].bidder for p in piece.dropped} - {bids[p].bidder for p in piece.added}
        payers = frozenset(bidder for bidder in losers if piece.dropped.issuperset(allocation.won[bidder]))
        yield Challenge(payers, piece.loss(allocation), piece.changes())


class CoalitionSearch:
    """Winner determination in which a winner joins only if it keeps its discount (Day and Raghavan).

    If a winner's bids all exclude each other, each is lowered by the discount. Otherwise that would count
    it more than once, so the winner gets a set that weighs the discount and meets all its bids: staying out.
    """

    def __init__(
        self, problem: SurplusProblem, incumbent: Incumbent, allocation: Allocation, extra_digits: int
    ) -> None:
        self._problem, self._allocation, self._scale = problem, allocation, 10**extra_digits
        scaled = problem.scaled
        bundles = [scaled.bundles[position] for position in problem.positions.tolist()]
        sets_of = {
            bidder: sets for bidder, sets in problem.sets_by_bidder().items() if bidder in allocation.won
        }
        self._lowered: dict[str, list[int]] = {}
        self._staying_out: dict[str, int] = {}
        elements = len(scaled.reserves)
        for bidder, members in sets_of.items():
            # Bids with the same last element exclude each other, so they can share a new one.
            links = {last: elements + n for n, last in enumerate({bundles[m][-1] for m in members})}
            if len(links) == 1:
                self._lowered[bidder] = members
                continue
            for member in members:
                bundles[member] += (links[bundles[member][-1]],)
            self._staying_out[bidder] = len(bundles)
            bundles.append(tuple(links.values()))
            elements += len(links)
        weights = np.pad(problem.packing.weights * self._scale, (0, len(self._staying_out)))
        prices = np.pad(incumbent.prices.as_floats() * self._scale, (0, elements - len(scaled.reserves)))
        packing = Packing(incidence_of(bundles, elements), weights)
        self._region = Region(
            packing, prices, problem.sets_of(allocation.winners), max(incumbent.gap, NEGLIGIBLE_GAP)
        )
        self._contenders = Contenders(packing, self._region.start)

    def strong(self, discounts: Mapping[str, Decimal], budget: Budget) -> list[Swap]:
        """Allocations, not seen before, that a short search finds to offer the seller much."""
        if len(self._region.packing.weights) > MAX_SETS_IN_INTEGERS:
            self._contenders.reweigh(self._weights(discounts))
            self._contenders.stroll(budget)
        return list(map(self._swap, self._contenders.take_fresh()))

    def strongest(self, discounts: Mapping[str, Decimal], budget: Budget) -> tuple[list[Swap], Outcome]:
        """The allocation that offers the seller most, strong ones met on the way, and how sure that is."""
        region, contenders, weights = self._region, self._contenders, self._weights(discounts)
        contenders.reweigh(weights)
        outcome = region.solve(weights, region.start, int(weights.sum()), budget, contenders.consider)
        return list(map(self._swap, [outcome.chosen, *contenders.take_fresh()])), outcome

    def _weights(self, discounts: Mapping[str, Decimal]) -> Integers:
        weights = self._region.packing.weights.copy()
        with exactly():
            units = self._problem.scaled.to_units([discount * self._scale for discount in discounts.values()])
        for bidder, discount in zip(discounts, units, strict=True):
            if bidder in self._staying_out:
                weights[self._staying_out[bidder]] = discount
            elif bidder in self._lowered:
                weights[self._lowered[bidder]] -= discount
        return weights.clip(0)

    def _swap(self, chosen: Integers) -> Swap:
        bids = self._problem.bids_of(chosen[chosen < len(self._problem.positions)])
        return Swap.between(self._allocation.winners, bids)
