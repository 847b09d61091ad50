"""A validated auction."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from bidpack.model.bid import (
    Bid,
    Cover,
    Direction,
    FullBid,
    FullItem,
    Item,
    Language,
    ReservesAre,
    ZeroPrices,
    has_text,
    in_full,
)
from bidpack.model.bidder import Bidder
from bidpack.model.builder import AuctionBuilder
from bidpack.model.criterion import Criterion
from bidpack.model.file_reading import Reading
from bidpack.model.json_form import bid_to_dict, builder_from_document, item_to_dict
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import ZERO, exactly
from bidpack.model.options import Options
from bidpack.model.quantity import Quantity, common_step
from bidpack.model.rule import Rule

if TYPE_CHECKING:
    from bidpack.model.changes import Scenario


class Exclusion(NamedTuple):
    """Two or more bids, by position, of which at most one wins. `group` is None under the XOR language."""

    bidder: str
    group: str | None
    bids: list[int]


class Auction:
    """Items, bids and the rules between them. The arguments are the keys of the JSON form.

    Raises InputError with every fault. Treat an auction as read-only.
    """

    def __init__(
        self,
        bids: Iterable[Mapping[str, Any] | Bid],
        *,
        items: Iterable[str | int | Mapping[str, Any] | Item] | None = None,
        language: Language = "or",
        name: str | None = None,
        options: Mapping[str, Any] | Options | None = None,
        direction: Direction = "sell",
        cover: Cover = "exact",
        bidders: Iterable[str | int | Mapping[str, Any] | Bidder] = (),
        rules: Iterable[Mapping[str, Any] | Rule] = (),
        criteria: Iterable[str | Mapping[str, Any] | Criterion] = (),
        zero_prices: ZeroPrices = "ignore",
        reserves_are: ReservesAre = "limits",
        currency: str | None = None,
    ) -> None:
        document = {
            "name": name,
            "language": language,
            "options": options,
            "items": None if items is None else list(items),
            "bids": list(bids),
            "direction": direction,
            "cover": cover,
            "bidders": list(bidders),
            "rules": list(rules),
            "criteria": list(criteria),
            "zero_prices": zero_prices,
            "reserves_are": reserves_are,
            "currency": currency,
        }
        self._adopt(builder_from_document(document))

    @classmethod
    def from_dict(cls, document: object, limits: Limits = DEFAULT_LIMITS) -> Self:
        """The auction that a parsed JSON document describes."""
        return cls.from_builder(builder_from_document(document, limits))

    @classmethod
    def from_builder(cls, builder: AuctionBuilder) -> Self:
        auction = cls.__new__(cls)
        auction._adopt(builder)
        return auction

    def _adopt(self, builder: AuctionBuilder) -> None:
        self.items, self.bids, self.bidders, self.rules, self.criteria = builder.finish()
        self.zero_prices, self.reserves_are = builder.zero_prices, builder.reserves_are
        self.currency = builder.currency
        self.direction, self.cover = builder.direction, builder.cover
        self.name = builder.name
        self.language = builder.language
        self.options = builder.options
        self.warnings = builder.warnings
        self.reading: Reading | None = None
        self.scenario: Scenario | None = None
        self.items_declared = builder.items_declared
        self.names_accepted = False
        """Names that look alike are not asked about again, as for an auction that a service has stored."""
        self._without_id = builder.without_id
        self._without_bidder = builder.without_bidder

    def __repr__(self) -> str:
        return f"<Auction {self.name or ''!r}: {len(self.bids)} bids on {len(self.items)} items>"

    @cached_property
    def version(self) -> int:
        """The earliest format version that can express this auction. Its results have that version.

        Earlier releases passed over a spreadsheet's descriptions, so those leave the version as it was.
        """
        is_from_sheet = self.reading is not None and self.reading.format != "json"
        return 3 if not is_from_sheet and self.has_text else self.deciding_version

    @cached_property
    def deciding_version(self) -> int:
        """The same, without the items' text, which decides nothing."""
        items = [item for item in self.items if type(item) is FullItem]
        bids = [bid for bid in self.bids if type(bid) is FullBid]
        if (
            self.criteria
            or (self.zero_prices, self.reserves_are) != ("ignore", "limits")
            or any(item.step != 1 for item in items)
            or any(bidder.needs_version_3 for bidder in self.bidders)
            or any(bid.fixed_charge for bid in bids)
        ):
            return 3
        has_terms = any(bidder.tags or bidder.changes_objective for bidder in self.bidders)
        has_units = bids or any(item.quantity > 1 or item.baseline is not None or item.tags for item in items)
        return 2 if self.direction == "buy" or self.rules or has_terms or has_units else 1

    @cached_property
    def has_text(self) -> bool:
        return any(has_text(item) for item in self.items if type(item) is FullItem)

    @cached_property
    def finest_step(self) -> Quantity:
        """Any sum of units is a multiple of this."""
        return common_step(item.step for item in self.items) if self.deciding_version == 3 else 1

    @cached_property
    def _bidders_by_id(self) -> dict[str, Bidder]:
        return {bidder.id: bidder for bidder in self.bidders}

    def terms_of(self, bidder: str) -> Bidder:
        return self._bidders_by_id.get(bidder) or Bidder(bidder)

    def values_of(self, bid: Bid) -> dict[str, Decimal]:
        """By criterion, for one unit, with its bidder's defaults."""
        return dict((*self.terms_of(bid.bidder).values, *bid.values))

    def penalty_of(self, bid: Bid) -> Decimal:
        """What the criteria count against the auctioneer for each unit. Below 0, they favour the bid."""
        if not self.criteria:
            return ZERO
        values = self.values_of(bid)
        with exactly():
            return sum((criterion.weight * values[criterion.name] for criterion in self.criteria), ZERO)

    @cached_property
    def exclusions(self) -> list[Exclusion]:
        """The XOR elements of the ground set. Under the XOR language a bidder's groups add nothing."""
        members: dict[tuple[str, str | None], list[int]] = defaultdict(list)
        for position, bid in enumerate(self.bids):
            for group in (None,) if self.language == "xor" else bid.xor_groups:
                members[bid.bidder, group].append(position)
        return [Exclusion(bidder, group, bids) for (bidder, group), bids in members.items() if len(bids) > 1]

    def varied(self, **parts: Any) -> Self:
        """A copy with other `items`, `bids`, `bidders`, `rules` or `cover`. Nothing is checked."""
        other = copy(self)
        for derived in ("version", "deciding_version", "has_text", "finest_step", "_bidders_by_id"):
            vars(other).pop(derived, None)
        if "bids" in parts:
            vars(other).pop("exclusions", None)
        vars(other).update(parts)
        return other

    def without(self, bidder: str) -> Self:
        """With the bidder's bids unable to win. The others keep their positions."""

        def disabled(bid: Bid) -> Bid:
            if self.zero_prices == "accept":
                return in_full(bid)._replace(price=ZERO, max_quantity=0)
            return bid._replace(price=ZERO)

        return self.varied(bids=tuple(disabled(bid) if bid.bidder == bidder else bid for bid in self.bids))

    def to_dict(self, *, as_submitted: bool = False) -> dict[str, Any]:
        """The JSON form. `as_submitted` leaves out the bid ids and bidders that were filled in."""
        bids = [bid_to_dict(bid) for bid in self.bids]
        if as_submitted:
            for position in self._without_id:
                del bids[position]["id"]
            for position in self._without_bidder:
                del bids[position]["bidder"]
        items = (item_to_dict(item, self.direction) for item in self.items)
        document = {
            "name": self.name,
            "direction": self.direction if self.version > 1 else None,
            "cover": self.cover if self.cover != "exact" else None,
            "zero_prices": self.zero_prices if self.zero_prices != "ignore" else None,
            "reserves_are": self.reserves_are if self.reserves_are != "limits" else None,
            "currency": self.currency,
            "items": [item if len(item) > 1 else item["id"] for item in items],
            "language": self.language,
            "criteria": [criterion.to_dict() for criterion in self.criteria] or None,
            "bidders": [bidder.to_dict() for bidder in self.bidders]
            if self.bidders and self.version > 1
            else None,
            "bids": bids,
            "rules": [rule.to_dict() for rule in self.rules] or None,
            "options": self.options.given() or None,
        }
        return {key: value for key, value in document.items() if value is not None}
