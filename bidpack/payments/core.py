"""Core-selecting payments by constraint generation. A winner's discount is its bid less its payment."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from bidpack.market import Market
from bidpack.money import ZERO, exactly, from_units, total
from bidpack.payments.coalitions import Challenge, CoalitionSearch, challenges
from bidpack.payments.nearest import nearest_raises
from bidpack.payments.standing import BetterAllocation, Progressed, Standing, Swap
from bidpack.solver.board import Board
from bidpack.solver.budget import Budget
from bidpack.sparse import incidence_of

_PLACES = 6
# A double holds 15 digits: three are left for the error of the LP and the QP.
_SIGNIFICANT_DIGITS = 12


class CorePoint(NamedTuple):
    discounts: dict[str, Decimal]
    binding: list[Challenge]
    proven: bool
    rounded: bool


class CoreSelection:
    """The challenges found so far, and the discounts nearest to VCG's that withstand them."""

    def __init__(self, market: Market, board: Board, standing: Standing, vcg: Mapping[str, Decimal]) -> None:
        self._standing, self._vcg = standing, vcg
        self._discounts = dict(vcg)
        self._known: dict[frozenset[str], Challenge] = {}
        self._nearest = True
        self._stops_at_gap = board.gap > 0
        places, weight = market.ledger.places, int(market.packing.weights.sum())
        room = min(_SIGNIFICANT_DIGITS - len(str(board.value)), 17 - len(str(weight)))
        extra_digits = max(0, min(_PLACES - places, room))
        self._places = places + extra_digits
        self._search = CoalitionSearch(market, board, standing, extra_digits)

    def run(self, swaps: Iterable[Swap], budget: Budget, progressed: Progressed) -> CorePoint:
        """Start from the allocations in `swaps`. Raises BetterAllocation if one beats the winners."""
        proven, rounded, blocked = False, False, self._learn(swaps)
        for number in count(len(self._vcg)):
            if blocked:
                self._settle(budget)
            if budget.is_spent():
                break
            progressed(number, number + 1)
            seeded = replace(budget, seed=(budget.seed + number) % 2**63)
            # Any blocking coalition moves the point on; only the last round needs a proof.
            if blocked := self._learn(self._search.strong(self._discounts, seeded)):
                continue
            swap, outcome = self._search.strongest(self._discounts, seeded.share(0.9))
            blocked = self._learn([swap])
            proven, rounded = outcome.proven and not blocked, outcome.rounded
            if not blocked and (proven or budget.max_iterations is not None or self._stops_at_gap):
                break
        return CorePoint(self._discounts, self._binding(), proven and self._nearest, rounded)

    def _learn(self, swaps: Iterable[Swap]) -> bool:
        """Note what `swaps` demand, and say whether any blocks the current discounts."""
        blocked = False
        for swap in swaps:
            for challenge in challenges(self._standing, swap):
                if challenge.loss < 0:
                    raise BetterAllocation(challenge.swap)
                known = self._known.get(challenge.payers)
                if self._excess(challenge, self._vcg) > 0 and (not known or challenge.loss < known.loss):
                    self._known[challenge.payers] = challenge
                    blocked |= self._excess(challenge, self._discounts) > 0
        return blocked

    @staticmethod
    def _excess(challenge: Challenge, discounts: Mapping[str, Decimal]) -> Decimal:
        return total([challenge.loss.copy_negate(), *map(discounts.__getitem__, challenge.payers)])

    def _settle(self, budget: Budget) -> None:
        """Move to the nearest point, rounding payments up so that every known challenge fails exactly."""
        known = list(self._known.values())
        involved = set().union(*self._known)
        bidders = {bidder: n for n, bidder in enumerate(bidder for bidder in self._vcg if bidder in involved)}
        payers = incidence_of([sorted(map(bidders.__getitem__, c.payers)) for c in known], len(bidders))
        demands = np.array(
            [float(self._excess(challenge, self._vcg).scaleb(self._places)) for challenge in known]
        )
        ceilings = np.array([float(self._vcg[bidder].scaleb(self._places)) for bidder in bidders])
        raises = budget.call(partial(nearest_raises, payers, demands, ceilings, budget))
        self._nearest = raises is not None
        with exactly():
            if raises is not None:
                noise = max(1e-3, 1e-14 * demands.max())
                for bidder, units in zip(bidders, np.ceil(raises - noise).clip(0).tolist(), strict=True):
                    self._discounts[bidder] = max(
                        ZERO, self._vcg[bidder] - from_units(int(units), self._places)
                    )
            for challenge in known:
                self._meet(challenge)

    def _meet(self, challenge: Challenge) -> None:
        """Take what is still missing from the largest discounts. After the QP that is rounding at most."""
        missing = self._excess(challenge, self._discounts)
        for bidder in sorted(sorted(challenge.payers), key=self._discounts.__getitem__, reverse=True):
            if missing <= 0:
                return
            taken = min(missing, self._discounts[bidder])
            self._discounts[bidder] -= taken
            missing -= taken

    def _binding(self) -> list[Challenge]:
        return [
            challenge
            for challenge in self._known.values()
            if self._excess(challenge, self._discounts) > from_units(-len(challenge.payers), self._places)
        ]
