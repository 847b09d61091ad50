"""Simple exchanges that improve an allocation, to refute a claim without any proof at hand."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from heapq import nlargest

from bidpack.certificate.verify_award import feasibility_faults
from bidpack.model.award import Award
from bidpack.model.bid import bundle_of

Changes = dict[int, int]
"""How many more times each bid is won."""

_MAX_TRIED = 10


def beating(award: Award, claimed: Decimal) -> Award | None:
    """An allocation near `award`, which need not be one itself, whose objective is better than `claimed`."""
    exchanges = _Exchanges(award)
    needed = -float(award.gain_over(claimed)) * (1 - 1e-9)
    # Floats only choose what to try, and know nothing of rules and terms.
    promising = ((gain, changes) for changes in exchanges.all() if (gain := exchanges.gain(changes)) > needed)
    for _, changes in nlargest(_MAX_TRIED, promising, key=lambda pair: pair[0]):
        other = Award(
            award.auction,
            award.quantities | {at: award.quantities.get(at, 0) + by for at, by in changes.items()},
        )
        if other.gain_over(claimed) > 0 and not any(feasibility_faults(other)):
            return other
    return None


class _Exchanges:
    def __init__(self, award: Award) -> None:
        self._award, self._bids = award, award.auction.bids
        self._items = {item.id: item for item in award.auction.items}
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

    def all(self) -> Iterator[Changes]:
        """No change; each bid forced in; and each winner replaced by the best bids that fit in its place."""
        yield {}
        replacements = defaultdict(list)
        for position, bid in enumerate(self._bids):
            won = self._award.quantities.get(position, 0)
            if bid.price and won < bid.max_quantity:
                yield (changes := self._forced_in(position, max(bid.min_quantity - won, 1)))
                if len(changes) <= 2:
                    replacements[next((at for at in changes if at != position), None)].append(position)
        for winner, positions in replacements.items():
            if len(positions) > 1:
                yield self._refilled(winner, positions)

    def gain(self, changes: Changes) -> float:
        gain, units = 0.0, Counter[str]()
        for position, by in changes.items():
            bid = self._bids[position]
            gain += float(bid.price) * by
            for name, count in zip(bid.items, bid.units, strict=True):
                units[name] += count * by
        for name, more in units.items():
            item = self._items[name]
            left = max(item.quantity - self._award.units.get(name, 0) - more, 0)
            if left and item.required:
                return -float("inf")
            gain += float(item.reserve) * (left - self._award.unawarded.get(name, 0))
        return gain * self._sign

    def _unit_gain(self, position: int) -> float:
        return self._sign * float(self._bids[position].price) / sum(self._bids[position].units)

    def _forced_in(self, position: int, times: int) -> Changes:
        bid, won = self._bids[position], self._award.quantities
        rivals = (self._group_winner.get(group, position) for group in self._groups.get(position, ()))
        changes = {rival: -won[rival] for rival in rivals if rival != position} | {position: times}
        for item, units in zip(bid.items, bid.units, strict=True):
            excess = units * times - self._award.unawarded.get(item, 0)
            for holder, held in self._holders.get(item, ()):
                if excess > 0 and holder != position:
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
