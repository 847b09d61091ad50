"""What a bid that binds may become, and what a new one must beat.

Each cause continues "the bid ...".
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, bundle_of
from bidpack.model.bidder import Bidder
from bidpack.model.improvement import MinImprovement, in_auctioneers_favour
from bidpack.model.merit import Merits, bundle_key, price_step
from bidpack.model.money import ZERO, format_amount
from bidpack.model.quantity import Quantity


class Succession(NamedTuple):
    old: Bid
    position: int | None
    """Among the new bids."""
    fault: str | None


class Binding:
    """`auction` has the lots and the auctioneer's terms, and need have no bids."""

    def __init__(self, auction: Auction, improvement: MinImprovement) -> None:
        self._auction, self._improvement, self._merits = auction, improvement, Merits(auction)
        self._sign = 1 if auction.direction == "sell" else -1
        self._supply = {item.id: item.quantity for item in auction.items}
        self._or_better = "or more" if auction.direction == "sell" else "or less"

    def why_no_improvement(self, old: Bid, new: Bid) -> str | None:
        """None if `new` may take the place of `old`."""
        if bundle_key(old) != bundle_key(new):
            return "is on other lots or units"
        if new.min_quantity > old.min_quantity or self._most_times(new) < self._most_times(old):
            return "holds for fewer quantities"
        if not set(new.xor_groups) <= set(old.xor_groups):
            return "is in another either-or group"
        if new.values != old.values:
            # Which way is better would give a weight away.
            return "has other values"
        if old.price and not self._can_win(new):
            return "has the price 0, which never wins"
        if cause := self.why_too_small_a_step(old, new, must_improve=True):
            return cause
        ends = old.min_quantity, self._most_times(old)
        if self._can_win(old) and any(self._worth(new, times) < self._worth(old, times) for times in ends):
            return "has a higher charge"
        return None

    def why_too_small_a_step(self, old: Bid, new: Bid, *, must_improve: bool) -> str | None:
        """For two bids of one bidder on one bundle. Unless it `must_improve`, `new` may be worse."""
        gain = self._sign * (Fraction(new.price) - Fraction(old.price))
        if not gain or not self._can_win(old) or (gain < 0 and not must_improve):
            return None
        needed = self._improvement.applied_to(Fraction(old.price), self._auction.direction)
        if self._sign * (Fraction(new.price) - needed) >= 0:
            return None
        wanted = f"{format_amount(self._rounded(needed, old))} {self._or_better}"
        if gain < 0:
            return f"has a worse price than {format_amount(old.price)}; keep that, or bid {wanted}"
        return f"improves on {format_amount(old.price)} by less than {self._improvement}; bid {wanted}"

    def successions(self, replaced: Sequence[Bid], new: Sequence[Bid]) -> Iterator[Succession]:
        """For each replaced bid, the new one that takes its place, or else the nearest and its fault."""
        on_bundle: dict[object, list[int]] = {}
        for position, bid in enumerate(new):
            on_bundle.setdefault(bundle_key(bid), []).append(position)
        by_id, used = {bid.id: position for position, bid in enumerate(new)}, set[int]()
        # The best go first, since fewer new bids will do for them.
        for old in sorted(replaced, key=lambda bid: (bid.id not in by_id, -self._sign * bid.price)):
            free = [at for at in on_bundle.get(bundle_key(old), ()) if at not in used]
            free.sort(key=lambda at: (new[at].id != old.id, *self._distance(old, new[at])))
            if (
                match := next((at for at in free if not self.why_no_improvement(old, new[at])), None)
            ) is not None:
                used.add(match)
                yield Succession(old, match, None)
            elif (nearest := by_id.get(old.id, free[0] if free else None)) is None:
                yield Succession(old, None, "would be withdrawn")
            else:
                yield Succession(
                    old, nearest, self.why_no_improvement(old, new[nearest]) or "replaces another already"
                )

    def least_better_price(self, bid: Bid, rivals: Iterable[Bid]) -> Fraction | None:
        """The worst price that a standing bid may be changed to. `rivals` are as for `price_to_beat`."""
        if not (self._improvement.amount and self._can_win(bid)):
            return self.price_to_beat(bid, rivals)
        own = self._improvement.applied_to(Fraction(bid.price), self._auction.direction)
        bar = self.price_to_beat(bid, rivals)
        return own if bar is None else max(own, bar, key=lambda price: self._sign * price)

    def price_to_beat(self, bid: Bid, rivals: Iterable[Bid]) -> Fraction | None:
        """Live: the worst price that the bid may have, in its own terms. None if it may have any.

        `rivals` are the standing bids on its bundle. Where the lots have room for the bundle several times,
        the best of them fill that room, and it is the last of those that must be beaten.
        """
        if not self._improvement.amount:
            return None
        room, offered = self._room(bid), dict[object, Quantity]()
        for rival in sorted(filter(self._can_win, rivals), key=self._merits.of, reverse=True):
            if rival.min_quantity > room:
                continue
            # Of alternatives only one can win.
            group = "" if self._auction.language == "xor" else min(rival.xor_groups, default=None)
            key = id(rival) if group is None else (rival.bidder, group)
            offered[key] = max(offered.get(key, 0), rival.max_quantity)
            if sum(offered.values()) + bid.min_quantity > room:
                level = self._merits.price_for(bid, self._merits.of(rival))
                return self._improvement.applied_to(level, self._auction.direction)
        return None

    def falls_short(self, bid: Bid, rivals: Iterable[Bid]) -> Decimal | None:
        """The price that a live bid needs, if its own is not good enough."""
        needed = self.price_to_beat(bid, rivals)
        if needed is None or self._sign * (Fraction(bid.price) - needed) >= 0:
            return None
        return self._rounded(needed, bid)

    def _can_win(self, bid: Bid) -> bool:
        return bool(bid.price) or self._auction.zero_prices == "accept"

    def _room(self, bid: Bid) -> Quantity:
        """How many times its lots could take the bid."""
        fits = (self._supply.get(item, 1) // (units * bid.step) for item, units in bundle_of(bid).items())
        return min(fits) * bid.step

    def _most_times(self, bid: Bid) -> Quantity:
        if self._auction.cover == "at_least":
            return bid.max_quantity
        return max(min(bid.max_quantity, self._room(bid)), bid.min_quantity)

    def _worth(self, bid: Bid, times: Quantity) -> Fraction:
        return self._sign * Fraction(bid.price) * Fraction(times) - Fraction(bid.fixed_charge)

    def _distance(self, old: Bid, new: Bid) -> list[Decimal]:
        differences = (
            new.min_quantity - old.min_quantity,
            new.max_quantity - old.max_quantity,
            new.price - old.price,
        )
        return [abs(Decimal(difference)) for difference in differences]

    def _rounded(self, price: Fraction, bid: Bid) -> Decimal:
        return in_auctioneers_favour(
            price, price_step([bid.price, self._improvement.amount]), self._auction.direction
        )


def worsened_terms(old: Bidder, new: Bidder) -> Mapping[str, str]:
    """By key: how a bidder's new terms are worse for the auctioneer, in words that name no amount."""
    causes = {}
    if new.capacity is not None and (old.capacity is None or new.capacity < old.capacity):
        causes["capacity"] = "a capacity cannot be added or lowered"
    if new.fixed_charge > old.fixed_charge:
        causes["fixed_charge"] = "a charge cannot be added or raised"
    for step in old.discounts:
        if (
            max((one.percent for one in new.discounts if one.min_spend <= step.min_spend), default=ZERO)
            < step.percent
        ):
            causes["discounts"] = "a discount cannot be dropped, lowered or made harder to reach"
    return causes
