"""Blocking coalitions: finding the one that the payments satisfy least, and what it demands."""

from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np

from bidpack.kernels.sparse import Integers, incidence_of
from bidpack.model.money import exactly
from bidpack.model.payments import CORE_PLACES, SIGNIFICANT_DIGITS
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solver.packing.problem import Packing
from bidpack.solving.packing.allocation import Allocation, Swap, raise_if_beaten
from bidpack.solving.packing.payments.solution_pool import SolutionPool
from bidpack.solving.packing.payments.subproblem import MAX_SETS_IN_INTEGERS, NEGLIGIBLE_GAP, Subproblem
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.core_point import CorePoint
from bidpack.solving.payments.groups import linked
from bidpack.solving.payments.payoffs import BlockingCoalition
from bidpack.solving.payments.searches import SPARE_DIGITS, MostBlocking

_MAX_DIGITS = 17


def _extra_digits(problem: SurplusProblem, incumbent: Incumbent) -> int:
    """The decimals past those of the prices, as far as the search's integers and floats have room."""
    room = _MAX_DIGITS - len(str(int(problem.packing.weights.sum())))
    if len(problem.positions) > MAX_SETS_IN_INTEGERS:
        room = min(room, SIGNIFICANT_DIGITS - len(str(incumbent.value)))
    return max(0, min(CORE_PLACES + SPARE_DIGITS - problem.scaled.places, room))


def _split(allocation: Allocation, swap: Swap) -> Iterator[BlockingCoalition]:
    """Split `swap` where its parts share no element and no bidder: each part alone demands more."""
    bids, bundles = allocation.scaled.auction.bids, allocation.scaled.bundles
    for part in linked(sorted(swap.dropped | swap.added), lambda p: (bids[p].bidder, *bundles[p])):
        piece = Swap(swap.dropped.intersection(part), swap.added.intersection(part))
        losers = {bids[p].bidder for p in piece.dropped} - {bids[p].bidder for p in piece.added}
        payers = frozenset(bidder for bidder in losers if piece.dropped.issuperset(allocation.won[bidder]))
        yield BlockingCoalition(payers, piece.loss(allocation), piece.changes())


class PackingCoalitionSearch:
    """Winner determination in which a winner joins only if it keeps its payoff (Day and Raghavan).

    If a winner's bids all exclude each other, each is lowered by the payoff. Otherwise that would count
    it more than once, so the winner gets a set that weighs the payoff and meets all its bids: staying out.
    """

    def __init__(
        self, problem: SurplusProblem, incumbent: Incumbent, allocation: Allocation, known: list[Swap]
    ) -> None:
        scaled, extra_digits = problem.scaled, _extra_digits(problem, incumbent)
        self.amount_places, self.search_places = scaled.all_places, scaled.places + extra_digits
        self._problem, self._allocation, self._known = problem, allocation, known
        self._scale = 10**extra_digits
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
        duals = np.pad(incumbent.duals.as_floats() * self._scale, (0, elements - len(scaled.reserves)))
        packing = Packing(incidence_of(bundles, elements), weights)
        self._subproblem = Subproblem(
            packing, duals, problem.sets_of(allocation.winners), max(incumbent.gap, NEGLIGIBLE_GAP)
        )
        self._pool = SolutionPool(packing, self._subproblem.start)

    def known(self, budget: Budget) -> list[BlockingCoalition]:
        return self._coalitions(takewhile(lambda _: not budget.is_spent(), self._known))

    def likely(self, point: CorePoint, budget: Budget) -> list[BlockingCoalition]:
        if len(self._subproblem.packing.weights) > MAX_SETS_IN_INTEGERS:
            self._pool.reweigh(self._weights(point))
            self._pool.run_short_walks(budget)
        return self._coalitions(map(self._swap, self._pool.take_fresh()))

    def most_blocking(self, point: CorePoint, budget: Budget) -> MostBlocking:
        subproblem, pool, weights = self._subproblem, self._pool, self._weights(point)
        pool.reweigh(weights)
        outcome = subproblem.solve(weights, subproblem.start, int(weights.sum()), budget, pool.consider)
        swaps = map(self._swap, [outcome.chosen, *pool.take_fresh()])
        return MostBlocking(self._coalitions(swaps), outcome.proven, outcome.rounded)

    def _coalitions(self, swaps: Iterable[Swap]) -> list[BlockingCoalition]:
        found = [coalition for swap in swaps for coalition in _split(self._allocation, swap)]
        raise_if_beaten(self._allocation, (Swap.of(one.changes) for one in found if one.loss < 0))
        return found

    def _weights(self, point: CorePoint) -> Integers:
        payoffs = point.rounded(self.search_places)
        weights = self._subproblem.packing.weights.copy()
        with exactly():
            units = self._problem.scaled.to_units([payoff * self._scale for payoff in payoffs.values()])
        for bidder, payoff in zip(payoffs, units, strict=True):
            if bidder in self._staying_out:
                weights[self._staying_out[bidder]] = payoff
            elif bidder in self._lowered:
                weights[self._lowered[bidder]] -= payoff
        return weights.clip(0)

    def _swap(self, chosen: Integers) -> Swap:
        bids = self._problem.bids_of(chosen[chosen < len(self._problem.positions)])
        return Swap.between(self._allocation.winners, bids)
