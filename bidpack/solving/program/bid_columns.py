"""The deciding columns of an auction's program: how many batches of each bid are won, in each tier."""

from collections import defaultdict
from decimal import Decimal
from functools import cached_property

import numpy as np

from bidpack.kernels.sparse import Integers, ranges
from bidpack.model.auction import Auction
from bidpack.model.award import Quantities
from bidpack.solver.program.problem import Exact, product
from bidpack.solving.program.bid_arrays import BidArrays
from bidpack.solving.program.presolve import tightened_ranges
from bidpack.solving.program.program_builder import LinearExpression


class BidColumns(BidArrays):
    """The bids after presolve. `bid` and `tier` are by column, and a bid that cannot win has none."""

    def __init__(self, auction: Auction, ceiling: Decimal | None = None) -> None:
        super().__init__(auction, ceiling)
        self.least, self.most = tightened_ranges(self)
        self.batch = np.where(self.least == self.most, self.most, 1)
        """The times won that a column's 1 stands for. A bid with one possible quantity is yes or no."""
        self.batches = self.most // self.batch
        self.bidder_tiers = np.ones(len(self.bidder_names), np.int64)
        for name in self.terms.keys() & self.bidder_number.keys():
            self.bidder_tiers[self.bidder_number[name]] += len(self.terms[name].discounts)
        self.tier_counts = self.bidder_tiers[self.bidder] * (self.most > 0)
        self.first = np.cumsum(self.tier_counts) - self.tier_counts
        self.bid = np.repeat(np.arange(len(self.most)), self.tier_counts)
        self.tier = np.arange(len(self.bid)) - self.first[self.bid]

    @cached_property
    def by_bidder(self) -> dict[str, Integers]:
        """The bids that can win."""
        live = np.flatnonzero(self.most)
        live = live[np.argsort(self.bidder[live], kind="stable")]
        numbers, starts = np.unique(self.bidder[live], return_index=True)
        ends = [*starts[1:].tolist(), len(live)]
        return {
            self.bidder_names[number]: live[start:end]
            for number, start, end in zip(numbers.tolist(), starts.tolist(), ends, strict=False)
        }

    def columns_of(self, positions: Integers) -> Integers:
        return ranges(self.first[positions], self.tier_counts[positions])

    def times_won(self, positions: Integers, weights: Exact) -> LinearExpression:
        """The sum of the bids' quantities, each times its weight."""
        coefficients = product(weights, self.batch[positions])
        return LinearExpression(self.columns_of(positions), coefficients.repeat(self.tier_counts[positions]))

    def decisions(self, quantities: Quantities) -> Integers:
        """The columns for an allocation, less any bid that cannot win here."""
        won = {position: times for position, times in quantities.items() if self.most[position]}
        spends: dict[str, int] = defaultdict(int)
        for position, times in won.items():
            spends[self.auction.bids[position].bidder] += int(self.steps[position]) * times
        tiers = {name: sum(map(spend.__ge__, self.thresholds(name))) - 1 for name, spend in spends.items()}
        decisions = np.zeros(len(self.bid), np.int64)
        for position, times in won.items():
            column = self.first[position] + tiers[self.auction.bids[position].bidder]
            decisions[column] = times // self.batch[position]
        return decisions

    def quantities(self, values: Exact) -> dict[int, int]:
        used = np.flatnonzero(values[: len(self.bid)])
        positions = self.bid[used]
        return dict(zip(positions.tolist(), (values[used] * self.batch[positions]).tolist(), strict=True))
