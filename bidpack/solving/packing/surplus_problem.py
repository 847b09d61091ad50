"""An auction as the solver sees it: bids net of reserves, and the way back to amounts."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from bidpack.kernels.sparse import Integers, incidence_of
from bidpack.model.money import exactly, from_units, total
from bidpack.solver.packing.duals import Duals
from bidpack.solver.packing.problem import Packing
from bidpack.solving.packing.scaled_auction import ScaledAuction


class SurplusProblem:
    """The packing of the bids at `positions` that beat their reserves, each weighed by that margin."""

    def __init__(self, scaled: ScaledAuction, positions: Iterable[int]) -> None:
        self.scaled = scaled
        surpluses = scaled.surpluses
        kept = sorted(position for position in positions if surpluses[position] > 0)
        self.positions: Integers = np.array(kept, np.int64)
        self.packing = Packing(
            incidence_of([scaled.bundles[position] for position in kept], len(scaled.reserves)),
            scaled.to_units([surpluses[position] for position in kept]),
        )

    def bids_of(self, sets: Integers) -> list[int]:
        return list(self.positions[sets].tolist())

    def sets_of(self, positions: Iterable[int]) -> Integers:
        return np.flatnonzero(np.isin(self.positions, np.fromiter(positions, np.int64)))

    def sets_by_bidder(self) -> dict[str, list[int]]:
        sets: dict[str, list[int]] = defaultdict(list)
        for member, position in enumerate(self.positions.tolist()):
            sets[self.scaled.auction.bids[position].bidder].append(member)
        return sets

    def amount(self, weight: int) -> Decimal:
        """The objective that a total weight stands for."""
        return total([self.scaled.all_reserves, from_units(weight, self.scaled.places)])

    def element_duals(self, duals: Duals) -> list[Decimal]:
        with exactly():
            unit = from_units(1, self.scaled.places + duals.extra_digits)
            pairs = zip(self.scaled.reserves, duals.values.tolist(), strict=True)
            return [reserve + value * unit for reserve, value in pairs]
