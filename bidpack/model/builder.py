"""The checks on a valid auction, applied entry by entry as any format is read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from bidpack.model.bid import Bid, Cover, Direction, FullBid, FullItem, Item, Language, SimpleBid, SimpleItem
from bidpack.model.bidder import Bidder, read_bidder
from bidpack.model.doubts import bid_warnings, check_listed_bidders, dropped_bid_warnings
from bidpack.model.errors import Problem, TooLargeError, quoted, suggestion
from bidpack.model.fields import FieldChecker, Locator, pointer_token
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import ZERO
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.rule import Rule
from bidpack.model.rule_reader import check_scopes, named_rules, read_rule


class Parts(NamedTuple):
    items: tuple[Item, ...]
    bids: tuple[Bid, ...]
    bidders: tuple[Bidder, ...]
    rules: tuple[Rule, ...]


class _ItemTerms(NamedTuple):
    reserve: Decimal | None = None
    quantity: int = 1
    baseline: Decimal | None = None
    tags: tuple[str, ...] = ()


_NO_TERMS = _ItemTerms()


class ForeignPlace(NamedTuple):
    """A place in another sheet or file than the builder's own."""

    locate: Locator
    place: Any


def _locate_anywhere(own: Locator, place: Any, field: str, index: int | None) -> str:
    locate, place = place if isinstance(place, ForeignPlace) else (own, place)
    return locate(place, field, index)


