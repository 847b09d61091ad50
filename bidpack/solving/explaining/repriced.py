"""An auction in which one bid must win, at prices that are whole steps better than its own."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bidpack.certificate.verify_award import is_allocation
from bidpack.model.auction import Auction
from bidpack.model.award import Award, Quantities, reserves_of
from bidpack.model.bid import bundle_of
from bidpack.model.merit import price_step
from bidpack.model.money import ZERO, exactly
from bidpack.model.options import Options
from bidpack.model.rule import Rule, must_win
from bidpack.model.suitability import why_not_a_packing
from bidpack.solving.monitor import Monitor
from bidpack.solving.run import Run


class Trial(NamedTuple):
    """A solve at one price."""

    award: Award | None
    bound: Decimal | None
    """None if it is proven that no allocation takes the bid."""


def step_of(auction: Auction, *others: Decimal) -> Decimal:
    """Prices are tried in multiples of this."""
    amounts = [bid.price for bid in auction.bids] + [item.reserve for item in auction.items]
    return price_step([*amounts, *(bidder.fixed_cost for bidder in auction.bidders), *others])


class Repriced:
    """A better price is a higher one in a sale, and a lower one in a purchase."""

    def __init__(self, auction: Auction, position: int, step: Decimal) -> None:
        self.auction, self.bid, self._position = auction, auction.bids[position], position
        self.sign = 1 if auction.direction == "sell" else -1
        self.step = step
        self._items = {item.id: item for item in auction.items}
        terms = next((bidder for bidder in auction.bidders if bidder.id == self.bid.bidder), None)
        self._adjustment = 1 + Fraction(terms.adjust_percent) / 100 if terms else Fraction(1)
        self.moves_discount = bool(terms and terms.discounts)
        self.moves_rule = any(map(self._counts_its_price, auction.rules))

    @property
    def fewest_steps(self) -> int:
        """To a price that can win at all: by default one that is not 0, and not worse than the reserves."""
        reserves = reserves_of(self.bid, self._items) if self.auction.reserves_are == "limits" else None
        to_reserves = 0 if reserves is None else self.steps_to(reserves)
        return max(0, to_reserves, self.steps_to(self.lowest_price) if self.sign > 0 else 0)

    @property
    def most_steps(self) -> int | None:
        return self.steps_to(self.lowest_price) if self.sign < 0 else None

    @property
    def lowest_price(self) -> Decimal:
        return ZERO if self.auction.zero_prices == "accept" else self.step

    def price(self, steps: int) -> Decimal:
        with exactly():
            return self.bid.price + self.sign * steps * self.step

    def steps_to(self, price: Decimal) -> int:
        return math.ceil(self.sign * (Fraction(price) - Fraction(self.bid.price)) / Fraction(self.step))

    @property
    def most_gain_a_step(self) -> Fraction:
        """No allocation's objective improves by more. A discount only lessens that, or is lost."""
        bid, times = self.bid, self.bid.max_quantity
        if self.auction.cover == "exact":
            wanted = bundle_of(bid).items()
            times = min(
                times, *(self._items[item].quantity // (n * bid.step) * bid.step for item, n in wanted)
            )
        return Fraction(times) * Fraction(self.step) * self._adjustment

    def gain_a_step(self, award: Award) -> Fraction:
        """For this allocation, as long as its bidder's discount stays."""
        after_discount = 1 - Fraction(award.discount_percent(self.bid.bidder)) / 100
        times = Fraction(award.quantities[self._position] * self.bid.step)
        return times * Fraction(self.step) * after_discount * self._adjustment

    def award_at(self, steps: int, quantities: Quantities) -> Award | None:
        """None if the auction does not allow that allocation at this price."""
        award = Award(self._at(steps), quantities)
        return award if is_allocation(award) else None

    def with_bid_required(self, steps: int) -> Auction:
        auction = self._at(steps)
        return auction.varied(rules=(*auction.rules, must_win(self.bid)))

    def solve(self, steps: int, options: Options, monitor: Monitor) -> Trial:
        is_packing = not why_not_a_packing(self.auction)
        auction = self._without_rivals(steps) if is_packing else self.with_bid_required(steps)
        run = Run(auction, options, monitor)
        award = run.determine_winners()
        if award is None:
            return Trial(None, None if run.engine.bounds.proven else run.engine.figures()[1])
        # In a set packing nothing stands in its way, even if a search that was cut short left it out.
        quantities = {self._position: 1, **award.quantities}
        return Trial(Award(auction, quantities), run.engine.figures()[1])

    def _at(self, steps: int) -> Auction:
        bids = list(self.auction.bids)
        bids[self._position] = self.bid._replace(price=self.price(steps))
        return self.auction.varied(bids=tuple(bids))

    def _without_rivals(self, steps: int) -> Auction:
        """A set packing has no rules, so each bid that collides with this one is put at 0, and never wins."""
        auction, wanted = self._at(steps), set(self.bid.items)
        rivals = {at for at, bid in enumerate(auction.bids) if not wanted.isdisjoint(bid.items)}
        rivals.update(*(group.bids for group in auction.exclusions if self._position in group.bids))
        rivals.discard(self._position)
        bids = (bid._replace(price=ZERO) if at in rivals else bid for at, bid in enumerate(auction.bids))
        return auction.varied(bids=tuple(bids))

    def _counts_its_price(self, rule: Rule) -> bool:
        items = rule.item_scope(self.auction.items)
        if rule.limit != "spend" or (items is not None and items.isdisjoint(self.bid.items)):
            return False
        return rule.has_percent or rule.counts(self.bid, rule.bidder_scope(self.auction.bidders))
