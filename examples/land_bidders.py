"""Simulated bidders in a live sale of land. Each knows its own values, and what the auction tells it."""

import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations
from string import ascii_uppercase

from bidpack.client import BidderClient

Tract = tuple[int, int]
"""A row and a column."""
Bundle = frozenset[Tract]

_LARGEST_INTEREST = 6


def tract_name(tract: Tract) -> str:
    row, column = tract
    return f"{ascii_uppercase[row]}{column + 1}"


def tract_names(bundle: Bundle) -> list[str]:
    return [tract_name(tract) for tract in sorted(bundle)]


def _are_adjacent(first: Tract, second: Tract) -> bool:
    return abs(first[0] - second[0]) + abs(first[1] - second[1]) == 1


def _is_connected(bundle: Bundle) -> bool:
    reached = {min(bundle)}
    while more := {tract for tract in bundle - reached if any(_are_adjacent(tract, one) for one in reached)}:
        reached |= more
    return reached == bundle


@dataclass(frozen=True)
class PrivateValues:
    """A value for each tract that a bidder wants, and a `synergy` for each border within what it wins."""

    tracts: dict[Tract, int]
    synergy: int

    def of(self, bundle: Bundle) -> int:
        borders = sum(_are_adjacent(*pair) for pair in combinations(bundle, 2))
        return sum(self.tracts[tract] for tract in bundle) + self.synergy * borders

    def bundles(self) -> list[Bundle]:
        """The connected ones. Any other is worth the sum of its parts, so it needs no bid of its own."""
        sizes = range(1, len(self.tracts) + 1)
        subsets = (frozenset(chosen) for size in sizes for chosen in combinations(self.tracts, size))
        return list(filter(_is_connected, subsets))


def draw_values(tracts: list[Tract], bidders: int, seed: int) -> dict[str, PrivateValues]:
    """By bidder. Each wants the tracts that are nearest to its home, and no two have the same home."""
    rng = random.Random(seed)
    worth = {tract: rng.randint(60, 160) for tract in tracts}
    values = {}
    for number, (row, column) in enumerate(rng.sample(tracts, bidders), 1):
        distance = {tract: abs(tract[0] - row) + abs(tract[1] - column) + rng.random() for tract in tracts}
        wanted = sorted(tracts, key=distance.__getitem__)[: rng.randint(3, _LARGEST_INTEREST)]
        values[f"Bidder {number}"] = PrivateValues(
            tracts={tract: 1000 * round(worth[tract] * rng.uniform(0.7, 1.3)) for tract in wanted},
            synergy=1000 * rng.randint(5, 30),
        )
    return values


class SimulatedBidder:
    """In each turn it bids on the bundle that would add the most to its profit, and never above its value."""

    def __init__(self, client: BidderClient, values: PrivateValues) -> None:
        self._client, self._values = client, values
        self._bundles_by_id: dict[str, Bundle] = {}
        self._own_prices: dict[Bundle, Decimal] = {}
        # It opens at half of its value, which spares the room a long climb from nothing.
        self._opening_prices = {bundle: Decimal(values.of(bundle) // 2) for bundle in values.bundles()}
        self._prices_to_win = dict(self._opening_prices)

    def take_turn(self) -> tuple[Bundle, Decimal] | None:
        """The bid that it made, or None if no price suits it."""
        leading = self._read_feedback()
        # Quotes are limited in rate, so it asks only about the bundle that looks best at the last price seen.
        up_to_date = set(self._own_prices)
        while bundle := self._most_profitable(leading):
            if bundle in up_to_date:
                return bundle, self._bid(bundle)
            self._note_price(bundle, self._client.quote(tract_names(bundle)).price_to_win)
            up_to_date.add(bundle)
        return None

    def _read_feedback(self) -> list[Bundle]:
        """Notes the price to win of each losing bid, and returns the bundles that it leads on."""
        leading = []
        for bid in self._client.feedback().bids:
            bundle = self._bundles_by_id[bid.id]
            self._note_price(bundle, bid.price_to_win)
            if bid.winning:
                leading.append(bundle)
        return leading

    def _note_price(self, bundle: Bundle, price: Decimal | None) -> None:
        """A bundle has no price to win if it leads already, or if no price would do."""
        if price is None:
            self._prices_to_win.pop(bundle, None)
        else:
            self._prices_to_win[bundle] = max(price, self._opening_prices[bundle])

    def _most_profitable(self, leading: list[Bundle]) -> Bundle | None:
        def gain(bundle: Bundle) -> Decimal:
            given_up = sum(self._values.of(own) - self._own_prices[own] for own in leading if own & bundle)
            return self._values.of(bundle) - self._prices_to_win[bundle] - given_up

        best = max(self._prices_to_win, key=gain, default=None)
        return best if best and gain(best) > 0 else None

    def _bid(self, bundle: Bundle) -> Decimal:
        names, price = tract_names(bundle), self._prices_to_win[bundle]
        bid = {"id": "+".join(names), "items": names, "price": price}
        (bid_id,) = self._client.add_bids({"bids": [bid]}, replace="same_id").ids
        self._bundles_by_id[bid_id], self._own_prices[bundle] = bundle, price
        return price
