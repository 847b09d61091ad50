"""A validated auction."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, Self

from bidpack.model.bid import Bid, Item, Language
from bidpack.model.builder import AuctionBuilder
from bidpack.model.file_reading import Reading
from bidpack.model.json_form import builder_from_document
from bidpack.model.limits import DEFAULT_LIMITS, Limits
from bidpack.model.money import format_amount
from bidpack.model.options import Options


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
    ) -> None:
        document = {
            "name": name,
            "language": language,
            "options": options,
            "items": None if items is None else list(items),
            "bids": list(bids),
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
        self.items, self.bids = builder.finish()
        self.name = builder.name
        self.language = builder.language
        self.options = builder.options
        self.warnings = builder.warnings
        self.reading: Reading | None = None
        self._without_id = builder.without_id
        self._without_bidder = builder.without_bidder

    def __repr__(self) -> str:
        return f"<Auction {self.name or ''!r}: {len(self.bids)} bids on {len(self.items)} items>"

    @cached_property
    def exclusions(self) -> list[Exclusion]:
        """The XOR elements of the ground set. Under the XOR language a bidder's groups add nothing."""
        members: dict[tuple[str, str | None], list[int]] = defaultdict(list)
        for position, bid in enumerate(self.bids):
            for group in (None,) if self.language == "xor" else bid.xor_groups:
                members[bid.bidder, group].append(position)
        return [Exclusion(bidder, group, bids) for (bidder, group), bids in members.items() if len(bids) > 1]

    def to_dict(self, *, as_submitted: bool = False) -> dict[str, Any]:
        """The JSON form. `as_submitted` leaves out the bid ids and bidders that were filled in."""
        bids = [_bid_to_dict(bid) for bid in self.bids]
        if as_submitted:
            for position in self._without_id:
                del bids[position]["id"]
            for position in self._without_bidder:
                del bids[position]["bidder"]
        items = [
            {"id": item.id, "reserve": format_amount(item.reserve)} if item.reserve else item.id
            for item in self.items
        ]
        options = self.options.given() or None
        document = {
            "name": self.name,
            "items": items,
            "language": self.language,
            "bids": bids,
            "options": options,
        }
        return {key: value for key, value in document.items() if value is not None}


def _bid_to_dict(bid: Bid) -> dict[str, Any]:
    entry = {"id": bid.id, "bidder": bid.bidder, "items": list(bid.items), "price": format_amount(bid.price)}
    if bid.xor_groups:
        entry["xor_groups"] = list(bid.xor_groups)
    return entry
