"""The canonical form of an auction, which is the same whatever format it came in."""

import hashlib
import json

from bidpack.model.auction import Auction
from bidpack.model.money import format_amount


def compact_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), check_circular=False)


def canonical_form(auction: Auction) -> bytes:
    """Everything that decides the outcome. Bids keep their order, because it breaks ties."""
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


def auction_sha256(auction: Auction) -> str:
    return hashlib.sha256(canonical_form(auction)).hexdigest()
