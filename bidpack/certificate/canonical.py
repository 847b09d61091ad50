"""The canonical form of an auction, which is the same whatever format it came in."""

import hashlib
import json

from bidpack.model.auction import Auction
from bidpack.model.bid import Bid, SimpleBid, bundle_of
from bidpack.model.criterion import values_to_dict
from bidpack.model.money import format_amount
from bidpack.model.quantity import quantity_in_json


def compact_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), check_circular=False)


def canonical_form(auction: Auction) -> bytes:
    """Everything that decides the outcome. Bids keep their order, because it breaks ties."""
    if auction.deciding_version == 3:
        return compact_json(_version_3(auction)).encode()
    if auction.deciding_version == 2:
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
                _quantities(bid),
            )
            for bid in auction.bids
        ],
        "cover": auction.cover,
        "direction": auction.direction,
        "items": [
            (
                item.id,
                quantity_in_json(item.quantity),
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


def _version_3(auction: Auction) -> dict[str, object]:
    """That of version 2, with a list for each thing that was added."""
    added = {
        "bid_terms": [
            (bid.id, format_amount(bid.fixed_charge), quantity_in_json(bid.step), values_to_dict(bid.values))
            for bid in auction.bids
            if bid.fixed_charge or bid.step != 1 or bid.values
        ],
        "bidder_terms": [
            (
                bidder.id,
                format_amount(bidder.fixed_charge),
                bidder.capacity and quantity_in_json(bidder.capacity),
                values_to_dict(bidder.values),
            )
            for bidder in sorted(auction.bidders)
            if bidder.needs_version_3
        ],
        "criteria": sorted(
            (criterion.name, format_amount(criterion.weight)) for criterion in auction.criteria
        ),
        "reserves_are": auction.reserves_are,
        "rule_criteria": [(rule.name, rule.of) for rule in auction.rules if rule.of],
        "steps": sorted((item.id, quantity_in_json(item.step)) for item in auction.items if item.step != 1),
        "zero_prices": auction.zero_prices,
    }
    return dict(sorted((_version_2(auction) | added).items()))


def _quantities(bid: Bid) -> list[int | str]:
    if type(bid) is SimpleBid:
        return []
    units = (units for _, units in sorted(bundle_of(bid).items()))
    quantities = [quantity_in_json(quantity) for quantity in (bid.min_quantity, bid.max_quantity, *units)]
    return [] if set(quantities) == {1} else quantities


def auction_sha256(auction: Auction) -> str:
    return hashlib.sha256(canonical_form(auction)).hexdigest()
