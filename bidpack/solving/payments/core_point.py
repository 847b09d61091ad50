"""The payoffs nearest to the Vickrey payoffs that no coalition found so far blocks, in exact fractions."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

import numpy as np

from bidpack.model.money import decimal_places, difference, exactly, from_units, total
from bidpack.model.payments import CORE_PLACES
from bidpack.solver.budget import Budget
from bidpack.solving.payments.groups import linked
from bidpack.solving.payments.nearest import Nearest, first_k
from bidpack.solving.payments.payoffs import BlockingCoalition, Payoffs

# So few demands take less time to meet than to estimate.
_MAX_QUICK_DEMANDS = 4


@dataclass(eq=False)
class Group:
    """Payers that are linked by coalitions. The payoffs of each group are computed separately."""

    payers: list[str]
    nearest: Nearest
    coalitions: list[BlockingCoalition] = field(default_factory=list)
    is_placed: bool = True


class CorePoint:
    """No amount has more than `places` decimals. `weights` are what squared distances are divided by."""

    def __init__(self, vickrey: Mapping[str, Decimal], weights: Mapping[str, Decimal], places: int) -> None:
        self.exact = {bidder: Fraction(payoff) for bidder, payoff in vickrey.items()}
        self._vickrey, self._weights, self._places = vickrey, weights, places
        self._losses: dict[frozenset[str], Decimal] = {}
        self._weight_places = decimal_places(weights.values())
        k = first_k(max(map(self._units, vickrey.values()), default=0))
        with exactly():
            self.groups = {
                bidder: Group(
                    [bidder],
                    Nearest([self._units(payoff)], [int(weights[bidder].scaleb(self._weight_places))], k),
                )
                for bidder, payoff in vickrey.items()
            }

    def rounded(self, places: int) -> dict[str, Decimal]:
        """Rounded down, so that no coalition blocks them unless it blocks the exact payoffs too."""
        scale = Fraction(10) ** places
        return {
            bidder: from_units(math.floor(payoff * scale), places) for bidder, payoff in self.exact.items()
        }

    def enforce(self, coalitions: Iterable[BlockingCoalition], budget: Budget) -> bool:
        """Add the constraints of `coalitions`. If any blocks the payoffs, move those and return true."""
        fresh: dict[frozenset[str], BlockingCoalition] = {}
        for coalition in coalitions:
            known = self._losses.get(coalition.payers)
            if coalition.payers and self._demand(coalition) > 0 and (known is None or coalition.loss < known):
                self._losses[coalition.payers], fresh[coalition.payers] = coalition.loss, coalition
        blocked = False
        for added in linked(
            list(fresh.values()), lambda coalition: {self.groups[b] for b in coalition.payers}
        ):
            group = self._extend(added)
            if any(self._kept(coalition) > coalition.loss for coalition in added):
                self._place(group, budget)
                blocked = True
        return blocked

    def settled(self, places: int, *, proven: bool, rounded: bool) -> Payoffs:
        """`proven`: no other coalition blocks these payoffs when they are rounded to `places`."""
        groups = dict.fromkeys(self.groups.values())
        proven &= all(group.is_placed for group in groups)
        if not proven:
            self._level()
        binding = [one for group in groups for one in group.coalitions if self._kept(one) == one.loss]
        return Payoffs(
            self._vickrey, self.rounded(min(places, max(self._places, CORE_PLACES))), binding, proven, rounded
        )

    def multipliers(self) -> tuple[Fraction, dict[tuple[frozenset[str], Decimal], tuple[Fraction, Fraction]]]:
        """K, and the two multipliers of each coalition that has any, by its payers and loss."""
        groups = dict.fromkeys(self.groups.values())
        k = max(group.nearest.k for group in groups)
        unit = Fraction(10) ** (self._weight_places - self._places)
        found: dict[tuple[frozenset[str], Decimal], tuple[Fraction, Fraction]] = {}
        for group in groups:
            squares, sums = group.nearest.multipliers(k)
            found |= {
                (group.coalitions[at].payers, group.coalitions[at].loss): (squares[at] * unit, sums[at])
                for at in squares
            }
        return k * unit, found

    def _units(self, amount: Decimal) -> int:
        with exactly():
            return math.ceil(amount.scaleb(self._places))

    def _demand(self, coalition: BlockingCoalition) -> Decimal:
        return difference(total(map(self._vickrey.__getitem__, coalition.payers)), coalition.loss)

    def _kept(self, coalition: BlockingCoalition) -> Fraction:
        payoffs = [self.exact[payer] for payer in coalition.payers]
        common = math.lcm(*{payoff.denominator for payoff in payoffs})
        return Fraction(sum(payoff.numerator * (common // payoff.denominator) for payoff in payoffs), common)

    def _extend(self, added: list[BlockingCoalition]) -> Group:
        parts = list(
            dict.fromkeys(self.groups[payer] for coalition in added for payer in sorted(coalition.payers))
        )
        group = parts[0]
        if len(parts) > 1:
            group = Group(
                [payer for part in parts for payer in part.payers],
                Nearest.joined([part.nearest for part in parts]),
            )
            group.coalitions = [coalition for part in parts for coalition in part.coalitions]
            group.is_placed = all(part.is_placed for part in parts)
            self.groups.update(dict.fromkeys(group.payers, group))
        rows = np.array([[payer in coalition.payers for payer in group.payers] for coalition in added])
        group.nearest.demand(rows, [self._units(self._demand(coalition)) for coalition in added])
        group.coalitions += added
        return group

    def _place(self, group: Group, budget: Budget) -> None:
        raises = group.nearest.solve(bool if len(group.coalitions) <= _MAX_QUICK_DEMANDS else budget.is_spent)
        group.is_placed = raises is not None
        if raises is not None:
            for payer, units in zip(group.payers, raises, strict=True):
                self.exact[payer] = Fraction(self._vickrey[payer]) - units / Fraction(10) ** self._places
            return
        # Out of time: each payer gives up the share that its hardest coalition asks of all its payers.
        shares: dict[str, Fraction] = {}
        for coalition in group.coalitions:
            if (kept := self._kept(coalition)) > coalition.loss:
                share = Fraction(coalition.loss) / kept
                shares.update({payer: min(share, shares.get(payer, share)) for payer in coalition.payers})
        scale = Fraction(10) ** (self._places + CORE_PLACES)
        self.exact.update(
            {payer: math.floor(self.exact[payer] * share * scale) / scale for payer, share in shares.items()}
        )

    def _level(self) -> None:
        """In an estimate, which coalitions were found first must not set equal bidders apart."""
        alike = defaultdict(list)
        for bidder, payoff in self._vickrey.items():
            alike[payoff, self._weights[bidder]].append(bidder)
        for bidders in alike.values():
            self.exact.update(dict.fromkeys(bidders, min(map(self.exact.__getitem__, bidders))))
