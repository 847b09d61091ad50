"""The worst price at which one bid beats an award by the least improvement."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.model.award import Award, Quantities
from bidpack.model.improvement import MinImprovement, in_auctioneers_favour
from bidpack.model.money import ZERO, exactly
from bidpack.model.options import Options
from bidpack.solving.explaining.break_even import BreakEvenSearch
from bidpack.solving.explaining.repriced import Repriced
from bidpack.solving.explaining.trials import TrialSolver

# Without a least improvement, any gain beats the award. None that prices can make is smaller than this.
_ANY_GAIN = Decimal("1e-120")


class PriceToWin(NamedTuple):
    price: Decimal | None
    """It always does beat the award. None if no price does, or none was found."""
    is_exact: bool
    """Whether no worse price does."""


class PriceSearch:
    """For the bid at `position`, which `award` does without. `least` is the worst price allowed."""

    def __init__(
        self, award: Award, position: int, improvement: MinImprovement, step: Decimal, least: Fraction | None
    ) -> None:
        self._repriced = repriced = Repriced(award.auction, position, step)
        self._improvement, self._least = improvement, least
        # A percentage is of the price that ties, and so is added afterwards.
        is_of_price = improvement.is_percent and improvement.amount
        margin = ZERO if is_of_price else improvement.amount or _ANY_GAIN
        with exactly():
            self._target = award.objective + repriced.sign * margin
        self._search = BreakEvenSearch(repriced, self._target)

    @property
    def is_settled(self) -> bool:
        return self._search.is_settled

    def consider(self, quantities: Quantities) -> bool:
        """An allocation with the bid, which may give a price without a solve. False if it breaks a rule."""
        return self._search.consider(quantities)

    def learn_bound(self, bound: Decimal | None) -> None:
        self._search.learn_bound(bound)

    def run(self, options: Options, should_stop: Callable[[], bool] | None) -> None:
        solver = TrialSolver(self._repriced, options, should_stop, share_for_one=1)
        self._search.run(solver.solve, lambda: solver.budget.is_spent())

    def found(self) -> PriceToWin:
        search, repriced = self._search, self._repriced
        if search.matching is None:
            return PriceToWin(None, search.is_settled)
        steps, direction = search.matching, repriced.auction.direction
        floors = [self._least]
        if self._improvement.is_percent and self._improvement.amount:
            floors.append(self._improvement.applied_to(Fraction(repriced.price(steps)), direction))
            steps += 1
        for floor in floors:
            if floor is not None:
                steps = max(steps, repriced.steps_to(in_auctioneers_favour(floor, repriced.step, direction)))
        if repriced.most_steps is not None and steps > repriced.most_steps:
            return PriceToWin(None, search.is_settled)
        if steps != search.matching and (repriced.moves_discount or repriced.moves_rule):
            # A better price may lose a discount, or break a rule on spend.
            moved = repriced.award_at(steps, search.witness)
            if moved is None or moved.gain_over(self._target) < 0:
                return PriceToWin(None, is_exact=False)
        return PriceToWin(repriced.price(steps), search.is_settled)
