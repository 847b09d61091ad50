"""The ground set and the family by name, in exact decimals: the terms in which a certificate speaks."""

from collections.abc import Iterable, Mapping
from decimal import ROUND_FLOOR, Decimal

from bidpack.certificate.canonical import compact_json
from bidpack.model.auction import Auction
from bidpack.model.money import ZERO, decimal_places, exactly, from_units, total


class GroundSet:
    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        # Every element, items first, with what it is worth unsold.
        self.reserves = {item.id: item.reserve for item in auction.items}
        # For each bid, its items and XOR elements.
        self.bundles = [bid.items for bid in auction.bids]
        prefix = "xor:"
        while auction.exclusions and any(item.id.startswith(prefix) for item in auction.items):
            prefix += ":"
        for bidder, group, positions in auction.exclusions:
            element = prefix + compact_json([bidder] if group is None else [bidder, group])
            self.reserves[element] = ZERO
            for position in positions:
                self.bundles[position] += (element,)

    def weights(self, positions: Iterable[int]) -> dict[frozenset[str], Decimal]:
        """The sets bid on at `positions`, each at its highest bid; a singleton at least at its reserve."""
        weights: dict[frozenset[str], Decimal] = {}
        for position in positions:
            bundle = self.bundles[position]
            members = frozenset(bundle)
            floor = self.reserves[bundle[0]] if len(bundle) == 1 else ZERO
            weights[members] = max(weights.get(members, floor), self.auction.bids[position].price)
        return weights

    def price_bound(self, duals: Mapping[str, Decimal]) -> Decimal:
        """The sum of `duals`, plus what each set of the family weighs above the duals of its elements."""
        dual_of = duals.__getitem__
        with exactly():
            with_excess = self.weights(
                position
                for position, bid in enumerate(self.auction.bids)
                if bid.price > sum(map(dual_of, self.bundles[position]))
            )
            for element, reserve in self.reserves.items():
                if reserve > duals[element]:
                    with_excess.setdefault(frozenset([element]), reserve)
            excess = (weight - sum(map(dual_of, members)) for members, weight in with_excess.items())
            return total(duals.values()) + total(excess)

    def round_down(self, bound: Decimal) -> Decimal:
        """`bound` without the decimals that no price or reserve has, and so no objective."""
        places = decimal_places([*(bid.price for bid in self.auction.bids), *self.reserves.values()])
        with exactly():
            return bound.quantize(from_units(1, places), ROUND_FLOOR)
