"""A tender as the search sees it: costs to minimise, in floats. What it finds is checked elsewhere."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bidpack.kernels.sparse import Floats, Integers

Records = NDArray[Any]


class Limits(NamedTuple):
    """Sums of weights times quantities, each between a `low` and a `high`. Entries are in no order."""

    bids: Integers
    limits: Integers
    weights: Floats
    low: Floats
    high: Floats
    if_any: NDArray[np.bool_]
    """The low holds only if the sum is above 0."""
    scale: Floats
    """A miss of this size is a large one."""


class Tender(NamedTuple):
    """Only bids that can win. Entries are the items of the bids, bid by bid."""

    bidder: Integers
    spend: Floats
    penalties: Floats
    """What each time that it is won costs beside its spend."""
    charges: Floats
    """What it costs once, if it is won at all."""
    least: Integers
    most: Integers
    entry_start: Integers
    entry_items: Integers
    entry_units: Integers
    exclusions: list[Integers]
    demand: Integers
    shortage_cost: Floats
    """What a unit costs if it is not awarded; infinite if it must be."""
    may_exceed: bool
    thresholds: Floats
    """For each bidder and tier, the least spend; infinite for a tier that it does not have."""
    rates: Floats
    """Beside `thresholds`: the cost of a unit of spend."""
    fixed_costs: Floats
    max_spend: Floats
    min_winners: int
    max_winners: int
    limits: Limits

    @property
    def all_may_win(self) -> bool:
        """Whether nothing is lost by letting every bidder in."""
        has_terms = self.fixed_costs.any() or (self.thresholds[:, 0] > 1).any()
        return not (has_terms or self.min_winners) and self.max_winners >= len(self.rates)
