"""The canonical form of an auction, which is the same whatever format it came in."""

import hashlib
import json

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, SimpleBid
from bidpack.model.money import format_amount


def compact_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), check_circular=False)


def canonical_form(auction: Auction) -> bytes:
    """Everything that decides the outcome. Bids keep their order, because it breaks ties."""
    if auction.version > 1:
        return compact_json(_version_2(auction)).encode()
    items = [(item.id, format_amount(item.reserve)) for item in sorted(auction.items)]
    bids = [
        (
            bid.id,
            bid.bidder,
            tuple(sorted(bid.items)),
            format_amount(bid.price),
            tuple(sorted(bid.xor_groups)),
        )
        for bid in auction.bids
    ]
    return compact_json({"bids": bids, "items": items, "language": auction.language}).encode()


def _version_2(auction: Auction) -> dict[str, object]:
    return {
        "bidders": [
            (
                bidder.id,
                format_amount(bidder.fixed_cost),
                format_amount(bidder.adjust_percent),
                sorted(bidder.tags),
                [[*map(format_amount, discount)] for discount in bidder.discounts],
            )
            for bidder in sorted(auction.bidders)
            if bidder.tags or bidder.changes_objective
        ],
        "bids": [
            (
                bid.id,
                bid.bidder,
                sorted(bid.items),
                format_amount(bid.price),
                sorted(bid.xor_groups),
                [] if type(bid) is SimpleBid else _quantities(bid),
            )
            for bid in auction.bids
        ],
        "cover": auction.cover,
        "direction": auction.direction,
        "items": [
            (
                item.id,
                item.quantity,
                None if item.required else format_amount(item.reserve),
                None if item.baseline is None else format_amount(item.baseline),
                sorted(item.tags),
            )
            for item in sorted(auction.items, key=lambda item: item.id)
        ],
        "language": auction.language,
        "rules": [
            (
                rule.name,
                rule.limit,
                *(str(end) if end else None for end in (rule.min, rule.max)),
                *(rule.per_bidder, rule.per_item),
                *(sorted(rule.bidders), rule.bidder_tag, sorted(rule.items), rule.item_tag),
                *sorted(rule.bids),
            )
            for rule in auction.rules
        ],
    }


def _quantities(bid: Bid) -> list[int]:
    return [
        bid.min_quantity,
        bid.max_quantity,
        *(units for _, units in sorted(zip(bid.items, bid.units, strict=True))),
    ]


def auction_sha256(auction: Auction) -> str:
    return hashlib.sha256(canonical_form(auction)).hexdigest()
