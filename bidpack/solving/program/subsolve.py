"""Solving an auction, or a variant of it, as an integer program."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction

from bidpack.model.auction import Auction
from bidpack.model.award import Quantities
from bidpack.model.gap import MAX_BLUR
from bidpack.solver.auto import improve
from bidpack.solver.budget import Budget
from bidpack.solver.program.incumbent import Incumbent
from bidpack.solving.program.shape import shape_of
from bidpack.solving.program.translation import Translation


class Subsolve:
    """Can be run more than once, and goes on from what it has."""

    def __init__(
        self,
        auction: Auction,
        gap: float = 0.0,
        surcharges: Mapping[str, Fraction] | None = None,
        unit_bonus: Fraction = Fraction(0),
    ) -> None:
        self.translation = Translation(auction, surcharges, unit_bonus)
        self.incumbent = Incumbent(self.translation.program, gap, self._tolerance())
        self.shape = shape_of(self.translation)

    def run(self, budget: Budget, starts: Iterable[Quantities] = ()) -> "Subsolve":
        """A start that does not fit this variant is passed over."""
        for start in starts:
            self.offer(start)
        improve(self.incumbent, budget, self.shape)
        return self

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
        return None if incumbent.values is None else amount(incumbent.value), amount(incumbent.bound)

    def _tolerance(self) -> int:
        """In the program's units."""
        columns = self.translation.columns
        steps = columns.steps[columns.most > 0]
        smallest = int(steps.min()) / columns.in_steps(Decimal(1)) if len(steps) else 0
        return math.floor(smallest * MAX_BLUR / abs(self.translation.unit))
