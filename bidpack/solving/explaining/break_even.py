"""The search for the price at which a losing bid would have matched the result.

The bid is solved as required. That allocation matches the result at a price that its shortfall gives. But
another allocation, which takes the bid more often, may match sooner, so the bid is solved again one step
short of that price: Newton's method, as in Dinkelbach's. Each solve's bound rules out some prices.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from bidpack.model.award import Award, Quantities
from bidpack.solving.explaining.repriced import Repriced, Trial

_MAX_SOLVES = 60


class BreakEvenSearch:
    """Prices are counted in steps from the bid's own. `target` is the objective to match."""

    def __init__(self, repriced: Repriced, target: Decimal) -> None:
        self._repriced, self._target = repriced, target
        self._most = repriced.most_steps
        self.trials: dict[int, Trial] = {}
        self.first_open = repriced.fewest_steps
        """Every price before this one is proven to lose."""
        self.matching: int | None = None
        """The first price that is known to match."""
        self.witness: Quantities = {}
        """The allocation that does so."""
        self.is_impossible = False
        """Whether it is proven that no allocation takes the bid, at any price."""
        self._guess: int | None = None

    @property
    def is_settled(self) -> bool:
        is_hopeless = self.is_impossible or (self._most is not None and self.first_open > self._most)
        return is_hopeless or (self.matching is not None and self.matching <= self.first_open)

    def run(self, solve: Callable[[int], Trial], is_spent: Callable[[], bool]) -> None:
        while not self.is_settled and len(self.trials) < _MAX_SOLVES and not (self.trials and is_spent()):
            untried = (steps for steps in self._candidates() if steps not in self.trials)
            if (steps := next(untried, None)) is None:
                return
            self.trials[steps] = trial = solve(steps)
            # An earlier trial may tell more, now that the prices before it are ruled out.
            for tried in sorted(self.trials):
                self._rule_out(tried, self.trials[tried])
            if trial.award:
                self._match(steps, trial.award)

    def consider(self, quantities: Quantities) -> bool:
        """An allocation with the bid that was found some other way. Returns whether it is one."""
        is_possible = self._most is None or self.first_open <= self._most
        award = self._repriced.award_at(self.first_open, quantities) if is_possible else None
        if award:
            self._match(self.first_open, award)
        return award is not None

    def learn_bound(self, bound: Decimal | None) -> None:
        """No allocation with the bid at its own price is better. None if there is no such allocation."""
        if self.first_open == 0:
            self._rule_out(0, Trial(None, bound))

    def _candidates(self) -> list[int]:
        """The prices that are worth a solve, the most telling first."""
        repriced = self._repriced
        # If the price just short of a known match loses, that mostly settles it in one solve.
        if not self.trials and (self.matching is None or repriced.moves_discount or repriced.moves_rule):
            return [self.first_open]
        candidates = []
        if self.matching is not None:
            candidates.append(self.matching - 1)
        elif self._guess is not None:
            candidates.append(self._guess if self._most is None else min(self._guess, self._most))
        if repriced.moves_rule and self.matching is None:
            # A rule on spend may let the bid in only at a far better price.
            far = repriced.steps_to(2 * max(abs(self._target), repriced.price(self.first_open)))
            candidates.append(far if self._most is None else self._most)
        elif repriced.moves_discount and not repriced.moves_rule:
            # A price that loses says nothing of those before it, so they are ruled out from the first on.
            candidates.append(self.first_open)
        return candidates

    def _rule_out(self, steps: int, trial: Trial) -> None:
        repriced = self._repriced
        shortfall = None if trial.bound is None else self._shortfall(trial.bound)
        if shortfall is not None and shortfall <= 0:
            return
        if repriced.moves_rule:
            # Another price allows other allocations, so this says nothing of any other.
            if steps == self.first_open:
                self.first_open += 1
        elif shortfall is None:
            self.is_impossible = True
        elif steps <= self.first_open or not repriced.moves_discount:
            self.first_open = max(self.first_open, steps + math.ceil(shortfall / repriced.most_gain_a_step))

    def _match(self, steps: int, award: Award) -> None:
        """Find the first price at which this allocation matches, if it does at any near here."""
        repriced = self._repriced

        def matches(at: int) -> bool:
            other = (
                repriced.award_at(at, award.quantities) if self._most is None or at <= self._most else None
            )
            return other is not None and self._shortfall(other.objective) <= 0

        needed = math.ceil(self._shortfall(award.objective) / repriced.gain_a_step(award))
        self._guess = guess = max(steps + needed, self.first_open)
        if matches(guess):
            found = guess
        elif needed <= 0:
            # A discount or a rule changes between the guess and the price that was tried.
            found = _first_true(matches, guess, steps)
        else:
            return
        if self.matching is None or found < self.matching:
            self.matching, self.witness = found, award.quantities

    def _shortfall(self, objective: Decimal) -> Fraction:
        return self._repriced.sign * (Fraction(self._target) - Fraction(objective))


def _first_true(holds: Callable[[int], bool], false_at: int, true_at: int) -> int:
    """By bisection. `bisect` cannot do it, since a price may be more steps away than an index holds."""
    while true_at - false_at > 1:
        middle = (false_at + true_at) // 2
        if holds(middle):
            true_at = middle
        else:
            false_at = middle
    return true_at
