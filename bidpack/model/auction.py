"""A validated auction."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from bidpack.model.bid import Bid, Cover, Direction, FullBid, FullItem, Item, Language
from bidpack.model.bidder import Bidder
from bidpack.model.builder import AuctionBuilder
from bidpack.model.file_reading import Reading
from bidpack.model.json_form import bid_to_dict, builder_from_document, item_to_dict
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import ZERO
from bidpack.model.options import Options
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
        self.items, self.bids, self.bidders, self.rules = builder.finish()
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
        """The earliest format version that can express this auction. Its results have that version."""
        has_terms = any(bidder.tags or bidder.changes_objective for bidder in self.bidders)
        has_units = FullItem in set(map(type, self.items)) or FullBid in set(map(type, self.bids))
        return 2 if self.direction == "buy" or self.rules or has_terms or has_units else 1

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
        vars(other).update(parts)
        vars(other).pop("version", None)
        if "bids" in parts:
            vars(other).pop("exclusions", None)
        return other

    def without(self, bidder: str) -> Self:
        """With the bidder's bids at 0: they never win, and the others keep their positions."""
        return self.varied(
            bids=tuple(bid._replace(price=ZERO) if bid.bidder == bidder else bid for bid in self.bids)
        )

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
            "items": [item if len(item) > 1 else item["id"] for item in items],
            "language": self.language,
            "bidders": [bidder.to_dict() for bidder in self.bidders]
            if self.bidders and self.version > 1
            else None,
            "bids": bids,
            "rules": [rule.to_dict() for rule in self.rules] or None,
            "options": self.options.given() or None,
        }
        return {key: value for key, value in document.items() if value is not None}
