"""The discounts nearest to VCG's that withstand every challenge found so far."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial

import numpy as np

from bidpack.kernels.sparse import incidence_of
from bidpack.model.money import ZERO, difference, exactly, from_units, total
from bidpack.solver.budget import Budget
from bidpack.solving.payments.discounts import Challenge, Discounts
from bidpack.solving.payments.groups import linked
from bidpack.solving.payments.nearest import nearest_raises

_PLACES = 6
# A double holds 15 digits: three are left for the error of the LP and the QP.
_SIGNIFICANT_DIGITS = 12


def extra_digits(places: int, objective_digits: int) -> int:
    """How many decimals core payments have beyond the `places` of the prices."""
    return max(0, min(_PLACES - places, _SIGNIFICANT_DIGITS - objective_digits))


class CorePoint:
    def __init__(self, vcg: Mapping[str, Decimal], places: int) -> None:
        self.discounts = dict(vcg)
        self._vcg, self._places = vcg, places
        self._known: dict[frozenset[str], Challenge] = {}
        # Payers whose point HiGHS did not find, and those for whom it was off by more than rounding.
        self._unplaced: set[str] = set()
        self._nudged: set[str] = set()

    def withstand(self, challenges: Iterable[Challenge], budget: Budget) -> bool:
        """Note what `challenges` demand. If any blocks the discounts, move them, and return true."""
        blocked: set[str] = set()
        for challenge in challenges:
            known = self._known.get(challenge.payers)
            if self._excess(challenge, self._vcg) > 0 and (not known or challenge.loss < known.loss):
                self._known[challenge.payers] = challenge
                blocked.update(challenge.payers if self._excess(challenge, self.discounts) > 0 else ())
        # Groups with no payer in common are placed apart, so that small sums are not lost beside large ones.
        for group in (
            linked(list(self._known.values()), lambda challenge: challenge.payers) if blocked else ()
        ):
            if any(challenge.payers & blocked for challenge in group):
                self._place(group, budget)
        return bool(blocked)

    def settled(self, *, proven: bool, rounded: bool) -> Discounts:
        """`proven`: no other challenge blocks these discounts."""
        return Discounts(
            self._vcg,
            self.discounts,
            self._binding(),
            proven and not self._unplaced,
            rounded or bool(self._nudged),
        )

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
                self.discounts[bidder] = max(ZERO, self._vcg[bidder] - from_units(units, self._places))
            for challenge in group:
                if self._excess(challenge, self.discounts) > from_units(len(bidders), self._places):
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
        missing = self._excess(challenge, self.discounts)
        for bidder in sorted(sorted(challenge.payers), key=self.discounts.__getitem__, reverse=True):
            if missing <= 0:
                return
            taken = min(missing, self.discounts[bidder])
            self.discounts[bidder] -= taken
            missing -= taken

    def _binding(self) -> list[Challenge]:
        return [
            challenge
            for challenge in self._known.values()
            if self._excess(challenge, self.discounts) > from_units(-len(challenge.payers), self._places)
        ]
