"""Simple exchanges that lead from an allocation to one as good or better, with no proof at hand."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from heapq import nlargest

from bidpack.certificate.deadline import Deadline
from bidpack.certificate.verify_award import is_allocation
from bidpack.model.award import Award
from bidpack.model.bid import bundle_of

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
    def __init__(self, award: Award) -> None:
        self._award, self._bids = award, award.auction.bids
        self._items = {item.id: item for item in award.auction.items}
        self._reserves = {item.id: float(item.reserve) for item in award.auction.items if item.reserve}
        self._required = {item.id for item in award.auction.items if item.required}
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
            for item, units in zip(self._bids[position].items, self._bids[position].units, strict=True):
                self._holders[item].append((position, units))

    def all(self, positions: Iterable[int], deadline: Deadline) -> Iterator[tuple[str, Changes]]:
        """Each exchange with its kind. Only the bids at `positions` are let in."""
        yield "none", {}
        for winner, times in self._award.quantities.items():
            yield "a winner dropped", {winner: -times}
        replacements = defaultdict(list)
        for position in positions:
            bid, won = self._bids[position], self._award.quantities.get(position, 0)
            if not bid.price or won >= bid.max_quantity:
                continue
            if deadline.has_passed():
                return
            fewest = max(bid.min_quantity - won, 1)
            yield "a bid let in", (changes := self._forced_in(position, fewest))
            if len(changes) <= 2:
                replacements[next((at for at in changes if at != position), None)].append(position)
            if bid.max_quantity - won > fewest and (most := self._most(position) - won) > fewest:
                yield "a bid let in whole", self._forced_in(position, most)
        for replaced, fitting in replacements.items():
            if len(fitting) > 1:
                yield "a winner replaced by several", self._refilled(replaced, fitting)

    def applied(self, changes: Changes) -> Award:
        won = self._award.quantities
        return Award(self._award.auction, won | {at: won.get(at, 0) + by for at, by in changes.items()})

    def gain(self, changes: Changes) -> float:
        gain, units = 0.0, defaultdict[str, int](int)
        for position, by in changes.items():
            bid = self._bids[position]
            gain += float(bid.price) * by
            if self._reserves or self._required:
                for name, count in zip(bid.items, bid.units, strict=True):
                    units[name] += count * by
        if not self._short <= units.keys():
            return -math.inf
        for name, more in units.items():
            left = max(self._items[name].quantity - self._award.units.get(name, 0) - more, 0)
            if left and name in self._required:
                return -math.inf
            gain += self._reserves.get(name, 0) * (left - self._award.unawarded.get(name, 0))
        return gain * self._sign

    def _most(self, position: int) -> int:
        bid = self._bids[position]
        room = (self._items[item].quantity // n for item, n in zip(bid.items, bid.units, strict=True))
        return min(bid.max_quantity, *room)

    def _unit_gain(self, position: int) -> float:
        return self._sign * float(self._bids[position].price) / sum(self._bids[position].units)

    def _forced_in(self, position: int, times: int) -> Changes:
        bid, won = self._bids[position], self._award.quantities
        rivals = (self._group_winner.get(group, position) for group in self._groups.get(position, ()))
        changes = {rival: -won[rival] for rival in rivals if rival != position} | {position: times}
        for item, units in zip(bid.items, bid.units, strict=True):
            excess = units * times - self._award.unawarded.get(item, 0)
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
            changes[winner] = -self._award.quantities[winner]
            taken.update({item: n * changes[winner] for item, n in bundle_of(self._bids[winner]).items()})
        for position in sorted(positions, key=self._unit_gain, reverse=True):
            bid, own = self._bids[position], self._groups.get(position, ())
            room = min(
                (self._award.unawarded.get(item, 0) - taken[item]) // n for item, n in bundle_of(bid).items()
            )
            times = min(room, bid.max_quantity - self._award.quantities.get(position, 0))
            if times >= bid.min_quantity and groups.isdisjoint(own):
                changes[position] = times
                groups.update(own)
                taken.update({item: n * times for item, n in bundle_of(bid).items()})
        return changes
