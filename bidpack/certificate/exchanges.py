"""Simple exchanges that lead from an allocation to one as good or better, with no proof at hand."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from heapq import nlargest

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award, Quantities
from bidpack.model.in_steps import in_steps, whole_bundle

Changes = dict[int, int]
"""How many more times each bid is won."""

FLOAT_ERROR = 1e-9
"""Floats only choose what to try, and know nothing of rules and terms."""

# Of each kind of exchange, since the boldest kind often breaks a rule.
_MAX_TRIED = 10


def beating(award: Award, claimed: Decimal | None, deadline: Deadline) -> Award | None:
    """The best allocation near `award`, which need not be one itself, if it is better than `claimed`."""
    exchanges = Exchanges(award)
    needed = -math.inf if claimed is None else -float(award.gain_over(claimed)) * (1 - FLOAT_ERROR)
    promising: dict[str, list[tuple[float, Changes]]] = defaultdict(list)
    for kind, changes in exchanges.all(range(len(award.auction.bids)), deadline):
        if (gain := exchanges.gain(changes)) > needed or not changes:
            promising[kind].append((gain, changes))
    best = None
    for candidates in promising.values():
        for _, changes in nlargest(_MAX_TRIED, candidates, key=lambda pair: pair[0]):
            other = exchanges.applied(changes)
            if (claimed is None or other.gain_over(claimed) > 0) and is_allocation(other):
                best, claimed = other, other.objective
    return best


class Exchanges:
    """Every quantity here is a number of steps."""

    def __init__(self, award: Award) -> None:
        self._original, auction = award.auction, in_steps(award.auction)
        if auction is not self._original:
            award = Award(auction, award.quantities)
        self._won, self._bids = award.quantities, auction.bids
        self._supply = {item.id: int(item.quantity) for item in auction.items}
        self._awarded = {item: int(units) for item, units in award.units.items()}
        self._left = {item: int(units) for item, units in award.unawarded.items()}
        self._reserves = {item.id: float(item.reserve) for item in auction.items if item.reserve}
        self._required = {item.id for item in auction.items if item.required}
        self._short = self._required & award.unawarded.keys()
        self._sign = 1 if award.auction.direction == "sell" else -1
        self._groups: dict[int, list[int]] = defaultdict(list)
        self._group_winner: dict[int, int] = {}
        for number, exclusion in enumerate(award.auction.exclusions):
            for position in exclusion.bids:
                self._groups[position].append(number)
                self._group_winner |= {number: position} if position in award.quantities else {}
        # For each item its winners with their units, the worst price for a unit first.
        self._holders: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for position in sorted(award.quantities, key=self._unit_gain):
            for item, units in whole_bundle(self._bids[position]).items():
                self._holders[item].append((position, units))

    def all(self, positions: Iterable[int], deadline: Deadline) -> Iterator[tuple[str, Changes]]:
        """Each exchange with its kind. Only the bids at `positions` are let in."""
        yield "none", {}
        for winner, times in self._won.items():
            yield "a winner dropped", {winner: -times}
        replacements = defaultdict(list)
        for position in positions:
            bid, won = self._bids[position], self._won.get(position, 0)
            if won >= bid.max_quantity or not (bid.price or self._original.zero_prices == "accept"):
                continue
            if deadline.has_passed():
                return
            fewest = max(int(bid.min_quantity) - won, 1)
            yield "a bid let in", (changes := self._forced_in(position, fewest))
            if len(changes) <= 2:
                replacements[next((at for at in changes if at != position), None)].append(position)
            if bid.max_quantity - won > fewest and (most := self._most(position) - won) > fewest:
                yield "a bid let in whole", self._forced_in(position, most)
        for replaced, fitting in replacements.items():
            if len(fitting) > 1:
                yield "a winner replaced by several", self._refilled(replaced, fitting)

    def letting_in(self, position: int) -> Iterator[Quantities]:
        """With that bid won as often as it can be, and then as seldom. Either may break a rule."""
        won = self._won.get(position, 0)
        for times in dict.fromkeys((self._most(position), int(self._bids[position].min_quantity))):
            if times > won:
                yield self.applied(self._forced_in(position, times - won)).quantities
            elif times:
                yield self._won

    def applied(self, changes: Changes) -> Award:
        won = self._won
        return Award(self._original, won | {at: won.get(at, 0) + by for at, by in changes.items()})

    def gain(self, changes: Changes) -> float:
        gain, units = 0.0, defaultdict[str, int](int)
        for position, by in changes.items():
            bid = self._bids[position]
            gain += float(bid.price) * by
            if self._original.deciding_version == 3:
                gain -= self._sign * self._beside_price(position, by)
            if self._reserves or self._required:
                for name, count in whole_bundle(bid).items():
                    units[name] += count * by
        if not self._short <= units.keys():
            return -math.inf
        for name, more in units.items():
            left = max(self._supply[name] - self._awarded.get(name, 0) - more, 0)
            if left and name in self._required:
                return -math.inf
            gain += self._reserves.get(name, 0) * (left - self._left.get(name, 0))
        return gain * self._sign

    def _beside_price(self, position: int, by: int) -> float:
        """What a bid's criteria and its charge add against the auctioneer, if it is won `by` more steps."""
        bid, before = self._original.bids[position], self._won.get(position, 0)
        penalty = float(self._original.penalty_of(bid)) * float(sum(bid.units) * bid.step)
        return penalty * by + float(bid.fixed_charge) * (bool(before + by) - bool(before))

    def _most(self, position: int) -> int:
        bid = self._bids[position]
        room = (self._supply[item] // units for item, units in whole_bundle(bid).items())
        return min(int(bid.max_quantity), *room)

    def _unit_gain(self, position: int) -> float:
        return self._sign * float(self._bids[position].price) / int(sum(self._bids[position].units))

    def _forced_in(self, position: int, times: int) -> Changes:
        bid, won = self._bids[position], self._won
        rivals = (self._group_winner.get(group, position) for group in self._groups.get(position, ()))
        changes = {rival: -won[rival] for rival in rivals if rival != position} | {position: times}
        for item, units in whole_bundle(bid).items():
            excess = units * times - self._left.get(item, 0)
            for holder, held in self._holders.get(item, ()):
                if excess <= 0:
                    break
                if holder != position:
                    fewer = -(-excess // held)
                    fewer = fewer if won[holder] - fewer >= self._bids[holder].min_quantity else won[holder]
                    changes[holder] = min(changes.get(holder, 0), -fewer)
                    excess += changes[holder] * held
        return changes

    def _refilled(self, winner: int | None, positions: list[int]) -> Changes:
        changes, taken, groups = {}, Counter[str](), set[int]()
        if winner is not None:
            changes[winner] = -self._won[winner]
            taken.update({item: n * changes[winner] for item, n in whole_bundle(self._bids[winner]).items()})
        for position in sorted(positions, key=self._unit_gain, reverse=True):
            bid, own = self._bids[position], self._groups.get(position, ())
            room = min((self._left.get(item, 0) - taken[item]) // n for item, n in whole_bundle(bid).items())
            times = min(room, int(bid.max_quantity) - self._won.get(position, 0))
            if times >= bid.min_quantity and groups.isdisjoint(own):
                changes[position] = times
                groups.update(own)
                taken.update({item: n * times for item, n in whole_bundle(bid).items()})
        return changes
