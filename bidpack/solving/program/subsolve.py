"""Solving an auction, or a variant of it, as an integer program."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from bidpack.model.auction import Auction
from bidpack.model.award import Quantities
from bidpack.model.gap import MAX_PRICE_TOLERANCE
from bidpack.solver.auto import improve
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solving.program.ceiling import ceiling_for
from bidpack.solving.program.shape import shape_of
from bidpack.solving.program.translation import Translation

_SHARE_UNDER_CEILING = 0.7


class Subsolve:
    """Can be run more than once, and goes on from what it has."""

    def __init__(
        self,
        auction: Auction,
        gap: float = 0.0,
        surcharges: Mapping[str, Fraction] | None = None,
        unit_bonus: Fraction = Fraction(0),
    ) -> None:
        self._gap, self._translate = gap, partial(Translation, auction, surcharges, unit_bonus)
        self._set_up(ceiling_for(auction))

    def run(self, budget: Budget, starts: Iterable[Quantities] = ()) -> "Subsolve":
        """A start that does not fit this variant is passed over."""
        starts = list(starts)
        for start in starts:
            self.offer(start)
        trial = budget.share(_SHARE_UNDER_CEILING)

        def interrupted() -> bool:
            return budget.interrupted() or (trial.seconds_left() <= 0 and self._may_need_ruinous_bids)

        improve(self.incumbent, replace(budget, interrupted=interrupted), self.shape)
        if not self._may_need_ruinous_bids:
            return self
        starts += filter(None, [self.quantities])
        self._set_up(None)
        return self.run(budget, starts)

    def offer(self, quantities: Quantities) -> None:
        self.incumbent.offer(self.translation.columns.decisions(quantities))

    @property
    def quantities(self) -> dict[int, int] | None:
        values = self.incumbent.values
        return None if values is None else self.translation.columns.quantities(values)

    @property
    def is_rounded(self) -> bool:
        return self.incumbent.proven and self.incumbent.bound > self.incumbent.value

    def figures(self) -> tuple[Decimal | None, Decimal]:
        """The objective and the bound."""
        incumbent, amount = self.incumbent, self.translation.amount
        objective = None if incumbent.values is None else amount(incumbent.value)
        return objective, self.capped(amount(incumbent.bound))

    def capped(self, bound: Decimal) -> Decimal:
        """From a bound on the program, one that holds for the bids above the ceiling too."""
        return bound if self.translation.ceiling is None else min(bound, self.translation.ceiling)

    def _set_up(self, ceiling: Decimal | None) -> None:
        self.translation = self._translate(ceiling)
        self.incumbent = Incumbent(self.translation.program, self._gap, self._tolerance())
        self.shape = shape_of(self.translation)

    @property
    def _may_need_ruinous_bids(self) -> bool:
        """Until there is an award well below the ceiling, beyond the reach of any tie rule's bonus."""
        ceiling, incumbent = self.translation.ceiling, self.incumbent
        if ceiling is None:
            return False
        return incumbent.values is None or 2 * incumbent.value * self.translation.unit > Fraction(ceiling)

    def _tolerance(self) -> int:
        """In the program's units."""
        columns = self.translation.columns
        steps = columns.steps[(columns.most > 0) & (columns.steps > 0)]
        smallest = int(steps.min()) / columns.in_steps(Decimal(1)) if len(steps) else 0
        return math.floor(smallest * MAX_PRICE_TOLERANCE / abs(self.translation.unit))
