"""The checks on a valid auction, applied entry by entry as any format is read."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from bidpack.model.bid import (
    Bid,
    Cover,
    Direction,
    FullBid,
    Item,
    Language,
    ReservesAre,
    SimpleBid,
    ZeroPrices,
    in_full,
)
from bidpack.model.bidder import Bidder, read_bidder
from bidpack.model.criterion import Criterion, read_criterion, read_values
from bidpack.model.doubts import bid_warnings, check_listed_bidders, dropped_bid_warnings
from bidpack.model.errors import Problem, TooLargeError, quoted, suggestion
from bidpack.model.fields import FieldChecker, Locator, pointer_token
from bidpack.model.fitting import (
    Fit,
    Misfit,
    OpenTerms,
    StatedOnes,
    is_rate,
)
from bidpack.model.item_terms import NO_TERMS, ItemTerms, check_step, read_item_terms
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import ZERO
from bidpack.model.notice import Notice
from bidpack.model.options import Options
from bidpack.model.price_breaks import PriceBreaks, tiers_of
from bidpack.model.quantity import Quantity
from bidpack.model.rule import Rule
from bidpack.model.rule_reader import check_measures, check_scopes, named_rules, read_rule

_FOR_BUYING = "is for buying; leave it out, or set direction to 'buy'"


class Parts(NamedTuple):
    items: tuple[Item, ...]
    bids: tuple[Bid, ...]
    bidders: tuple[Bidder, ...]
    rules: tuple[Rule, ...]
    criteria: tuple[Criterion, ...]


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
        self.zero_prices: ZeroPrices = "ignore"
        self.reserves_are: ReservesAre = "limits"
        self.currency: str | None = None
        self.options = Options()
        self.warnings: list[Notice] = []
        self.items_declared = False
        # An open auction's terms may speak of bidders who have not bid yet.
        self.more_bids_to_come = False
        # And the auctioneer may give their values for its own criteria after the bidding.
        self.scored_later = False
        self.open_terms: OpenTerms | None = None
        """Of the open auction that these bids are sent to, if any."""
        self.bids: list[Bid] = []
        self.without_id: set[int] = set()
        self.without_bidder: set[int] = set()
        # Maps each item id to one shared string: a million bids then hold no copies.
        self._item_ids: dict[str, str] = {}
        self._item_terms: dict[str, ItemTerms] = {}
        self._item_places: dict[str, Any] = {}
        self._bid_places: dict[str, Any] = {}
        self._bidders: dict[str, tuple[Any, Bidder]] = {}
        self._rules: list[tuple[Any, Rule]] = []
        self._criteria: dict[str, Criterion] = {}
        # By the bid's position: what cannot be settled before the step of its item is known.
        self._stated_ones: dict[int, StatedOnes] = {}
        self._breaks: dict[int, PriceBreaks] = {}
        self._has_offers_to_fit = False

    def add_item(self, place: Any, item_id: object, *terms: Any, **named_terms: Any) -> None:
        """Declare an item, with the terms that `read_item_terms` takes.

        Set `items_declared` to refuse bids on any other.
        """
        name = self.identifier(item_id, "an item id", place, "id")
        if name is None:
            return
        if name in self._item_ids:
            self.fault_at(place, "id", f"item {quoted(name)} is listed twice")
        self._register_item(name)
        if terms or named_terms:
            self._item_places[name] = place
            self._item_terms[name] = read_item_terms(self, place, *terms, **named_terms)

    def describe_item(self, place: Any, item_id: object, *terms: Any, **named_terms: Any) -> None:
        """Add to what is known of an item, which may be new. It may not contradict what is known."""
        if name := self.identifier(item_id, "an item id", place, "id"):
            self._add_item_terms(place, name, read_item_terms(self, place, *terms, **named_terms))

    def _add_item_terms(self, place: Any, name: str, terms: ItemTerms) -> None:
        self._register_item(self._item_ids.get(name, name))
        if terms == NO_TERMS:
            return
        known = self._item_terms.get(name, NO_TERMS)
        self._item_terms[name] = known.followed_by(terms)
        self._item_places.setdefault(name, place)
        for field in known.contradictions(terms):
            message = (
                f"item {quoted(name)} already has a different {field} in the auction; make the two agree"
            )
            self.fault_at(place, field, message)

    @property
    def item_names(self) -> Collection[str]:
        return self._item_ids.keys()

    @property
    def rules(self) -> list[Rule]:
        """Those that were given no name have none yet."""
        return [rule for _, rule in self._rules]

    @property
    def criteria(self) -> list[Criterion]:
        return list(self._criteria.values())

    @property
    def item_quantities(self) -> dict[str, Quantity]:
        return {name: self._item_terms.get(name, NO_TERMS).quantity or 1 for name in self._item_ids}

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
            terms = other._item_terms.get(name, NO_TERMS)
            if terms.quantity == 1:
                terms = terms._replace(quantity=None)
            self._add_item_terms(other.foreign_place(other._item_places.get(name)), name, terms)
        for name, criterion in other._criteria.items():
            # A bid sheet names its criteria, and only the auctioneer's own file has their weights.
            if criterion.weight or name not in self._criteria:
                self._criteria[name] = criterion
        self._has_offers_to_fit |= other._has_offers_to_fit
        # A file's own faults may have left its bids with no id, and no place.
        if not other._problems:
            for at, bid in enumerate(other.bids):
                position, place = self._next_position(), other.foreign_place(other._bid_places[bid.id])
                name = self._bid_id(None if at in other.without_id else id_prefix + bid.id, position, place)
                owner = bidder if at in other.without_bidder else bid.bidder
                if owner is None:
                    self.without_bidder.add(position)
                self.bids.append(tuple.__new__(type(bid), (name, owner or name, *bid[2:])))
                if at in other._stated_ones:
                    self._stated_ones[position] = other._stated_ones[at]
                if at in other._breaks:
                    self._breaks[position] = other._breaks[at]
        for place, listed in other._bidders.values():
            self.add_bidder(other.foreign_place(place), listed.to_dict())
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

    def add_offer_terms(
        self,
        place: Any,
        fixed_charge: object = None,
        values: object = None,
        breaks: PriceBreaks | None = None,
    ) -> None:
        """For the bid that was added last."""
        bid = self.bids[-1]
        charge = ZERO if fixed_charge is None else self.amount(fixed_charge, place, "fixed_charge")
        own_values = read_values(self, place, values, f"bid {quoted(bid.id)}")
        if charge or own_values:
            self.bids[-1] = in_full(bid)._replace(fixed_charge=charge, values=own_values)
        if breaks:
            self._breaks[len(self.bids) - 1] = breaks
        self._has_offers_to_fit = True

    def add_criterion(self, place: Any, entry: Mapping[str, Any]) -> None:
        """`entry` has the keys of the JSON form."""
        if len(self._criteria) >= self.limits.max_criteria:
            self.fault_at(
                place, "name", f"there are more than {self.limits.max_criteria} criteria, the limit"
            )
        elif criterion := read_criterion(self, place, entry):
            if criterion.name in self._criteria:
                self.fault_at(place, "name", f"the criterion {quoted(criterion.name)} is listed twice")
            self._criteria[criterion.name] = criterion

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
        items = tuple(
            self._item_terms.get(name, NO_TERMS).item(name, self.direction) for name in self._item_ids
        )
        bidders = tuple(bidder for _, bidder in self._bidders.values())
        self._fit_offers(items, bidders)
        rules = named_rules(self, self._rules)
        if rules:
            known = self.open_terms or OpenTerms(items, self.criteria, bidders)
            check_measures(self, self._rules, known.items, known.criteria)
            check_scopes(
                self, self._rules, items, bidders, self.bids, more_bids_to_come=self.more_bids_to_come
            )
        if bidders and not self.more_bids_to_come:
            self.warnings += check_listed_bidders(self, self._bidders.values(), self.bids)
        self.raise_faults()
        self.warnings += bid_warnings(items, self.bids, self.direction, self.cover, self.zero_prices)
        if self.reserves_are == "limits":
            self.warnings += dropped_bid_warnings(items, self.bids, bidders, self.criteria, self.direction)
        return Parts(items, tuple(self.bids), bidders, rules, tuple(self.criteria))

    def _fit_offers(self, items: Sequence[Item], bidders: Sequence[Bidder]) -> None:
        """Give each rate its step and its price breaks, and check the quantities, charges and values."""
        for item in items:
            if item.step != 1:
                check_step(self, self._item_places[item.id], item)
        self.raise_faults()
        known = self.open_terms or OpenTerms((), self.criteria, (), scored_later=self.scored_later)
        fit = Fit(
            known._replace(items=[*items, *known.items], bidders=[*known.bidders, *bidders]), self.limits
        )
        for place, bidder in self._bidders.values():
            for field, cause in fit.unknown_values(bidder.values):
                self.fault_at(place, field, f"bidder {quoted(bidder.id)} {cause}")
        if not (fit.steps or known.criteria or self._has_offers_to_fit):
            return

        for position in range(len(self.bids)):
            stated = self._stated_ones.get(position, StatedOnes())
            bid = self.bids[position] = fit.with_step(self.bids[position], stated)
            misfits = list(fit.misfits(bid))
            if bid.fixed_charge and self.direction == "sell":
                misfits.append(("fixed_charge", f"has a fixed_charge, which {_FOR_BUYING}"))
            if position in self._breaks and not misfits:
                misfits += self._add_tiers(position, stated)
            for field, cause in misfits:
                place = self._bid_places.get(bid.id, f"/bids/{position}")
                self.fault_at(place, field, f"{self._in_words(position)} {cause}")

    def _in_words(self, position: int) -> str:
        """An id that was filled in is only a position, so the bid's items are named too."""
        bid = self.bids[position]
        if position not in self.without_id:
            return f"bid {quoted(bid.id)}"
        on = f"on {quoted(', '.join(bid.items))}"
        return f"the bid {on}" if self.open_terms else f"bid {quoted(bid.id)}, {on},"

    def _add_tiers(self, position: int, stated: StatedOnes) -> Iterator[Misfit]:
        """The further ones go last, so that every bid keeps its position."""
        bid, breaks = self.bids[position], self._breaks[position]
        if not is_rate(bid, stated):
            yield breaks.kind, "has price breaks, so it must be on one unit of one item, with a max_quantity"
            return
        if breaks.kind == "bands" and self.direction == "sell":
            yield "bands", f"has a price for a band of units, which {_FOR_BUYING}"
            return
        try:
            self.bids[position], *further = tiers_of(in_full(bid), breaks)
        except ValueError as error:
            yield breaks.kind, str(error)
            return
        # A bid without a bidder is its own, which its tiers must share to exclude each other.
        if self.open_terms is None:
            self.without_bidder.discard(position)
        for number, tier in enumerate(further, 2):
            at = self._next_position()
            name = None if position in self.without_id else f"{bid.id}#{number}"
            self.bids.append(tier._replace(id=self._bid_id(name, at, self._bid_places[bid.id])))
            if position in self.without_bidder:
                self.without_bidder.add(at)

    @property
    def on_offer(self) -> str:
        return "for sale" if self.direction == "sell" else "among the items to buy"

    def _next_position(self) -> int:
        if len(self.bids) >= self.limits.max_bids:
            raise TooLargeError([Problem("", f"there are more than {self.limits.max_bids} bids, the limit")])
        return len(self.bids)

    def _check_direction(self) -> None:
        if self.direction == "buy":
            return
        if self.cover == "at_least":
            self.fault("cover", "a sale cannot award more units than there are; set direction to 'buy'")
        for place, bidder in self._bidders.values():
            if bidder.discounts:
                self.fault_at(place, "discounts", "discounts are for buying; set direction to 'buy'")
            if bidder.fixed_charge:
                self.fault_at(place, "fixed_charge", f"a fixed_charge {_FOR_BUYING}")

    def _with_quantities(
        self,
        bid: SimpleBid,
        place: Any,
        items: Sequence[object] | dict[Any, object],
        least: object,
        most: object,
    ) -> Bid:
        units: tuple[Quantity, ...] = bid.units
        if isinstance(items, dict):
            units = tuple(self._units(count, item, place) for item, count in items.items())
        low = 1 if least is None else self.quantity(least, "min_quantity", place, "min_quantity")
        high = 1 if most is None else self.quantity(most, "max_quantity", place, "max_quantity")
        # Without a min_quantity, a rate starts at one step, which may be less than 1.
        if low > high and least is not None:
            given = "which is 1 unless given" if most is None else f"which is {quoted(most)}"
            self.fault_at(place, "min_quantity", f"min_quantity is {low}, above max_quantity, {given}")
        stated = least is not None and low == 1, most is not None and high == 1
        if any(stated):
            self._stated_ones[len(self.bids)] = StatedOnes(*stated)
        if type(low + high + sum(units)) is not int:
            self._has_offers_to_fit = True
        elif high == 1 and sum(units) == len(units):
            return bid
        return FullBid(*bid, units, low, high)

    def _units(self, count: object, item: object, place: Any) -> Quantity:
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
