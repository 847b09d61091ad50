"""The discounts nearest to VCG's that withstand every challenge found so far, in exact fractions."""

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
from bidpack.solving.payments.discounts import Challenge, Discounts
from bidpack.solving.payments.groups import linked
from bidpack.solving.payments.nearest import Nearest, first_k

# So few demands take less time to meet than to estimate.
_MAX_QUICK_DEMANDS = 4


@dataclass(eq=False)
class Group:
    """Payers whom challenges tie together. Groups are placed apart."""

    payers: list[str]
    nearest: Nearest
    challenges: list[Challenge] = field(default_factory=list)
    is_placed: bool = True


class CorePoint:
    """No amount has more than `places` decimals. `weights` are what squared distances are divided by."""

    def __init__(self, vcg: Mapping[str, Decimal], weights: Mapping[str, Decimal], places: int) -> None:
        self.exact = {bidder: Fraction(discount) for bidder, discount in vcg.items()}
        self._vcg, self._weights, self._places = vcg, weights, places
        self._losses: dict[frozenset[str], Decimal] = {}
        self._weight_places = decimal_places(weights.values())
        k = first_k(max(map(self._units, vcg.values()), default=0))
        with exactly():
            self.groups = {
                bidder: Group(
                    [bidder],
                    Nearest([self._units(discount)], [int(weights[bidder].scaleb(self._weight_places))], k),
                )
                for bidder, discount in vcg.items()
            }

    def rounded(self, places: int) -> dict[str, Decimal]:
        """Rounded down, so that what the exact ones withstand, these do too."""
        scale = Fraction(10) ** places
        return {
            bidder: from_units(math.floor(discount * scale), places)
            for bidder, discount in self.exact.items()
        }

    def withstand(self, challenges: Iterable[Challenge], budget: Budget) -> bool:
        """Note what `challenges` demand. If any blocks the discounts, move them, and return true."""
        fresh: dict[frozenset[str], Challenge] = {}
        for challenge in challenges:
            known = self._losses.get(challenge.payers)
            if challenge.payers and self._demand(challenge) > 0 and (known is None or challenge.loss < known):
                self._losses[challenge.payers], fresh[challenge.payers] = challenge.loss, challenge
        blocked = False
        for added in linked(
            list(fresh.values()), lambda challenge: {self.groups[b] for b in challenge.payers}
        ):
            group = self._extend(added)
            if any(self._kept(challenge) > challenge.loss for challenge in added):
                self._place(group, budget)
                blocked = True
        return blocked

    def settled(self, places: int, *, proven: bool, rounded: bool) -> Discounts:
        """`proven`: no other challenge blocks these discounts when they are rounded to `places`."""
        groups = dict.fromkeys(self.groups.values())
        proven &= all(group.is_placed for group in groups)
        if not proven:
            self._level()
        binding = [one for group in groups for one in group.challenges if self._kept(one) == one.loss]
        return Discounts(
            self._vcg, self.rounded(min(places, max(self._places, CORE_PLACES))), binding, proven, rounded
        )

    def multipliers(self) -> tuple[Fraction, dict[tuple[frozenset[str], Decimal], tuple[Fraction, Fraction]]]:
        """K, and the two multipliers of each challenge that has any, by its payers and loss."""
        groups = dict.fromkeys(self.groups.values())
        k, unit = (
            max(group.nearest.k for group in groups),
            Fraction(10) ** (self._weight_places - self._places),
        )
        found: dict[tuple[frozenset[str], Decimal], tuple[Fraction, Fraction]] = {}
        for group in groups:
            squares, sums = group.nearest.multipliers(k)
            found |= {
                (group.challenges[at].payers, group.challenges[at].loss): (squares[at] * unit, sums[at])
                for at in squares
            }
        return k * unit, found

    def _units(self, amount: Decimal) -> int:
        with exactly():
            return math.ceil(amount.scaleb(self._places))

    def _demand(self, challenge: Challenge) -> Decimal:
        return difference(total(map(self._vcg.__getitem__, challenge.payers)), challenge.loss)

    def _kept(self, challenge: Challenge) -> Fraction:
        discounts = [self.exact[payer] for payer in challenge.payers]
        common = math.lcm(*{discount.denominator for discount in discounts})
        return Fraction(
            sum(discount.numerator * (common // discount.denominator) for discount in discounts), common
        )

    def _extend(self, added: list[Challenge]) -> Group:
        parts = list(
            dict.fromkeys(self.groups[payer] for challenge in added for payer in sorted(challenge.payers))
        )
        group = parts[0]
        if len(parts) > 1:
            group = Group(
                [payer for part in parts for payer in part.payers],
                Nearest.joined([part.nearest for part in parts]),
            )
            group.challenges = [challenge for part in parts for challenge in part.challenges]
            group.is_placed = all(part.is_placed for part in parts)
            self.groups.update(dict.fromkeys(group.payers, group))
        rows = np.array([[payer in challenge.payers for payer in group.payers] for challenge in added])
        group.nearest.demand(rows, [self._units(self._demand(challenge)) for challenge in added])
        group.challenges += added
        return group

    def _place(self, group: Group, budget: Budget) -> None:
        raises = group.nearest.solve(bool if len(group.challenges) <= _MAX_QUICK_DEMANDS else budget.is_spent)
        group.is_placed = raises is not None
        if raises is not None:
            for payer, units in zip(group.payers, raises, strict=True):
                self.exact[payer] = Fraction(self._vcg[payer]) - units / Fraction(10) ** self._places
            return
        # Out of time: each payer gives up the share that its hardest challenge asks of all its payers.
        shares: dict[str, Fraction] = {}
        for challenge in group.challenges:
            if (kept := self._kept(challenge)) > challenge.loss:
                share = Fraction(challenge.loss) / kept
                shares.update({payer: min(share, shares.get(payer, share)) for payer in challenge.payers})
        scale = Fraction(10) ** (self._places + CORE_PLACES)
        self.exact.update(
            {payer: math.floor(self.exact[payer] * share * scale) / scale for payer, share in shares.items()}
        )

    def _level(self) -> None:
        """In an estimate, which coalitions were found first must not set equal bidders apart."""
        alike = defaultdict(list)
        for bidder, discount in self._vcg.items():
            alike[discount, self._weights[bidder]].append(bidder)
        for bidders in alike.values():
            self.exact.update(dict.fromkeys(bidders, min(map(self.exact.__getitem__, bidders))))