class AuctionBuilder(FieldChecker):
    """An auction being read. `direction` and `cover` may be set at any time before it is finished."""

    def __init__(self, locate: Locator, limits: Limits = DEFAULT_LIMITS) -> None:
        super().__init__(partial(_locate_anywhere, locate), limits)
        self.name: str | None = None
        self.language: Language = "or"
        self.direction: Direction = "sell"
        self.cover: Cover = "exact"
        self.options = Options()
        self.warnings: list[Notice] = []
        self.items_declared = False
        # An open auction's terms may speak of bidders who have not bid yet.
        self.more_bids_to_come = False
        self.bids: list[Bid] = []
        self.without_id: set[int] = set()
        self.without_bidder: set[int] = set()
        # Maps each item id to one shared string: a million bids then hold no copies.
        self._item_ids: dict[str, str] = {}
        self._item_terms: dict[str, _ItemTerms] = {}
        self._item_places: dict[str, Any] = {}
        self._bid_places: dict[str, Any] = {}
        self._bidders: dict[str, tuple[Any, Bidder]] = {}
        self._rules: list[tuple[Any, Rule]] = []

    def add_item(
        self,
        place: Any,
        item_id: object,
        reserve: object = None,
        quantity: object = None,
        baseline: object = None,
        tags: Sequence[object] = (),
    ) -> None:
        """Declare an item. Set `items_declared` to refuse bids on any other."""
        name = self.identifier(item_id, "an item id", place, "id")
        if name is None:
            return
        if name in self._item_ids:
            self.fault_at(place, "id", f"item {quoted(name)} is listed twice")
        self._register_item(name)
        if tags or not (reserve is quantity is baseline is None):
            self._item_places[name] = place
            self._item_terms[name] = _ItemTerms(
                None if reserve is None else self.amount(reserve, place, "reserve"),
                1 if quantity is None else self.quantity(quantity, "the quantity", place, "quantity"),
                None if baseline is None else self.amount(baseline, place, "baseline"),
                self.identifiers(tags, "a tag", place, "tags"),
            )

    def describe_item(
        self,
        place: Any,
        item_id: object,
        reserve: object = None,
        quantity: object = None,
        baseline: object = None,
        tags: Sequence[object] = (),
    ) -> None:
        """Add to what is known of an item, which may be new. It may not contradict what is known."""
        name = self.identifier(item_id, "an item id", place, "id")
        if name is None:
            return
        self._register_item(self._item_ids.get(name, name))
        old = self._item_terms.get(name, _NO_TERMS)
        new = self._item_terms[name] = _ItemTerms(
            old.reserve if reserve is None else self.amount(reserve, place, "reserve"),
            old.quantity if quantity is None else self.quantity(quantity, "the quantity", place, "quantity"),
            old.baseline if baseline is None else self.amount(baseline, place, "baseline"),
            self.identifiers((*old.tags, *tags), "a tag", place, "tags"),
        )
        for field, unset in (("reserve", (None, 0)), ("quantity", (1,)), ("baseline", (None,))):
            if getattr(old, field) not in (*unset, getattr(new, field)):
                self.fault_at(
                    place,
                    field,
                    f"item {quoted(name)} already has a different {field} in the auction; make the two agree",
                )

    @property
    def item_names(self) -> Collection[str]:
        return self._item_ids.keys()

    @property
    def rules(self) -> list[Rule]:
        """Those that were given no name have none yet."""
        return [rule for _, rule in self._rules]

    @property
    def item_quantities(self) -> dict[str, int]:
        return {name: self._item_terms.get(name, _NO_TERMS).quantity for name in self._item_ids}

    def foreign_place(self, place: Any) -> ForeignPlace:
        """One of this builder's places, for another builder to use."""
        return ForeignPlace(self._locate, place)

    def absorb(self, other: "AuctionBuilder", id_prefix: str = "", bidder: str | None = None) -> None:
        """Take in what was read from another sheet or file, with its faults.

        `id_prefix` goes before the bid ids that were given. `bidder` makes the bids that name none.
        """
        for problem in other._problems:
            self.fault(*problem)
        for name in other._item_ids:
            reserve, quantity, baseline, tags = other._item_terms.get(name, _NO_TERMS)
            place = other.foreign_place(other._item_places.get(name))
            self.describe_item(place, name, reserve, quantity if quantity > 1 else None, baseline, tags)
        # A file's own faults may have left its bids with no id, and no place.
        if not other._problems:
            for at, bid in enumerate(other.bids):
                position, place = self._next_position(), other.foreign_place(other._bid_places[bid.id])
                name = self._bid_id(None if at in other.without_id else id_prefix + bid.id, position, place)
                owner = bidder if at in other.without_bidder else bid.bidder
                if owner is None:
                    self.without_bidder.add(position)
                self.bids.append(tuple.__new__(type(bid), (name, owner or name, *bid[2:])))
        for place, terms in other._bidders.values():
            self.add_bidder(other.foreign_place(place), terms.to_dict())
        for place, rule in other._rules:
            self.add_rule(other.foreign_place(place), rule.to_dict())

    def add_bid(
        self,
        place: Any,
        items: Sequence[object] | dict[Any, object],
        price: object,
        bid_id: object = None,
        bidder: object = None,
        xor_groups: Sequence[object] = (),
        min_quantity: object = None,
        max_quantity: object = None,
    ) -> None:
        """`items` lists one unit of each, or maps each to its units."""
        position = self._next_position()
        name = self._bid_id(bid_id, position, place)
        if bidder is None:
            self.without_bidder.add(position)
            owner = name
        else:
            owner = self.identifier(bidder, "a bidder", place, "bidder") or name
        groups = self.identifiers(xor_groups, "an XOR group", place, "xor_groups") if xor_groups else ()
        bid = SimpleBid(name, owner, self._bundle(items, place), self.amount(price, place, "price"), groups)
        if isinstance(items, dict) or not (min_quantity is max_quantity is None):
            self.bids.append(self._with_quantities(bid, place, items, min_quantity, max_quantity))
        else:
            self.bids.append(bid)

    def add_bidder(self, place: Any, entry: Mapping[str, Any]) -> None:
        """`entry` has the keys of the JSON form. Bidders need not be listed to bid."""
        if bidder := read_bidder(self, place, entry):
            if bidder.id in self._bidders:
                self.fault_at(place, "id", f"bidder {quoted(bidder.id)} is listed twice")
            self._bidders[bidder.id] = place, bidder

    def add_rule(self, place: Any, entry: Mapping[str, Any]) -> None:
        """`entry` has the keys of the JSON form."""
        if len(self._rules) >= self.limits.max_rules:
            message = (
                f"there are more than {self.limits.max_rules} rules, the limit; one rule with `per` can "
                "replace a rule for each bidder or item"
            )
            raise TooLargeError([Problem(self._locate(place, "limit", None), message)])
        if rule := read_rule(self, place, entry):
            self._rules.append((place, rule))

    def finish(self) -> Parts:
        """Raises InputError with every fault."""
        self._check_direction()
        self.raise_faults()
        self._separate_own_bidders()
        items = tuple(map(self._item, self._item_ids))
        bidders = tuple(bidder for _, bidder in self._bidders.values())
        rules = named_rules(self, self._rules)
        if rules:
            check_scopes(
                self, self._rules, items, bidders, self.bids, more_bids_to_come=self.more_bids_to_come
            )
        if bidders and not self.more_bids_to_come:
            self.warnings += check_listed_bidders(self, self._bidders.values(), self.bids)
        self.raise_faults()
        self.warnings += bid_warnings(items, self.bids, self.direction, self.cover)
        self.warnings += dropped_bid_warnings(items, self.bids, bidders, self.direction)
        return Parts(items, tuple(self.bids), bidders, rules)

    @property
    def on_offer(self) -> str:
        return "for sale" if self.direction == "sell" else "among the items to buy"

    def _next_position(self) -> int:
        if len(self.bids) >= self.limits.max_bids:
            raise TooLargeError([Problem("", f"there are more than {self.limits.max_bids} bids, the limit")])
        return len(self.bids)

    def _item(self, name: str) -> Item:
        reserve, quantity, baseline, tags = self._item_terms.get(name, _NO_TERMS)
        required = reserve is None and self.direction == "buy"
        if required or quantity > 1 or baseline is not None or tags:
            return FullItem(name, reserve or ZERO, quantity, required, baseline, tags)
        return SimpleItem(name, reserve or ZERO)

    def _check_direction(self) -> None:
        if self.direction == "buy":
            return
        if self.cover == "at_least":
            self.fault("cover", "a sale cannot award more units than there are; set direction to 'buy'")
        for place, bidder in self._bidders.values():
            if bidder.discounts:
                self.fault_at(place, "discounts", "discounts are for buying; set direction to 'buy'")

    def _with_quantities(
        self,
        bid: SimpleBid,
        place: Any,
        items: Sequence[object] | dict[Any, object],
        least: object,
        most: object,
    ) -> Bid:
        units = bid.units
        if isinstance(items, dict):
            units = tuple(self._units(count, item, place) for item, count in items.items())
        low = 1 if least is None else self.quantity(least, "min_quantity", place, "min_quantity")
        high = 1 if most is None else self.quantity(most, "max_quantity", place, "max_quantity")
        if low > high:
            given = "which is 1 unless given" if most is None else f"which is {quoted(most)}"
            self.fault_at(place, "min_quantity", f"min_quantity is {low}, above max_quantity, {given}")
        return bid if high == 1 and sum(units) == len(units) else FullBid(*bid, units, low, high)

    def _units(self, count: object, item: object, place: Any) -> int:
        if type(count) is int and 1 <= count <= self.limits.max_quantity:
            return count
        return self.quantity(count, f"the units of {quoted(item)}", place, f"items/{pointer_token(item)}")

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
            name = self.identifier(value, "a bid id", place, "id")
        if name is None:
            return ""
        if name in self._bid_places:
            first = self._locate(self._bid_places[name], "id", None)
            hint = " (a bid without an id takes its position as one)" if self.without_id else ""
            self.fault_at(place, "id", f"bid id {quoted(name)} is also used at {first}{hint}")
        else:
            self._bid_places[name] = place
        return name

    def _bundle(self, items: Collection[Any], place: Any) -> tuple[str, ...]:
        try:
            bundle = tuple(map(self._item_ids.__getitem__, items))
        except (KeyError, TypeError):
            bundle = tuple(self._resolve_items(items, place))
        if not items:
            self.fault_at(place, "items", "a bid needs at least one item")
        elif len(set(bundle)) < len(bundle):
            seen: set[str] = set()
            for name in bundle:
                if name in seen:
                    self.fault_at(place, "items", f"item {quoted(name)} is in the bid twice")
                    break
                seen.add(name)
        return bundle

    def _resolve_items(self, items: Collection[object], place: Any) -> Iterable[str]:
        for index, value in enumerate(items):
            name = self.identifier(value, "an item id", place, "items", index)
            if name is None:
                continue
            if name in self._item_ids:
                yield self._item_ids[name]
            elif self.items_declared:
                message = f"item {quoted(name)} is not {self.on_offer}{suggestion(name, self._item_ids)}"
                if isinstance(items, dict):
                    self.fault_at(place, f"items/{pointer_token(name)}", message)
                else:
                    self.fault_at(place, "items", message, index)
            else:
                self._register_item(name)
                yield name

    def _register_item(self, name: str) -> None:
        self._item_ids[name] = name
        if len(self._item_ids) > self.limits.max_items:
            raise TooLargeError(
                [Problem("", f"there are more than {self.limits.max_items} items, the limit")]
            )
