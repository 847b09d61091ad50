"""The one translation of an auction to an integer program. docs/program.md specifies it."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import repeat

import numpy as np

from bidpack.kernels.sparse import Integers, ranges
from bidpack.model.auction import Auction
from bidpack.model.bidder import Bidder
from bidpack.model.money import from_fraction
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.program_builder import Name, ProgramBuilder, Terms
from bidpack.solving.program.rule_rows import add_rule


class Translation:
    """The program maximises: its value times `unit` is the objective, so `unit` is below 0 when buying.

    `surcharges` count against the auctioneer, like fixed costs, for each of those bidders that wins, and
    `unit_bonus` counts for the auctioneer for each unit awarded.
    """

    def __init__(
        self,
        auction: Auction,
        surcharges: Mapping[str, Fraction] | None = None,
        unit_bonus: Fraction = Fraction(0),
    ) -> None:
        self.auction, self.columns = auction, BidColumns(auction)
        self._sign = 1 if auction.direction == "sell" else -1
        self.fixed_costs = {bidder.id: Fraction(bidder.fixed_cost) for bidder in auction.bidders}
        for bidder, surcharge in (surcharges or {}).items():
            self.fixed_costs[bidder] = self.fixed_costs.get(bidder, 0) + surcharge
        self._rates = {bidder.id: self._rates_of(bidder) for bidder in auction.bidders}
        reserves = [Fraction(item.reserve) for item in auction.items]
        amounts = [self._rates_of(Bidder(""))[0], *self.fixed_costs.values(), *reserves, unit_bonus]
        amounts += [rate for rates in self._rates.values() for rate in rates]
        self._scale = math.lcm(*{amount.denominator for amount in amounts})
        self._builder = self._deciding_columns()
        if unit_bonus:
            units = np.add.reduceat(self.columns.entry_units, self.columns.entry_start[:-1])[self.columns.bid]
            self._builder.gains[:] = self._builder.gains + units.astype(object) * int(
                unit_bonus * self._scale
            )
        self._wins: dict[str, Terms] = {}
        self._add_items(reserves)
        self._add_choices()
        for bidder, fixed_cost in self.fixed_costs.items():
            if (fixed_cost or len(self._rates.get(bidder, ())) > 1) and bidder in self.columns.by_bidder:
                self.wins(bidder)
        for rule in auction.rules:
            add_rule(self._builder, self.columns, self.wins, rule)
        gain_step = math.gcd(*self._builder.gains) or self._scale
        self.program = self._builder.program(gain_step, len(auction.items))
        self.unit = Fraction(self._sign * gain_step, self._scale)
        self.column_names, self.row_names = self._builder.column_names, self._builder.row_names

    def amount(self, value: int | Fraction) -> Decimal:
        """The objective that a value of the program stands for."""
        return from_fraction(value * self.unit)

    def wins(self, bidder: str) -> Terms:
        """1 if the bidder wins anything: the sum of an indicator for each of its tiers."""
        if bidder not in self._wins:
            columns, builder = self.columns, self._builder
            own, gain = columns.by_bidder[bidder], -int(self.fixed_costs.get(bidder, 0) * self._scale)
            bid_ids, indicators = [self.auction.bids[position].id for position in own.tolist()], []
            for tier, threshold in enumerate(columns.thresholds(bidder)):
                won = Terms.of(columns.first[own] + tier)
                reached = Terms(won.columns, columns.steps[own]) if threshold else won
                names = ("wins", bidder, tier), ("tier", bidder, tier)
                indicator = builder.add_indicator(*names, reached, max(threshold, 1), gain).columns[0]
                links = zip(repeat("link"), bid_ids, repeat(tier))
                rows = builder.add_rows(links, [(None, 0)] * len(own)) + np.arange(len(own))
                builder.add_entries(rows, won)
                builder.add_entries(rows, Terms(np.full(len(own), indicator), -columns.most[own]))
                indicators.append(indicator)
            self._wins[bidder] = Terms.of(indicators)
            if len(indicators) > 1:
                builder.add_row(("one_tier", bidder), [self._wins[bidder]], high=1)
        return self._wins[bidder]

    def rates(self, bidder: str) -> list[Fraction]:
        """What one step of the bidder's spend adds to the objective, in each tier."""
        return self._rates.get(bidder) or self._rates_of(Bidder(bidder))

    def _rates_of(self, bidder: Bidder) -> list[Fraction]:
        step = (1 + Fraction(bidder.adjust_percent) / 100) / self.columns.in_steps(Decimal(1))
        return [step, *(step * (1 - Fraction(discount.percent) / 100) for discount in bidder.discounts)]

    def _deciding_columns(self) -> ProgramBuilder:
        columns, factor = self.columns, self._sign * self._scale
        plain = [int(self._rates_of(Bidder(""))[0] * factor)]
        rates = {bidder: [int(rate * factor) for rate in rates] for bidder, rates in self._rates.items()}
        bids, tiers = (
            [self.auction.bids[position] for position in columns.bid.tolist()],
            columns.tier.tolist(),
        )
        gains = [
            steps * rates.get(bid.bidder, plain)[tier]
            for bid, tier, steps in zip(bids, tiers, columns.steps[columns.bid].tolist(), strict=True)
        ]
        names: list[Name] = [("won", bid.id, tier) for bid, tier in zip(bids, tiers, strict=True)]
        return ProgramBuilder(names, gains, columns.most[columns.bid].tolist())

    def _add_items(self, reserves: list[Fraction]) -> None:
        """Their rows come first, in the items' order."""
        columns, builder, items = self.columns, self._builder, self.auction.items
        is_exact = self.auction.cover == "exact"
        builder.add_rows(
            (("item", item.id) for item in items),
            ((item.quantity, item.quantity if is_exact else None) for item in items),
        )
        sizes = columns.sizes[columns.bid]
        entries = ranges(columns.entry_start[columns.bid], sizes)
        won = Terms(np.arange(len(sizes)).repeat(sizes), columns.entry_units[entries])
        builder.add_entries(columns.entry_items[entries], won)
        for row, (item, reserve) in enumerate(zip(items, reserves, strict=True)):
            if not item.required:
                builder.add_slack(
                    ("left", item.id), row, item.quantity, int(reserve * self._scale) * self._sign
                )

    def _add_choices(self) -> None:
        """Smallest quantities and exclusions, which both turn on whether a bid is won at all."""
        columns, builder, exclusions = self.columns, self._builder, self.auction.exclusions
        is_choice = columns.least > 1
        for exclusion in exclusions:
            is_choice[exclusion.bids] = True
        chosen = np.full(len(is_choice), -1)
        for position in np.flatnonzero(is_choice & (columns.most > 1)).tolist():
            bid_id, won = self.auction.bids[position].id, columns.times_won(np.array([position]))
            indicator = builder.add_indicator(
                ("chosen", bid_id), ("least", bid_id), won, int(columns.least[position])
            )
            builder.add_row(("most", bid_id), [won, indicator.times(-int(columns.most[position]))], high=0)
            chosen[position] = indicator.columns[0]
        for bidder, group, members in exclusions:
            positions: Integers = np.array(members)
            indicators = chosen[positions]
            sums = columns.times_won(positions[indicators < 0]), Terms.of(indicators[indicators >= 0])
            builder.add_row(("xor", bidder, group), sums, high=1)
