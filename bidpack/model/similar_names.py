"""Names in one auction that look alike. A spreadsheet's reader asks about those itself, cell by cell."""

from collections.abc import Iterable
from itertools import islice

from bidpack.model.auction import Auction
from bidpack.model.errors import MAX_PROBLEMS, InputError, Problem, quoted
from bidpack.model.names import are_letters, lookalikes
from bidpack.model.notice import Notice

_MAX_WARNINGS = 10


def review_names(auction: Auction, *, takes_more_bids: bool = False) -> list[Notice]:
    """Raises InputError where two spellings could change the winners, and warns of the other pairs.

    This is no part of reading, since a result that an earlier release gave for such bids must still verify.
    """
    if auction.reading and auction.reading.format != "json":
        return []
    faults, warnings = [], []
    for first, second in _pairs(item.id for item in auction.items):
        first_bids, second_bids = (
            {at for at, bid in enumerate(auction.bids) if name in bid.items} for name in (first, second)
        )
        # A bid on both shows that they are two.
        if auction.names_accepted or auction.items_declared or first_bids & second_bids:
            warnings.append(_warning("Items", first, second))
        else:
            at = max(min(first_bids, default=0), min(second_bids, default=0))
            faults.append(_fault(f"/bids/{at}/items", "item", first, second))

    listed = {bidder.id for bidder in auction.bidders}
    for first, second in _pairs(listed | {bid.bidder for bid in auction.bids if bid.bidder != bid.id}):
        if (
            auction.names_accepted
            or {first, second} <= listed
            or not (takes_more_bids or _limits_bidders(auction))
        ):
            warnings.append(_warning("Bidders", first, second))
        else:
            bidders = [bid.bidder for bid in auction.bids]
            at = max(bidders.index(name) for name in (first, second) if name in bidders)
            faults.append(_fault(f"/bids/{at}/bidder", "bidder", first, second))
    if faults:
        raise InputError(faults)
    return warnings[:_MAX_WARNINGS]


def _limits_bidders(auction: Auction) -> bool:
    """Whether a bidder could escape anything by bidding under two spellings."""
    is_exclusive = auction.language == "xor" or any(bid.xor_groups for bid in auction.bids)
    return is_exclusive or bool(auction.bidders or auction.rules)


def _fault(place: str, kind: str, first: str, second: str) -> Problem:
    remedy = f"spell them the same way, or list both under '{kind}s' if they are different"
    return Problem(place, f"{_both(first, second)} look like one {kind}; {remedy}")


def _pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    return list(islice((pair for pair in lookalikes(names) if not are_letters(*pair)), MAX_PROBLEMS))


def _both(first: str, second: str) -> str:
    return f"{quoted(first)} and {quoted(second)}"


def _warning(what: str, first: str, second: str) -> Notice:
    message = f"{what} {_both(first, second)} look alike, but were kept separate."
    return Notice(code="similar_names", message=f"{message} If they are the same, spell them the same way.")
