"""Adding many bids at once, several times faster than one by one."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import compress, count, repeat
from operator import not_
from typing import Any, NamedTuple

from bidpack.model.bid import FullBid, SimpleBid, in_full
from bidpack.model.builder import AuctionBuilder, Parts
from bidpack.model.criterion import Values
from bidpack.model.errors import Problem
from bidpack.model.fitting import StatedOnes
from bidpack.model.quantity import Quantity

_ROW = re.compile(r"(?:line |row |cell [A-Z]+)([0-9]+)(?:, column [0-9]+)?$")
_PLAIN_AMOUNTS = re.compile(r"(?:[0-9]++(?:\.[0-9]++)?+ )*+")


class Quantities(NamedTuple):
    """The units of each item in a bid, and how many times it can be won. All are valid."""

    units: tuple[Quantity, ...]
    least: Quantity = 1
    most: Quantity = 1
    stated: StatedOnes | None = None
    """For a rate on a divided lot, where 1 is no default."""


class Batch(NamedTuple):
    """Bids by column. Prices are all text, or all valid amounts. A blank id or bidder is one not given."""

    places: Sequence[Any]
    bundles: Sequence[Sequence[str]]
    prices: Sequence[str] | Sequence[Decimal]
    ids: Sequence[str | None] | None = None
    bidders: Sequence[str | None] | None = None
    groups: Sequence[tuple[str, ...]] | None = None
    quantities: Sequence[Quantities] | None = None
    charges: Sequence[Decimal] | None = None
    values: Sequence[Values] | None = None


class BatchBuilder(AuctionBuilder):
    """Decides no rule itself: a batch that is not plainly valid goes through `add_bid`, for its faults."""

    def add_bids(self, batch: Batch) -> None:
        """Add all the auction's bids."""
        blanks = [None] * len(batch.places)
        ids = batch.ids or blanks
        bidders = batch.bidders or blanks
        groups = batch.groups or [()] * len(blanks)
        if not self._added_at_once(batch, ids, bidders, groups):
            columns = zip(batch.places, batch.bundles, batch.prices, ids, bidders, groups, strict=True)
            for place, items, price, bid_id, bidder, xor_groups in columns:
                self.add_bid(place, items, price, bid_id or None, bidder or None, xor_groups)
        for position, sized in enumerate(batch.quantities or ()):
            if sized.stated:
                self._stated_ones[position] = sized.stated
            if sized.most != 1 or sized.units.count(1) < len(sized.units):
                self.bids[position] = FullBid(*self.bids[position][:5], *sized[:3])
                self._has_offers_to_fit |= type(sum(sized.units) + sized.least + sized.most) is not int
        for position, charge in enumerate(batch.charges or ()):
            if charge:
                self.bids[position] = in_full(self.bids[position])._replace(fixed_charge=charge)
        for position, values in enumerate(batch.values or ()):
            if values:
                self.bids[position] = in_full(self.bids[position])._replace(values=values)
        self._has_offers_to_fit |= bool(batch.charges or batch.values)

    def finish(self) -> Parts:
        # Faults are found a column at a time, but mended from the top of the file down.
        self._problems.sort(key=_in_file_order)
        return super().finish()

    def _added_at_once(
        self,
        batch: Batch,
        ids: Sequence[str | None],
        bidders: Sequence[str | None],
        groups: Sequence[tuple[str, ...]],
    ) -> bool:
        names = [bid_id or str(position) for position, bid_id in enumerate(ids)]
        owners = [bidder or name for bidder, name in zip(bidders, names, strict=True)]
        places, items = dict(zip(names, batch.places, strict=True)), dict(self._item_ids)
        share = items.setdefault
        bundles = [tuple(map(share, bundle, bundle)) for bundle in batch.bundles]
        prices, grouped = self._plain_prices(batch.prices), list(filter(None, groups))
        if not (
            len(names) == len(places) == len(prices) <= self.limits.max_bids
            and len(items) <= (len(self._item_ids) if self.items_declared else self.limits.max_items)
            and all(bundles)
            and _has_no_repeats(bundles)
            and _has_no_repeats(grouped)
            and all(map(self._are_identifiers, (names, owners, items, set().union(*grouped))))
        ):
            return False
        self._item_ids, self._bid_places = items, places
        self.without_id.update(compress(count(), map(not_, ids)))
        self.without_bidder.update(compress(count(), map(not_, bidders)))
        # A bid's own constructor is written in Python, and takes longer than all these checks.
        self.bids += map(
            tuple.__new__, repeat(SimpleBid), zip(names, owners, bundles, prices, groups, strict=True)
        )
        return True

    def _plain_prices(self, prices: Sequence[Any]) -> Sequence[Decimal]:
        """None of them, if any needs a closer look."""
        if not prices or isinstance(prices[0], Decimal):
            return prices
        is_short = max(map(len, prices)) < self.limits.max_price_digits
        return (
            list(map(Decimal, prices))
            if is_short and _PLAIN_AMOUNTS.fullmatch(" ".join([*prices, ""]))
            else []
        )

    def _are_identifiers(self, names: Collection[str]) -> bool:
        return all(names) and max(map(len, names), default=0) <= self.limits.max_id_length


def _has_no_repeats(lists: Sequence[tuple[str, ...]]) -> bool:
    return sum(map(len, map(set, lists))) == sum(map(len, lists))


def _in_file_order(problem: Problem) -> tuple[str, int]:
    match = _ROW.search(problem.location)
    return (problem.location[: match.start()], int(match[1])) if match else ("", 0)
