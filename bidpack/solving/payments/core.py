"""Core-selecting payments by constraint generation. A winner's discount is its bid less its payment."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from bidpack.kernels.sparse import incidence_of
from bidpack.model.money import ZERO, difference, exactly, from_units, total
from bidpack.solver.budget import Budget
from bidpack.solver.packing.incumbent import Incumbent
from bidpack.solving.packing.allocation import Allocation, BetterAllocation, Progressed, Swap, improved
from bidpack.solving.packing.surplus_problem import SurplusProblem
from bidpack.solving.payments.coalitions import Challenge, CoalitionSearch, challenges, linked
from bidpack.solving.payments.nearest import nearest_raises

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

    def __init__(
        self,
        problem: SurplusProblem,
        incumbent: Incumbent,
        allocation: Allocation,
        vcg: Mapping[str, Decimal],
    ) -> None:
        self._allocation, self._vcg = allocation, vcg
        self._discounts = dict(vcg)
        self._known: dict[frozenset[str], Challenge] = {}
        # Payers whose point HiGHS did not find, and those for whom it was off by more than rounding.
        self._unplaced: set[str] = set()
        self._nudged: set[str] = set()
        self._stops_at_gap = incumbent.gap > 0
        places, weight = problem.scaled.places, int(problem.packing.weights.sum())
        room = min(_SIGNIFICANT_DIGITS - len(str(incumbent.value)), 17 - len(str(weight)))
        extra_digits = max(0, min(_PLACES - places, room))
        self._places = places + extra_digits
        self._search = CoalitionSearch(problem, incumbent, allocation, extra_digits)

    def run(self, swaps: Iterable[Swap], budget: Budget, progressed: Progressed) -> CorePoint:
        """Start from the allocations in `swaps`. Raises BetterAllocation if one beats the winners."""
        proven = rounded = False
        self._answer(takewhile(lambda _: not budget.is_spent(), swaps), budget)
        for number in count(len(self._vcg)):
            if budget.is_spent():
                break
            progressed(number, number + 1)
            seeded = replace(budget, seed=(budget.seed + number) % 2**63)
            # Any blocking coalition moves the point on; only the last round needs a proof.
            if self._answer(self._search.strong(self._discounts, seeded), budget):
                continue
            swap, outcome = self._search.strongest(self._discounts, seeded.share(0.9))
            if self._answer([swap], budget):
                continue
            proven, rounded = outcome.proven, outcome.rounded
            if proven or budget.max_iterations is not None or self._stops_at_gap:
                break
        return CorePoint(
            self._discounts, self._binding(), proven and not self._unplaced, rounded or bool(self._nudged)
        )

    def _answer(self, swaps: Iterable[Swap], budget: Budget) -> bool:
        """Note what `swaps` demand. If any blocks the discounts, move them, and return true."""
        found = [challenge for swap in swaps for challenge in challenges(self._allocation, swap)]
        if winners := improved(self._allocation, (challenge.swap for challenge in found)):
            raise BetterAllocation(winners)
        blocked: set[str] = set()
        for challenge in found:
            known = self._known.get(challenge.payers)
            if self._excess(challenge, self._vcg) > 0 and (not known or challenge.loss < known.loss):
                self._known[challenge.payers] = challenge
                blocked.update(challenge.payers if self._excess(challenge, self._discounts) > 0 else ())
        # Groups with no payer in common are placed apart, so that small sums are not lost beside large ones.
        for group in (
            linked(list(self._known.values()), lambda challenge: challenge.payers) if blocked else ()
        ):
            if any(challenge.payers & blocked for challenge in group):
                self._place(group, budget)
        return bool(blocked)

    @staticmethod
    def _excess(challenge: Challenge, discounts: Mapping[str, Decimal]) -> Decimal:
        return difference(total(map(discounts.__getitem__, challenge.payers)), challenge.loss)

    def _place(self, group: list[Challenge], budget: Budget) -> None:
        """Move to the nearest point, rounding payments up so that each challenge fails exactly."""
        bidders = sorted({bidder for challenge in group for bidder in challenge.payers})
        raises = None if budget.is_spent() else self._raises(group, bidders, budget)
        self._unplaced.difference_update(bidders)
        self._nudged.difference_update(bidders)
        with exactly():
            for bidder, units in zip(bidders, raises or (), strict=bool(raises)):
                self._discounts[bidder] = max(ZERO, self._vcg[bidder] - from_units(units, self._places))
            for challenge in group:
                if self._excess(challenge, self._discounts) > from_units(len(bidders), self._places):
                    self._nudged.update(bidders)
                self._meet(challenge)
        self._unplaced.update(() if raises else bidders)

    def _raises(self, group: list[Challenge], bidders: list[str], budget: Budget) -> list[int] | None:
        number = {bidder: index for index, bidder in enumerate(bidders)}.__getitem__
        payers = incidence_of([sorted(map(number, challenge.payers)) for challenge in group], len(bidders))
        unit = 10.0**-self._places
        demands = np.array([float(self._excess(challenge, self._vcg)) for challenge in group]) / unit
        ceilings = np.array([float(self._vcg[bidder]) for bidder in bidders]) / unit
        raises = budget.call(partial(nearest_raises, payers, demands, ceilings, budget))
        noise = max(1e-3, 1e-14 * demands.max())
        return None if raises is None else [max(0, math.ceil(units - noise)) for units in raises]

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
