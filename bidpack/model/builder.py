"""The rules of a valid auction, applied bid by bid as any format is read."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from numbers import Integral
from typing import Any

from bidpack.model.bid import Bid, Item, Language
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, TooLargeError, quoted, suggestion
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import ZERO, parse_amount
from bidpack.model.notice import Notice
from bidpack.model.options import Options

Locator = Callable[[Any, str, int | None], str]
"""Words a location from a reader's own `place`, a field of the bid or item, and an index in that field."""

_SURROGATE = re.compile("[\ud800-\udfff]")


class AuctionBuilder:
    """An auction being read. It collects faults, so that one error can list them all."""

    def __init__(self, locate: Locator, limits: Limits = DEFAULT_LIMITS) -> None:
        self.name: str | None = None
        self.language: Language = "or"
        self.options = Options()
        self.warnings: list[Notice] = []
        self.items_declared = False
        self.bids: list[Bid] = []
        self.without_id: set[int] = set()
        self.without_bidder: set[int] = set()
        self.limits = limits
        self._locate = locate
        self._problems: list[Problem] = []
        # Maps each item id to one shared string: a million bids then hold no copies.
        self._item_ids: dict[str, str] = {}
        self._reserves: dict[str, Decimal] = {}
        self._bid_places: dict[str, Any] = {}

    def fault(self, location: str, message: str) -> None:
        """Note a fault. The hundredth ends the reading."""
        self._problems.append(Problem(location, message))
        if len(self._problems) >= MAX_PROBLEMS:
            raise InputError(self._problems)

    def add_item(self, place: Any, item_id: object, reserve: object = None) -> None:
        """Declare an item. Set `items_declared` to refuse bids on any other."""
        name = self._identifier(item_id, "an item id", place, "id")
        if name is None:
            return
        if name in self._item_ids:
            self.fault(self._locate(place, "id", None), f"item {quoted(name)} is listed twice")
        self._register_item(name)
        if reserve is not None:
            self._reserves[name] = self._amount(reserve, place, "reserve")

    def add_bid(
        self,
        place: Any,
        items: Sequence[object],
        price: object,
        bid_id: object = None,
        bidder: object = None,
        xor_groups: Sequence[object] = (),
    ) -> None:
        position = len(self.bids)
        if position >= self.limits.max_bids:
            raise TooLargeError([Problem("", f"there are more than {self.limits.max_bids} bids, the limit")])
        name = self._bid_id(bid_id, position, place)
        if bidder is None:
            self.without_bidder.add(position)
            owner = name
        else:
            owner = self._identifier(bidder, "a bidder", place, "bidder") or name
        groups = self._groups(xor_groups, place) if xor_groups else ()
        self.bids.append(
            Bid(name, owner, self._bundle(items, place), self._amount(price, place, "price"), groups)
        )

    def finish(self) -> tuple[tuple[Item, ...], tuple[Bid, ...]]:
        """The items and bids, or an InputError with every fault."""
        if self._problems:
            raise InputError(self._problems)
        self._separate_own_bidders()
        return tuple(Item(name, self._reserves.get(name, ZERO)) for name in self._item_ids), tuple(self.bids)

    def _separate_own_bidders(self) -> None:
        """A bid that is its own bidder must not merge with a named bidder who is called like its id."""
        if len(self.without_bidder) in (0, len(self.bids)):
            return
        named = {bid.bidder for position, bid in enumerate(self.bids) if position not in self.without_bidder}
        for position in sorted(self.without_bidder):
            bid = self.bids[position]
            if bid.bidder in named:
                name, attempt = f"bid at {position}", 1
                while name in named or name in self._bid_places:
                    attempt += 1
                    name = f"bid at {position} ({attempt})"
                self.bids[position] = bid._replace(bidder=name)

    def _bid_id(self, value: object, position: int, place: Any) -> str:
        if value is None:
            self.without_id.add(position)
            name: str | None = str(position)
        else:
            name = self._identifier(value, "a bid id", place, "id")
        if name is None:
            return ""
        if name in self._bid_places:
            first = self._locate(self._bid_places[name], "id", None)
            hint = " (a bid without an id takes its position as one)" if self.without_id else ""
            self.fault(
                self._locate(place, "id", None), f"bid id {quoted(name)} is also used at {first}{hint}"
            )
        else:
            self._bid_places[name] = place
        return name

    def _bundle(self, items: Sequence[Any], place: Any) -> tuple[str, ...]:
        try:
            bundle = tuple(map(self._item_ids.__getitem__, items))
        except (KeyError, TypeError):
            bundle = tuple(self._resolve_items(items, place))
        if not items:
            self.fault(self._locate(place, "items", None), "a bid needs at least one item")
        elif len(set(bundle)) < len(bundle):
            seen: set[str] = set()
            for name in bundle:
                if name in seen:
                    self.fault(self._locate(place, "items", None), f"item {quoted(name)} is in the bid twice")
                    break
                seen.add(name)
        return bundle

    def _resolve_items(self, items: Sequence[object], place: Any) -> Iterable[str]:
        for index, value in enumerate(items):
            name = self._identifier(value, "an item id", place, "items", index)
            if name is None:
                continue
            if name in self._item_ids:
                yield self._item_ids[name]
            elif self.items_declared:
                message = f"item {quoted(name)} is not for sale{suggestion(name, self._item_ids)}"
                self.fault(self._locate(place, "items", index), message)
            else:
                self._register_item(name)
                yield name

    def _register_item(self, name: str) -> None:
        self._item_ids[name] = name
        if len(self._item_ids) > self.limits.max_items:
            raise TooLargeError(
                [Problem("", f"there are more than {self.limits.max_items} items, the limit")]
            )

    def _groups(self, values: Sequence[object], place: Any) -> tuple[str, ...]:
        names = (
            self._identifier(value, "an XOR group", place, "xor_groups", index)
            for index, value in enumerate(values)
        )
        return tuple(dict.fromkeys(name for name in names if name is not None))

    def _amount(self, value: object, place: Any, field: str) -> Decimal:
        try:
            return parse_amount(value, self.limits.max_price_digits)
        except ValueError as error:
            self.fault(self._locate(place, field, None), f"the {field} {error}")
            return ZERO

    def _identifier(
        self, value: object, what: str, place: Any, field: str, index: int | None = None
    ) -> str | None:
        if not isinstance(value, str) and isinstance(value, int | Integral) and not isinstance(value, bool):
            value = str(value)
        if not isinstance(value, str):
            cause = "must be a string or an integer"
        elif not value:
            cause = "must not be empty"
        elif len(value) > self.limits.max_id_length:
            cause = f"is longer than {self.limits.max_id_length} characters, the limit"
        elif not is_unicode(value):
            cause = "is not valid Unicode"
        else:
            return value
        self.fault(self._locate(place, field, index), f"{what} {cause}")
        return None


def is_unicode(text: str) -> bool:
    """False for text with a lone surrogate, which JSON can spell but UTF-8 cannot."""
    return text.isascii() or not _SURROGATE.search(text)
