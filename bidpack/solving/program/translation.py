"""The one translation of an auction to an integer program. docs/program.md specifies it."""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

import numpy as np

from bidpack.model.auction import Auction
from bidpack.model.bidder import Bidder
from bidpack.model.money import from_fraction
from bidpack.solver.program.problem import product
from bidpack.solving.program.bid_columns import BidColumns
from bidpack.solving.program.indicators import Indicators
from bidpack.solving.program.links import add_links
from bidpack.solving.program.program_builder import LinearExpression, Name, ProgramBuilder
from bidpack.solving.program.rule_rows import add_rules


class Translation:
    """The program maximises: its value times `unit` is the objective, so `unit` is below 0 when buying.

    `surcharges` count against the auctioneer, like fixed costs, for each of those bidders that wins, and
    `unit_bonus` counts for the auctioneer for each finest step that is awarded. In a purchase, a bid that
    would by itself cost more than `ceiling` has no column.
    """

    def __init__(
        self,
        auction: Auction,
        surcharges: Mapping[str, Fraction] | None = None,
        unit_bonus: Fraction = Fraction(0),
        ceiling: Decimal | None = None,
    ) -> None:
        self.auction, self.ceiling, self.columns = auction, ceiling, BidColumns(auction, ceiling)
        self._sign = 1 if auction.direction == "sell" else -1
        self.fixed_costs = {
            bidder.id: Fraction(bidder.fixed_cost) + Fraction(bidder.fixed_charge)
            for bidder in auction.bidders
        }
        for bidder, surcharge in (surcharges or {}).items():
            self.fixed_costs[bidder] = self.fixed_costs.get(bidder, 0) + surcharge
        self._rates = {bidder.id: self._rates_of(bidder) for bidder in auction.bidders}
        reserves = [Fraction(item.reserve) for item in self.columns.auction.items]
        amounts = [self._rates_of(Bidder(""))[0], *self.fixed_costs.values(), *reserves, unit_bonus]
        amounts += [rate for rates in self._rates.values() for rate in rates]
        amounts += [*self.columns.charges.values(), *self.columns.penalties.values()]
        self._scale = math.lcm(*{amount.denominator for amount in amounts})
        self._builder = self._deciding_columns()
        if unit_bonus:
            units = product(self.columns.amounts, self.columns.batch)[self.columns.bid].astype(object)
            self._builder.objective[:] = self._builder.objective + units * int(unit_bonus * self._scale)
        charges = {at: -int(charge * self._scale) for at, charge in self.columns.charges.items()}
        self._add_beside_prices(charges)
        self._add_items(reserves)
        winning_coefficients = {bidder: -int(cost * self._scale) for bidder, cost in self.fixed_costs.items()}
        indicators = Indicators(self._builder, self.columns, winning_coefficients, charges)
        add_rules(self._builder, self.columns, indicators)
        add_links(self._builder, self.columns, indicators)
        objective_step = math.gcd(*self._builder.objective) or self._scale
        self.program = self._builder.program(objective_step, len(auction.items))
        self.unit = Fraction(self._sign * objective_step, self._scale)
        self.column_names, self.row_names = self._builder.column_names, self._builder.row_names

    def amount(self, value: int | Fraction) -> Decimal:
        """The objective that a value of the program stands for."""
        return from_fraction(value * self.unit)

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
        bids = [self.auction.bids[position] for position in columns.bid.tolist()]
        tiers = columns.tier.tolist()
        spends = product(columns.steps, columns.batch)[columns.bid].tolist()
        objective = [
            spend * rates.get(bid.bidder, plain)[tier]
            for bid, tier, spend in zip(bids, tiers, spends, strict=True)
        ]
        names: list[Name] = [("won", bid.id, tier) for bid, tier in zip(bids, tiers, strict=True)]
        return ProgramBuilder(names, objective, columns.batches[columns.bid].tolist())

    def _add_beside_prices(self, charges: Mapping[int, int]) -> None:
        """The criteria, and the charge of each bid that is yes or no. Any other's is on its `chosen`."""
        columns, objective = self.columns, self._builder.objective
        if not (charges or columns.penalties):
            return
        batch, batches = columns.batch.tolist(), columns.batches.tolist()
        penalties = {at: int(penalty * self._scale) for at, penalty in columns.penalties.items()}
        for column, position in enumerate(columns.bid.tolist()):
            objective[column] -= penalties.get(position, 0) * batch[position]
            if batches[position] == 1:
                objective[column] += charges.get(position, 0)

    def _add_items(self, reserves: list[Fraction]) -> None:
        """Their rows come first, in the items' order."""
        columns, builder, items = self.columns, self._builder, self.auction.items
        high = columns.supply if self.auction.cover == "exact" else None
        builder.add_rows([("item", item.id) for item in items], columns.supply, high)
        sizes, entries = columns.sizes[columns.bid], columns.entries_of(columns.bid)
        units = product(columns.entry_units[entries], columns.batch[columns.bid].repeat(sizes))
        builder.add_entries(
            columns.entry_items[entries], LinearExpression(np.arange(len(sizes)).repeat(sizes), units)
        )
        optional = np.flatnonzero(~columns.is_required)
        builder.add_slacks(
            [("left", items[row].id) for row in optional.tolist()],
            optional,
            columns.supply[optional].tolist(),
            [int(reserves[row] * self._scale) * self._sign for row in optional.tolist()],
        )
