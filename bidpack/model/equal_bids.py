"""Warnings about equal bids on the same bundle."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from decimal import Decimal

from bidpack.model.auction import Auction
from bidpack.model.errors import quoted
from bidpack.model.money import format_amount
from bidpack.model.notice import Notice
from bidpack.model.suitability import why_not_a_packing

_MAX_TIES_NAMED = 20
_MAX_BIDS_NAMED = 10


def tied_bids(auction: Auction, bundles: Iterable[Hashable]) -> list[list[int]]:
    """The positions of each group of bids that offer the same positive price for the same items.

    `bundles` has a key for each bid, equal where the items are.
    """
    first: dict[Hashable, int] = {}
    rivals: dict[int, list[int]] = {}
    for position, bundle in enumerate(bundles):
        if (earliest := first.setdefault(bundle, position)) != position:
            rivals.setdefault(earliest, [earliest]).append(position)
    groups: dict[tuple[int, Decimal], list[int]] = defaultdict(list)
    for earliest, positions in rivals.items():
        for position in positions:
            groups[earliest, auction.bids[position].price].append(position)
    return sorted(group for (_, price), group in groups.items() if price and len(group) > 1)


def tie_warnings(auction: Auction) -> list[Notice]:
    if why_not_a_packing(auction):
        return []
    return describe_ties(auction, tied_bids(auction, (tuple(sorted(bid.items)) for bid in auction.bids)), ())


def describe_ties(
    auction: Auction, ties: list[list[int]], winners: Collection[int], rule: str | None = None
) -> list[Notice]:
    """Name the ties, those that decided a winner first. `rule` is the option `tie_break`."""
    outcome = "the earliest has priority" if rule in (None, "earliest") else f"the rule {rule} decides"
    ties = sorted(ties, key=lambda tie: not any(position in winners for position in tie))
    notices = [
        _describe([auction.bids[position].id for position in tie], auction.bids[tie[0]].price, outcome)
        for tie in ties[:_MAX_TIES_NAMED]
    ]
    if len(ties) > _MAX_TIES_NAMED:
        notices.append(Notice(code="tie", message=f"There are {len(ties) - _MAX_TIES_NAMED} more such ties."))
    return notices


def _describe(bid_ids: list[str], price: Decimal, outcome: str) -> Notice:
    names = [quoted(bid_id) for bid_id in bid_ids[:_MAX_BIDS_NAMED]]
    last = f"{len(bid_ids) - len(names)} more" if len(bid_ids) > len(names) else names.pop()
    return Notice(
        code="tie",
        message=f"Bids {', '.join(names)} and {last} tie at {format_amount(price)} for the same items; "
        f"{outcome}.",
    )
